"""The marks of a legacy curve or surface, whose points have no attributes.

They are kept in a table on the curve. To follow its point through edits, each row has a key: the
point's soft body weight, raised in its last few bits to a value that no other point has.

    Subdivide mixes two weights    the mixture is no key, so the new point has no mark
    Extrude copies a weight        the row says where the point was, and the nearer one keeps it
    Duplicate copies a spline      a new spline may repeat keys, and so keeps its marks
"""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ..engine._host import Bools, Data, Floats, Ints, run_of_each
from . import bulk
from .marks import SHARPNESS_LEVELS, PointMarks, split_format_1

TABLE = "quatsubdiv_marks"
# Its columns. Saved files depend on them.
_KEY, _WEIGHT, _PIN, _SHARPNESS, _POINT, _POSITION = 0, 1, 2, 3, 4, slice(5, 8)
_NO_ROWS = np.empty((0, 8))
# Just above zero lie numbers that some processors read as zero.
_LOWEST_KEY = np.float32(1e-6)
_FEWEST_KEYS, _PAST_ROWS = 256, 2000

# Undo in Edit Mode brings back weights but not the table, so earlier rows are kept, by curve.
_past: dict[int, Floats] = {}


@dataclass(frozen=True)
class StoredPoints:
    """What the marks are found by. `weights` are the soft body weights as Blender holds them."""

    weights: Data
    positions: Data
    lengths: Ints
    selected: Bools


def find_marks(curve: bpy.types.Curve, points: StoredPoints) -> tuple[Data, PointMarks]:
    """The user's own soft body weights, and the marks."""
    weights, marks = split_format_1(points.weights)
    current, rows = _rows_of(curve), _known_rows(curve)
    keyed, row = _look_up(rows, points.weights)
    weights[keyed] = rows[row, _WEIGHT]

    gap = np.linalg.norm(points.positions[keyed] - rows[row, _POSITION], axis=1)
    # Just after Extrude both points are in one place, and the new one is selected.
    nearest_first = np.lexsort((points.selected[keyed], gap))
    keyed, row, gap = keyed[nearest_first], row[nearest_first], gap[nearest_first]
    has_new_splines = len(points.lengths) > spline_count(curve)
    is_original = _is_first(row) & np.isin(rows[row, _KEY], current[:, _KEY])
    is_owner = (is_original | (gap == 0) | has_new_splines) & _is_first(
        row + len(rows) * run_of_each(points.lengths)[keyed]
    )
    reweighted = _reweighted(current, points, weights, keyed)
    found = np.concatenate([reweighted, rows[row[is_owner]]])
    owners = np.concatenate([reweighted[:, _POINT].astype(np.int64), keyed[is_owner]])
    marks.pins[owners], marks.sharpness[owners] = found[:, _PIN], found[:, _SHARPNESS]
    return weights, marks


def record_marks(
    curve: bpy.types.Curve, points: StoredPoints, weights: Data, marks: PointMarks
) -> Data:
    """Write the table, and give the soft body weights that go with it."""
    sharpness = np.ceil(marks.sharpness * SHARPNESS_LEVELS - 1e-3) / SHARPNESS_LEVELS
    sharpness = np.where(marks.corners, 1, sharpness.clip(0, 1 - 1 / SHARPNESS_LEVELS))
    marked = np.flatnonzero(marks.pins | (sharpness > 0))
    columns = points.weights, weights, marks.pins, sharpness, np.arange(len(weights))
    table = np.column_stack([*columns, points.positions])[marked].astype(np.float64)

    # A key never changes its meaning, or undo would bring back the wrong mark.
    known = _known_rows(curve)
    keyed, row = _look_up(known, table[:, _KEY])
    is_same = (table[keyed, _WEIGHT:_POINT] == known[row, _WEIGHT:_POINT]).all(axis=1)
    needs_key = np.ones(len(table), bool)
    needs_key[keyed[is_same][_is_first(row[is_same])]] = False
    taken = np.concatenate([known[:, _KEY], weights])
    table[needs_key, _KEY] = _new_keys(table[needs_key, _WEIGHT], taken, len(known))

    earlier = np.concatenate([table, _rows_of(curve), _past.get(curve.session_uid, _NO_ROWS)])
    if len(earlier):
        _past[curve.session_uid] = earlier[_is_first(earlier[:, _KEY])][
            : 3 * len(table) + _PAST_ROWS
        ]
    if len(table):
        curve[TABLE] = {"splines": len(points.lengths), "rows": table.ravel().tolist()}
    elif has_table(curve):
        del curve[TABLE]
    stored = weights.astype(np.float32)
    stored[marked] = table[:, _KEY]
    return stored


def spline_count(curve: bpy.types.Curve) -> int:
    """When the table was written."""
    return int(curve[TABLE]["splines"] if has_table(curve) else len(curve.splines))


