"""Keeping marks on their own points while an object is edited.

The marks of meshes, hair and strokes are attributes, which Subdivide mixes and Extrude copies. So
the marked points are remembered from one change to the next. When points have been added, a marked
one that is new and joined to a remembered one only inherited its marks. A duplicate is not joined,
and keeps them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, cast

import bmesh
import bpy
import numpy as np

from .._data import drawings
from .._data.attributes import read_layer, values_of
from .._data.mark_table import (
    StoredPoints,
    has_had_marks,
    has_table,
    read_curve_marks,
    read_stored_points,
    spline_count,
    write_curve_marks,
)
from .._data.marks import CORNER, PIN, SHARPNESS, Attributes, PointMarks, write_marks
from .._data.mesh import current_mesh, read_topology
from ..engine._host import Bools, Data, Ints, as_items, run_of_each, run_starts

_NAMES = (PIN, CORNER, SHARPNESS)
# Each change to a mesh in Edit Mode costs a copy of it, which beyond this would slow a drag.
_MOST_VERTICES = 50_000
_MOST_CLEANINGS = 64


@dataclass(frozen=True)
class _Points:
    positions: Data
    # A column for each name.
    marks: Data
    selected: Bools
    edges: Ints
    clear: Callable[[Ints], None]


# By data block and drawing: the number of points, and the positions of the marked ones.
_seen: dict[tuple[int, int], tuple[int, Data]] = {}
# Undo steps are recorded before marks are cleared here. So, by what was found, what was cleared.
_cleanings: dict[int, Ints] = {}


def forget_cleanings() -> None:
    """Marks that the user sets now are meant, even where they repeat inherited ones."""
    _cleanings.clear()


def clear_inherited_marks(obj: bpy.types.Object) -> None:
    data = cast(bpy.types.ID, obj.data)
    for number, points in enumerate(_marked_parts(obj) if obj.mode == "EDIT" else ()):
        key, is_marked = (data.session_uid, number), np.asarray(points.marks.any(axis=1))
        state = hash((points.positions.tobytes(), points.marks.tobytes()))
        inherited = np.empty(0, np.int64)
        if key not in _seen:
            inherited = _cleanings.get(state, inherited)
        elif len(is_marked) > _seen[key][0]:
            inherited = _cleanings[state] = _inherited(points, is_marked, _seen[key][1])
            for oldest in list(_cleanings)[:-_MOST_CLEANINGS]:
                del _cleanings[oldest]
        if len(inherited):
            is_marked[inherited] = False
            points.clear(inherited)
            data.update_tag()
        _seen[key] = len(is_marked), points.positions[is_marked]
    if obj.mode != "EDIT" and not getattr(data, "is_editmode", False):
        forget(data)


def forget(data: bpy.types.ID | None = None) -> None:
    """Points that undo brings back are not new."""
    for key in [key for key in _seen if data is None or key[0] == data.session_uid]:
        del _seen[key]


def _inherited(points: _Points, is_marked: Bools, remembered: Data) -> Ints:
    marked = np.flatnonzero(is_marked)
    # Just after Extrude two points are in one place, and the new one is selected.
    marked = marked[np.argsort(points.selected[marked], kind="stable")]
    places, before = (as_items(each)[:, 0] for each in (points.positions[marked], remembered))
    is_old = np.zeros(len(is_marked), bool)
    is_old[marked[_among(places, before)]] = True
    edges = points.edges[is_marked[points.edges].all(axis=1)]
    is_joined = is_old.copy()
    while (reached := edges[is_joined[edges].sum(axis=1) == 1]).size:
        is_joined[reached] = True
    return np.flatnonzero(is_joined & ~is_old)


def _among(places: Data, remembered: Data) -> Bools:
    """The first so many in each place as were there before."""
    names = np.unique(np.concatenate([places, remembered]), return_inverse=True)[1].ravel()
    own, allowed = names[: len(places)], np.bincount(names[len(places) :], minlength=len(names))
    order = np.argsort(own, kind="stable")
    rank = np.empty(len(own), np.int64)
    rank[order] = np.arange(len(own)) - np.searchsorted(own[order], own[order])
    return np.asarray(rank < allowed[own])


def _marked_parts(obj: bpy.types.Object) -> list[_Points]:
    if obj.type != "MESH":
        marked = [each for each in drawings.drawings_of(obj) if _has_marks(each.attributes)]
        return list(map(_points_of_strokes, marked))
    mesh = cast(bpy.types.Mesh, obj.data)
    if not _has_marks(mesh.attributes) or len(bmesh.from_edit_mesh(mesh).verts) > _MOST_VERTICES:
        return []
    with current_mesh(obj) as copy:
        selected = values_of(copy.attributes, ".select_vert", "POINT", len(copy.vertices)) > 0
        edges = read_topology(copy).edges
        return [_points(copy.attributes, selected, edges, partial(_clear_vertices, mesh))]


def _points_of_strokes(drawing: drawings.Strokes) -> _Points:
    def clear(points: Ints) -> None:
        for name in _NAMES:
            values = values_of(drawing.attributes, name, "POINT", len(selected))
            values[points] = 0
            write_marks(drawing.attributes, name, values)

    selected = drawings.read_selection(drawing)
    points = _points(drawing.attributes, selected, np.empty((0, 2), np.int64), clear)
    # Catmull-Rom curves mix over several points, so all marks of a curve count as joined.
    marked = np.flatnonzero(points.marks.any(axis=1))
    curve = run_of_each(drawings.read_lengths(drawing))[marked]
    first = marked[np.searchsorted(curve, curve)]
    return replace(points, edges=np.column_stack([first, marked]))


def _points(
    attributes: Attributes, selected: Bools, edges: Ints, clear: Callable[[Ints], None]
) -> _Points:
    marks = np.column_stack(
        [values_of(attributes, name, "POINT", len(selected)) for name in _NAMES]
    )
    return _Points(read_layer(attributes["position"]).values, marks, selected, edges, clear)


def _has_marks(attributes: Attributes) -> bool:
    return any(name in attributes for name in _NAMES)


def _clear_vertices(mesh: bpy.types.Mesh, vertices: Ints) -> None:
    edited: Any = bmesh.from_edit_mesh(mesh)
    edited.verts.ensure_lookup_table()
    for layer in filter(None, map(edited.verts.layers.float.get, _NAMES)):
        # BMesh has no bulk access, and only the new points beside marks are visited.
        for vertex in vertices.tolist():
            edited.verts[vertex][layer] = 0


# By curve, when it was last seen.
_spline_counts: dict[int, int] = {}
# The curves with marks, by their number of points and then by their weights.
_Joinable = dict[int, dict[bytes, bpy.types.Curve]]


def joinable_curves() -> _Joinable:
    found: _Joinable = {}
    for curve in filter(has_table, bpy.data.curves):
        weights = read_stored_points(curve).weights
        found.setdefault(len(weights), {})[weights.tobytes()] = curve
    return found


def follow_curve_edits(
    curve: bpy.types.Curve, converts_format_1: bool, joinable: Callable[[], _Joinable]
) -> None:
    """Note where the marked points are now, and take the keys off their copies."""
    if curve.library or curve.override_library:
        return
    before = _spline_counts.get(curve.session_uid, spline_count(curve) if has_table(curve) else 1)
    count = _spline_counts[curve.session_uid] = len(curve.splines)
    others = joinable() if count > before and not curve.is_editmode else {}
    if not (has_had_marks(curve) or converts_format_1 or others):
        return
    marks = read_curve_marks(curve)
    is_due = has_had_marks(curve) or (converts_format_1 and bool(marks.bits.any()))
    if (others and _take_over(others, read_stored_points(curve), marks)) or is_due:
        write_curve_marks(curve, marks)


def _take_over(others: _Joinable, points: StoredPoints, marks: PointMarks) -> bool:
    """Join brings another curve's points with their keys, but leaves its table behind."""
    is_joined = False
    for start, size in product(run_starts(points.lengths)[1:], others):
        run = slice(start, start + size)
        if other := others[size].get(points.weights[run].tobytes()):
            is_joined, found = True, read_curve_marks(other)
            marks.pins[run], marks.sharpness[run] = found.pins, found.sharpness
    return is_joined
