"""The polygon that is refined in place of a modeller's splines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, place_in_run, run_of_each, run_starts
from .._errors import SubdivisionError
from .blending import Blending
from .curves import Curves
from .drawn import DrawnSplines, Splines
from .nets import CurveNet, refine_curves, repeated_ends
from .options import Options
from .rounding import SPACINGS
from .table import Sampling
from .validation import checked_fit, fewest_points, require_finite, spacing_power


class Polygon:
    """A poly spline is its own polygon. A drawn one gets points between the user's own:

        the user's points    ●───────────────●───────────●
        the polygon          ●───○───○───○───●───────────●      (a bent span, and a straight one)

    Splines with too few points are left out, and so are those without a `chosen` point. `poses`
    are the same splines in other shapes, for which the polygon must be fine enough too.
    """

    def __init__(
        self,
        splines: Splines,
        sampling: Sampling,
        fit: float = 0.0,
        spacing: str = "uniform",
        chosen: Bools | None = None,
        poses: Sequence[Splines] = (),
    ) -> None:
        self.splines, self._poses = splines, poses
        edges, is_drawn, kinks = _layout(splines, poses)
        firsts = run_starts(splines.lengths)
        lengths = np.add.reduceat(edges, firsts)
        self.is_refined: Bools = lengths >= fewest_points(splines.closed)
        if chosen is not None:
            self.is_refined &= np.logical_or.reduceat(chosen, firsts)
        edges = edges * self.is_refined[splines.spline]
        lengths, closed = lengths[self.is_refined], splines.closed[self.is_refined]

        # Each point of the polygon lies a share of the way from one user's point to the next.
        before = run_of_each(edges)
        shares = place_in_run(edges) / edges[before]
        points = _at(splines, before, shares)
        marks = splines.pins, kinks, splines.sharpness
        pins, corners, sharpness = (each[before] * (shares == 0) for each in marks)
        is_kept = ~repeated_ends(points, lengths, closed, pins, corners, sharpness)
        self._before, self._shares = before[is_kept], shares[is_kept]
        self._curves = Curves(
            sampling,
            lengths - ~is_kept[lengths.cumsum() - 1],
            closed,
            corners[is_kept],
            # The points between the user's own are ours, and as uneven as the drawing needs.
            spacing=np.where(is_drawn, SPACINGS["chordal"], spacing_power(spacing))[
                self.is_refined
            ],
            sharpness=sharpness[is_kept] if sharpness.any() else None,
        )
        self._points, self._pins, self._fit = points[is_kept], pins[is_kept], checked_fit(fit)

    @cached_property
    def net(self) -> CurveNet:
        curves = self._curves.measured_on(self._points)
        return CurveNet(self._points, curves, self._pins, fit=self._fit)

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
        lengths[self.is_refined] = self._curves.sample_counts
        return lengths

    def refined(self, carried: Floats, pose: int = 0) -> Floats:
        """Samples of the positions, and beside them of values that the user's points carry.

        Pose 0 is the splines' own shape, and the others follow it.
        """
        points = _at(self._poses[pose - 1], self._before, self._shares) if pose else self._points
        values = np.hstack([points, self._between(carried)])
        return refine_curves(values, self._curves.measured_on(points), self._pins, self._fit)

    def blended(self, values: Data) -> Data:
        """From a value at each of the user's points to one at each sample, linearly."""
        return self._blending.at_samples(self._between(values))

    @cached_property
    def images(self) -> Ints:
        """For each of the user's points, the place on its spline that stands for it afterwards."""
        splines = self.splines
        # A repeated last point has no sample of its own, and goes to the first.
        places = place_in_run(splines.lengths) * ~self.is_refined[splines.spline]
        samples = self._blending.samples_of_points[self.is_own]
        places[self._before[self.is_own]] = place_in_run(self._curves.sample_counts)[samples]
        return places

    @cached_property
    def _blending(self) -> Blending:
        return Blending(self._curves)

    def _between(self, values: Data) -> Data:
        start = values[self._before]
        if not self._shares.any():
            return start
        step = values[self.splines.following[self._before]] - start
        return np.asarray(start + (step.T * self._shares).T)


def _layout(splines: Splines, poses: Sequence[Splines]) -> tuple[Ints, Bools, Bools]:
    """The edges after each point, which splines are followed as drawn, and which points kink."""
    shapes = [splines, *poses]
    for shape in shapes:
        require_finite(shape.positions)
        if shape.drawing is not None:
            drawn = shape.drawing.handles.reshape(len(shape.positions), -1), shape.drawing.weights
            require_finite(np.column_stack(drawn))
    if splines.drawing is None:
        count = len(splines.positions)
        return np.ones(count, np.int64), np.zeros_like(splines.closed), np.zeros(count, bool)
    first, *others = (DrawnSplines(shape, shape.drawing) for shape in shapes if shape.drawing)
    edges: Data = np.max([each.edges_needed() for each in (first, *others)], axis=0)
    return edges, first.is_drawn, first.kinks()


def _at(splines: Splines, points: Ints, shares: Floats) -> Floats:
    if splines.drawing is None:
        return splines.positions[points]
    return DrawnSplines(splines, splines.drawing).at(points, shares)


@dataclass(frozen=True, eq=False)
class SplineNet:
    """`chosen` picks points, and with them their splines; None is all. `keys` are shape keys."""

    splines: Splines
    chosen: Bools | None = None
    keys: Sequence[Splines] = ()

    @property
    def positions(self) -> Floats:
        return self.splines.positions

    @property
    def pins(self) -> Bools:
        return self.splines.pins

    @property
    def sharpness(self) -> Floats:
        return self.splines.sharpness

    @property
    def corners(self) -> Bools:
        return self.splines.sharpness >= 1

    def polygon(self, options: Options) -> Polygon:
        if not len(self.positions):
            raise SubdivisionError("The curve has no points; draw at least two.")
        shapes = [self.splines, *self.keys]
        own, *keys = shapes if options.use_handles else (replace(s, drawing=None) for s in shapes)
        fit = options.effective_fit
        return Polygon(own, options.along_u, fit, options.spacing, self.chosen, keys)
