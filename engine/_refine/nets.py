"""A caller's control points and options, checked and ready to refine."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Floats
from .curves import Curves
from .table import Sampling
from .validation import (
    checked_flag,
    checked_points,
    chosen_points,
    for_each_direction,
    repeats_first_point,
    require_enough_points,
)

Choice = ArrayLike | None


@dataclass(frozen=True)
class CurveNet:
    points: Floats
    curves: Curves
    pins: Bools
    is_bare: bool


@dataclass(frozen=True)
class GridNet:
    points: Floats
    directions: tuple[Curves, Curves]
    pins: Bools
    is_bare: bool


def curve_net(
    points: ArrayLike,
    sampling: Sampling,
    closed: bool,
    pins: Choice = None,
    corners: Choice = None,
    pass_through: bool = False,
) -> CurveNet:
    array, is_bare = checked_points(points, axes=1)
    pinned = chosen_points(pins, array.shape[:1], "pins") | bool(pass_through)
    array, pinned, curves = _direction(array, pinned, sampling, closed, corners, "curve", "corners")
    return CurveNet(array, curves, pinned, is_bare)


def grid_net(
    points: ArrayLike,
    samplings: Sequence[Sampling],
    closed: bool | Sequence[bool],
    pins: Choice = None,
    sharp: tuple[Choice, Choice] = (None, None),
    pass_through: bool = False,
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
    return GridNet(array, (directions[0], directions[1]), pinned, is_bare)


def curve_or_grid_net(
    points: ArrayLike, sampling: Sampling, closed: bool | Sequence[bool]
) -> CurveNet | GridNet:
    """A grid if the points have three axes, or if `closed` is a pair."""
    array = points if isinstance(points, np.ndarray) else np.asarray(points, dtype=object)
    if isinstance(closed, Sequence) or array.ndim == 3:
        return grid_net(points, [sampling] * 2, closed)
    return curve_net(points, sampling, closed)


def _direction(
    array: Floats,
    pinned: Bools,
    sampling: Sampling,
    closed: bool,
    corners: Choice,
    what: str,
    corners_name: str,
) -> tuple[Floats, Bools, Curves]:
    closed = checked_flag(closed, "closed")
    require_enough_points(len(array), closed, what)
    is_corner = chosen_points(corners, array.shape[:1], corners_name)
    # In one-dimensional data, equal values at both ends are a coincidence.
    may_repeat = closed and array.shape[-1] > 1
    if may_repeat and repeats_first_point(array, np.array([len(array)]))[0]:
        for marks in (pinned, is_corner):
            marks[0] |= marks[-1]
        array, pinned, is_corner = array[:-1], pinned[:-1], is_corner[:-1]
    return array, pinned, Curves.single(sampling, len(array), closed, is_corner)
