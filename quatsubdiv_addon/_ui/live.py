"""Feedback on the active object of each window, computed in a timer so that drawing only reads it.

A quick check follows every change at once. A slow one waits until the user pauses, and then runs
in steps between frames. Objects are remembered by name, since undo replaces them.
"""

import time
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, cast

import bpy
from bpy.types import Context, Object, Scene, ViewLayer, WindowManager

from .._modifier import fitting, sockets
from .._objects.reading import NET_TYPES, read_net, stretch_of
from ..engine import SubdivisionError
from ..engine._host import Comb, Feedback, Net, Options, Stepwise, Subject, finished, refusal
from . import received

# In seconds: the most that a check may take to follow a drag, one turn of a slower one, the
# pause that it waits for, and the time between looks.
_QUICK, _TURN, _PAUSE, _SOON = 0.05, 0.015, 0.3, 0.03
# Up to so many points are checked in one turn. With more, a check counts as slow.
_FEW_POINTS = 2_000
# The comb is worked out while drawing, so it must be quick.
_MOST_COMBED_POINTS = 10_000
_MOST_WATCHED = 8
_DRAGS = ("TRANSFORM_OT", "MESH_OT", "CURVE_OT", "CURVES_OT", "SCULPT", "PAINT", "GREASE_PENCIL")


@dataclass(frozen=True)
class Reading:
    """Feedback, the object's own net with its marks, and what was checked."""

    feedback: Feedback = field(default_factory=Feedback)
    net: Net | None = None
    subject: Subject | None = None
    options: Options | None = None

    @cached_property
    def comb(self) -> Comb | str:
        """The curvature comb, or why there is none."""
        if self.subject is None or self.options is None:
            return "No comb while the shape is not checked" * bool(self.net)
        if len(self.subject.net.positions) > _MOST_COMBED_POINTS:
            return f"No comb above {_MOST_COMBED_POINTS:,} points"
        try:
            return self.subject.comb(self.options) or ""
        except SubdivisionError as error:
            return f"No comb: {error}"


@dataclass
class LastRefine:
    by_object: dict[str, Feedback] = field(default_factory=dict)
    summary: Feedback = field(default_factory=Feedback)
    types: Collection[str] = ()


class _Place(NamedTuple):
    scene: str
    view_layer: str
    obj: str


@dataclass
class _Watch:
    """`wanted` is all that a reading depends on, as last drawn; `started` is that of the work."""

    changes: int = 0
    wanted: object = None
    wanted_at: float = 0.0
    started: object = None
    work: Stepwise[Reading] | None = None
    seconds: float = 0.0
    is_slow: bool = False
    reading: Reading = field(default_factory=Reading)

    @property
    def is_current(self) -> bool:
        return self.started == self.wanted and self.work is None


_watches: dict[_Place, _Watch] = {}
last_refine = LastRefine()


def reading(context: Context) -> Reading:
    """The latest reading of the active object. If it is out of date, a new one follows shortly."""
    obj, scene = context.object, cast(Scene, context.scene)
    if obj is None or obj.type not in NET_TYPES:
        return Reading()
    modifier = received.modifier_of(obj)
    try:
        options = received.options_in_use(scene, obj)
    except SubdivisionError as error:
        return Reading(refusal(error))
    place = _Place(scene.name_full, cast(ViewLayer, context.view_layer).name, obj.name_full)
    watch = _watches[place] = _watches.pop(place, _Watch())
    for oldest in list(_watches)[:-_MOST_WATCHED]:
        del _watches[oldest]
    # Turning an object changes the last digits of its scale.
    scale = [f"{each:.3g}" for each in stretch_of(obj)]
    wanted = (
        watch.changes,
        options,
        scale,
        obj.mode,
        scene.frame_current,
        modifier and modifier.name,
    )
    if wanted != watch.wanted:
        watch.wanted, watch.wanted_at = wanted, time.monotonic()
        watch.is_slow |= received.needs_copy(obj, options)
    if watch.is_current:
        return watch.reading
    if not bpy.app.timers.is_registered(refresh):
        bpy.app.timers.register(refresh, first_interval=_SOON)
    if watch.reading.net and not watch.is_slow:
        return watch.reading
    # What was true before a long drag may not be now.
    line = "" if modifier and fitting.is_fit(modifier) else None
    return Reading(Feedback(smoothness=line, has_chains=watch.reading.feedback.has_chains))


