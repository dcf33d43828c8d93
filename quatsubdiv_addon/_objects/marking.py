"""Setting and clearing pins, corners and sharpness on the selected points of an object."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

import bpy
import numpy as np

from .._data import drawings
from .._data.attributes import values_of
from .._data.mark_table import read_curve_marks, read_point_selection, write_curve_marks
from .._data.marks import (
    CORNER,
    EDGE_CREASE,
    PIN,
    SHARP,
    SHARPNESS,
    Attributes,
    PointMarks,
    read_marks,
    read_point_marks,
    write_marks,
)
from .._data.mesh import read_positions, read_topology
from ..engine import SubdivisionError
from ..engine._host import Bools, Floats, edge_angles, joined, whole_loops
from .mark_upkeep import forget_cleanings
from .reading import stretch_of


@dataclass(frozen=True)
class Marks:
    """One kind of mark on one set of elements."""

    current: Bools
    selected: Bools
    write: Callable[[Bools], None]


def in_attribute(attributes: Attributes, name: str, selected: Bools) -> Marks:
    def write(flags: Bools) -> None:
        write_marks(attributes, name, flags)

    return Marks(read_marks(attributes, name, len(selected)), selected, write)


def mesh_marks(obj: bpy.types.Object, is_corner: bool) -> list[Marks]:
    data = cast(bpy.types.Mesh, obj.data)
    attributes, mesh = data.attributes, read_topology(data)
    vertices = values_of(attributes, ".select_vert", "POINT", mesh.vertex_count) > 0
    if not is_corner:
        return [in_attribute(attributes, PIN, vertices)]
    edges = values_of(attributes, ".select_edge", "EDGE", len(mesh.edges)) > 0
    edges &= mesh.faces_at_edge > 0
    loops, is_rung = whole_loops(mesh, edges, read_positions(data.vertices))
    # What is already marked as a loop stays that kind of mark, so that it can be cleared.
    loops |= edges & (values_of(attributes, SHARP, "EDGE", len(mesh.edges)) > 0) & ~is_rung
    is_tip = ~mesh.vertices_of_edges(edges) | (
        values_of(attributes, CORNER, "POINT", mesh.vertex_count) > 0
    )
    return [
        in_attribute(attributes, CORNER, vertices & is_tip),
        in_attribute(attributes, SHARP, loops),
        _in_creases(attributes, edges & ~loops & ~is_rung),
    ]


def _in_creases(attributes: bpy.types.AttributeGroupMesh, selected: Bools) -> Marks:
    """Edges that are no whole loop of a grid get Blender's own crease."""
    creases = values_of(attributes, EDGE_CREASE, "EDGE", len(selected))

    def write(flags: Bools) -> None:
        write_marks(attributes, EDGE_CREASE, np.where(selected, flags, creases))

    return Marks(creases >= 1, selected, write)


_LEGACY_TYPES = ("CURVE", "SURFACE")


def crease_edges(
    obj: bpy.types.Object, angle: float | None, strength: float, selected_only: bool
) -> int:
    """Those that turn by more than the angle, or without one, those marked sharp. Counts them."""
    data = cast(bpy.types.Mesh, obj.data)
    mesh = read_topology(data)

    def of_edges(name: str) -> Floats:
        return values_of(data.attributes, name, "EDGE", len(mesh.edges))

    if angle is None:
        chosen = of_edges("sharp_edge") > 0
    else:
        # Rounding must not decide for the sides of a hexagon at 60°.
        chosen = edge_angles(mesh, read_positions(data.vertices) * stretch_of(obj)) > angle + 1e-4
    chosen &= (of_edges(".select_edge") > 0) | (not selected_only)
    write_marks(data.attributes, EDGE_CREASE, np.where(chosen, strength, of_edges(EDGE_CREASE)))
    data.update_tag()
    return int(chosen.sum())


