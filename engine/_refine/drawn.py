"""Curves as a modeller holds them, and Bézier and NURBS splines as they are drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, Polylines, place_in_run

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


# Refining N edges misses a segment by up to 1.1·D/N², where D is the largest second difference of
# its four points. This keeps that below 0.8% of the segment's size.
FINENESS = 137.3
MOST_EDGES = 32
# A segment is straight if the way over its handles is longer than its chord by less than this.
STRAIGHT_WITHIN = 1e-5
# Outlines of fonts are rounded to a grid, so their smooth joins are off by a degree or two.
KINK_COSINE = math.cos(math.radians(3))
# Where a handle has no length, this much of the other one gives the direction.
FAR_HANDLE_SHARE = 1e-3


def bezier_points(segments: Floats, shares: Floats) -> Floats:
    """`segments` has shape (4, n, d): start, its handle, the end's handle, and end."""
    t = shares[:, None]
    first, second, end = segments[1:] - segments[0]
    return np.asarray(
        segments[0] + t * (3 * (1 - t) * ((1 - t) * first + t * second) + t * t * end)
    )


def is_straight(segments: Floats) -> Bools:
    detour = _length(np.diff(segments, axis=0)).sum(axis=0)
    return np.asarray(detour <= (1 + STRAIGHT_WITHIN) * _length(segments[3] - segments[0]))


def edges_needed(segments: Floats) -> Ints:
    start, _, _, end = segments
    middle = bezier_points(segments, np.full(len(start), 0.5))
    size = _length(np.stack([end - start, middle - start, middle - end])).max(axis=0)
    bend = _length(np.diff(segments, 2, axis=0)).max(axis=0)
    needed = np.ceil(np.sqrt(FINENESS * bend / np.maximum(size, 1e-30))).clip(1, MOST_EDGES)
    return np.where(is_straight(segments), 1, needed).astype(np.int64)


def has_kink(before: Floats, after: Floats) -> Bools:
    """Whether the curve turns where these segments meet. Two straight sides always count."""
    arriving = before[3] - before[2] + FAR_HANDLE_SHARE * (before[3] - before[1])
    leaving = after[1] - after[0] + FAR_HANDLE_SHARE * (after[2] - after[0])
    return turns(arriving, leaving) | (is_straight(before) & is_straight(after))


def turns(arriving: Floats, leaving: Floats) -> Bools:
    along = (arriving * leaving).sum(axis=-1)
    return np.asarray(along <= KINK_COSINE * _length(arriving) * _length(leaving))


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(vectors, axis=-1))


@dataclass(frozen=True, eq=False)
class SplineNet(Polylines):
    """The points of all splines end to end, and what shapes the Bézier and NURBS ones."""

    positions: Floats
    pins: Bools
    sharpness: Floats
    # For each spline. The order is 0 unless it is a NURBS; for the two flags see `Knots`.
    is_bezier: Bools
    orders: Ints
    endpoint_knots: Bools
    bezier_knots: Bools
    # For each point: its left and right handle, and its NURBS weight.
    handles: Floats
    weights: Floats
    # Points that pick the splines to refine; None is all.
    chosen: Bools | None = None
    # The same splines in the shapes of their shape keys.
    keys: Sequence["SplineNet"] = ()

    @cached_property
    def is_drawn(self) -> Bools:
        return self.any_in_line(self._is_bezier | self._is_nurbs)

    def as_polygons(self) -> "SplineNet":
        return replace(self, is_bezier=np.zeros_like(self.is_bezier), orders=0 * self.orders)

    def edges_needed(self) -> Ints:
        """For each point, how many edges the polygon needs from it to the next."""
        needed = np.ones(self.count, np.int64)
        needed[self._is_bezier] = edges_needed(self._segments(self._is_bezier))
        nurbs = np.flatnonzero(self._is_nurbs)
        knots, place = self._knots(nurbs), self._places[nurbs]
        is_curved = (knots.order > 2) & (knots.parameter_of(place + 1) > knots.parameter_of(place))
        needed[nurbs[is_curved]] = NURBS_EDGES
        # A closed polygon needs more than two points.
        is_pair = (self.is_drawn & self.closed & (self.lengths == 2))[self.line]
        needed[is_pair] = needed[is_pair].clip(min=2)
        needed[self.lasts[~self.closed]] = 1
        return needed

    def kinks(self) -> Bools:
        """The points at which the drawing has a corner."""
        kinks = np.zeros(self.count, bool)
        before, here = self.edges[self._is_bezier[self.edges[:, 0]]].T
        kinks[here] = has_kink(self._segments(before), self._segments(here))
        before, here = self.edges[self._is_nurbs[self.edges[:, 0]]].T
        legs = np.diff(self.positions[np.stack([before, here, self.following[here]])], axis=0)
        knots = self._knots(here)
        kinks[here] = knots.is_on_curve(self._places[here]) & (turns(*legs) | (knots.order == 2))
        return kinks

    def at(self, points: Ints, shares: Floats) -> Floats:
        """The drawing, these shares of the way from these points to the next."""
        result = self.positions[points]
        on = self._is_bezier[points]
        result[on] = bezier_points(self._segments(points[on]), shares[on])
        on = self._is_nurbs[points]
        result[on] = self._on_marked_nurbs(points[on], shares[on])
        return result

    def _on_marked_nurbs(self, points: Ints, shares: Floats) -> Floats:
        """A NURBS misses its control points, so it is drawn towards those with a mark."""
        knots, place = self._knots(points), self._places[points]
        start, end = knots.parameter_of(place), knots.parameter_of(place + 1)

        def on_curve(parameters: Floats) -> Floats:
            return nurbs_points(self.positions, self.weights, points - place, knots, parameters)

        result = on_curve(start + shares * (end - start))
        for own, parameters, away in (
            (points, start, shares),
            (self.following[points], end, 1 - shares),
        ):
            share = pull(away, self.pins[own], self.sharpness[own])
            if share.any():
                result += share[:, None] * (self.positions[own] - on_curve(parameters))
        return result

    def _segments(self, starts: Ints | Bools) -> Floats:
        """The four Bézier points from each of these points to the next."""
        positions, handles, ends = self.positions, self.handles, self.following[starts]
        return np.stack([positions[starts], handles[starts, 1], handles[ends, 0], positions[ends]])

    def _knots(self, points: Ints) -> Knots:
        spline = self.line[points]
        return Knots(
            self.lengths[spline],
            self.orders[spline],
            self.closed[spline],
            self.endpoint_knots[spline],
            self.bezier_knots[spline],
        )

    @cached_property
    def _places(self) -> Ints:
        return place_in_run(self.lengths)

    @cached_property
    def _is_bezier(self) -> Bools:
        return np.asarray((self.lengths > 1) & self.is_bezier)[self.line]

    @cached_property
    def _is_nurbs(self) -> Bools:
        return self._knots(self.firsts).is_valid[self.line]
