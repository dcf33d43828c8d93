"""What the overlay draws on curves: the curvature comb, and the sharpness of their points."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np
from bpy.types import Context, Object, Scene, UILayout

from ..engine import SubdivisionError
from ..engine._host import Comb, Net
from ..engine._host.arrays import Floats
from . import live, settings, widgets
from .modifier_notes import path_users

TEETH_COLOUR, TIPS_COLOUR = (0.75, 0.45, 1.0, 0.45), (0.8, 0.55, 1.0, 1.0)
# The comb is worked out while drawing, so it must be quick.
_MOST_POINTS = 10_000
_GAUGE_STEPS, _GAUGE_RADIUS = 20, 1.9


@dataclass
class _LastComb:
    """A comb, or why there is none, for as long as the reading stays the same."""

    reading: live.Reading | None = None
    result: Comb | str = ""


_last = _LastComb()


def comb_lines(context: Context) -> Iterator[tuple[Floats, tuple[float, ...], float]]:
    """Pairs of line ends in the active object's space, with their colour and width."""
    sidebar = settings.of_scene(context.scene)
    if sidebar.show_comb and isinstance(comb := comb_of_active(context), Comb):
        tips = comb.roots + sidebar.comb_scale * comb.teeth
        yield np.stack([comb.roots, tips], axis=1), TEETH_COLOUR, 1
        yield tips[comb.joins], TIPS_COLOUR, 1.5


def comb_of_active(context: Context) -> Comb | str:
    """The comb, or why there is none."""
    reading = live.reading(context)
    if reading.subject is None:
        return "No comb while the shape is not checked" * bool(reading.net)
    if len(reading.subject.net.positions) > _MOST_POINTS:
        return f"No comb above {_MOST_POINTS:,} points"
    if reading is not _last.reading:
        _last.reading = reading
        try:
            options = live.options_in_use(cast(Scene, context.scene), context.object)
            _last.result = reading.subject.comb(options) or ""
        except SubdivisionError as error:
            _last.result = f"No comb: {error}"
    return _last.result


def sharpness_gauges(net: Net) -> Iterator[tuple[Floats, Floats]]:
    """Partly sharp points, with the outline to draw around them: that share of a circle."""
    steps = np.ceil(net.sharpness * (net.sharpness < 1) * ~net.corners * _GAUGE_STEPS - 1e-3)
    for count in np.unique(steps[steps > 0]):
        angles = np.repeat(np.arange(count + 1), 2)[1:-1] * 2 * np.pi / _GAUGE_STEPS
        outline = _GAUGE_RADIUS * np.column_stack([np.sin(angles), np.cos(angles)])
        yield net.positions[steps == count], outline


def draw_comb_switch(layout: UILayout, context: Context, width: float) -> None:
    sidebar = settings.of_scene(context.scene)
    row = layout.row(align=True)
    row.prop(sidebar, "show_comb", text="Comb", toggle=True)
    size = row.row(align=True)
    size.active = sidebar.show_comb
    size.prop(sidebar, "comb_scale", text="Size")
    reason = comb_of_active(context) if sidebar.show_comb else ""
    if isinstance(reason, str) and reason:
        widgets.paragraph(layout, reason, width, "INFO")


def draw_path_note(layout: UILayout, obj: Object, width: float) -> None:
    """For an object with the modifier."""
    users = path_users(obj)
    if users:
        others = f" and {len(users) - 1} more" * (len(users) > 1)
        box = layout.box()
        text = f"Blender gives the unrefined curve to {users[0]}{others}. Apply to use the result"
        widgets.paragraph(box, text, width, "ERROR")
        box.operator("quatsubdiv.apply_modifier", icon="CHECKMARK")
