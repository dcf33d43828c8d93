"""The Refine operator."""

from typing import Any

import bpy
from bpy.props import BoolProperty

from .._objects import access, feedback, jobs
from .._ui import live, widgets
from .._ui.settings import (
    KEEP_SHAPE_HELP,
    adopt_sidebar,
    options_of,
    set_scheme,
    shared_properties,
    show_preset,
    update_sidebar,
)
from ..engine import SubdivisionError
from .common import Action, chosen_objects, progress_cursor


class QUATSUBDIV_OT_refine(Action):
    bl_idname = "quatsubdiv.refine"
    bl_label = "Refine"
    bl_description = (
        "Replace the selected curves and grid meshes by their subdivided shape. The control points "
        "of Bézier and NURBS splines are the polygon; handles and weights are not used. "
        "In Edit Mode, only splines and islands with a selected point"
    )
    __annotations__ = shared_properties({"SKIP_SAVE"}) | {
        "keep_shape": BoolProperty(
            name="Keep Shape", description=KEEP_SHAPE_HELP, options={"SKIP_SAVE"}
        )
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a curve or a mesh")
        return bool(chosen_objects(context, jobs.REFINED_TYPES))

    def invoke(self, context: Any, event: Any) -> set[Any]:
        adopt_sidebar(self, context)
        return self.execute(context)

    def execute(self, context: Any) -> set[Any]:
        try:
            self.run(context)
            if self.options.is_repeat:
                update_sidebar(self, context)
        except SubdivisionError as error:
            if self.options.is_repeat:
                # Cancelling would hide the cause. The panel stays, with the objects unrefined.
                live.remember_refine({}, feedback.refusal(error))
                return {"FINISHED"}
            if (
                feedback.refusal(error).is_no_grid
                and self.options.is_invoke
                and not bpy.app.background
            ):
                widgets.offer_to_select_faults(context, str(error))
            else:
                self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}

    def run(self, context: Any) -> None:
        settings: Any = self.properties
        chosen = chosen_objects(context, jobs.REFINED_TYPES)
        with progress_cursor(context) as progress, access.outside_edit_mode() as is_editing:
            todo = [jobs.Job(obj, selected_only=is_editing) for obj in chosen]
            todo = [job for job in todo if job.net.chosen is None or job.net.chosen.any()]
            if not todo:
                raise SubdivisionError(
                    "Nothing is selected; select a point of each part to refine."
                )
            if settings.keep_shape:
                settings.keep_shape = False
                set_scheme(
                    settings,
                    feedback.shape_keeping_scheme(
                        [job.net for job in todo], options_of(settings), progress
                    ),
                )
            show_preset(settings)
            options, on_copy = options_of(settings), settings.on_copy and not is_editing
            results = jobs.refine_all(todo, options, on_copy, progress)
        if on_copy:
            _select_instead(context, chosen, results)
        found = [feedback.feedback_for(job.net, options) for job in todo]
        summary = feedback.combined(found)
        live.remember_refine(
            {obj.name: each for obj, each in zip(results, found, strict=True)}, summary
        )
        if summary.warnings:
            self.report({"WARNING"}, summary.warnings[0])

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        # The panel grows upwards, so with the feedback on top the sliders keep their place.
        summary = live.last_refine().summary
        box = widgets.draw_feedback(layout, lambda: options_of(self.properties), summary, width=300)
        if summary.warnings:
            box.prop(self.properties, "keep_shape", toggle=True, icon="CHECKMARK")
        widgets.draw_settings(layout, self.properties, context)


def _select_instead(context: Any, originals: list[Any], copies: list[Any]) -> None:
    for original, copy in zip(originals, copies, strict=True):
        original.select_set(False)
        copy.select_set(True)
        if context.view_layer.objects.active == original:
            context.view_layer.objects.active = copy


CLASSES = (QUATSUBDIV_OT_refine,)
