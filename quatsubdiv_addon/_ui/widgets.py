"""Pieces of layout that the sidebar, the redo panel and the modifier tab share."""

import textwrap
from collections.abc import Callable
from typing import Any, cast

import bpy
from bpy.types import Context, Preferences, Region, Scene, UILayout

from ..engine import Fault, SubdivisionError
from ..engine._host import Feedback, Options, converges, smoothness_line

_LETTER_WIDTH = 6.1
_BUTTON_WIDTH = 40


def draw_feedback(
    layout: UILayout,
    get_options: Callable[[], Options],
    feedback: Feedback,
    width: float,
    can_select: bool = False,
) -> UILayout:
    """Returns the column, for buttons to follow. `width` is in unscaled pixels."""
    column = layout.box().column(align=True)
    column.use_property_split = False
    try:
        scheme = get_options().scheme
    except SubdivisionError as error:
        paragraph(column, str(error), width, "ERROR", alert=True)
        return column
    own = smoothness_line(scheme)
    if not converges(scheme):
        paragraph(column, own, width, "ERROR", alert=True)
    elif feedback.smoothness != "":
        # Without a check, what becomes of the scheme's smoothness on this object is unknown.
        line = feedback.smoothness or (f"Scheme: {own}" if feedback.unchecked else own)
        paragraph(column, line, width, "SMOOTHCURVE")
    if feedback.gaps:
        column.label(text="From the points to the surface", icon="DRIVER_DISTANCE")
    for when, (mean, most) in zip(("With Fit", "Without"), feedback.gaps, strict=False):
        text = f"{when}: {as_length(mean)} on average, at most {as_length(most)}"
        paragraph(column, text, width, "BLANK1")
    if feedback.vertex_count is not None:
        paragraph(column, f"{feedback.vertex_count:,} {feedback.counted}", width, "VERTEXSEL")
    for note in feedback.notes:
        paragraph(column, note, width, "INFO")
    for alert in filter(None, (*feedback.alerts, feedback.refusal)):
        paragraph(column, alert, width, "ERROR", alert=True)
    if feedback.faults:
        _draw_faults(column, feedback, width, can_select)
    elif feedback.refusal:
        column.separator()
    elif feedback.unchecked:
        paragraph(column, feedback.unchecked, width, "QUESTION")
    elif not feedback.alerts:
        paragraph(column, feedback.all_clear, width, "CHECKMARK")
    return column


def _draw_faults(layout: UILayout, feedback: Feedback, width: float, can_select: bool) -> None:
    for rank, fault in enumerate(feedback.faults):
        row = layout.row()
        paragraph(row, worded(fault), width - _BUTTON_WIDTH * can_select, "ERROR", alert=True)
        if can_select:
            button(row, "select_place", "", "RESTRICT_SELECT_OFF", rank=rank)
    if more := feedback.fault_count - len(feedback.faults):
        layout.label(text=f"and {more:,} more", icon="BLANK1")
    layout.separator()


def labelled(layout: UILayout) -> UILayout:
    """With names to the left of their fields, as in Blender's own panels."""
    layout.use_property_split, layout.use_property_decorate = True, False
    return layout


def button(layout: UILayout, name: str, text: str, icon: Any = "NONE", **values: object) -> None:
    """One of our operators, with its arguments."""
    properties = layout.operator(f"quatsubdiv.{name}", text=text, icon=icon)
    for key, value in values.items():
        setattr(properties, key, value)


def worded(fault: Fault) -> str:
    return fault.worded(as_length(fault.size))


def as_length(distance: float) -> str:
    """In the scene's units, to about two digits."""
    units = cast(Scene, bpy.context.scene).unit_settings
    if units.system == "NONE":
        return f"{float(f'{distance:.2g}'):g}"
    metres = float(f"{distance * units.scale_length:.2g}")
    return str(bpy.utils.units.to_string(units.system, "LENGTH", metres, precision=2))


def paragraph(layout: UILayout, text: str, width: float, icon: Any, alert: bool = False) -> None:
    column = layout.column(align=True)
    column.alert = alert
    lines = textwrap.wrap(text, max(int((width - 70) / _LETTER_WIDTH), 16))
    for number, line in enumerate(lines):
        row = column.row()
        row.scale_y = 1 if len(lines) == 1 else 0.8
        row.label(text=line, icon="BLANK1" if number else icon)
    if len(lines) > 1:
        column.separator(factor=0.6)


def region_width(context: Context) -> float:
    # Without a window the scale is zero.
    scale = cast(Preferences, context.preferences).system.ui_scale or 1
    return cast(Region, context.region).width / scale
