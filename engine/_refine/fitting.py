"""Moving control points so that the refined shape passes through chosen ones."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from .._arrays import Bools, Floats, as_items
from .._errors import SubdivisionError
from .curves import Curves
from .rounding import interpolates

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
