"""The Refine operator."""

from dataclasses import replace
from operator import is_not
from typing import Any, cast

from bpy.props import BoolProperty
from bpy.types import Context, Event, Object, UILayout, ViewLayer

from .._objects import access, jobs
from .._objects.reading import as_subject
from .._ui import live, received, widgets
from .._ui.option_rows import Rows
from .._ui.settings import (
    KEEP_SHAPE_HELP,
    adopt_sidebar,
    options_of,
    set_fit_and_scheme,
    shared_properties,
    show_preset,
    update_sidebar,
)
from ..engine import SubdivisionError
from ..engine._host import (
    IGNORED_CREASES,
    Allowed,
    combined_feedback,
    cure_faults,
    feedback_for,
    finished,
    refusal,
)
from .common import Action, Progress, chosen_objects, progress_cursor

_REDO_PANEL_WIDTH = 300
# The redo panel waits for the check, whereas the sidebar makes it between frames.
_MOST_CHECKED_POINTS = 40_000


class QUATSUBDIV_OT_refine(Action):
    bl_idname = "quatsubdiv.refine"
    bl_label = "Refine"
    bl_description = (
        "Replace the selected curves and meshes by their subdivided shape. "
        "In Edit Mode, only splines and islands with a selected point"
    )
    __annotations__ = shared_properties({"SKIP_SAVE"}) | {
        "keep_shape": BoolProperty(
            name="Keep Shape", description=KEEP_SHAPE_HELP, options={"SKIP_SAVE"}
        )
    }

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a curve or a mesh")
        return bool(chosen_objects(context, jobs.REFINED_TYPES))

    def invoke(self, context: Context, event: Event) -> set[Any]:
        adopt_sidebar(self, context)
        return self.execute(context)

    def execute(self, context: Context) -> set[Any]:
        try:
            self.run(context)
            if self.options.is_repeat:
                update_sidebar(self, context)
        except SubdivisionError as error:
            if self.options.is_repeat:
                # Cancelling would hide the cause. The panel stays, with the objects unrefined.
                live.remember_refine({}, refusal(error), live.last_refine().types)
                return {"FINISHED"}
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}

    def run(self, context: Context) -> None:
        settings: Any = self.properties
        chosen = chosen_objects(context, jobs.REFINED_TYPES)
        with progress_cursor(context) as progress, access.outside_edit_mode() as is_editing:
            todo = [jobs.Job(obj, options_of(settings), is_editing) for obj in chosen]
            todo = [job for job in todo if job.net.chosen is None or job.net.chosen.any()]
            if not todo:
                raise SubdivisionError(
                    "Nothing is selected; select a point of each part to refine."
                )
            cured = _keep_shape(todo, settings, progress) if settings.keep_shape else ""
            subjects = [as_subject(job.obj, job.net) for job in todo]
            show_preset(settings)
            options, on_copy = options_of(settings), settings.on_copy and not is_editing
            results = jobs.refine_all(todo, options, on_copy, progress)
        if on_copy:
            _select_instead(context, chosen, results)
        is_large = sum(len(each.net.positions) for each in subjects) > _MOST_CHECKED_POINTS
        unchecked = "Too large to check at each change; the sidebar checks before Refine" * is_large
        found = [finished(feedback_for(each, options, unchecked)) for each in subjects]
        summary = combined_feedback(found)
        cautions = [text for obj in results if (text := received.caution_on_refine(obj, options))]
        live.remember_refine(
            {obj.name: each for obj, each in zip(results, found, strict=True)},
            replace(summary, notes=(*summary.notes, *cautions[:1], *[cured] * bool(cured))),
            types={job.obj.type for job in todo},
        )
        if cured:
            self.report({"INFO"}, cured)
        ignored = [IGNORED_CREASES] * (IGNORED_CREASES in summary.notes)
        for warning in (*ignored, *cautions, *map(widgets.worded, summary.faults[:1])):
            self.report({"WARNING"}, warning)

    def draw(self, context: Context) -> None:
        layout, settings = cast(UILayout, self.layout), cast(Any, self.properties)
        # The panel grows upwards, so with the feedback on top the sliders keep their place.
        last = live.last_refine()
        box = widgets.draw_feedback(
            layout, lambda: options_of(settings), last.summary, _REDO_PANEL_WIDTH
        )
        if last.summary.faults or settings.keep_shape:
            box.prop(settings, "keep_shape", toggle=True, icon="CHECKMARK")
        rows = Rows(settings)
        rows.draw_main(layout)
        rows.draw_options(layout, last.types or jobs.REFINED_TYPES, last.summary.has_chains)
        column = layout.column()
        column.use_property_split, column.use_property_decorate = True, False
        column.prop(settings, "tolerance_percent")
        if not context.mode.startswith("EDIT"):
            column.prop(settings, "on_copy")


def _keep_shape(todo: list[jobs.Job], settings: Any, progress: Progress) -> str:
    """Marks last only for this run, so for them the switch stays on. Sliders stay moved."""
    subjects, options = [as_subject(job.obj, job.net) for job in todo], options_of(settings)
    cure = cure_faults(subjects, options, Allowed(), progress, widgets.as_length)
    for job, subject in zip(todo, cure.subjects, strict=True):
        job.net = subject.net
    if cure.options != options:
        settings.keep_shape = any(map(is_not, subjects, cure.subjects))
        set_fit_and_scheme(settings, cure.options)
    return cure.message


def _select_instead(context: Context, originals: list[Object], copies: list[Object]) -> None:
    objects = cast(ViewLayer, context.view_layer).objects
    for original, copy in zip(originals, copies, strict=True):
        original.select_set(False)
        copy.select_set(True)
        if objects.active == original:
            objects.active = copy


CLASSES = (QUATSUBDIV_OT_refine,)
