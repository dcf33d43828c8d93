"""The least density at which given points are provably within a tolerance of their limit."""

import bisect
import numbers
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import SubdivisionError
from .._refine.nets import CurveNet, curve_or_grid_net
from .._refine.table import Sampling
from .._refine.validation import DENSEST
from .._schemes.scheme import Scheme
from .error_bounds import MOST_LEVELS, ErrorBounds, error_bounds_of

Closed = bool | Sequence[bool]


def levels_for(scheme: Scheme, points: ArrayLike, tolerance: float, closed: Closed) -> int:
    bounds = error_bounds_of(scheme)
    return _least(range(MOST_LEVELS), bounds.after_steps, bounds, scheme, points, tolerance, closed)


def resolution_for(scheme: Scheme, points: ArrayLike, tolerance: float, closed: Closed) -> int:
    bounds = error_bounds_of(scheme)
    return _least(
        range(1, DENSEST + 1), bounds.at_resolution, bounds, scheme, points, tolerance, closed
    )


def _least(
    densities: range,
    unit_error: Callable[[int, bool], float],
    bounds: ErrorBounds,
    scheme: Scheme,
    points: ArrayLike,
    tolerance: float,
    closed: Closed,
) -> int:
    if not isinstance(tolerance, numbers.Real) or not float(tolerance) > 0:
        raise SubdivisionError(f"The tolerance is {tolerance!r:.40}; give a positive distance.")
    directions = [
        (_largest_difference(values, bounds.order, loops), loops)
        for values, loops in _directions(scheme, points, closed)
    ]

    def is_close_enough(density: int) -> bool:
        errors = [size * unit_error(density, loops) for size, loops in directions]
        if len(errors) == 2:
            # Each direction's error passes through the other direction's weights.
            loops = all(loops for _, loops in directions)
            gain = bounds.largest_gain(loops) + 2**bounds.order * unit_error(density, loops)
            return gain * sum(errors) <= tolerance
        return errors[0] <= tolerance

    place = bisect.bisect_left(densities, True, key=is_close_enough)
    if place == len(densities):
        raise SubdivisionError("No usable density reaches this tolerance; allow a larger one.")
    return densities[place]


def _directions(scheme: Scheme, points: ArrayLike, closed: Closed) -> list[tuple[Floats, bool]]:
    net = curve_or_grid_net(points, Sampling(scheme, 1), closed)
    if isinstance(net, CurveNet):
        return [(net.points, bool(closed))]
    along_u, along_v = (bool(curves.closed[0]) for curves in net.directions)
    return [(net.points, along_u), (net.points.swapaxes(0, 1), along_v)]


def _largest_difference(values: Floats, order: int, closed: bool) -> float:
    values = np.concatenate([values, values[:order]]) if closed else values
    return float(np.linalg.norm(np.diff(values, order, axis=0), axis=-1).max(initial=0))
