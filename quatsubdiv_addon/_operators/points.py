"""Operators that mark control points."""

from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty

from .._modifier import sync
from .._objects import access, marking, reading
from .common import Action, chosen_objects

_KINDS = {
    "PIN": ("Pin", "Make the result go exactly through the selected points, or release them"),
    "CORNER": ("Corner", "Make the selected points or edges sharp, or smooth again"),
}


class _OnSelectedPoints(Action):
    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select points in Edit Mode")
        return bool(context.mode.startswith("EDIT") and context.object.type in reading.NET_TYPES)


class QUATSUBDIV_OT_mark(_OnSelectedPoints):
    bl_idname = "quatsubdiv.mark"
    bl_label = "Mark Points"
    bl_options = {"UNDO"}  # noqa: RUF012
    __annotations__ = {
        "kind": EnumProperty(name="Mark", items=[(k, *words) for k, words in _KINDS.items()])
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return _KINDS[properties.kind][1]

    def run(self, context: bpy.types.Context) -> None:
        given: Any = self.properties
        chosen = chosen_objects(context, reading.NET_TYPES)
        with access.outside_edit_mode():
            is_marked = marking.toggle_marks(chosen, is_corner=given.kind == "CORNER")
            for obj in chosen:
                sync.sync_object(obj)
        self.report({"INFO"}, f"{_KINDS[given.kind][0]}s {'set' if is_marked else 'cleared'}")


class QUATSUBDIV_OT_set_sharpness(_OnSelectedPoints):
    """Narrow the bend at the selected curve points, as a crease does on a surface"""

    bl_idname = "quatsubdiv.set_sharpness"
    bl_label = "Set Sharpness"
    __annotations__ = {
        "sharpness": FloatProperty(
            name="Sharpness",
            description="From the scheme's own bend at 0 to a corner at 1",
            default=0.5,
            min=0,
            max=1,
            subtype="FACTOR",
        )
    }

    def invoke(self, context: Any, event: bpy.types.Event | None) -> set[Any]:
        """A slider at the pointer, which starts at the selection's mean and acts as it moves."""
        given: Any = self.properties
        chosen = chosen_objects(context, reading.NET_TYPES)
        with access.outside_edit_mode():
            current = marking.sharpness_of_selection(chosen)
        if current is None or given.is_property_set("sharpness", ghost=False):
            return self.execute(context)
        given.sharpness = current
        return set(context.window_manager.invoke_props_popup(self, event))

    def run(self, context: bpy.types.Context) -> None:
        given: Any = self.properties
        chosen = chosen_objects(context, reading.NET_TYPES)
        with access.outside_edit_mode():
            marking.sharpen_selection(chosen, given.sharpness)
            for obj in chosen:
                sync.sync_object(obj)


CLASSES = (QUATSUBDIV_OT_mark, QUATSUBDIV_OT_set_sharpness)
