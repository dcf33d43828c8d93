"""The Refine operator."""

from dataclasses import replace
from operator import is_not
from typing import Any, cast

from bpy.types import Context, Object, UILayout, ViewLayer

from .._objects import access, jobs
from .._objects.reading import as_subject
from .._ui import live, received, settings, widgets
from .._ui.option_rows import Rows
from ..engine import SubdivisionError
from ..engine._host import (
    IGNORED_CREASES,
    Allowed,
    Option,
    combined_feedback,
    cure_faults,
    feedback_for,
    finished,
    refusal,
)
from .common import FromSidebar, chosen_objects, progress_cursor

_REDO_PANEL_WIDTH = 300
# The redo panel waits for the check, whereas the sidebar makes it between frames.
_MOST_CHECKED_POINTS = 40_000


class QUATSUBDIV_OT_refine(FromSidebar):
    bl_idname = "quatsubdiv.refine"
    bl_label = "Refine"
    bl_description = (
        "Replace the selected curves and meshes by their subdivided shape. "
        "In Edit Mode, only splines and islands with a selected point"
    )
    __annotations__ = settings.shared_properties({"SKIP_SAVE"}) | settings.declared(
        "SKIP_SAVE", keep_shape=Option(False, "Keep Shape", settings.KEEP_SHAPE_HELP)
    )

    def run(self, context: Context) -> None:
        try:
            self._refine(context, self.properties)
            if self.options.is_repeat:
                settings.update_sidebar(self, context)
        except SubdivisionError as error:
            if not self.options.is_repeat:
                raise
            # Cancelling would hide the cause. The panel stays, with the objects unrefined.
            live.last_refine.by_object, live.last_refine.summary = {}, refusal(error)

    def _refine(self, context: Context, given: Any) -> None:
        chosen = chosen_objects(context, jobs.REFINED_TYPES)
        with progress_cursor(context) as progress, access.outside_edit_mode() as is_editing:
            options = settings.options_of(given)
            todo = [jobs.Job(obj, options, is_editing) for obj in chosen]
            todo = [job for job in todo if job.net.chosen is None or job.net.chosen.any()]
            if not todo:
                raise SubdivisionError(
                    "Nothing is selected; select a point of each part to refine."
                )
            cured = _keep_shape(todo, given, progress) if given.keep_shape else ""
            subjects = [as_subject(job.obj, job.net) for job in todo]
            settings.show_preset(given)
            options, on_copy = settings.options_of(given), given.on_copy and not is_editing
            results = jobs.refine_all(todo, options, on_copy, progress)
        if on_copy:
            _select_instead(context, chosen, results)
        is_large = sum(len(each.net.positions) for each in subjects) > _MOST_CHECKED_POINTS
        unchecked = "Too large to check at each change; the sidebar checks before Refine" * is_large
        found = [finished(feedback_for(each, options, unchecked)) for each in subjects]
        summary = combined_feedback(found)
        cautions = [text for obj in results if (text := received.caution_on_refine(obj, options))]
        last = live.last_refine
        last.by_object = {obj.name: each for obj, each in zip(results, found, strict=True)}
        notes = *summary.notes, *cautions[:1], *[cured] * bool(cured)
        last.summary, last.types = replace(summary, notes=notes), {job.obj.type for job in todo}
        if cured:
            self.report({"INFO"}, cured)
        ignored = [IGNORED_CREASES] * (IGNORED_CREASES in summary.notes)
        for warning in (*ignored, *cautions, *map(widgets.worded, summary.faults[:1])):
            self.report({"WARNING"}, warning)

    def draw(self, context: Context) -> None:
        layout, given = cast(UILayout, self.layout), cast(Any, self.properties)
        # The panel grows upwards, so with the feedback on top the sliders keep their place.
        last = live.last_refine
        box = widgets.draw_feedback(
            layout, lambda: settings.options_of(given), last.summary, _REDO_PANEL_WIDTH
        )
        if last.summary.faults or given.keep_shape:
            box.prop(given, "keep_shape", toggle=True, icon="CHECKMARK")
        rows = Rows(given)
        rows.draw_main(layout)
        rows.draw_options(layout, last.types or jobs.REFINED_TYPES, last.summary.has_chains)
        column = widgets.labelled(layout.column())
        column.prop(given, "tolerance_percent")
        if not context.mode.startswith("EDIT"):
            column.prop(given, "on_copy")


def _keep_shape(todo: list[jobs.Job], given: Any, progress: jobs.Progress) -> str:
    """Marks last only for this run, so for them the switch stays on. Sliders stay moved."""
    subjects, options = [as_subject(job.obj, job.net) for job in todo], settings.options_of(given)
    cure = cure_faults(subjects, options, Allowed(), progress, widgets.as_length)
    for job, subject in zip(todo, cure.subjects, strict=True):
        job.net = subject.net
    if cure.options != options:
        given.keep_shape = any(map(is_not, subjects, cure.subjects))
        settings.set_fit_and_scheme(given, cure.options)
    return cure.message


def _select_instead(context: Context, originals: list[Object], copies: list[Object]) -> None:
    objects = cast(ViewLayer, context.view_layer).objects
    for original, copy in zip(originals, copies, strict=True):
        original.select_set(False)
        copy.select_set(True)
        if objects.active == original:
            objects.active = copy
