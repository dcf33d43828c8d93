"""Bézier and NURBS splines as they are drawn, span by span between the user's points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, place_in_run, run_starts
from .bezier import bezier_points, edges_needed, has_kink, turns
from .nurbs import NURBS_EDGES, Knots, nurbs_points, pull
from .splines import Drawing, Splines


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
