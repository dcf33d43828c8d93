"""Icons that hold the sidebar's pictures. A timer fills them, so drawing a panel never does."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import bpy
import bpy.utils.previews
import numpy as np

from .._data import bulk
from ..engine import Scheme
from ..engine._host import FAMILIES, continuity_class, exponent_map_rows
from ..engine._host.arrays import Floats
from . import live, pictures

KEY = ["No limit", *map(continuity_class, range(len(pictures.CLASS_COLOURS) - 1))]
_MAP_CELLS = 48
_SECONDS_A_TURN = 0.03


@dataclass
class _Map:
    pending: Iterator[Floats]
    row_count: int
    rows: list[Floats] = field(default_factory=list)


@dataclass
class _State:
    icons: Any = None
    wanted: Scheme | None = None
    maps: dict[tuple[str, int], _Map] = field(default_factory=dict)


_state = _State()


def icon_of(name: str, scheme: Scheme) -> int:
    """`name` is "map", "basis", or the number of a colour in the map's key."""
    if _state.icons is None:
        _state.icons = bpy.utils.previews.new()
        for number, colour in enumerate(pictures.CLASS_COLOURS):
            _fill(str(number), np.tile(colour, (32, 32, 1)))
        for picture in ("map", "basis"):
            _fill(picture, np.zeros((pictures.SIZE, pictures.SIZE, 4)))
    if _state.wanted is None or (scheme, scheme.family) != (_state.wanted, _state.wanted.family):
        _state.wanted = scheme
        if not bpy.app.timers.is_registered(paint):
            bpy.app.timers.register(paint, persistent=True)
    return int(_state.icons[name].icon_id)


def paint() -> float | None:
    """Work on the map for a moment, and ask to be called again while it is unfinished."""
    scheme = _state.wanted
    if scheme is None:
        return None
    family = FAMILIES[str(scheme.family)]
    if (family.name, scheme.arity) not in _state.maps:
        row_count = _MAP_CELLS ** (len(family.shape_parameters) - 1)
        rows = exponent_map_rows(family, scheme.parameters, _MAP_CELLS)
        _state.maps[family.name, scheme.arity] = _Map(rows, row_count)
    found, deadline = _state.maps[family.name, scheme.arity], time.monotonic() + _SECONDS_A_TURN
    while len(found.rows) < found.row_count and time.monotonic() < deadline:
        found.rows.append(next(found.pending))
    _fill("map", pictures.smoothness_map(scheme, found.rows, found.row_count))
    _fill("basis", pictures.basis_plot(scheme))
    live.redraw()
    return 0.01 if len(found.rows) < found.row_count else None


def forget() -> None:
    if bpy.app.timers.is_registered(paint):
        bpy.app.timers.unregister(paint)
    if _state.icons is not None:
        bpy.utils.previews.remove(_state.icons)
    _state.icons = _state.wanted = None


def _fill(name: str, pixels: Floats) -> None:
    preview = _state.icons.get(name) or _state.icons.new(name)
    preview.image_size = pixels.shape[:2]
    bulk.write_pixels(preview.image_pixels_float, pixels)
    if len(pixels) == 32:
        preview.icon_size = pixels.shape[:2]
        bulk.write_pixels(preview.icon_pixels_float, pixels)