def toggle_marks(objects: Sequence[bpy.types.Object], is_corner: bool) -> bool:
    """Mark the selection, or clear it if all of it is marked. Returns whether it is marked now."""
    found = [
        marks for obj in objects for marks in _marks_of(obj, is_corner) if marks.selected.any()
    ]
    if not found:
        wanted = "some points or edges" if is_corner else "some points"
        raise SubdivisionError(f"Nothing is selected to mark; select {wanted} first.")
    is_on = not all(marks.current[marks.selected].all() for marks in found)
    forget_cleanings()
    for marks in found:
        marks.write(np.where(marks.selected, is_on, marks.current))
    for obj in objects:
        cast(bpy.types.ID, obj.data).update_tag()
    return is_on


def sharpen_selection(objects: Sequence[bpy.types.Object], sharpness: float) -> None:
    selections = [_selected_curve_points(obj) for obj in objects]
    if not any(selected.any() for selected in selections):
        raise SubdivisionError(
            "No point of a curve or edge chain is selected; select some, or crease a surface "
            "with Shift+E."
        )
    for obj, selected in zip(objects, selections, strict=True):
        if selected.any():
            write_sharpness(obj, np.where(selected, sharpness, read_sharpness(obj)))


def sharpness_of_selection(objects: Sequence[bpy.types.Object]) -> float | None:
    """The mean, or None if no point that can have one is selected."""
    values = joined([read_sharpness(obj)[_selected_curve_points(obj)] for obj in objects])
    return float(values.mean()) if len(values) else None


def _selected_curve_points(obj: bpy.types.Object) -> Bools:
    """The selected points that can have a sharpness, which those of faces cannot."""
    data: Any = obj.data
    if obj.type in _LEGACY_TYPES:
        return read_point_selection(data) & (obj.type == "CURVE")
    if obj.type == "MESH":
        is_selected = values_of(data.attributes, ".select_vert", "POINT", len(data.vertices)) > 0
        return np.asarray(is_selected & (read_topology(data).faces_at_vertex == 0))
    return joined([np.empty(0, bool), *map(drawings.read_selection, drawings.drawings_of(obj))])


def read_sharpness(obj: bpy.types.Object) -> Floats:
    """For each point, with 1 at corners."""
    if obj.type in _LEGACY_TYPES:
        return read_curve_marks(cast(bpy.types.Curve, obj.data)).sharpness
    runs = (read_point_marks(*each).sharpness for each in _point_attributes(obj))
    return joined([np.empty(0), *runs])


def write_sharpness(obj: bpy.types.Object, values: Floats) -> None:
    """One value for each point, of which 1 sets a corner. A mesh must be out of Edit Mode."""
    data: Any = obj.data
    forget_cleanings()
    if obj.type in _LEGACY_TYPES:
        write_curve_marks(data, PointMarks(read_curve_marks(data).pins, values))
    else:
        for attributes, count in _point_attributes(obj):
            own, values = values[:count], values[count:]
            write_marks(attributes, CORNER, own >= 1)
            write_marks(attributes, SHARPNESS, own * (own < 1))
    data.update_tag()


def _point_attributes(obj: bpy.types.Object) -> list[tuple[Attributes, int]]:
    owners: list[Any] = [obj.data] if obj.type == "MESH" else drawings.drawings_of(obj)
    return [(each.attributes, each.attributes.domain_size("POINT")) for each in owners]


def _marks_of(obj: bpy.types.Object, is_corner: bool) -> list[Marks]:
    if obj.type in drawings.STROKE_TYPES:
        return [
            in_attribute(
                each.attributes, CORNER if is_corner else PIN, drawings.read_selection(each)
            )
            for each in drawings.drawings_of(obj)
        ]
    if obj.type == "MESH":
        return mesh_marks(obj, is_corner)
    return [_in_table(cast(bpy.types.Curve, obj.data), is_corner)]


def _in_table(curve: bpy.types.Curve, is_corner: bool) -> Marks:
    old = read_curve_marks(curve)

    def write(flags: Bools) -> None:
        sharpness = np.where(flags == old.corners, old.sharpness, flags)
        new = PointMarks(old.pins, sharpness) if is_corner else PointMarks(flags, old.sharpness)
        write_curve_marks(curve, new)

    return Marks(old.corners if is_corner else old.pins, read_point_selection(curve), write)
