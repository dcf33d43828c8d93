"""Operators that find and cure shape faults."""

from typing import Any, cast

import numpy as np
from bpy.props import IntProperty
from bpy.types import Context, NodesModifier, Object, Scene

from .._data.marks import PointMarks
from .._modifier import fitting, sockets, stack, sync
from .._objects import access, marking, reading
from .._objects.jobs import Progress
from .._ui import live, received, settings, widgets
from ..engine import SubdivisionError
from ..engine._host import (
    Allowed,
    Bools,
    Floats,
    Ints,
    MeshNet,
    NotAGridError,
    Options,
    cure_faults,
    new_marks,
)
from .common import Action, OnMeshes, active_and_chosen, chosen_objects, progress_cursor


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
        """Each modifier is cured on its own. Objects without one share the sidebar's settings."""
        active = cast(Object, context.object)
        chosen = [obj for obj in active_and_chosen(context) if obj.type in reading.NET_TYPES]
        groups = [[obj] for obj in chosen if received.modifier_of(obj)]
        if not received.modifier_of(active):
            groups.append([obj for obj in chosen if not received.modifier_of(obj)])
        said, refused = [], []
        with progress_cursor(context) as progress:
            for objects in groups:
                name = f"{objects[0].name}: " * (len(groups) > 1)
                try:
                    said.append(name + _cure(cast(Scene, context.scene), objects, progress))
                except SubdivisionError as error:
                    refused.append(name + str(error))
        if not said:
            raise SubdivisionError(refused[0])
        for level, messages in (("INFO", said), ("WARNING", refused)):
            for message in messages:
                self.report({cast(Any, level)}, message)


def _cure(scene: Scene, objects: list[Object], progress: Progress) -> str:
    modifier, options = received.modifier_of(objects[0]), received.options_in_use(scene, objects[0])
    allowed = Allowed(marks=all(access.is_editable(cast(Any, obj.data)) for obj in objects))
    if modifier and objects[0].library:
        access.require_editable(objects[0])
    if modifier and fitting.is_fit(modifier):
        allowed = Allowed(marks=False, scheme=False)
    elif modifier:
        version = sockets.format_of(modifier)
        allowed = Allowed(allowed.marks and version > 1, fit=version > 1, fit_by=version > 2)
    subjects = [received.subject_of(obj, reading.read_net(obj), options) for obj in objects]
    cure = cure_faults(subjects, options, allowed, progress, widgets.as_length)
    # Edit Mode hides the marks, and its undo does not record modifiers.
    with access.outside_edit_mode():
        for obj, old, new in zip(objects, subjects, cure.subjects, strict=True):
            _write_marks(obj, *new_marks(old, new))
        if cure.options != options:
            _write_options(scene, modifier, cure.options)
    return cure.message


def _write_options(scene: Scene, modifier: NodesModifier | None, options: Options) -> None:
    if modifier is None:
        settings.set_fit_and_scheme(settings.of_scene(scene), options)
    elif fitting.is_fit(modifier):
        sockets.set_options(modifier, fit=options.fit)
    else:
        modifier = stack.set_scheme(modifier, options.scheme)
        sockets.set_options(modifier, fit=options.fit, fit_by=options.fit_by, pass_through=False)


def _write_marks(obj: Object, points: Ints, sharpness: Floats, was_pin: Bools) -> None:
    if len(points):
        old, _ = marking.marks_and_selection(obj)
        pins = old.pins & ~marking.at_own_points(obj, points, was_pin)
        raised = np.maximum(old.sharpness, marking.at_own_points(obj, points, sharpness))
        marking.set_marks(obj, PointMarks(pins, raised))
        sync.sync_object(obj)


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
        marking.select_points(context, {cast(Object, context.object): points})


class QUATSUBDIV_OT_select_faults(OnMeshes):
    bl_idname = "quatsubdiv.select_faults"
    bl_label = "Select Vertices at Fault"
    bl_description = (
        "Enter Edit Mode and select the vertices that keep the mesh from being a grid, "
        "which Steps need"
    )

    def run(self, context: Context) -> None:
        chosen, faults = chosen_objects(context, ["MESH"]), {}
        for obj in chosen:
            try:
                cast(MeshNet, reading.read_net(obj)).require_grids()
            except NotAGridError as error:
                faults[obj] = error.vertices
        if not faults:
            raise SubdivisionError("No vertex is at fault; the mesh is a grid as it is.")
        others = {obj: np.empty(0, np.int64) for obj in chosen if obj not in faults}
        marking.select_points(context, faults | others)
