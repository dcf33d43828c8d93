"""Marking the selected points and edges of any kind of object, and selecting points."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, cast

import bpy
import numpy as np
from bpy.types import Context, Curve, Mesh, Object

from .._data import drawings
from .._data.bulk import Layer, values_of, write_layer
from .._data.drawings import attribute_owners
from .._data.mark_table import find_marks, read_stored_points, write_curve_marks, write_point_values
from .._data.marks import (
    CORNER,
    EDGE_CREASE,
    PIN,
    POINT_MARKS,
    SHARP,
    PointMarks,
    write_marks,
    write_point_marks,
)
from .._data.mesh import read_positions, read_topology, select_vertices
from ..engine import SubdivisionError
from ..engine._host import Bools, Data, Ints, edge_angles, joined, nearest_points, whole_loops
from .access import about, require_editable
from .mark_upkeep import forget_cleanings
from .reading import read_net, stretch_of

_LEGACY_TYPES = ("CURVE", "SURFACE")
_BEZIER_PARTS = ("select_control_point", "select_left_handle", "select_right_handle")


def marks_and_selection(obj: Object) -> tuple[PointMarks, Bools]:
    data: Any = obj.data
    if obj.type in _LEGACY_TYPES:
        stored = read_stored_points(data)
        return find_marks(data, stored)[1], stored.selected
    net = read_net(obj, selected_only=True)
    return PointMarks(net.pins, net.sharpness), cast(Bools, net.chosen)


def set_marks(obj: Object, marks: PointMarks, changed: Sequence[str] = POINT_MARKS) -> None:
    """Other attributes than the `changed` stay as they are. A mesh must be out of Edit Mode."""
    data: Any = obj.data
    forget_cleanings()
    if obj.type in _LEGACY_TYPES:
        write_curve_marks(data, marks)
    else:
        write_point_marks(attribute_owners(obj), marks, changed)
    data.update_tag()


def at_own_points(obj: Object, points: Ints, values: Data | bool = True) -> Data:
    """Values at these points of its net, for all of the object's. The rest are zero."""
    places = read_net(obj).positions
    found = np.zeros(len(places), np.asarray(values).dtype)
    found[points] = values
    if obj.type != "SURFACE":
        return found
    # A surface's net is in another order, and has one vertex for the points that meet at a pole.
    return found[nearest_points(read_stored_points(cast(Curve, obj.data)).positions, places)]


class _Switch(NamedTuple):
    """One kind of mark on one set of elements. It is on where its value is 1."""

    values: Data
    selected: Bools
    write: Callable[[Data], None]


def toggle_marks(objects: Sequence[Object], is_corner: bool) -> bool:
    """Mark the selection, or clear it if all of it is marked. Returns whether it is marked now."""
    found = [each for obj in objects for each in _switches(obj, is_corner) if each.selected.any()]
    if not found:
        wanted = "some points or edges" if is_corner else "some points"
        raise SubdivisionError(f"Nothing is selected to mark; select {wanted} first.")
    is_on = any((each.values[each.selected] < 1).any() for each in found)
    for values, selected, write in found:
        write(np.where(selected, is_on, values))
    for obj in objects:
        cast(bpy.types.ID, obj.data).update_tag()
    return is_on


def _switches(obj: Object, is_corner: bool) -> Iterator[_Switch]:
    (pins, sharpness), selected = marks_and_selection(obj)
    if not is_corner:
        yield _Switch(pins, selected, lambda new: set_marks(obj, PointMarks(new, sharpness), [PIN]))
        return
    if obj.type == "MESH":
        data = cast(Mesh, obj.data)
        attributes, mesh = data.attributes, read_topology(data)
        edges = (values_of(attributes, ".select_edge", "EDGE") > 0) & (mesh.faces_at_edge > 0)
        loops, is_rung = whole_loops(mesh, edges, read_positions(data.vertices))
        # What is already marked stays that kind of mark, so that it can be cleared.
        loops |= edges & (values_of(attributes, SHARP, "EDGE") > 0) & ~is_rung
        selected &= ~mesh.vertices_of_edges(edges) | (sharpness >= 1)
        # Edges that are no whole loop of a grid get Blender's own crease.
        for name, chosen in ((SHARP, loops), (EDGE_CREASE, edges & ~loops & ~is_rung)):
            values = values_of(attributes, name, "EDGE")
            yield _Switch(values, chosen, partial(write_marks, attributes, name))
    yield _Switch(sharpness, selected, lambda new: set_marks(obj, PointMarks(pins, new), [CORNER]))


