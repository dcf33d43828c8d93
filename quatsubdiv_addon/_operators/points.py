"""Operators that mark control points."""

from typing import Any

from bpy.props import EnumProperty

from .._modifier import sync
from .._objects import access, marking, reading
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


CLASSES = (QUATSUBDIV_OT_mark,)
