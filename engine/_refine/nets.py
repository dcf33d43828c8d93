"""Curves and grids ready to refine, and moving their points so that the result meets its pins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Data, Floats, Polylines, as_items
from .._errors import SubdivisionError
from .curves import Curves
from .rounding import SPACINGS, interpolates
from .table import Sampling
from .validation import (
    checked_choice,
    checked_fit,
    checked_points,
    checked_shares,
    chosen_points,
    repeats_first_point,
    require_enough_points,
)

_TOLERANCE = 1e-13
_ACCEPTABLE = 1e-9
_MOST_ITERATIONS = 600
# A solution this much larger than the gap it closes is noise from a nearly singular system.
_LARGEST_GAIN = 1e4


Choice = ArrayLike | None


@dataclass(frozen=True)
class CurveNet:
    """The knots of its `curves` are those of the points as they were before any scaling."""

    points: Floats
    curves: Curves
    pins: Bools
    fit: float = 0.0
    is_bare: bool = False

    def refined(self) -> Floats:
        # On uneven knots an interpolating scheme would miss its points.
        fit = 1.0 if not self.curves.is_even and interpolates(self.curves.sampling) else self.fit
        solve = partial(pinned, _at_control_points(self.curves).refine, self.points)
        return self.curves.refine(partly_fitted(solve, self.pins, fit))


@dataclass(frozen=True)
class GridNet:
    """The `directions` are those of axes 0 and 1. Only the first may end in poles."""

    points: Floats
    directions: tuple[Curves, Curves]
    pins: Bools
    fit: float = 0.0
    is_bare: bool = False

    def refined(self) -> Floats:
        return _tensor_product(*self.directions, self.fitted())

    def fitted(self) -> Floats:
        return partly_fitted(self._through, self.pins, self.fit)

    def _through(self, pins: Bools) -> Floats:
        first, second = map(_at_control_points, self.directions)
        if not pins.all():
            return pinned(partial(_tensor_product, first, second), self.points, pins)
        # One direction at a time is far better conditioned than both at once.
        values = pinned(first.refine, self.points, pins).swapaxes(0, 1)
        return pinned(second.refine, values, pins.T).swapaxes(0, 1)


def partly_fitted(solve: Callable[[Bools], Floats], pins: Bools, fit: float) -> Floats:
    """The share `fit` of the way from the solution for the pins to that for all points.

    Both go through the pins, so every mixture does.
    """
    if fit == 0 or pins.all():
        return solve(pins)
    tight = solve(np.ones_like(pins))
    return tight if fit == 1 else fit * tight + (1 - fit) * solve(pins)


def _tensor_product(first: Curves, second: Curves, values: Floats) -> Floats:
    if any(first.poles):
        # Ring centres are means of control points, so this direction must come first.
        return _transposed(second.refine(_transposed(first.refine(values))))
    return first.refine(_transposed(second.refine(_transposed(values))))


def _transposed(values: Floats) -> Floats:
    swapped = as_items(np.ascontiguousarray(values)).swapaxes(0, 1)
    return np.ascontiguousarray(swapped).view(np.float64)


def _at_control_points(curves: Curves) -> Curves:
    return replace(curves, sampling=curves.sampling.at_control_points())


def pinned(
    sample: Callable[[Floats], Floats], values: Floats, pins: Bools, targets: Floats | None = None
) -> Floats:
    """The values whose `sample` meets the targets at the pins, or else these values themselves.

    Only the pinned points move, so a pin's effect is as local as the scheme.
    """

    def response(moves: Floats) -> Floats:
        moved = np.zeros_like(values)
        moved[pins] = moves
        return sample(moved)[pins]

    if not pins.any():
        return values
    # Centred, so that rounding far from the origin does not pass for a gap.
    origin = values.reshape(-1, values.shape[-1])[0]
    centred = values - origin
    gaps = ((centred if targets is None else targets - origin) - sample(centred))[pins]
    size = float(np.abs(gaps).max())
    if size <= 1e-13 * np.abs(centred).max():
        return values
    fitted = values.copy()
    fitted[pins] += size * _solved(response, gaps / size)
    return fitted


def _solved(response: Callable[[Floats], Floats], target: Floats) -> Floats:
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
    is_pinned = chosen_points(pins, array.shape[:1], "pins") | bool(pass_through)
    shares = checked_shares(sharpness, len(array), "sharpness")
    shares[chosen_points(corners, array.shape[:1], "corners")] = 1
    array, is_pinned, curves = _direction(array, is_pinned, shares, sampling, closed, "curve")
    curves = curves.spaced(array, SPACINGS[checked_choice(spacing, "spacing", SPACINGS)])
    return CurveNet(array, curves, is_pinned, checked_fit(fit), is_bare)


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
    is_pinned = chosen_points(pins, array.shape[:2], "pins") | bool(pass_through)
    directions = []
    loops, lines = for_each_direction(closed, "closed"), for_each_direction(sharp, "sharp")
    for sampling, is_closed, creases in zip(samplings, loops, lines, strict=True):
        is_sharp = chosen_points(creases, array.shape[:1], "sharp")
        array, is_pinned, curves = _direction(
            array, is_pinned, is_sharp, sampling, is_closed, "grid direction"
        )
        directions.append(curves)
        array, is_pinned = array.swapaxes(0, 1), is_pinned.T
    return GridNet(array, (directions[0], directions[1]), is_pinned, checked_fit(fit), is_bare)


def _direction(
    array: Floats, pins: Bools, sharpness: Data, sampling: Sampling, closed: bool, what: str
) -> tuple[Floats, Bools, Curves]:
    closed = _checked_flag(closed, "closed")
    require_enough_points(len(array), closed, what)
    # In one-dimensional data, equal values at both ends are a coincidence.
    line = Polylines(np.array([len(array)]), np.array([closed and array.shape[-1] > 1]))
    kept = slice(len(array) - repeats_first_point(array, line, pins, sharpness)[0])
    return array[kept], pins[kept], Curves.single(sampling, sharpness[kept], closed)


def for_each_direction(value: Any, name: str) -> tuple[Any, Any]:
    """One value for both directions of a grid, or a pair."""
    if not isinstance(value, tuple | list | np.ndarray):
        return value, value
    if len(value) != 2:
        raise SubdivisionError(
            f"{name} has {len(value)} entries; give one value, or a pair for U and V."
        )
    return value[0], value[1]


def _checked_flag(value: object, name: str) -> bool:
    if not isinstance(value, int | np.bool_ | np.integer):
        raise SubdivisionError(f"{name} is {value!r:.40}; give True or False.")
    return bool(value)
