"""Feedback on the active object, computed in a timer so that drawing only reads it.

Objects are remembered by name, never by reference, since undo replaces them.
"""

from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np

from .._modifier import sockets
from .._objects.feedback import MOST_CHECKED_POINTS, Feedback, feedback_for, refusal
from .._objects.mesh_net import MeshNet
from .._objects.nets import Net
from .._objects.options import Options
from .._objects.reading import NET_TYPES, read_net
from ..engine import SubdivisionError
from ..engine._arrays import Floats
from . import settings


def _no_points() -> Floats:
    return np.empty((0, 3))


@dataclass(frozen=True)
class Reading:
    """Feedback, and the positions of the marks. Creases are pairs of points."""

    feedback: Feedback = field(default_factory=Feedback)
    pins: Floats = field(default_factory=_no_points)
    corners: Floats = field(default_factory=_no_points)
    creases: Floats = field(default_factory=_no_points)


@dataclass(frozen=True)
class LastRefine:
    by_object: dict[str, Feedback] = field(default_factory=dict)
    summary: Feedback = field(default_factory=Feedback)


@dataclass
class _State:
    name: str = ""
    options: Options | None = None
    is_stale: bool = True
    reading: Reading = field(default_factory=Reading)
    last_refine: LastRefine = field(default_factory=LastRefine)


_state = _State()


def options_in_use(context: Any) -> Options:
    """The active object's modifier's, or without one, the sidebar's."""
    modifier = sockets.active_modifier(context.object)
    return (
        sockets.options_of(modifier) if modifier else settings.options_of(context.scene.quatsubdiv)
    )


def reading(context: Any) -> Reading:
    """The latest reading of the active object. If it is out of date, a new one follows shortly."""
    obj = context.object
    if obj is None or obj.type not in NET_TYPES:
        return Reading()
    try:
        options = options_in_use(context)
    except SubdivisionError as error:
        return Reading(refusal(error))
    is_current = (_state.name, _state.options) == (obj.name_full, options) and not _state.is_stale
    if not is_current and not bpy.app.timers.is_registered(refresh):
        bpy.app.timers.register(refresh, first_interval=0.03)
    return _state.reading if _state.name == obj.name_full else Reading()


def refresh() -> None:
    context: Any = bpy.context
    obj = context.object
    if obj is None or obj.type not in NET_TYPES:
        return
    _state.name, _state.is_stale = obj.name_full, False
    try:
        _state.options = options_in_use(context)
        is_huge = obj.type == "MESH" and len(obj.data.vertices) > MOST_CHECKED_POINTS
        _state.reading = Reading() if is_huge else _read(read_net(obj), _state.options)
    except SubdivisionError as error:
        _state.reading = Reading(refusal(error))
    redraw()


def _read(net: Net, options: Options) -> Reading:
    edges = net.topology.edges[net.creases] if isinstance(net, MeshNet) else np.empty(0, np.int64)
    marks = (net.positions[chosen] for chosen in (net.pins, net.corners, edges.ravel()))
    return Reading(feedback_for(net, options), *marks)


def mark_stale() -> None:
    _state.is_stale = True


def forget() -> None:
    _state.name, _state.last_refine = "", LastRefine()
    if bpy.app.timers.is_registered(refresh):
        bpy.app.timers.unregister(refresh)


def redraw() -> None:
    manager: Any = bpy.context.window_manager
    for area in (area for window in manager.windows for area in window.screen.areas):
        if area.type in ("VIEW_3D", "PROPERTIES"):
            area.tag_redraw()


def remember_refine(by_object: dict[str, Feedback], summary: Feedback) -> None:
    _state.last_refine = LastRefine(by_object, summary)


def last_refine() -> LastRefine:
    return _state.last_refine


def is_adjusting_refine(context: Any) -> bool:
    """Whether the active object is the result of the last operator, and that was Refine."""
    operator, obj = context.active_operator, context.object
    is_last = operator is not None and operator.bl_idname == "QUATSUBDIV_OT_refine"
    return bool(
        is_last
        and obj
        and obj.name in _state.last_refine.by_object
        and not sockets.active_modifier(obj)
    )
