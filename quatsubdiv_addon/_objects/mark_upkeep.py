"""Keeping a legacy curve's marks on their own points while it is edited."""

import bpy
import numpy as np

from .._data.mark_table import StoredPoints, find_marks, has_had_marks, has_table
from .._data.marks import PointMarks
from .._data.spline_points import read_curve_marks, read_stored_points, write_curve_marks
from ..engine._host.arrays import run_starts

# By curve, when it was last seen.
_spline_counts: dict[int, int] = {}


def follow_curve_edits(curve: bpy.types.Curve, converts_format_1: bool) -> None:
    """Note where the marked points are now, and take the keys off their copies."""
    if curve.library or curve.override_library:
        return
    count = len(curve.splines)
    may_be_joined = count > _spline_counts.get(curve.session_uid, 1) and not curve.is_editmode
    _spline_counts[curve.session_uid] = count
    others = [each for each in bpy.data.curves if has_table(each)] if may_be_joined else []
    if not (has_had_marks(curve) or converts_format_1 or others):
        return
    marks = read_curve_marks(curve)
    is_due = has_had_marks(curve) or (converts_format_1 and bool(marks.bits.any()))
    if others:
        points = read_stored_points(curve)
        for other in others:
            is_due |= _take_over(other, points, marks)
    if is_due:
        write_curve_marks(curve, marks)


def _take_over(other: bpy.types.Curve, points: StoredPoints, marks: PointMarks) -> bool:
    """Join brings another curve's points with their keys, but leaves its table behind."""
    if len(other.splines) >= len(points.lengths):
        return False
    theirs = read_stored_points(other)
    runs = (slice(start, start + len(theirs.weights)) for start in run_starts(points.lengths)[1:])
    joined = [run for run in runs if np.array_equal(points.weights[run], theirs.weights)]
    for run in joined:
        found = find_marks(other, theirs)[1]
        marks.pins[run], marks.sharpness[run] = found.pins, found.sharpness
    return bool(joined)
