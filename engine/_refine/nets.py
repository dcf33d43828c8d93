"""Curves and grids ready to refine, and moving their points so that the result meets its pins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Data, Floats, Ints, as_items, run_starts
from .._errors import SubdivisionError
from .curves import Curves
from .rounding import interpolates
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

_TOLERANCE = 1e-13
_ACCEPTABLE = 1e-9
_MOST_ITERATIONS = 600
# A solution this much larger than the gap it closes is noise from a nearly singular system.
_LARGEST_GAIN = 1e4


def refine_curves(
    values: Floats, curves: Curves, pins: Bools | None = None, fit: float = 0.0
) -> Floats:
    """The samples. Curves that are not yet measured take their knots from `values`."""
    curves = curves.measured_on(values)
    # On uneven knots an interpolating scheme would miss its points.
    if not curves.is_even and interpolates(curves.sampling):
        fit = 1.0

    def solve(chosen: Bools | None) -> Floats:
        if chosen is None or not chosen.any():
            return values
        return _fitted(values, chosen, _at_control_points(curves).refine)

    return curves.refine(partly_fitted(solve, pins, values.shape[:1], fit))


def partly_fitted(
    solve: Callable[[Bools | None], Floats], pins: Bools | None, shape: tuple[int, ...], fit: float
) -> Floats:
    """The share `fit` of the way from the solution for the pins to that for all points.

    Both go through the pins, so every mixture does.
    """
    if fit == 0 or (pins is not None and pins.all()):
        return solve(pins)
    tight = solve(np.ones(shape, bool))
    return tight if fit == 1 else fit * tight + (1 - fit) * solve(pins)


def refine_surface(
    values: Floats, first: Curves, second: Curves, pins: Bools | None, fit: float = 0.0
) -> Floats:
    """The tensor product over axes 0 and 1. Only axis 0 may end in poles."""
    solve = partial(fitted_to_surface, values, first, second)
    return _tensor_product(partly_fitted(solve, pins, values.shape[:2], fit), first, second)


def fitted_to_surface(values: Floats, first: Curves, second: Curves, pins: Bools | None) -> Floats:
    if pins is None or not pins.any():
        return values
    first, second = _at_control_points(first), _at_control_points(second)
    if not pins.all():
        return _fitted(values, pins, lambda trial: _tensor_product(trial, first, second))
    # One direction at a time is far better conditioned than both at once.
    values = _fitted(values, pins, first.refine).swapaxes(0, 1)
    return _fitted(values, pins.T, second.refine).swapaxes(0, 1)


def _tensor_product(values: Floats, first: Curves, second: Curves) -> Floats:
    if any(first.poles):
        # Ring centres are means of control points, so this direction must come first.
        return _transposed(second.refine(_transposed(first.refine(values))))
    return first.refine(_transposed(second.refine(_transposed(values))))


def _transposed(values: Floats) -> Floats:
    swapped = as_items(np.ascontiguousarray(values)).swapaxes(0, 1)
    return np.ascontiguousarray(swapped).view(np.float64)


def _at_control_points(curves: Curves) -> Curves:
    return replace(curves, sampling=curves.sampling.at_control_points())


def _fitted(values: Floats, pins: Bools, sample: Callable[[Floats], Floats]) -> Floats:
    """Only the pinned points move, so a pin's effect is as local as the scheme."""

    def response(moves: Floats) -> Floats:
        moved = np.zeros_like(values)
        moved[pins] = moves
        return sample(moved)[pins]

    # Centred, so that rounding far from the origin does not pass for a gap.
    centred = values - values.reshape(-1, values.shape[-1])[0]
    gaps = (centred - sample(centred))[pins]
    size = float(np.abs(gaps).max())
    if size <= 1e-14 * np.abs(centred).max():
        return values
    fitted = values.copy()
    fitted[pins] += size * solve_linear(response, gaps / size)
    return fitted


def solve_linear(response: Callable[[Floats], Floats], target: Floats) -> Floats:
    """Generalised conjugate residuals.

    The iteration count depends on the scheme and not on the number of points: linear time.
    """
    memory = int(np.clip(2_000_000 // target.size, 3, 100))
    solution, residual = np.zeros_like(target), target.copy()
    history: list[tuple[Floats, Floats]] = []
    sizes = [float(np.linalg.norm(residual))]
    while sizes[-1] > _TOLERANCE * sizes[0] and len(sizes) <= _MOST_ITERATIONS:
        direction, effect = residual.copy(), response(residual)
        for earlier_direction, earlier_effect in history:
            overlap = np.vdot(effect, earlier_effect)
            direction -= overlap * earlier_direction
            effect -= overlap * earlier_effect
        length = np.linalg.norm(effect)
        has_stalled = len(sizes) > 40 and sizes[-1] > 0.7 * sizes[-40]
        if length <= 1e-10 * sizes[-1] or has_stalled:
            break
        direction, effect = direction / length, effect / length
        step = np.vdot(residual, effect)
        solution += step * direction
        residual -= step * effect
        history = [*history, (direction, effect)][-memory:]
        sizes.append(float(np.linalg.norm(residual)))
    error = np.abs(response(solution) - target).max()
    if not (error <= _ACCEPTABLE and np.abs(solution).max() <= _LARGEST_GAIN):
        raise SubdivisionError(
            "No control points make this scheme pass through the points, because the system is "
            "singular or nearly so; choose a setting that follows the points more closely."
        )
    return solution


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
