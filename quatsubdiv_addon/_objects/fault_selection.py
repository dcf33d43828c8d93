"""Showing the user the points at fault, by selecting them in Edit Mode."""

from collections.abc import Sequence
from typing import Any, cast

import bpy
import numpy as np

from .._data import bulk, drawings
from .._data.attributes import Layer, write_layer
from .._data.mark_table import points_of
from .._data.mesh import select_vertices
from ..engine import SubdivisionError
from ..engine._host import Bools, Floats, Ints, MeshNet, NotAGridError
from .access import about, require_editable
from .reading import read_net

_BEZIER_PARTS = ("select_control_point", "select_left_handle", "select_right_handle")


def select_what_is_no_grid(context: bpy.types.Context, objects: Sequence[bpy.types.Object]) -> None:
    """The vertices that keep these meshes from being grids, which Steps need."""
    faults = {}
    for obj in objects:
        try:
            cast(MeshNet, read_net(obj)).require_grids()
        except NotAGridError as error:
            faults[obj] = error.vertices
    if not faults:
        raise SubdivisionError("No vertex is at fault; the mesh is a grid as it is.")
    select_points(
        context, faults | {obj: np.empty(0, np.int64) for obj in objects if obj not in faults}
    )


def select_points(context: bpy.types.Context, chosen: dict[bpy.types.Object, Ints]) -> None:
    """These and no others, numbered as in each object's net. The first object becomes active."""
    for obj in (obj for obj, points in chosen.items() if len(points)):
        with about(obj):
            require_editable(obj)
    settings: Any = context.tool_settings
    cast(bpy.types.ViewLayer, context.view_layer).objects.active = next(iter(chosen))
    bpy.ops.object.mode_set(mode="OBJECT")
    for obj, points in chosen.items():
        data: Any = obj.data
        if obj.type == "MESH":
            settings.mesh_select_mode = (True, False, False)
            select_vertices(data, points)
        elif obj.type == "SURFACE":
            _select_at(data, read_net(obj).positions[points])
        else:
            flags = np.bincount(points, minlength=len(read_net(obj).positions)) > 0
            if obj.type == "CURVE":
                _select_on_splines(data, flags)
            else:
                _select_on_strokes(settings, obj, flags)
    bpy.ops.object.mode_set(mode="EDIT")


def _select_on_splines(curve: bpy.types.Curve, flags: Bools) -> None:
    for spline in curve.splines:
        points = points_of(spline)
        own, flags = flags[: len(points)], flags[len(points) :]
        for name in _BEZIER_PARTS if spline.type == "BEZIER" else ("select",):
            bulk.write(points, name, own)


def _select_at(surface: bpy.types.Curve, places: Floats) -> None:
    """A surface's net has one vertex for the points that meet at a pole."""

    def as_rows(points: Floats) -> Any:
        return np.ascontiguousarray(points + 0.0, np.float32).view("V12").ravel()

    for spline in surface.splines:
        own = bulk.read(spline.points, "co", np.float32, 4)[:, :3]
        bulk.write(spline.points, "select", np.isin(as_rows(own), as_rows(places)))


def _select_on_strokes(settings: Any, obj: bpy.types.Object, flags: Bools) -> None:
    if obj.type == "CURVES":
        cast(bpy.types.Curves, obj.data).selection_domain = "POINT"
    else:
        settings.gpencil_selectmode_edit = "POINT"
    for drawing in drawings.drawings_of(obj):
        count = drawings.point_count(drawing)
        own, flags = flags[:count], flags[count:]
        write_layer(drawing.attributes, ".selection", Layer("POINT", "BOOLEAN", own[:, None]))
