"""Operators on control points: marking them, selecting faulty ones, and importing them."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, StringProperty

from .._data.mesh import select_vertices
from .._data.splines import new_poly_curve
from .._modifier.stack import add_to_stack
from .._modifier.sync import sync_object
from .._refining.marking import toggle_marks
from .._refining.nets import NET_TYPES, read_net
from .._refining.objects import about, outside_edit_mode, require_editable
from .._refining.options import Options
from .._ui.settings import PRESET_ITEMS
from ..engine import SubdivisionError, scheme
from ..engine._mesh.faults import NotAGridError
from ..engine._points.reader import read_points
from ..engine._refine.validation import require_enough_points
from .common import Action, chosen_objects

_KINDS = {
    "PIN": ("Pin", "Make the result go exactly through the selected points, or release them"),
    "CORNER": ("Corner", "Make the selected curve points or edge loops sharp, or smooth again"),
}


class QUATSUBDIV_OT_mark(Action):
    bl_idname = "quatsubdiv.mark"
    bl_label = "Mark Points"
    bl_options = {"UNDO"}  # noqa: RUF012
    __annotations__ = {
        "kind": EnumProperty(name="Mark", items=[(k, *words) for k, words in _KINDS.items()])
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return _KINDS[properties.kind][1]

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select points in Edit Mode")
        return bool(context.mode.startswith("EDIT") and context.object.type in NET_TYPES)

    def run(self, context: Any) -> None:
        given: Any = self.properties
        objects = chosen_objects(context, NET_TYPES)
        with outside_edit_mode():
            is_marked = toggle_marks(objects, is_corner=given.kind == "CORNER")
            for obj in objects:
                sync_object(obj)
        self.report({"INFO"}, f"{_KINDS[given.kind][0]}s {'set' if is_marked else 'cleared'}")


class QUATSUBDIV_OT_select_faults(Action):
    bl_idname = "quatsubdiv.select_faults"
    bl_label = "Select Vertices at Fault"
    bl_description = "Enter Edit Mode and select the vertices that keep the mesh from being a grid"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return any(obj.type == "MESH" for obj in chosen_objects(context, ["MESH"]))

    def run(self, context: Any) -> None:
        objects = chosen_objects(context, ["MESH"])
        faults = {}
        for obj in objects:
            try:
                read_net(obj).vertex_count(Options(scheme()))
            except NotAGridError as error:
                faults[obj] = error.vertices
                with about(obj):
                    require_editable(obj)
        if not faults:
            raise SubdivisionError("No vertex is at fault; the mesh can be refined as it is.")
        context.view_layer.objects.active = next(iter(faults))
        bpy.ops.object.mode_set(mode="OBJECT")
        context.tool_settings.mesh_select_mode = (True, False, False)
        for obj in objects:
            select_vertices(obj.data, faults.get(obj, np.empty(0, np.int64)))
        bpy.ops.object.mode_set(mode="EDIT")


class QUATSUBDIV_OT_import_points(Action):
    bl_idname = "quatsubdiv.import_points"
    bl_label = "Import Points"
    bl_description = "Read a CSV, TSV or airfoil file into a curve with the QuatSubdiv modifier"
    __annotations__ = {
        "filepath": StringProperty(name="File", subtype="FILE_PATH", options={"HIDDEN"}),
        "filter_glob": StringProperty(default="*.csv;*.tsv;*.dat;*.txt", options={"HIDDEN"}),
        "preset": EnumProperty(name="Preset", items=PRESET_ITEMS),
        "closed": BoolProperty(name="Closed", description="Join the last point to the first"),
    }

    def invoke(self, context: Any, event: Any) -> set[Any]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Any) -> None:
        given: Any = self.properties
        path = Path(bpy.path.abspath(given.filepath))
        points = read_points(path)
        require_enough_points(len(points), given.closed)
        if np.abs(points).max() > np.finfo(np.float32).max:
            raise SubdivisionError(
                f"{path.name}: its numbers are too large for Blender; scale them."
            )
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        # Blender keeps seven digits, so far-off survey coordinates go into the object's location.
        is_far = np.abs(points).min(axis=0) > 100 * np.ptp(points, axis=0).max()
        origin = np.where(is_far, points[0].astype(np.float32), 0)
        obj = bpy.data.objects.new(
            path.stem, new_poly_curve(path.stem, points - origin, given.closed)
        )
        obj.location[: len(origin)] = origin.tolist()
        context.collection.objects.link(obj)
        add_to_stack(obj, Options(scheme(given.preset)))
        for other in context.selected_objects:
            other.select_set(False)
        obj.select_set(True)
        context.view_layer.objects.active = obj
        self.report({"INFO"}, f"Imported {len(points):,} points")