def has_table(curve: bpy.types.Curve) -> bool:
    return curve.get(TABLE) is not None


def has_had_marks(curve: bpy.types.Curve) -> bool:
    return has_table(curve) or curve.session_uid in _past


def _rows_of(curve: bpy.types.Curve) -> Floats:
    return np.array(curve[TABLE]["rows"]).reshape(-1, 8) if has_table(curve) else _NO_ROWS


def _known_rows(curve: bpy.types.Curve) -> Floats:
    """Sorted by key, each in its latest state."""
    rows = np.concatenate([_past.get(curve.session_uid, _NO_ROWS), _rows_of(curve)])
    return np.asarray(rows[np.unique(rows[:, _KEY], return_index=True)[1]])


def _look_up(rows: Floats, weights: Data) -> tuple[Ints, Ints]:
    """Which of the weights are keys, and their rows."""
    keyed = np.flatnonzero(np.isin(weights, rows[:, _KEY]))
    return keyed, np.searchsorted(rows[:, _KEY], weights[keyed])


def _is_first(values: Data) -> Bools:
    """Whether each is the first of its value."""
    return np.bincount(np.unique(values, return_index=True)[1], minlength=len(values)) > 0


def _reweighted(rows: Floats, points: StoredPoints, weights: Data, keyed: Ints) -> Floats:
    """The rows whose point lost its key to Set Goal Weight: it is in place, with a new weight."""
    rows = rows[~np.isin(rows[:, _KEY], points.weights) & (rows[:, _POINT] < len(weights))]
    point = rows[:, _POINT].astype(np.int64)
    is_in_place = (points.positions[point] == rows[:, _POSITION]).all(axis=1)
    return np.asarray(
        rows[is_in_place & (weights[point] != rows[:, _WEIGHT]) & ~np.isin(point, keyed)]
    )


def _new_keys(weights: Floats, taken: Floats, known_count: int) -> Data:
    """Drawn at random, since a mixture of evenly spaced keys would be another key."""
    random = np.random.default_rng(known_count)
    lowest = np.maximum(weights.astype(np.float32), _LOWEST_KEY).view(np.int32)
    choices = _FEWEST_KEYS + 2 * (known_count + len(weights))
    keys, is_open = np.zeros(len(weights), np.float32), np.ones(len(weights), bool)
    while is_open.any():
        steps = random.integers(1, choices, is_open.sum(), np.int32)
        keys[is_open] = (lowest[is_open] + steps).view(np.float32)
        is_open = np.isin(keys, taken) | ~_is_first(keys)
        choices += 16
    return keys


_CARRIER = "weight_softbody"


def points_of(spline: bpy.types.Spline) -> Any:
    return spline.bezier_points if spline.type == "BEZIER" else spline.points


def select_name(kind: str) -> str:
    return "select_control_point" if kind == "BEZIER" else "select"


def read_point_values(curve: bpy.types.Curve, name: str) -> Data:
    runs = [bulk.read(points_of(spline), name, np.float32) for spline in curve.splines]
    return np.concatenate([np.empty((0, 1), np.float32), *runs])[:, 0]


def write_point_values(curve: bpy.types.Curve, name: str, values: Data, *of_bezier: str) -> None:
    """`of_bezier` are the names that a Bézier point has in its place, if they differ."""
    for spline in curve.splines:
        points = points_of(spline)
        for each in of_bezier if of_bezier and spline.type == "BEZIER" else [name]:
            bulk.write(points, each, values[: len(points)])
        values = values[len(points) :]


def read_stored_points(curve: bpy.types.Curve) -> StoredPoints:
    runs = [
        bulk.read(points_of(spline), "co", np.float32, 3 if spline.type == "BEZIER" else 4)[:, :3]
        for spline in curve.splines
    ]
    selected = [bulk.read(points_of(s), select_name(s.type), bool)[:, 0] for s in curve.splines]
    return StoredPoints(
        read_point_values(curve, _CARRIER),
        np.concatenate([np.empty((0, 3), np.float32), *runs]),
        np.array([len(run) for run in runs], np.int64),
        np.concatenate([np.empty(0, bool), *selected]),
    )


def read_curve_marks(curve: bpy.types.Curve) -> PointMarks:
    # This runs at every change, and most curves have no table.
    if not has_had_marks(curve):
        return split_format_1(read_point_values(curve, _CARRIER))[1]
    return find_marks(curve, read_stored_points(curve))[1]


def write_curve_marks(curve: bpy.types.Curve, marks: PointMarks) -> None:
    points = read_stored_points(curve)
    stored = record_marks(curve, points, find_marks(curve, points)[0], marks)
    if not np.array_equal(stored, points.weights, equal_nan=True):
        write_point_values(curve, _CARRIER, stored)
