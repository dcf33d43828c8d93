"""The operator that imports a file of points."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from .._modifier import importing
from .._ui.settings import PRESET_ITEMS
from ..engine import scheme
from .common import Action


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


CLASSES = (QUATSUBDIV_OT_import_points,)
