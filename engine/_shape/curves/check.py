"""The check of curves, and of where data goes past a highest or a lowest point."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..._arrays import Bools, Floats, Ints, Polylines, run_starts
from ..._mesh.topology import Topology
from ..._refine.curves import Blending, Curves
from ..._refine.nets import CurveNet
from ..faults import PAUSE, Kind, Spots
from ..findings import Finding
from ..guarantees import convex_reason, is_convex_over_even_steps, monotone_reason, ratio_reason
from ..measures import Scale, distances_to, in_space, measuring, noise_gains, visible_depth
from .crossings import self_crossings
from .dents import dents, doubling_back
from .lines import SAMPLES_AT_A_TIME, SampledPolygons, Sequences, batches_of, in_order
from .properties import Findings, axis_names
from .signs import (
    Quantity,
    Slope,
    direction_along,
    graph_turning,
    moving_axes,
    polygon_turning,
    whole_planes,
)

_FEWEST_A_SPAN = 8


@dataclass(frozen=True, eq=False)
class CurveCheck:
    """`labels` are the user's numbers for the points. Bare values are a function of their index."""

    net: CurveNet
    scale: Scale
    labels: Ints | None = None
    most_a_span: int = 256

    def findings(self) -> list[Finding]:
        shape, findings = self._shape, self._no_findings(self._shape)
        quantities = [Slope(shape, axis) for axis in range(self._dimension)]
        for quantity in (*quantities, *self._turning_quantities()):
            findings.add(quantity, *quantity.signs(shape.points))
        if self._is_one_way(shape).all():
            for axis, sign, spots in self._overshoots(shape, findings):
                findings.add_broken("bounded", axis, sign, spots)
        if self._dimension > 1:
            findings.add_broken("simple", None, 1, self_crossings(shape))
        return findings.listed()

    def spots(self) -> Iterator[Spots]:
        """What a modeller would call a fault, a little at a time."""
        for batch in self._batches():
            if self._dimension in (2, 3):
                yield from dents(batch)
                yield doubling_back(batch)
                yield self_crossings(batch) or PAUSE
            if len(lines := np.flatnonzero(self._is_graph(batch))):
                graphs = batch.only(lines)
                findings = self._no_findings(graphs)
                for axis in range(self._dimension):
                    slope = Slope(graphs, axis)
                    yield from findings.add(slope, *slope.signs(graphs.points))
                yield from (spots for _, _, spots in self._overshoots(graphs, findings))

    def is_guaranteed(self) -> bool:
        """Whether these are graphs, all of whose properties are proved."""
        if not (self._is_plain and self._is_graph(self._shape).all()):
            return False
        return {finding.status for finding in self.findings()} == {"guaranteed"}

    def gaps(self) -> Floats:
        """From each point to the nearest place on its curve."""
        curves = self.net.curves
        curves = replace(curves, sampling=measuring(curves.sampling, self.most_a_span))
        samples, points = map(
            in_space, (replace(self.net, curves=curves).refined(), self.net.points)
        )
        lines = Topology.of_lines(curves.samples)
        return distances_to(lines, samples, points, Blending(curves).samples_of_points)

    def _batches(self) -> Iterator[SampledPolygons]:
        net, curves = self.net, self.net.curves
        if len(net.points) * _FEWEST_A_SPAN <= SAMPLES_AT_A_TIME:
            yield self._shape
            return
        for lines in batches_of(curves.lengths * _FEWEST_A_SPAN):
            rows, some = curves.rows_of_lines(lines), curves.only(lines)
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
        curves = self.net.curves
        is_limit = curves.sampling.levels is None
        return is_limit and curves.is_even and not (self._is_fitted or curves.closed.any())

    @cached_property
    def _shape(self) -> SampledPolygons:
        points, noise, origin = self.net.points, self.scale.noise, self.net.points[0]
        wanted = float(np.clip(SAMPLES_AT_A_TIME / len(points), _FEWEST_A_SPAN, self.most_a_span))
        curves = replace(self.net.curves, sampling=measuring(self.net.curves.sampling, wanted))
        net = replace(self.net, points=points - origin, curves=curves)
        samples, parameters = in_order(net.refined(), curves)
        smallest = self.scale.smallest_fault
        if curves.has_corners or not curves.is_even:
            # The gains are those of the scheme's own smooth curve.
            smallest = max(smallest, visible_depth(noise))
        if self._is_series:
            points = np.column_stack([points, np.arange(len(points))])
            samples = np.column_stack([samples, parameters])
            noise, origin = np.append(noise, 0), np.append(origin, 0)
        return SampledPolygons(
            Sequences.of(curves, points),
            Sequences.of(curves.samples, samples),
            parameters,
            origin,
            np.arange(len(points)) if self.labels is None else self.labels,
            curves.sharpness,
            noise,
            smallest,
            noise_gains(curves.sampling, self._is_fitted),
        )

    def _no_findings(self, shape: SampledPolygons) -> Findings:
        names = ["The value"] if self._dimension == 1 else axis_names(self._dimension)
        prove = partial(proof, self.net.curves, shape.points) if self._is_plain else None
        return Findings(names, prove)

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
        self, shape: SampledPolygons, findings: Findings
    ) -> Iterator[tuple[int, int, Spots]]:
        for axis in range(self._dimension > 1, self._dimension):
            for sign in (1, -1):
                heights = sign * shape.points.columns[axis]
                ceilings = heights[summits(heights, shape.points, shape.noise[axis])]
                if only_averages(self.net.curves) and not self._is_fitted:
                    ceilings = np.maximum.reduceat(heights, shape.points.firsts)[shape.points.line]
                found = overshoots(shape, axis, sign, heights, ceilings, findings.axis_names[axis])
                yield axis, sign, found.beyond(findings.dips(axis))

    def _turning_quantities(self) -> list[Quantity]:
        shape = self._shape
        if self._is_series:
            return [graph_turning(shape, 1, 0)]
        heights = [axis for axis in moving_axes(shape.points, shape.noise) if axis > 0]
        is_function = direction_along(shape.points, 0, shape.noise) != 0
        if is_function and (
            len(heights) < 2 or not whole_planes(shape.points, shape.noise)[1].all()
        ):
            return [graph_turning(shape, 0, axis) for axis in heights]
        quantity = polygon_turning(shape)
        return [quantity] if quantity else []


