"""Faults, pins and corners, drawn over the 3D viewport."""

from typing import Any

import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from .._modifier.sockets import active_modifier
from ..engine._arrays import Floats
from . import curve_overlay, live
from .sidebar import TAB

_FAULT, _PIN, _CORNER = (1.0, 0.15, 0.12, 1.0), (1.0, 0.85, 0.1, 1.0), (0.2, 0.75, 1.0, 1.0)
_DIAMOND = np.array([(1, 0), (0, 1), (0, 1), (-1, 0), (-1, 0), (0, -1), (0, -1), (1, 0)]) * 1.3
_SQUARE = np.array([(1, 1), (-1, 1), (-1, 1), (-1, -1), (-1, -1), (1, -1), (1, -1), (1, 1)]) * 1.5
_MARK_RADIUS = 5


def draw() -> None:
    context: Any = bpy.context
    if not (context.scene.quatsubdiv.show_overlay and context.space_data.overlay.show_overlays):
        return
    obj = context.object
    if live.is_adjusting_refine(context):
        for name, feedback in live.last_refine().by_object.items():
            if name in context.scene.objects:
                _lines(context, _in_world(context.scene.objects[name], feedback.trace), _FAULT)
    elif obj and obj.visible_get() and _is_of_interest(context, obj):
        reading = live.reading(context)
        _lines(context, _in_world(obj, reading.feedback.trace), _FAULT)
        _lines(context, _in_world(obj, reading.creases), _CORNER)
        if (net := reading.net) is None:
            return
        for ends, colour, width in curve_overlay.comb_lines(context):
            _lines(context, _in_world(obj, ends), colour, width)
        for points, gauge in curve_overlay.sharpness_gauges(net):
            _lines(context, _facing_view(context, _in_world(obj, points), gauge), _CORNER, 2)
        # Outlines, so that Blender's own dots show through and one point can have both.
        for points, outline, colour in (
            (net.positions[net.pins], _DIAMOND, _PIN),
            (net.positions[net.corners], _SQUARE, _CORNER),
        ):
            _lines(context, _facing_view(context, _in_world(obj, points), outline), colour, 2)


def _is_of_interest(context: Any, obj: Any) -> bool:
    if modifier := active_modifier(obj):
        return bool(modifier.show_viewport)
    tabs = (region.active_panel_category for region in context.area.regions if region.type == "UI")
    return bool(context.space_data.show_region_ui and TAB in tabs)


def _in_world(obj: Any, points: Floats) -> Floats:
    matrix = np.array(obj.matrix_world)
    return np.asarray(points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3])


def _facing_view(context: Any, centres: Floats, outline: Floats) -> Floats:
    """The outline around each centre, at a fixed size on screen."""
    view = context.region_data
    depth = np.array(view.perspective_matrix[3])
    pixel = 2 * (centres @ depth[:3] + depth[3]) / (view.window_matrix[0][0] * context.region.width)
    offsets = (
        outline
        @ np.array(view.view_matrix)[:2, :3]
        * _MARK_RADIUS
        * context.preferences.system.ui_scale
    )
    return np.asarray((centres[:, None] + pixel[:, None, None] * offsets).reshape(-1, 3))


def _lines(context: Any, ends: Floats, colour: tuple[float, ...], width: float = 3) -> None:
    if not len(ends):
        return
    shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    shader.bind()
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    shader.uniform_float("lineWidth", width * context.preferences.system.ui_scale)
    shader.uniform_float("color", colour)
    gpu.state.blend_set("ALPHA")
    content: Any = {"pos": ends.astype(np.float32)}
    batch_for_shader(shader, "LINES", content).draw(shader)
    gpu.state.blend_set("NONE")
