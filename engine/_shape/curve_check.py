"""The shape check of curves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints
from .._refine.curves import Curves
from .._refine.nets import CurveNet
from .criteria import (
    Criterion,
    axis_names,
    direction_along,
    function_criterion,
    moving_axes,
    polygon_criterion,
    slope_criterion,
)
from .crossings import self_crossings
from .faults import Faults
from .findings import Finding
from .flaws import Flaws, depths_at_points, overshoot
from .guarantees import convex_reason, is_convex_over_even_steps, monotone_reason, ratio_reason
from .inspection import Inspection
from .modelling import modelling_flaws
from .noise import measuring, noise_gains, visible_depth
from .overshoot import beyond_dips, only_averages, overshoots, summits
from .planes import whole_planes
from .sampled import SAMPLES_AT_A_TIME, SampledPolygons, batches_of, in_order
from .scale import Scale
from .sequences import Sequences

_FEWEST_A_SPAN = 8


@dataclass(frozen=True, eq=False)
class CurveCheck:
    """`labels` are the user's numbers for the points. Bare values are a function of their index."""

    net: CurveNet
    scale: Scale
    labels: Ints | None = None
    most_a_span: int = 256

    def findings(self) -> list[Finding]:
        shape, inspection = self._shape, self._inspection()
        criteria = [slope_criterion(shape, axis) for axis in range(self._dimension)]
        for criterion in (*criteria, *self._turning_criteria()):
            inspection.add(criterion, *criterion.quantity.signs(shape.points))
        if self._is_one_way(shape).all():
            for axis, sign, flaws in self._overshoots(shape, inspection):
                inspection.add_broken("bounded", axis, sign, flaws)
        if self._dimension > 1:
            inspection.add_broken("simple", None, 1, self_crossings(shape))
        return inspection.findings()

    def flaws(self) -> Iterator[Flaws]:
        """What a modeller would call a fault, a little at a time."""
        for batch in self._batches():
            if self._dimension > 1:
                yield from modelling_flaws(batch)
            if len(lines := np.flatnonzero(self._is_graph(batch))):
                graphs, inspection = batch.only(lines), self._inspection()
                for axis in range(self._dimension):
                    criterion = slope_criterion(graphs, axis)
                    inspection.add(criterion, *criterion.quantity.signs(graphs.points))
                    yield from inspection.dips(axis)
                yield from (flaws for _, _, flaws in self._overshoots(graphs, inspection))

    def faults(self) -> Faults:
        return Faults(self.flaws())

    def is_guaranteed(self) -> bool:
        """Whether these are graphs, all of whose properties are proved."""
        if not (self._is_plain and self._is_graph(self._shape).all()):
            return False
        return {finding.status for finding in self.findings()} == {"guaranteed"}

    def _batches(self) -> Iterator[SampledPolygons]:
        net = self.net
        if len(net.points) * _FEWEST_A_SPAN <= SAMPLES_AT_A_TIME:
            yield self._shape
            return
        curves = net.curves.measured_on(net.points)
        whole = Sequences(net.points[:, :0], curves.lengths, curves.closed)
        for lines in batches_of(curves.lengths * _FEWEST_A_SPAN):
            rows = whole.rows_of_lines(lines)
            some = Curves(
                curves.sampling,
                curves.lengths[lines],
                curves.closed[lines],
                curves.is_corner[rows],
                sharpness=None if curves.sharpness is None else curves.sharpness[rows],
                intervals=None if curves.intervals is None else curves.intervals[rows],
            )
            part = replace(net, points=net.points[rows], curves=some, pins=net.pins[rows])
            labels = rows if self.labels is None else self.labels[rows]
            yield replace(self, net=part, labels=labels)._shape

    @property
    def _dimension(self) -> int:
        return len(self.scale.noise)

    @property
    def _is_series(self) -> bool:
        return self._dimension == 1 and not self.net.curves.closed.any()

    @property
    def _is_fitted(self) -> bool:
        return bool(self.net.pins.any() or self.net.fit)

    @cached_property
    def _is_plain(self) -> bool:
        """Whether the result is the scheme's own limit of open curves, as the proofs assume."""
        curves = self.net.curves.measured_on(self.net.points)
        is_limit = curves.sampling.levels is None
        return is_limit and curves.is_even and not (self._is_fitted or curves.closed.any())

    @cached_property
    def _shape(self) -> SampledPolygons:
        points, noise, origin = self.net.points, self.scale.noise, self.net.points[0]
        wanted = float(np.clip(SAMPLES_AT_A_TIME / len(points), _FEWEST_A_SPAN, self.most_a_span))
        curves = self.net.curves.measured_on(points)
        curves = replace(curves, sampling=measuring(curves.sampling, wanted))
        samples = replace(self.net, points=points - origin, curves=curves).refined()
        smallest = self.scale.smallest_fault
        if curves.has_corners or not curves.is_even:
            # The gains are those of the scheme's own smooth curve.
            smallest = max(smallest, visible_depth(noise))
        if self._is_series:
            points = np.column_stack([points, np.arange(len(points))])
            samples = np.column_stack([samples, curves.parameters])
            noise, origin = np.append(noise, 0), np.append(origin, 0)
        return SampledPolygons(
            Sequences(points, curves.lengths, curves.closed),
            *in_order(samples, curves),
            origin,
            np.arange(len(points)) if self.labels is None else self.labels,
            np.maximum(curves.is_corner, 0.0 if curves.sharpness is None else curves.sharpness),
            noise,
            smallest,
            noise_gains(curves.sampling, self._is_fitted),
        )

    def _inspection(self) -> Inspection:
        names = ["The value"] if self._dimension == 1 else axis_names(self._dimension)
        return Inspection(self._guarantee, names)

    def _is_one_way(self, shape: SampledPolygons) -> Bools:
        points = shape.points
        if self._dimension == 1:
            return ~points.closed
        runs, spans = points.steps[0], points.lengths - 1
        forwards, backwards = (
            np.add.reduceat(way * runs > 2 * shape.noise[0], points.firsts, dtype=np.int64) == spans
            for way in (1, -1)
        )
        return np.asarray((forwards | backwards) & ~points.closed)

    def _is_graph(self, shape: SampledPolygons) -> Bools:
        """One coordinate over x. A cable that happens to run along x is a shape, not data."""
        is_moving = np.abs(shape.points.steps) > 2 * shape.noise[:, None]
        moving = np.logical_or.reduceat(is_moving, shape.points.firsts, axis=1).sum(axis=0)
        return np.asarray(self._is_one_way(shape) & ((moving <= 2) | (self._dimension > 3)))

    def _overshoots(
        self, shape: SampledPolygons, inspection: Inspection
    ) -> Iterator[tuple[int, int, Flaws]]:
        for axis in range(self._dimension > 1, self._dimension):
            dips = depths_at_points(inspection.dips(axis))
            for sign in (1, -1):
                heights = sign * shape.points.columns[axis]
                ceilings = heights[summits(heights, shape.points, shape.noise[axis])]
                if only_averages(self.net.curves) and not self._is_fitted:
                    ceilings = np.maximum.reduceat(heights, shape.points.firsts)[shape.points.line]
                kind = overshoot(inspection.axis_names[axis])
                found = overshoots(shape, axis, sign, heights, ceilings, kind)
                yield axis, sign, beyond_dips(found, dips)

    def _turning_criteria(self) -> list[Criterion]:
        shape = self._shape
        if self._is_series:
            return [function_criterion(shape, 1, 0)]
        heights = [axis for axis in moving_axes(shape.points, shape.noise) if axis > 0]
        is_function = direction_along(shape.points, 0, shape.noise) != 0
        if is_function and (
            len(heights) < 2 or not whole_planes(shape.points, shape.noise)[1].all()
        ):
            return [function_criterion(shape, 0, axis) for axis in heights]
        criterion = polygon_criterion(shape)
        return [criterion] if criterion else []

    def _guarantee(self, criterion: Criterion, sign: int) -> str | None:
        """Signs are taken exactly here: a step that is lost in the noise may go the wrong way."""
        curves, points = self.net.curves, criterion.quantity.shape.points
        if not self._is_plain or criterion.axis is None:
            return None
        scheme, rises = curves.sampling.scheme, sign * points.steps[criterion.axis]
        if criterion.across is None:
            if rises.min() < 0:
                return None
            reason = monotone_reason(scheme, curves.has_corners)
            if reason or curves.has_corners or len(points.lengths) > 1:
                return reason
            return ratio_reason(scheme, rises[:-1])
        runs, rises = (_inner_pairs(points, s) for s in (points.steps[criterion.across], rises))
        noise = criterion.quantity.shape.noise[criterion.across]
        if curves.has_corners or not is_convex_over_even_steps(runs, rises, noise):
            return None
        return convex_reason(scheme, int(points.lengths.min()) - 1)


def _inner_pairs(points: Sequences, steps: Floats) -> Floats:
    """The steps into and out of each point of open lines; at an end, its one step twice."""
    arriving, leaving = points.arriving(steps), steps.copy()
    arriving[points.firsts], leaving[points.lasts] = leaving[points.firsts], arriving[points.lasts]
    return np.column_stack([arriving, leaving])
