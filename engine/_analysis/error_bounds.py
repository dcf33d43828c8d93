"""True bounds on the distance from a polygon to its limit, and the density that meets one.

The distance is taken at equal parameter values. Each step moves the polygon by at most a constant
times its second differences, and those shrink by the norms of the difference scheme. The bounds sum
that series.
"""

import bisect
import numbers
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import SubdivisionError
from .._refine.nets import curve_net, grid_net
from .._refine.table import Sampling, by_place_in_span, reach_of, step_shift, step_weights, stepped
from .._refine.validation import DENSEST
from .._schemes.scheme import Scheme, is_symmetric
from .._smoothness.continuity import require_convergence
from .._smoothness.symbol import factorise

MOST_LEVELS = 200
_DENSEST_NORM = 2**16

Closed = bool | Sequence[bool]


class ErrorBounds:
    """Bounds are per unit of the largest difference of order `_order` among the control points."""

    def __init__(self, scheme: Scheme) -> None:
        require_convergence(scheme)
        self._scheme = scheme
        self._order = min(factorise(scheme).order, 2)
        self._norms, tail = self._difference_norms()
        self._to_limit = self._one_step() * (np.cumsum(self._norms[::-1])[::-1] + tail)

    def levels_for(self, points: ArrayLike, tolerance: float, closed: Closed) -> int:
        return self._least(range(MOST_LEVELS), self._after_steps, points, tolerance, closed)

    def resolution_for(self, points: ArrayLike, tolerance: float, closed: Closed) -> int:
        return self._least(range(1, DENSEST + 1), self._at_resolution, points, tolerance, closed)

    def _least(
        self,
        densities: range,
        unit_error: Callable[[int, bool], float],
        points: ArrayLike,
        tolerance: float,
        closed: Closed,
    ) -> int:
        if not isinstance(tolerance, numbers.Real) or not float(tolerance) > 0:
            raise SubdivisionError(f"The tolerance is {tolerance!r:.40}; give a positive distance.")
        directions = [
            (_largest_difference(values, self._order, loops), loops)
            for values, loops in _directions(self._scheme, points, closed)
        ]

        def is_close_enough(density: int) -> bool:
            errors = [size * unit_error(density, loops) for size, loops in directions]
            if len(errors) == 2:
                # Each direction's error passes through the other direction's weights.
                loops = all(loops for _, loops in directions)
                gain = self._largest_gain(loops) + 2**self._order * unit_error(density, loops)
                return gain * sum(errors) <= tolerance
            return errors[0] <= tolerance

        place = bisect.bisect_left(densities, True, key=is_close_enough)
        if place == len(densities):
            raise SubdivisionError("No usable density reaches this tolerance; allow a larger one.")
        return densities[place]

    def _after_steps(self, levels: int, closed: bool) -> float:
        scheme, error = self._scheme, float(self._to_limit[levels])
        if closed or (is_symmetric(scheme) and not Sampling(scheme, 2, levels).phase(closed=False)):
            return error
        # Here an end replaces the sample nearest to it, so one edge may be half as long again.
        return self._sides(closed) * (error + self._chord(1.5 * scheme.arity**-levels))

    def _at_resolution(self, resolution: int, closed: bool) -> float:
        return self._sides(closed) * self._chord(1 / resolution)

    def _largest_gain(self, closed: bool) -> float:
        """How many times larger than the control points the limit can be."""
        return float(1 + 2**self._order * self._sides(closed) * self._to_limit[0])

    def _sides(self, closed: bool) -> int:
        """Near an open end the scheme and its mirror image each contribute."""
        if closed or is_symmetric(self._scheme):
            return 1
        if self._order < 2:
            raise SubdivisionError(
                "This mask neither keeps lines straight nor is symmetric, so its open ends have "
                "no error bound; ask for a closed curve."
            )
        return 2

    def _chord(self, length: float) -> float:
        """The limit's distance from its chord over `length` spans, through the best level."""
        edges = np.minimum(length * float(self._scheme.arity) ** np.arange(100), 1e100)
        sag = edges / 2 if self._order == 1 else np.where(edges <= 1, edges / 4, (edges**2 + 1) / 8)
        return float((2 * self._to_limit[:100] + self._norms[:100] * sag).min())

    def _difference_norms(self) -> tuple[Floats, float]:
        """Bounds on the differences after each number of steps, and on the sum of the rest."""
        arity, mask = self._scheme.arity, factorise(self._scheme).quotients[self._order]
        response, norms = np.ones(1), [1.0]
        while arity ** len(norms) <= _DENSEST_NORM:
            response = stepped(response, mask, arity) / arity**self._order
            norms.append(np.abs(by_place_in_span(response, arity ** len(norms))).sum(axis=1).max())
        stride = len(norms) - 1
        ratio = norms[stride]
        if ratio >= 1:
            raise SubdivisionError(
                f"The scheme {self._scheme} converges too slowly for an error bound; "
                "choose a smoother setting."
            )
        while len(norms) <= MOST_LEVELS:
            norms.append(ratio * norms[-stride])
        return np.array(norms), float(sum(norms[-stride:]) * ratio / (1 - ratio))

    def _one_step(self) -> float:
        """Both polygons are straight between their points, so they are farthest apart at one."""
        scheme = self._scheme
        shift = float(step_shift(scheme, 1))
        places = np.append((np.arange(scheme.arity) - shift) / scheme.arity % 1, 0)
        reach = reach_of(scheme) + 2
        taps = range(-reach, reach + 2)
        moves = step_weights(scheme, 1, scheme.arity * places + shift, taps)
        moves -= step_weights(scheme, 0, places, taps)
        for _ in range(self._order):
            moves = np.cumsum(moves, axis=1)
        return float(np.abs(moves).sum(axis=1).max()) * (1 + 1e-9)


@lru_cache(maxsize=16)
def error_bounds_of(scheme: Scheme) -> ErrorBounds:
    return ErrorBounds(scheme)


def _directions(scheme: Scheme, points: ArrayLike, closed: Closed) -> list[tuple[Floats, bool]]:
    """The points are a grid if they have three axes, or if `closed` is a pair."""
    array = points if isinstance(points, np.ndarray) else np.asarray(points, dtype=object)
    if not (isinstance(closed, Sequence) or array.ndim == 3):
        return [(curve_net(points, Sampling(scheme, 1), closed).points, bool(closed))]
    net = grid_net(points, [Sampling(scheme, 1)] * 2, closed)
    along_u, along_v = (bool(curves.closed[0]) for curves in net.directions)
    return [(net.points, along_u), (net.points.swapaxes(0, 1), along_v)]


def _largest_difference(values: Floats, order: int, closed: bool) -> float:
    values = np.concatenate([values, values[:order]]) if closed else values
    return float(np.linalg.norm(np.diff(values, order, axis=0), axis=-1).max(initial=0))
