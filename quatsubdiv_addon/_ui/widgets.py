"""Pieces of layout that the sidebar, the redo panel and the modifier tab share."""

import textwrap
from collections.abc import Callable
from typing import Any

from .._objects.feedback import Feedback
from .._objects.options import Options
from ..engine import SubdivisionError
from ..engine._analysis.report import smoothness_line
from ..engine._schemes.families import FAMILIES
from ..engine._schemes.scheme import is_symmetric
from ..engine._smoothness.continuity import QUICK, smoothness_of
from .settings import slider_name

_LISTED_WARNINGS = 3
_LETTER_WIDTH = 6.1


def draw_settings(layout: Any, settings: Any, context: Any) -> None:
    layout.use_property_split, layout.use_property_decorate = True, False
    column = layout.column()
    column.prop(settings, "preset")
    column.prop(settings, "family")
    sliders, family = column.column(align=True), FAMILIES[settings.family]
    for parameter in family.parameters:
        sliders.prop(settings, slider_name(family, parameter), slider=not parameter.is_whole)
    column.separator()
    column.row().prop(settings, "mode", expand=True)
    column.prop(settings, "resolution" if settings.mode == "LIMIT" else "levels")
    column.prop(settings, "max_vertices")
    flips = column.row(heading="Flip", align=True)
    flips.prop(settings, "flip_u", text="U", toggle=True)
    flips.prop(settings, "flip_v", text="V", toggle=True)
    column.prop(settings, "pass_through")
    if not context.mode.startswith("EDIT"):
        column.prop(settings, "on_copy")


def draw_feedback(
    layout: Any, get_options: Callable[[], Options], feedback: Feedback, width: float
) -> Any:
    """Returns the column, for buttons to follow. `width` is in unscaled pixels."""
    column = layout.box().column(align=True)
    column.use_property_split = False
    try:
        scheme = get_options().scheme
    except SubdivisionError as error:
        paragraph(column, str(error), width, "ERROR", alert=True)
        return column
    converges = smoothness_of(scheme).continuity(QUICK) >= 0
    paragraph(
        column,
        smoothness_line(scheme),
        width,
        "SMOOTHCURVE" if converges else "ERROR",
        not converges,
    )
    if not is_symmetric(scheme):
        paragraph(column, "Has a direction: Flip changes it", width, "FORWARD")
    if feedback.vertex_count is not None:
        column.label(text=f"{feedback.vertex_count:,} vertices", icon="VERTEXSEL")
    if feedback.refusal:
        paragraph(column, feedback.refusal, width, "ERROR", alert=True)
        column.separator()
    elif feedback.warnings:
        for warning in feedback.warnings[:_LISTED_WARNINGS]:
            paragraph(column, warning, width, "ERROR", alert=True)
        if (more := len(feedback.warnings) - _LISTED_WARNINGS) > 0:
            column.label(text=f"and {more} more", icon="BLANK1")
        column.separator()
    elif feedback.is_checked:
        ground = "guaranteed" if feedback.is_guaranteed else "measured"
        column.label(text=f"Shape is kept ({ground})", icon="CHECKMARK")
    else:
        column.label(text="Shape is not checked", icon="QUESTION")
    return column


def paragraph(layout: Any, text: str, width: float, icon: str, alert: bool = False) -> None:
    column = layout.column(align=True)
    column.alert = alert
    lines = textwrap.wrap(text, max(int((width - 70) / _LETTER_WIDTH), 16))
    for number, line in enumerate(lines):
        row = column.row()
        row.scale_y = 1 if len(lines) == 1 else 0.8
        row.label(text=line, icon="BLANK1" if number else icon)
    if len(lines) > 1:
        column.separator(factor=0.6)


def region_width(context: Any) -> float:
    return float(context.region.width / context.preferences.system.ui_scale)


def offer_to_select_faults(context: Any, message: str) -> None:
    def draw(menu: Any, _: Any) -> None:
        paragraph(menu.layout, message, 480, "BLANK1")
        menu.layout.separator()
        menu.layout.operator("quatsubdiv.select_faults", icon="RESTRICT_SELECT_OFF")

    context.window_manager.popup_menu(draw, title="Cannot Refine", icon="ERROR")