def proof(curves: Curves, points: Sequences, quantity: Quantity, sign: int) -> str | None:
    """Why the scheme's own limit of these open lines keeps that sign, if it can be proved.

    Signs are taken exactly here: a step that is lost in the noise may go the wrong way.
    """
    if quantity.axis is None:
        return None
    scheme, rises = curves.sampling.scheme, sign * points.steps[quantity.axis]
    if quantity.across is None:
        if rises.min() < 0:
            return None
        reason = monotone_reason(scheme, curves.has_corners)
        if reason or curves.has_corners or len(points.lengths) > 1:
            return reason
        return ratio_reason(scheme, rises[:-1])
    runs, rises = (_inner_pairs(points, s) for s in (points.steps[quantity.across], rises))
    noise = quantity.shape.noise[quantity.across]
    if curves.has_corners or not is_convex_over_even_steps(runs, rises, noise):
        return None
    return convex_reason(scheme, int(points.lengths.min()) - 1)


def _inner_pairs(points: Sequences, steps: Floats) -> Floats:
    """The steps into and out of each point of open lines; at an end, its one step twice."""
    arriving, leaving = points.arriving(steps), steps.copy()
    arriving[points.firsts], leaving[points.lasts] = leaving[points.firsts], arriving[points.lasts]
    return np.column_stack([arriving, leaving])


def only_averages(curves: Curves) -> bool:
    """Then a peak may drift to a lower summit, but only the highest point can be gone past."""
    return min(curves.sampling.scheme.mask) >= 0


def summits(values: Floats, lines: Polylines, noise: float) -> Ints:
    """For each point, the highest that can be reached along its line without going down."""
    rises = values[lines.following] - values
    stops_ahead, stops_behind = rises < -2 * noise, lines.arriving(rises) > 2 * noise
    stops_ahead[lines.lasts] = stops_behind[lines.firsts] = True
    ahead, behind = lines.nearest(stops_ahead, True), lines.nearest(stops_behind, False)
    best = np.where(values[ahead] >= values[behind], ahead, behind)
    return np.where(values[best] > values, best, np.arange(lines.count))


def summit_heights(heights: Floats, noise: float) -> Floats:
    """The height of the hill that each point of a height field lies on."""
    flat, targets = heights.ravel(), []
    numbers = np.arange(heights.size).reshape(heights.shape)
    for order in (numbers, numbers.T):
        lines = Polylines(np.full(len(order), len(order.T)), np.zeros(len(order), bool))
        target = np.empty(heights.size, np.int64)
        target[order.ravel()] = order.ravel()[summits(flat[order.ravel()], lines, noise)]
        targets.append(target)
    target = np.where(flat[targets[0]] >= flat[targets[1]], *targets)
    while not np.array_equal(target, higher := target[target]):
        target = higher
    return flat[target].reshape(heights.shape)


def overshoots(
    shape: SampledPolygons, axis: int, sign: int, heights: Floats, ceilings: Floats, name: str
) -> Spots:
    """The peaks of sign·result that stand above the summit of the higher end of their span.

    `heights` and `ceilings` hold sign·value for each control point and for its summit.
    """
    dense, following = shape.samples, shape.points.following
    by_span = np.where(heights >= heights[following], ceilings, ceilings[following])
    excess = sign * dense.columns[axis] - (by_span - sign * shape.origin[axis])[shape.spans]
    starts, lengths = dense.runs(excess > 0)
    rows, rises = dense.rows_of_runs(starts, lengths), sign * dense.steps[axis]
    is_peak = (rises[dense.preceding[rows]] >= 0) & (rises[rows] <= 0)
    peaks = np.append(excess[rows] * is_peak, 0)
    sizes = np.maximum.reduceat(peaks, run_starts(lengths)) if len(starts) else peaks[:0]
    is_fault = sizes > max(shape.smallest_fault, 16 * shape.noise[axis])
    kind = Kind("overshoot", f"{name} overshoots by")
    return shape.spots(kind, sizes[is_fault], starts[is_fault], lengths[is_fault])
