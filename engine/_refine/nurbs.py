"""NURBS splines on the knots that Blender gives them."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Bools, Floats, Ints

# Between two control points. Refining that many misses a closed triangle, the worst case of equal
# weights, by 0.6% of its size.
NURBS_EDGES = 10


@dataclass(frozen=True)
class Knots:
    """The knots of the splines at some places: each field has an entry for each place.

    Knots are whole numbers. For 7 points of order 4 on an open spline:

        plain       0 1 2 3 4 5 6 7 8 9 10        bezier              0 0 1 1 1 2 2 2 3 3 3
        endpoint    0 0 0 0 1 2 3 4 4 4 4         endpoint, bezier    0 0 0 0 1 1 1 2 2 2 2
    """

    count: Ints
    order: Ints
    closed: Bools
    endpoint: Bools
    bezier: Bools

    @property
    def is_valid(self) -> Bools:
        """Blender draws no curve for the rest."""
        fits = (self.endpoint | (self.count > self.order)) & (
            ~self.closed | (self.count % self._repeats == 0)
        )
        return np.asarray((self.order >= 2) & (self.count >= self.order) & (~self.bezier | fits))

    def at(self, index: Ints) -> Ints:
        laps = index // self.count * self.closed
        index = np.where(self.endpoint & ~self.closed, np.minimum(index, self.count), index)
        return laps * self._rising(self.count) + self._rising(index - laps * self.count)

    def parameter_of(self, point: Ints) -> Floats:
        """Where a control point pulls hardest: the mean of its knots, kept within the curve."""
        start, end = self.at(self.order - 1), self.at(self.count)
        total = np.zeros(len(point))
        for step in range(1, self.order.max(initial=1)):
            knot = self.at(point + step)
            total += np.where(self.closed, knot, knot.clip(start, end)) * (step < self.order)
        return np.asarray(total / (self.order - 1))

    def is_on_curve(self, point: Ints) -> Bools:
        """Whether the curve goes through this control point, and may have a kink there."""
        return np.asarray(self.at(point + 1) == self.at(point + self.order - 1))

    def span_at(self, parameters: Floats) -> Ints:
        """The last knot at or before each parameter."""
        period, whole = self._rising(self.count), np.floor(parameters).astype(np.int64)
        laps = whole // period * self.closed
        within = np.minimum(whole - laps * period, period - 1) - self._lone_first
        last = np.where(within < 0, 0, self._first_run - 1 + within * self._repeats)
        return laps * self.count + np.minimum(last, self.count - 1)

    def _rising(self, index: Ints) -> Ints:
        later = np.maximum((index - self._first_run) // self._repeats + 1, 0)
        return np.asarray(later + self._lone_first * (index > 0))

    @property
    def _repeats(self) -> Ints:
        return np.where(self.bezier, np.maximum(self.order - 1, 1), 1)

    @property
    def _first_run(self) -> Ints:
        """The index of the first knot after those at the start."""
        return np.where(self.endpoint, self.order, np.minimum(self._repeats, 2))

    @property
    def _lone_first(self) -> Bools:
        return self.endpoint & self.closed


def nurbs_points(
    points: Floats, weights: Floats, firsts: Ints, knots: Knots, parameters: Floats
) -> Floats:
    """The curves at these parameters. `firsts` is the row of each one's first control point."""
    span, highest = knots.span_at(parameters), int(knots.order.max(initial=1))
    # Row r is the basis function of control point span − r, raised by Cox and de Boor's rule.
    basis = np.zeros((highest, len(span)))
    basis[0] = 1
    for degree in range(1, highest):
        for r in range(degree - 1, -1, -1):
            start, end = knots.at(span - r), knots.at(span - r + degree)
            passed_on = basis[r] * (end - parameters) / np.maximum(end - start, 1)
            passed_on *= degree < knots.order
            basis[r + 1] += passed_on
            basis[r] -= passed_on
    rows = firsts + (span - np.arange(highest)[:, None]) % knots.count
    basis *= weights[rows]
    total = np.maximum(basis.sum(axis=0), 1e-30)
    return np.asarray(np.einsum("rn,rnd->nd", basis, points[rows]) / total[:, None])


def pull(away: Floats, pins: Bools, sharpness: Floats) -> Floats:
    """The share of its gap to a marked control point that the curve closes, `away` spans from it.

    For a corner this is what cutting a cubic B-spline there does. A pin's pull has no kink.
    """
    near = 1 - away
    return np.asarray(near**2 * (sharpness * near + pins * (1 - sharpness) * (3 - 2 * near)))
