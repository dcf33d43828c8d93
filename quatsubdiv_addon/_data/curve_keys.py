"""Shape keys of legacy curves and surfaces, which Blender cannot resize in place."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import bpy
import numpy as np

from ..engine._host import Bools, Data, Floats
from . import bulk
from .animation import readers

# The columns of a shape.
POSITION, RADIUS, TILT = slice(0, 3), 3, 4

# Each end of the slider limits the other, so one is set twice.
_BLOCK_SETTINGS = (
    "slider_min",
    "slider_max",
    "slider_min",
    "value",
    "mute",
    "interpolation",
    "vertex_group",
)
_STRIP_SETTINGS = (
    *("action_frame_start", "action_frame_end", "repeat", "scale", "blend_type", "extrapolation"),
    *("blend_in", "blend_out", "use_reverse", "mute"),
)


def read_key(block: bpy.types.ShapeKey) -> Floats:
    parts = (
        bulk.read(block.data, *part)
        for part in (("co", np.float32, 3), ("radius", np.float32), ("tilt", np.float32))
    )
    return np.hstack(list(parts)).astype(np.float64)


def read_key_handles(block: bpy.types.ShapeKey, is_bezier_point: Bools) -> Data:
    points: Any = block.data
    handles = np.zeros((len(is_bezier_point), 2, 3), np.float32)
    if is_bezier_point.all():
        for side, name in enumerate(("handle_left", "handle_right")):
            handles[:, side] = bulk.read(block.data, name, np.float32, 3)
    else:
        # Bulk access fails where a key mixes points with and without handles.
        for index in np.flatnonzero(is_bezier_point).tolist():
            handles[index] = points[index].handle_left, points[index].handle_right
    return handles


def write_key(
    block: bpy.types.ShapeKey, shape: Floats, handles: Data, is_bezier_point: Bools
) -> None:
    points: Any = block.data
    for name, columns in (("co", POSITION), ("radius", RADIUS), ("tilt", TILT)):
        bulk.write(block.data, name, shape[:, columns], np.float32)
    for index in np.flatnonzero(is_bezier_point).tolist():
        points[index].handle_left, points[index].handle_right = handles[index]


@contextmanager
def keys_made_anew(obj: bpy.types.Object) -> Iterator[None]:
    """Remove the shape keys, and afterwards add them again with their settings and animation."""
    data: Any = obj.data
    if not data.shape_keys:
        yield
        return
    backup, active = data.copy(), obj.active_shape_key_index
    key = data.shape_keys
    name, targets = key.name, readers(key, bpy.data.user_map(subset=[key])[key] - {key})
    obj.shape_key_clear()
    try:
        yield
    finally:
        old = backup.shape_keys
        for block in old.key_blocks:
            _copy(block, obj.shape_key_add(name=block.name, from_mix=False), _BLOCK_SETTINGS)
        # A surface has become a mesh by now.
        new = cast(Any, obj.data).shape_keys
        for block, copied in zip(old.key_blocks, new.key_blocks, strict=True):
            copied.relative_key = new.key_blocks[block.relative_key.name]
        _copy(old, new, ("use_relative", "eval_time"))
        if old.animation_data:
            _copy_animation(old.animation_data, new.animation_data_create())
        for target in targets + readers(old, [new]):
            target.id = new
        bpy.data.curves.remove(backup)
        new.name, obj.active_shape_key_index = name, active


def _copy_animation(old: bpy.types.AnimData, new: bpy.types.AnimData) -> None:
    new.action = old.action
    if getattr(old, "action_slot", None):
        new.action_slot = old.action_slot
    for driver in old.drivers:
        new.drivers.from_existing(src_driver=driver)
    for track in old.nla_tracks:
        copied = new.nla_tracks.new()
        _copy(track, copied, ("name", "mute"))
        for strip in track.strips:
            if strip.action:
                added = copied.strips.new(strip.name, int(strip.frame_start), strip.action)
                _copy(strip, added, _STRIP_SETTINGS)


def _copy(source: object, target: object, names: tuple[str, ...]) -> None:
    for name in names:
        setattr(target, name, getattr(source, name))
