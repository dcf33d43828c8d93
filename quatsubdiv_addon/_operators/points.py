"""Operators on control points: marking them, selecting faulty ones, and importing them."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from .._deferred import access, faults, importing, marking, reading, sync
from .._ui.settings import PRESET_ITEMS
from ..engine import scheme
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
        return bool(context.mode.startswith("EDIT") and context.object.type in reading.NET_TYPES)

    def run(self, context: Any) -> None:
        given: Any = self.properties
        chosen = chosen_objects(context, reading.NET_TYPES)
        with access.outside_edit_mode():
            is_marked = marking.toggle_marks(chosen, is_corner=given.kind == "CORNER")
            for obj in chosen:
                sync.sync_object(obj)
        self.report({"INFO"}, f"{_KINDS[given.kind][0]}s {'set' if is_marked else 'cleared'}")


class QUATSUBDIV_OT_select_faults(Action):
    bl_idname = "quatsubdiv.select_faults"
    bl_label = "Select Vertices at Fault"
    bl_description = "Enter Edit Mode and select the vertices that keep the mesh from being a grid"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return any(obj.type == "MESH" for obj in chosen_objects(context, ["MESH"]))

    def run(self, context: Any) -> None:
        faults.select_faults(context, chosen_objects(context, ["MESH"]))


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
        obj = importing.import_curve(path, scheme(given.preset), given.closed, context.collection)
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        for other in context.selected_objects:
            other.select_set(False)
        obj.select_set(True)
        context.view_layer.objects.active = obj
        self.report({"INFO"}, f"Imported {len(obj.data.splines[0].points):,} points")
