"""The sidebar's two pictures, as pixel arrays with the bottom row first, and their icons.

A timer fills the icons, so drawing a panel never does.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import bpy
import bpy.utils.previews
import numpy as np

from ..engine import Scheme, analyze
from ..engine._host import FAMILIES, Floats, continuity_class, converges, exponent_map_rows
from . import live

SIZE = 192
# For "diverges", C⁰, C¹, … Brightness rises with smoothness, so the order shows without colour.
CLASS_COLOURS = np.array(
    [
        (0.13, 0.10, 0.12, 1),
        (0.42, 0.18, 0.45, 1),
        (0.22, 0.40, 0.62, 1),
        (0.16, 0.62, 0.55, 1),
        (0.55, 0.80, 0.32, 1),
        (0.98, 0.90, 0.25, 1),
    ]
)
_PAPER, _RULE, _INK = (0.11, 0.11, 0.11, 1), (0.3, 0.3, 0.3, 1), (1, 0.65, 0.2, 1)
_STRIP = slice(3 * SIZE // 8, 5 * SIZE // 8)


def smoothness_map(scheme: Scheme, exponent_rows: Sequence[Floats], row_count: int) -> Floats:
    """Rows not computed yet stay empty. The ring marks the scheme, or the edge nearest it."""
    pixels, places = np.zeros((SIZE, SIZE, 4)), (np.arange(SIZE) + 0.5) / SIZE
    if exponent_rows:
        exponents = np.array([np.interp(places, _centres(len(row)), row) for row in exponent_rows])
        heights = places[places <= len(exponents) / row_count]
        rows = np.clip(heights * row_count - 0.5, 0, len(exponents) - 1)
        below, share = rows.astype(np.int64), rows[:, None] % 1
        blended = exponents[below] * (1 - share) + exponents[np.ceil(rows).astype(np.int64)] * share
        classes = np.ceil(blended - 1e-9).clip(0, len(CLASS_COLOURS) - 1).astype(np.int64)
        pixels[: len(classes)] = CLASS_COLOURS[classes]
    family, marker = FAMILIES[str(scheme.family)], [0.5, 0.5]
    if family.symmetric_ties:
        across, up = family.shape_parameters
        tied = family.made_symmetric(
            {**scheme.parameters, across.name: np.interp(places, (0, 1), across.useful)}
        )[up.name]
        line = SIZE * (tied - up.useful[0]) / (up.useful[1] - up.useful[0])
        away = np.abs(np.arange(SIZE)[:, None] - line) / np.hypot(1, np.gradient(line))
        _paint(pixels, 1.2 - away, (1, 1, 1, 1))
    for axis, parameter in enumerate(family.shape_parameters):
        marker[axis] = float(
            np.interp(float(scheme.parameters[parameter.name]), parameter.useful, (0, 1))
        )
    if row_count == 1:
        pixels[: _STRIP.start] = pixels[_STRIP.stop :] = 0
    from_marker = SIZE * np.hypot(places - marker[0], places[:, None] - marker[1])
    for radius, colour in ((7, (0, 0, 0, 1)), (5.5, (1, 1, 1, 1)), (2.5, (0, 0, 0, 1))):
        _paint(pixels, radius - from_marker, colour)
    return pixels


def basis_plot(scheme: Scheme) -> Floats:
    """Upright rules stand at the control points, and level ones at 0 and 1."""
    pixels = np.full((SIZE, SIZE, 4), _PAPER, np.float64)
    if not converges(scheme):
        return pixels
    places, values = analyze(scheme).basis_function(24).T
    reach = np.abs(places).max() + 0.1
    low, high = min(values.min(), 0) - 0.1, max(values.max(), 1) + 0.1
    columns, rows = np.linspace(-reach, reach, SIZE), np.arange(SIZE)[:, None]
    pixels[:, np.flatnonzero(np.diff(np.floor(columns)))] = _RULE
    pixels[np.rint((np.array([0, 1]) - low) / (high - low) * (SIZE - 1)).astype(np.int64)] = _RULE
    heights = (np.interp(columns, places, values) - low) / (high - low) * (SIZE - 1)
    _paint(pixels, 1.5 - np.abs(rows - heights) / np.hypot(1, np.gradient(heights)), _INK)
    return pixels


def _centres(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def _paint(pixels: Floats, coverage: Floats, colour: Sequence[float]) -> None:
    pixels += coverage.clip(0, 1)[..., None] * (np.array(colour) - pixels)


KEY = ["No limit", *map(continuity_class, range(len(CLASS_COLOURS) - 1))]
_MAP_CELLS = 48
_SECONDS_A_TURN = 0.03


@dataclass
class _State:
    icons: Any = None
    wanted: Scheme | None = None
    # By family and arity: the rows to come, and those found.
    maps: dict[tuple[str, int], tuple[Iterator[Floats], list[Floats]]] = field(default_factory=dict)


_state = _State()


def icon_of(name: str, scheme: Scheme) -> int:
    """`name` is "map", "basis", or the number of a colour in the map's key."""
    if _state.icons is None:
        _state.icons = bpy.utils.previews.new()
        for number, colour in enumerate(CLASS_COLOURS):
            _fill(str(number), np.tile(colour, (32, 32, 1)))
        for picture in ("map", "basis"):
            _fill(picture, np.zeros((SIZE, SIZE, 4)))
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
    row_count = _MAP_CELLS ** (len(family.shape_parameters) - 1)
    anew = exponent_map_rows(family, scheme.parameters, _MAP_CELLS)
    pending, rows = _state.maps.setdefault((family.name, scheme.arity), (anew, []))
    deadline = time.monotonic() + _SECONDS_A_TURN
    while len(rows) < row_count and time.monotonic() < deadline:
        rows.append(next(pending))
    _fill("map", smoothness_map(scheme, rows, row_count))
    _fill("basis", basis_plot(scheme))
    live.redraw()
    return 0.01 if len(rows) < row_count else None


def forget() -> None:
    if bpy.app.timers.is_registered(paint):
        bpy.app.timers.unregister(paint)
    if _state.icons is not None:
        bpy.utils.previews.remove(_state.icons)
    _state.icons = _state.wanted = None


def _fill(name: str, pixels: Floats) -> None:
    preview = _state.icons.get(name) or _state.icons.new(name)
    values = pixels.astype(np.float32).ravel()
    preview.image_size = pixels.shape[:2]
    preview.image_pixels_float.foreach_set(values)
    if len(pixels) == 32:
        preview.icon_size = pixels.shape[:2]
        preview.icon_pixels_float.foreach_set(values)
