"""The scene's Simplify, which the add-on writes into two hidden inputs of each modifier.

A driver in the group could read it, but then any change to the scene would evaluate every modifier.
The limits are kept out of saved files: without the add-on, nothing could lift them again.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import cast

import bpy
from bpy.types import NodesModifier, Object, Scene, WindowManager

from .._graphs.inputs import HIGHEST_RESOLUTION, SIMPLIFIED
from .sockets import newer_notice, object_of, own_modifiers, set_inputs

_NO_LIMITS = {each.name: HIGHEST_RESOLUTION for each in SIMPLIFIED}


@dataclass
class _State:
    is_lifted: bool = False
    # The scenes' limits, as of the last pass over all modifiers.
    followed: object = None


_state = _State()


def follow(
    modifiers: Iterable[NodesModifier], shown: Scene | None = None, evaluates: bool = True
) -> None:
    for modifier in modifiers:
        limits = _NO_LIMITS if _state.is_lifted else _limits(_scene_of(object_of(modifier), shown))
        set_inputs(modifier, limits, evaluates)


def follow_scenes(shown: Scene | None = None) -> None:
    """Costs nothing for each object unless a Simplify setting has changed."""
    limits = [_limits(scene) for scene in (shown or _shown_scene(), *bpy.data.scenes)]
    if limits != _state.followed:
        _state.followed = limits
        follow(_all_modifiers(), shown)


def forget() -> None:
    _state.followed = None


@contextmanager
def lifted() -> Iterator[None]:
    """What is synced meanwhile gets its own resolution."""
    _state.is_lifted = True
    try:
        yield
    finally:
        _state.is_lifted = False
        forget()


def let_go() -> None:
    with lifted():
        follow(_all_modifiers())


def before_saving(*_: object) -> None:
    _state.is_lifted = True
    follow(_all_modifiers(), evaluates=False)


def after_saving(*_: object) -> None:
    _state.is_lifted = False
    follow(_all_modifiers(), evaluates=False)


def _limits(scene: Scene) -> dict[str, int]:
    levels = scene.render.simplify_subdivision, scene.render.simplify_subdivision_render
    allowed = (min(2**level, HIGHEST_RESOLUTION) for level in levels)
    return dict(zip(_NO_LIMITS, allowed, strict=True)) if scene.render.use_simplify else _NO_LIMITS


def _shown_scene() -> Scene:
    """Always the first window's: two windows would otherwise undo each other's work for ever."""
    windows = cast(WindowManager, bpy.context.window_manager).windows
    return cast(Scene, windows[0].scene if windows else bpy.context.scene)


def _scene_of(obj: Object, shown: Scene | None) -> Scene:
    """The shown one, unless the object is only in others."""
    scenes: list[Scene] = [shown or _shown_scene(), *bpy.data.scenes]
    homes = (scene for scene in scenes if len(scenes) > 2 and obj.name in scene.objects)
    return next(homes, scenes[0])


def _all_modifiers() -> list[NodesModifier]:
    return [
        each for obj in bpy.data.objects if not newer_notice(obj) for each in own_modifiers(obj)
    ]
