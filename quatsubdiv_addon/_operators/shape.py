"""Operators that find and cure shape faults."""

from typing import Any

from .._modifier import sockets, stack
from .._objects import fault_selection, feedback, reading
from .._ui import live, settings
from .common import Action, chosen_objects, progress_cursor


class QUATSUBDIV_OT_keep_shape(Action):
    bl_idname = "quatsubdiv.keep_shape"
    bl_label = "Keep Shape"
    bl_description = settings.KEEP_SHAPE_HELP
    bl_options = {"UNDO"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.object is not None and context.object.type in reading.NET_TYPES

    def run(self, context: Any) -> None:
        modifier = sockets.active_modifier(context.object)
        with progress_cursor(context) as progress:
            found = feedback.shape_keeping_scheme(
                [reading.read_net(context.object)], live.options_in_use(context), progress
            )
        if modifier:
            stack.set_scheme(modifier, found)
        else:
            settings.set_scheme(context.scene.quatsubdiv, found)
        self.report({"INFO"}, f"The shape is kept by {found}")


class QUATSUBDIV_OT_select_faults(Action):
    bl_idname = "quatsubdiv.select_faults"
    bl_label = "Select Vertices at Fault"
    bl_description = "Enter Edit Mode and select the vertices that keep the mesh from being a grid"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return any(obj.type == "MESH" for obj in chosen_objects(context, ["MESH"]))

    def run(self, context: Any) -> None:
        fault_selection.select_faults(context, chosen_objects(context, ["MESH"]))


CLASSES = (
    QUATSUBDIV_OT_keep_shape,
    QUATSUBDIV_OT_select_faults,
)
