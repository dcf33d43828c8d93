"""Faults, marks and the curvature comb, drawn over the 3D viewport."""

from collections.abc import Iterator
from typing import Any, cast

import bpy
import gpu
import numpy as np
from bpy.types import Area, Context, Object, Preferences, Region, RegionView3D, SpaceView3D
from gpu_extras.batch import batch_for_shader

from ..engine._host import Comb, Floats, MeshNet, Net
from . import live, settings
from .received import modifier_of

# Of the sidebar. While it is open, objects without a modifier get the overlay too.
TAB = "QuatSubdiv"
_FAULT, _PIN, _CORNER = (1.0, 0.15, 0.12, 1.0), (1.0, 0.85, 0.1, 1.0), (0.2, 0.75, 1.0, 1.0)
_DIAMOND = np.array([(1, 0), (0, 1), (0, 1), (-1, 0), (-1, 0), (0, -1), (0, -1), (1, 0)]) * 1.3
_SQUARE = np.array([(1, 1), (-1, 1), (-1, 1), (-1, -1), (-1, -1), (1, -1), (1, -1), (1, 1)]) * 1.5
_TEETH, _TIPS = (0.75, 0.45, 1.0, 0.45), (0.8, 0.55, 1.0, 1.0)
_GAUGE_STEPS, _GAUGE_RADIUS = 20, 1.9
_MARK_RADIUS = 5
_HIDDEN_OPACITY = 0.15
# A line on a surface is drawn nearer by this share of the way to the eye, or they would flicker.
_LIFT = 0.01


def draw() -> None:
    context: Any = bpy.context
    if not (context.scene.quatsubdiv.show_overlay and context.space_data.overlay.show_overlays):
        return
    obj = context.object
    if live.is_adjusting_refine(context):
        for name, feedback in live.last_refine.by_object.items():
            if name in context.scene.objects:
                _faults(context, context.scene.objects[name], feedback.trace, is_on_show=True)
    elif obj and obj.visible_get() and _is_of_interest(context, obj):
        reading = live.reading(context)
        _faults(context, obj, reading.feedback.trace, modifier_of(obj) is not None)
        if (net := reading.net) is None:
            return
        if isinstance(net, MeshNet):
            sharp_edges = net.positions[net.topology.edges[net.sharp_loops]]
            _lines(context, _in_world(obj, sharp_edges), _CORNER)
        for ends, colour, width in comb_lines(context):
            _lines(context, _in_world(obj, ends), colour, width)
        for points, gauge in sharpness_gauges(net):
            _lines(context, _facing_view(context, _in_world(obj, points), gauge), _CORNER, 2)
        # Outlines, so that Blender's own dots show through and one point can have both.
        for points, outline, colour in (
            (net.positions[net.pins], _DIAMOND, _PIN),
            (net.positions[net.sharpness >= 1], _SQUARE, _CORNER),
        ):
            _lines(context, _facing_view(context, _in_world(obj, points), outline), colour, 2)


def _faults(context: Context, obj: Object, trace: Floats, is_on_show: bool) -> None:
    """On a surface that the viewport shows, those at the back are faint."""
    ends = _in_world(obj, trace)
    if not (is_on_show and obj.type == "MESH" and len(ends)):
        _lines(context, ends, _FAULT)
        return
    _lines(context, ends, (*_FAULT[:3], _HIDDEN_OPACITY))
    view = cast(RegionView3D, context.region_data)
    camera = np.linalg.inv(np.array(view.view_matrix))[:3]
    towards = camera[:, 3] - ends if view.is_perspective else camera[:, 2] * view.view_distance
    gpu.state.depth_test_set("LESS_EQUAL")
    _lines(context, ends + _LIFT * towards, _FAULT)
    gpu.state.depth_test_set("NONE")


def _is_of_interest(context: Context, obj: Object) -> bool:
    if modifier := modifier_of(obj):
        return bool(modifier.show_viewport)
    tabs = (
        region.active_panel_category
        for region in cast(Area, context.area).regions
        if region.type == "UI"
    )
    return bool(cast(SpaceView3D, context.space_data).show_region_ui and TAB in map(str, tabs))


def _in_world(obj: Object, points: Floats) -> Floats:
    matrix = np.array(obj.matrix_world)
    return np.asarray(points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3])


def _facing_view(context: Context, centres: Floats, outline: Floats) -> Floats:
    """The outline around each centre, at a fixed size on screen."""
    view, region = cast(RegionView3D, context.region_data), cast(Region, context.region)
    depth = np.array(view.perspective_matrix[3])
    pixel = 2 * (centres @ depth[:3] + depth[3]) / (view.window_matrix[0][0] * region.width)
    offsets = outline @ np.array(view.view_matrix)[:2, :3] * _MARK_RADIUS * _ui_scale(context)
    return np.asarray((centres[:, None] + pixel[:, None, None] * offsets).reshape(-1, 3))


def _ui_scale(context: Context) -> float:
    return cast(Preferences, context.preferences).system.ui_scale


def _lines(context: Context, ends: Floats, colour: tuple[float, ...], width: float = 3) -> None:
    if not len(ends):
        return
    shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    shader.bind()
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    shader.uniform_float("lineWidth", width * _ui_scale(context))
    shader.uniform_float("color", colour)
    gpu.state.blend_set("ALPHA")
    content: Any = {"pos": ends.astype(np.float32)}
    batch_for_shader(shader, "LINES", content).draw(shader)
    gpu.state.blend_set("NONE")


def comb_lines(context: Context) -> Iterator[tuple[Floats, tuple[float, ...], float]]:
    """Pairs of line ends in the active object's space, with their colour and width."""
    sidebar = settings.of_scene(context.scene)
    if sidebar.show_comb and isinstance(comb := live.reading(context).comb, Comb):
        tips = comb.roots + sidebar.comb_scale * comb.teeth
        yield np.stack([comb.roots, tips], axis=1), _TEETH, 1
        yield tips[comb.joins], _TIPS, 1.5


def sharpness_gauges(net: Net) -> Iterator[tuple[Floats, Floats]]:
    """Partly sharp points, with the outline to draw around them: that share of a circle."""
    steps = np.ceil(net.sharpness * (net.sharpness < 1) * _GAUGE_STEPS - 1e-3)
    for count in np.unique(steps[steps > 0]):
        angles = np.repeat(np.arange(count + 1), 2)[1:-1] * 2 * np.pi / _GAUGE_STEPS
        outline = _GAUGE_RADIUS * np.column_stack([np.sin(angles), np.cos(angles)])
        yield net.positions[steps == count], outline
