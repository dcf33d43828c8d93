"""The points of a legacy curve or surface, all splines end to end, and their marks."""

from typing import Any

import bpy
import numpy as np

from ..engine._host.arrays import Bools, Data, Ints
from . import bulk
from .mark_table import StoredPoints, find_marks, has_had_marks, record_marks
from .marks import PointMarks, split_format_1

_WEIGHT = "weight_softbody"


def points_of(spline: bpy.types.Spline) -> Any:
    return spline.bezier_points if spline.type == "BEZIER" else spline.points


def select_name(kind: str) -> str:
    return "select_control_point" if kind == "BEZIER" else "select"


def read_point_values(curve: bpy.types.Curve, name: str) -> Data:
    runs = [bulk.read(points_of(spline), name, np.float32) for spline in curve.splines]
    return np.concatenate([np.empty((0, 1), np.float32), *runs])[:, 0]


def read_point_selection(curve: bpy.types.Curve) -> Bools:
    runs = [bulk.read(points_of(s), select_name(s.type), bool)[:, 0] for s in curve.splines]
    return np.concatenate([np.empty(0, bool), *runs])


def read_stored_points(curve: bpy.types.Curve) -> StoredPoints:
    runs = [
        bulk.read(points_of(spline), "co", np.float32, 3 if spline.type == "BEZIER" else 4)[:, :3]
        for spline in curve.splines
    ]
    lengths: Ints = np.array([len(run) for run in runs], np.int64)
    positions = np.concatenate([np.empty((0, 3), np.float32), *runs])
    weights = read_point_values(curve, _WEIGHT)
    return StoredPoints(weights, positions, lengths, read_point_selection(curve))


def read_curve_marks(curve: bpy.types.Curve) -> PointMarks:
    # This runs at every change, and most curves have no table.
    if not has_had_marks(curve):
        return split_format_1(read_point_values(curve, _WEIGHT))[1]
    return find_marks(curve, read_stored_points(curve))[1]


def write_curve_marks(curve: bpy.types.Curve, marks: PointMarks) -> None:
    points = read_stored_points(curve)
    stored = record_marks(curve, points, find_marks(curve, points)[0], marks)
    if not np.array_equal(stored, points.weights, equal_nan=True):
        start = 0
        for run in map(points_of, curve.splines):
            bulk.write(run, _WEIGHT, stored[start : start + len(run)], np.float32)
            start += len(run)
