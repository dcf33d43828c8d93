"""Keeping marks on their own points while an object is edited.

The marks of meshes, hair and strokes are attributes, which Subdivide mixes and Extrude copies. So
the marked points are remembered from one change to the next. When points have been added, a marked
one that is new and joined to a remembered one only inherited its marks. A duplicate is not joined,
and keeps them.
"""

from collections.abc import Callable
from itertools import product
from typing import Any, cast

import bmesh
import bpy
import numpy as np

from .._data.drawings import attribute_owners
from .._data.mark_table import (
    StoredPoints,
    has_had_marks,
    has_table,
    read_curve_marks,
    read_stored_points,
    spline_count,
    write_curve_marks,
)
from .._data.marks import POINT_MARKS, PointMarks, write_point_marks
from ..engine._host import (
    Bools,
    Data,
    Ints,
    MeshNet,
    Net,
    as_items,
    connected_components,
    run_starts,
)
from .reading import read_net

# Each change to a mesh in Edit Mode costs a copy of it, which beyond this would slow a drag.
_MOST_VERTICES = 50_000
_MOST_CLEANINGS = 64


# By data block: the number of points, and the positions of the marked ones.
_seen: dict[int, tuple[int, Data]] = {}
# Undo steps are recorded before marks are cleared here. So, by what was found, what was cleared.
_cleanings: dict[int, Ints] = {}


def forget_cleanings() -> None:
    """Marks that the user sets now are meant, even where they repeat inherited ones."""
    _cleanings.clear()


def clear_inherited_marks(obj: bpy.types.Object) -> None:
    data: Any = obj.data
    if obj.mode != "EDIT":
        if not getattr(data, "is_editmode", False):
            _seen.pop(data.session_uid, None)
        return
    owners = attribute_owners(obj)
    if not any(name in each.attributes for each in owners for name in POINT_MARKS):
        return
    if obj.type == "MESH" and len(bmesh.from_edit_mesh(data).verts) > _MOST_VERTICES:
        return
    net, seen = read_net(obj, selected_only=True), _seen.get(data.session_uid)
    is_marked = net.pins | (net.sharpness > 0)
    state = hash(tuple(each.tobytes() for each in (net.positions, net.pins, net.sharpness)))
    inherited = np.empty(0, np.int64)
    if seen is None:
        inherited = _cleanings.get(state, inherited)
    elif len(is_marked) > seen[0]:
        inherited = _cleanings[state] = _inherited(net, is_marked, seen[1])
        for oldest in list(_cleanings)[:-_MOST_CLEANINGS]:
            del _cleanings[oldest]
    if len(inherited):
        is_marked[inherited] = False
        if obj.type == "MESH":
            _clear_vertices(data, inherited)
        else:
            kept = PointMarks(net.pins & is_marked, net.sharpness * is_marked)
            write_point_marks(owners, kept, POINT_MARKS)
        data.update_tag()
    _seen[data.session_uid] = len(is_marked), net.positions[is_marked]


def forget() -> None:
    """Points that undo brings back are not new."""
    _seen.clear()


def _inherited(net: Net, is_marked: Bools, remembered: Data) -> Ints:
    marked = np.flatnonzero(is_marked)
    if isinstance(net, MeshNet):
        edges = net.topology.edges[is_marked[net.topology.edges].all(axis=1)]
        groups = connected_components(len(is_marked), edges)
    else:
        # Catmull-Rom curves mix over several points, so all marks of a curve count as joined.
        groups = net.line
    # Just after Extrude two points are in one place, and the new one is selected.
    marked = marked[np.argsort(cast(Bools, net.chosen)[marked], kind="stable")]
    places, before = (as_items(each)[:, 0] for each in (net.positions[marked], remembered))
    is_old = np.zeros(len(is_marked), bool)
    is_old[marked[_among(places, before)]] = True
    return np.flatnonzero(is_marked & ~is_old & np.isin(groups, groups[is_old]))


def _among(places: Data, remembered: Data) -> Bools:
    """The first so many in each place as were there before."""
    names = np.unique(np.concatenate([places, remembered]), return_inverse=True)[1].ravel()
    own, allowed = names[: len(places)], np.bincount(names[len(places) :], minlength=len(names))
    order = np.argsort(own, kind="stable")
    rank = np.empty(len(own), np.int64)
    rank[order] = np.arange(len(own)) - np.searchsorted(own[order], own[order])
    return np.asarray(rank < allowed[own])


def _clear_vertices(mesh: bpy.types.Mesh, vertices: Ints) -> None:
    edited: Any = bmesh.from_edit_mesh(mesh)
    edited.verts.ensure_lookup_table()
    for layer in filter(None, map(edited.verts.layers.float.get, POINT_MARKS)):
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
