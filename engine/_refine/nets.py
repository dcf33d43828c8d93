"""A caller's control points and options, checked and ready to refine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Data, Floats, Ints, run_starts
from .curves import Curves
from .fitting import refine_curves, refine_surface
from .table import Sampling
from .validation import (
    checked_fit,
    checked_flag,
    checked_points,
    checked_shares,
    chosen_points,
    for_each_direction,
    repeats_first_point,
    require_enough_points,
    spacing_power,
)

Choice = ArrayLike | None


@dataclass(frozen=True)
class CurveNet:
    """Its `curves` are measured, on the points as they were before any scaling."""

    points: Floats
    curves: Curves
    pins: Bools
    is_bare: bool = False
    fit: float = 0.0

    def refined(self) -> Floats:
        return refine_curves(self.points, self.curves, self.pins, self.fit)


@dataclass(frozen=True)
class GridNet:
    points: Floats
    directions: tuple[Curves, Curves]
    pins: Bools
    is_bare: bool
    fit: float = 0.0

    def refined(self) -> Floats:
        return refine_surface(self.points, *self.directions, self.pins, self.fit)


def curve_net(
    points: ArrayLike,
    sampling: Sampling,
    closed: bool,
    pins: Choice = None,
    corners: Choice = None,
    pass_through: bool = False,
    fit: float = 0.0,
    spacing: str = "uniform",
    sharpness: ArrayLike | None = None,
) -> CurveNet:
    array, is_bare = checked_points(points, axes=1)
    pinned = chosen_points(pins, array.shape[:1], "pins") | bool(pass_through)
    sharp = checked_shares(sharpness, len(array), "sharpness")
    array, pinned, curves = _direction(
        array, pinned, sampling, closed, corners, "curve", "corners", sharp
    )
    curves = replace(
        curves,
        spacing=spacing_power(spacing),
        sharpness=sharp[: len(array)] if sharp.any() else None,
    )
    return CurveNet(array, curves.measured_on(array), pinned, is_bare, checked_fit(fit))


def grid_net(
    points: ArrayLike,
    samplings: Sequence[Sampling],
    closed: bool | Sequence[bool],
    pins: Choice = None,
    sharp: tuple[Choice, Choice] = (None, None),
    pass_through: bool = False,
    fit: float = 0.0,
) -> GridNet:
    array, is_bare = checked_points(points, axes=2)
    pinned = chosen_points(pins, array.shape[:2], "pins") | bool(pass_through)
    directions = []
    loops, lines = for_each_direction(closed, "closed"), for_each_direction(sharp, "sharp")
    for sampling, is_closed, corners in zip(samplings, loops, lines, strict=True):
        array, pinned, curves = _direction(
            array, pinned, sampling, is_closed, corners, "grid direction", "sharp"
        )
        directions.append(curves)
        array, pinned = array.swapaxes(0, 1), pinned.T
    return GridNet(array, (directions[0], directions[1]), pinned, is_bare, checked_fit(fit))


def _direction(
    array: Floats,
    pinned: Bools,
    sampling: Sampling,
    closed: bool,
    corners: Choice,
    what: str,
    corners_name: str,
    *marks: Data,
) -> tuple[Floats, Bools, Curves]:
    closed = checked_flag(closed, "closed")
    require_enough_points(len(array), closed, what)
    is_corner = chosen_points(corners, array.shape[:1], corners_name)
    # In one-dimensional data, equal values at both ends are a coincidence.
    may_repeat = np.array([closed and array.shape[-1] > 1])
    is_kept = ~repeated_ends(array, np.array([len(array)]), may_repeat, pinned, is_corner, *marks)
    kept = slice(int(is_kept.sum()))
    return array[kept], pinned[kept], Curves.single(sampling, kept.stop, closed, is_corner[kept])


def repeated_ends(points: Floats, lengths: Ints, closed: Bools, *marks: Data) -> Bools:
    """The last points that only repeat a closed curve's first, which takes over their marks."""
    repeats = closed & repeats_first_point(points, lengths)
    firsts = run_starts(lengths)[repeats]
    lasts = firsts + lengths[repeats] - 1
    for values in marks:
        values[firsts] = np.maximum(values[firsts], values[lasts])
    return np.bincount(lasts, minlength=len(points)) > 0
