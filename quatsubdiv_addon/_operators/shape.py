"""Operators that find and cure shape faults."""

from typing import Any, cast

import numpy as np
from bpy.props import IntProperty
from bpy.types import Context, Object, Scene

from .._modifier import sockets, stack, sync
from .._objects import access, fault_selection, marking, reading
from .._ui import live, received, settings, widgets
from ..engine import SubdivisionError
from ..engine._host import cure_faults
from .common import Action, OnMeshes, chosen_objects, progress_cursor


class _OnActiveNet(Action):
    bl_options = {"UNDO"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.object is not None and context.object.type in reading.NET_TYPES


class QUATSUBDIV_OT_keep_shape(_OnActiveNet):
    bl_idname = "quatsubdiv.keep_shape"
    bl_label = "Keep Shape"
    bl_description = settings.KEEP_SHAPE_HELP

    def run(self, context: Context) -> None:
        obj, scene = cast(Object, context.object), cast(Scene, context.scene)
        modifier, options = sockets.active_modifier(obj), live.options_in_use(scene, obj)
        if modifier and obj.library:
            with access.about(obj):
                access.require_editable(obj)
        try:
            subject = received.subject_of(obj, modifier, reading.read_net(obj))
        except received.UnknownInputError as error:
            raise SubdivisionError(f"The shape cannot be checked: {error}.") from None
        is_new = not (modifier and sockets.format_of(modifier) == 1)
        may_sharpen = is_new and access.is_editable(cast(Any, obj.data))
        with progress_cursor(context) as progress:
            cure = cure_faults(
                [subject], options, progress, widgets.as_length, may_sharpen, may_fit=is_new
            )
        if (sharpness := cure.sharpness[0]) is not None:
            with access.outside_edit_mode():
                marking.write_sharpness(obj, sharpness)
                sync.sync_object(obj)
        elif cure.options != options and modifier:
            # Edit Mode's undo does not record modifiers.
            with access.outside_edit_mode():
                modifier = stack.set_scheme(modifier, cure.options.scheme)
                sockets.set_options(modifier, fit=cure.options.fit, pass_through=False)
        elif cure.options != options:
            settings.set_fit_and_scheme(settings.of_scene(scene), cure.options)
        self.report({"INFO"}, cure.message)


class QUATSUBDIV_OT_select_place(_OnActiveNet):
    bl_idname = "quatsubdiv.select_place"
    bl_label = "Select Its Points"
    bl_description = "Enter Edit Mode and select the points around this fault"
    __annotations__ = {"rank": IntProperty(name="Rank", description="0 is the worst fault", min=0)}

    def run(self, context: Context) -> None:
        rank = cast(Any, self.properties).rank
        faults = live.current_reading(context).feedback.faults
        if rank >= len(faults):
            raise SubdivisionError("No such fault is listed; choose one from the sidebar.")
        points = np.array(faults[rank].points, np.int64)
        fault_selection.select_points(context, {cast(Object, context.object): points})


class QUATSUBDIV_OT_select_faults(OnMeshes):
    bl_idname = "quatsubdiv.select_faults"
    bl_label = "Select Vertices at Fault"
    bl_description = (
        "Enter Edit Mode and select the vertices that keep the mesh from being a grid, "
        "which Steps need"
    )

    def run(self, context: Context) -> None:
        fault_selection.select_what_is_no_grid(context, chosen_objects(context, ["MESH"]))


CLASSES = (QUATSUBDIV_OT_keep_shape, QUATSUBDIV_OT_select_place, QUATSUBDIV_OT_select_faults)