def current_reading(context: Context) -> Reading:
    """Up to date, however long that takes."""
    layer = cast(ViewLayer, context.view_layer)
    return finished(_start(cast(Scene, context.scene), layer, cast(Object, context.object)))


def refresh() -> float | None:
    """One turn of the work that is wanted. Asks to be called again while any is left."""
    for place, watch in list(_watches.items()):
        if not watch.is_current:
            _take_turn(place, watch)
    if any(watch.work and watch.started == watch.wanted for watch in _watches.values()):
        return 0.001
    return None if all(watch.is_current for watch in _watches.values()) else _SOON


def _take_turn(place: _Place, watch: _Watch) -> None:
    scene = next((each for each in bpy.data.scenes if each.name_full == place.scene), None)
    layer = scene.view_layers.get(place.view_layer) if scene else None
    obj = layer.objects.active if layer else None
    if not (scene and layer and obj and obj.name_full == place.obj):
        del _watches[place]
        return
    began, is_large = time.monotonic(), _is_large(obj)
    if watch.started != watch.wanted:
        watch.is_slow |= is_large
        if watch.is_slow and (began - watch.wanted_at < _PAUSE or _is_busy()):
            return
        # Set first, so that a failure is not tried again without end.
        watch.started, watch.work, watch.seconds, watch.reading = watch.wanted, None, 0, Reading()
        watch.work = _start(scene, layer, obj)
    work, watch.work = cast(Stepwise[Reading], watch.work), None
    try:
        while True:
            next(work)
            if (is_large or watch.is_slow) and time.monotonic() > began + _TURN:
                watch.work = work
                break
    except StopIteration as end:
        watch.reading = end.value
        redraw()
    watch.seconds += time.monotonic() - began
    if watch.work is None:
        watch.is_slow = watch.seconds > _QUICK


def _start(scene: Scene, layer: ViewLayer, obj: Object) -> Stepwise[Reading]:
    """Blender's data is read now, so that the work holds none of it."""
    options, net, subject, work, refused = None, None, None, None, Feedback()
    try:
        options, net = received.options_in_use(scene, obj), read_net(obj)
        with bpy.context.temp_override(scene=scene, view_layer=layer):
            subject, work = received.feedback_on(obj, net, options)
    except SubdivisionError as error:
        refused = refusal(error)

    def rest() -> Stepwise[Reading]:
        yield
        return Reading((yield from work) if work else refused, net, subject, options)

    return rest()


def _is_large(obj: Object) -> bool:
    """Cheaply, and in Edit Mode perhaps out of date: the time that a check takes corrects it."""
    data: Any = obj.data
    counted = {"MESH": "vertices", "CURVES": "points"}.get(obj.type)
    return counted is not None and len(getattr(data, counted)) > _FEW_POINTS


def _windows() -> list[bpy.types.Window]:
    return list(cast(WindowManager, bpy.context.window_manager).windows)


def _is_busy() -> bool:
    return bpy.app.is_job_running("RENDER") or any(
        window.screen.is_animation_playing
        or any(operator.bl_idname.startswith(_DRAGS) for operator in window.modal_operators)
        for window in _windows()
    )


def mark_stale() -> None:
    for watch in _watches.values():
        watch.changes += 1


def forget() -> None:
    _watches.clear()
    last_refine.by_object = {}
    if bpy.app.timers.is_registered(refresh):
        bpy.app.timers.unregister(refresh)


def redraw() -> None:
    for area in (area for window in _windows() for area in window.screen.areas):
        if area.type in ("VIEW_3D", "PROPERTIES"):
            area.tag_redraw()


def is_adjusting_refine(context: Context) -> bool:
    """Whether the active object is the result of the last operator, and that was Refine."""
    operator, obj = getattr(context, "active_operator", None), context.object
    is_last = operator is not None and operator.bl_idname == "QUATSUBDIV_OT_refine"
    return bool(
        is_last and obj and obj.name in last_refine.by_object and not sockets.active_modifier(obj)
    )