def sharpen_selection(objects: Sequence[Object], sharpness: float) -> None:
    found = [(obj, marks, chosen) for obj, marks, chosen in _on_curves(objects) if chosen.any()]
    if not found:
        raise SubdivisionError(
            "No point of a curve or edge chain is selected; select some, or crease a surface "
            "with Shift+E."
        )
    for obj, marks, selected in found:
        set_marks(obj, PointMarks(marks.pins, np.where(selected, sharpness, marks.sharpness)))


def sharpness_of_selection(objects: Sequence[Object]) -> float | None:
    """The mean, or None if no point that can have one is selected."""
    values = joined([marks.sharpness[selected] for _, marks, selected in _on_curves(objects)])
    return float(values.mean()) if len(values) else None


def _on_curves(objects: Sequence[Object]) -> Iterator[tuple[Object, PointMarks, Bools]]:
    """With the selected points that can have a sharpness, which those of faces cannot."""
    for obj in objects:
        marks, selected = marks_and_selection(obj)
        if obj.type == "MESH":
            selected &= read_topology(cast(Mesh, obj.data)).faces_at_vertex == 0
        yield obj, marks, selected & (obj.type != "SURFACE")


def crease_edges(obj: Object, angle: float | None, strength: float, selected_only: bool) -> int:
    """Those that turn by more than the angle, or without one, those marked sharp. Counts them."""
    data = cast(Mesh, obj.data)
    mesh, of_edges = read_topology(data), partial(values_of, data.attributes, domain="EDGE")
    if angle is None:
        chosen = of_edges("sharp_edge") > 0
    else:
        # Rounding must not decide for the sides of a hexagon at 60°.
        chosen = edge_angles(mesh, read_positions(data.vertices) * stretch_of(obj)) > angle + 1e-4
    chosen &= (of_edges(".select_edge") > 0) | (not selected_only)
    write_marks(data.attributes, EDGE_CREASE, np.where(chosen, strength, of_edges(EDGE_CREASE)))
    data.update_tag()
    return int(chosen.sum())


def select_points(context: Context, chosen: Mapping[Object, Ints]) -> None:
    """These and no others, numbered as in each object's net. The first object becomes active."""
    for obj in (obj for obj, points in chosen.items() if len(points)):
        with about(obj):
            require_editable(obj)
    settings: Any = context.tool_settings
    cast(bpy.types.ViewLayer, context.view_layer).objects.active = next(iter(chosen))
    bpy.ops.object.mode_set(mode="OBJECT")
    for obj, points in chosen.items():
        data: Any = obj.data
        flags = at_own_points(obj, points)
        if obj.type == "MESH":
            settings.mesh_select_mode = (True, False, False)
            select_vertices(data, flags)
        elif obj.type in _LEGACY_TYPES:
            write_point_values(data, "select", flags, *_BEZIER_PARTS)
        else:
            _select_on_strokes(settings, obj, flags)
    bpy.ops.object.mode_set(mode="EDIT")


def _select_on_strokes(settings: Any, obj: Object, flags: Bools) -> None:
    if obj.type == "CURVES":
        cast(bpy.types.Curves, obj.data).selection_domain = "POINT"
    else:
        settings.gpencil_selectmode_edit = "POINT"
    for drawing in drawings.drawings_of(obj):
        count = drawings.point_count(drawing)
        own, flags = flags[:count], flags[count:]
        write_layer(drawing.attributes, ".selection", Layer("POINT", "BOOLEAN", own[:, None]))
