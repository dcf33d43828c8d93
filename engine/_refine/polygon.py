"""The polygon that is refined in place of a modeller's splines."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, Polylines, place_in_run, run_of_each
from .._errors import SubdivisionError
from .curves import Blending, Curves
from .drawn import SplineNet
from .nets import CurveNet
from .options import Options
from .rounding import SPACINGS
from .validation import fewest_points, repeats_first_point, require_finite


class Polygon:
    """A poly spline is its own polygon. A drawn one gets points between the user's own:

        the user's points    ●───────────────●───────────●
        the polygon          ●───○───○───○───●───────────●      (a bent span, and a straight one)

    Splines with too few points are left out, and so are those without a chosen point. The polygon
    is fine enough for every shape key too.
    """

    def __init__(self, splines: SplineNet, options: Options) -> None:
        if not splines.count:
            raise SubdivisionError("The curve has no points; draw at least two.")
        self._shapes = [splines, *splines.keys]
        for shape in self._shapes:
            require_finite(shape.positions)
            if options.use_handles:
                require_finite(np.c_[shape.handles.reshape(shape.count, -1), shape.weights])
        if not options.use_handles:
            self._shapes = [shape.as_polygons() for shape in self._shapes]
        self.splines = splines = self._shapes[0]
        edges: Data = np.max([shape.edges_needed() for shape in self._shapes], axis=0)
        lengths = np.add.reduceat(edges, splines.firsts)
        self.is_refined: Bools = lengths >= fewest_points(splines.closed)
        if splines.chosen is not None:
            self.is_refined &= splines.any_in_line(splines.chosen)
        edges = edges * self.is_refined[splines.line]
        lines = Polylines(lengths[self.is_refined], splines.closed[self.is_refined])

        # Each point of the polygon lies a share of the way from one user's point to the next.
        before = run_of_each(edges)
        shares = place_in_run(edges) / edges[before]
        points = splines.at(before, shares)
        marks = splines.pins, np.maximum(splines.sharpness, splines.kinks())
        pins, sharpness = (each[before] * (shares == 0) for each in marks)
        repeats = repeats_first_point(points, lines, pins, sharpness)
        kept = np.delete(np.arange(lines.count), lines.lasts[repeats])
        self._before, self._shares = before[kept], shares[kept]
        # The points between the user's own are ours, and as uneven as the drawing needs.
        powers = np.where(splines.is_drawn, SPACINGS["chordal"], SPACINGS[options.spacing])
        self._powers = powers[self.is_refined]
        curves = Curves(lines.lengths - repeats, lines.closed, options.along_u, sharpness[kept])
        curves = curves.spaced(points[kept], self._powers)
        self.net = CurveNet(points[kept], curves, pins[kept], options.effective_fit)

    @property
    def is_own(self) -> Bools:
        """For each point of the polygon, whether it is one of the user's."""
        return np.asarray(self._shares == 0)

    @property
    def owners(self) -> Ints:
        """For each point of the polygon, the nearest of the user's."""
        return np.where(self._shares > 0.5, self.splines.following[self._before], self._before)

    @cached_property
    def result_lengths(self) -> Ints:
        """The number of points of each spline afterwards, refined or not."""
        lengths = self.splines.lengths.copy()
        lengths[self.is_refined] = self.net.curves.samples.lengths
        return lengths

    def refined(self, carried: Floats, pose: int = 0) -> Floats:
        """Samples of the positions, and beside them of values that the user's points carry.

        Pose 0 is the splines' own shape, and the others follow it.
        """
        points = self._shapes[pose].at(self._before, self._shares)
        values = np.hstack([points, self._between(carried)])
        curves = self.net.curves.spaced(points, self._powers)
        return replace(self.net, points=values, curves=curves).refined()

    def blended(self, values: Data) -> Data:
        """From a value at each of the user's points to one at each sample, linearly."""
        return self._blending.at_samples(self._between(values))

    @cached_property
    def images(self) -> Ints:
        """For each of the user's points, the place on its spline that stands for it afterwards."""
        splines = self.splines
        # A repeated last point has no sample of its own, and goes to the first.
        places = place_in_run(splines.lengths) * ~self.is_refined[splines.line]
        samples = self._blending.samples_of_points[self.is_own]
        places[self._before[self.is_own]] = place_in_run(self.net.curves.samples.lengths)[samples]
        return places

    @cached_property
    def _blending(self) -> Blending:
        return Blending(self.net.curves)

    def _between(self, values: Data) -> Data:
        start = values[self._before]
        if not self._shares.any():
            return start
        step = values[self.splines.following[self._before]] - start
        return np.asarray(start + (step.T * self._shares).T)
