"""Curves as a modeller holds them, and Bézier and NURBS splines as they are drawn."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, place_in_run, run_of_each, run_starts
from .nurbs import NURBS_EDGES, Knots, nurbs_points, pull


@dataclass(frozen=True, eq=False)
class Drawing:
    """What shapes Bézier and NURBS splines besides their points."""

    # For each spline. The order is 0 unless it is a NURBS; for the two flags see `Knots`.
    is_bezier: Bools
    orders: Ints
    endpoint_knots: Bools
    bezier_knots: Bools
    # For each point: its left and right handle, and its NURBS weight.
    handles: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Splines:
    """The points of all splines end to end. Without a `drawing` they are taken as polygons."""

    positions: Floats
    lengths: Ints
    closed: Bools
    pins: Bools
    # 1 at corners.
    sharpness: Floats
    drawing: Drawing | None = None

    @cached_property
    def spline(self) -> Ints:
        """Of each point."""
        return run_of_each(self.lengths)

    @cached_property
    def following(self) -> Ints:
        """The next point. An open end follows itself."""
        following, firsts = np.arange(1, len(self.positions) + 1), run_starts(self.lengths)
        lasts = firsts + self.lengths - 1
        following[lasts] = np.where(self.closed, firsts, lasts)
        return following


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
class DrawnSplines:
    splines: Splines
    drawing: Drawing

    @cached_property
    def is_drawn(self) -> Bools:
        """For each spline, whether it is followed as drawn."""
        return np.logical_or.reduceat(
            self._is_bezier | self._is_nurbs, run_starts(self.splines.lengths)
        )

    def edges_needed(self) -> Ints:
        """For each point, how many edges the polygon needs from it to the next."""
        needed = np.ones(len(self.splines.positions), np.int64)
        needed[self._is_bezier] = edges_needed(self._segments(self._is_bezier))
        nurbs = np.flatnonzero(self._is_nurbs)
        knots, place = self._knots(nurbs), self._places[nurbs]
        is_curved = (knots.order > 2) & (knots.parameter_of(place + 1) > knots.parameter_of(place))
        needed[nurbs[is_curved]] = NURBS_EDGES
        # A closed polygon needs more than two points.
        is_pair = (self.is_drawn & self.splines.closed & (self.splines.lengths == 2))[
            self.splines.spline
        ]
        needed[is_pair] = needed[is_pair].clip(min=2)
        needed[self.splines.following == np.arange(len(needed))] = 1
        return needed

    def kinks(self) -> Bools:
        """The points at which the drawing has a corner."""
        kinks = np.zeros(len(self.splines.positions), bool)
        points = np.flatnonzero(self.splines.following != np.arange(len(kinks)))
        before = points[self._is_bezier[points]]
        here = self.splines.following[before]
        kinks[here] = has_kink(self._segments(before), self._segments(here))
        before = points[self._is_nurbs[points]]
        here = self.splines.following[before]
        legs = np.diff(
            self.splines.positions[np.stack([before, here, self.splines.following[here]])], axis=0
        )
        knots = self._knots(here)
        kinks[here] = knots.is_on_curve(self._places[here]) & (turns(*legs) | (knots.order == 2))
        return kinks

    def at(self, points: Ints, shares: Floats) -> Floats:
        """The drawing, these shares of the way from these points to the next."""
        result = self.splines.positions[points]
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
            return nurbs_points(
                self.splines.positions, self.drawing.weights, points - place, knots, parameters
            )

        result = on_curve(start + shares * (end - start))
        for own, parameters, away in (
            (points, start, shares),
            (self.splines.following[points], end, 1 - shares),
        ):
            share = pull(away, self.splines.pins[own], self.splines.sharpness[own])
            if share.any():
                result += share[:, None] * (self.splines.positions[own] - on_curve(parameters))
        return result

    def _segments(self, starts: Ints | Bools) -> Floats:
        """The four Bézier points from each of these points to the next."""
        handles, ends = self.drawing.handles, self.splines.following[starts]
        return np.stack(
            [
                self.splines.positions[starts],
                handles[starts, 1],
                handles[ends, 0],
                self.splines.positions[ends],
            ]
        )

    def _knots(self, points: Ints) -> Knots:
        spline, drawing = self.splines.spline[points], self.drawing
        return Knots(
            self.splines.lengths[spline],
            drawing.orders[spline],
            self.splines.closed[spline],
            drawing.endpoint_knots[spline],
            drawing.bezier_knots[spline],
        )

    @cached_property
    def _places(self) -> Ints:
        return place_in_run(self.splines.lengths)

    @cached_property
    def _is_bezier(self) -> Bools:
        return np.asarray((self.splines.lengths > 1) & self.drawing.is_bezier)[self.splines.spline]

    @cached_property
    def _is_nurbs(self) -> Bools:
        return self._knots(run_starts(self.splines.lengths)).is_valid[self.splines.spline]
