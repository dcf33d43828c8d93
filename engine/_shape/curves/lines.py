"""Control polygons beside dense samples of their result, and the comb that shows its curvature."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._arrays import Floats, Ints, Polylines, groups_of_equal, run_of_each
from ..._refine.curves import Blending, Curves
from ..._refine.nets import CurveNet
from ..._refine.table import Sampling
from ..faults import Kind, Spots
from ..measures import norm, visible_depth

# About what can be checked between two frames of a viewport.
SAMPLES_AT_A_TIME = 60_000


@dataclass(frozen=True, eq=False)
class Sequences(Polylines):
    """With an array for each coordinate, since the checks read them one at a time."""

    columns: Floats

    @staticmethod
    def of(lines: Polylines, rows: Floats) -> Sequences:
        return Sequences(lines.lengths, lines.closed, np.ascontiguousarray(rows.T))

    @cached_property
    def steps(self) -> Floats:
        """To the following row; zero at an open end."""
        steps = np.empty_like(self.columns)
        np.subtract(self.columns[:, 1:], self.columns[:, :-1], out=steps[:, :-1])
        closing = self.columns[:, self.firsts] - self.columns[:, self.lasts]
        steps[:, self.lasts] = closing * self.closed
        return steps

    def only(self, lines: Ints) -> Sequences:
        chosen = self.columns.take(self.rows_of_lines(lines), axis=1)
        return Sequences(self.lengths[lines], self.closed[lines], chosen)


@dataclass(frozen=True, eq=False)
class SampledPolygons:
    """What every check reads. A line is one polygon with its samples.

    Samples are measured from `origin`, so that a far-off shape loses no digits. `parameters` place
    them on their line, in spans. `labels` are the numbers by which the user knows the points.
    `gains` bound the noise in the samples' first and second differences, per unit of `noise`.
    """

    points: Sequences
    samples: Sequences
    parameters: Floats
    origin: Floats
    labels: Ints
    # 1 at a corner.
    sharpness: Floats
    noise: Floats
    smallest_fault: float
    gains: tuple[float, float] = (0.0, 0.0)

    def half_span(self, samples: Ints) -> Ints:
        """2·point in the first half of the span from a point, and 2·point + 1 in the second."""
        halves = (2 * self.parameters[samples] + 1e-9).astype(np.int64)
        return 2 * self.points.firsts[self.samples.line[samples]] + halves

    @cached_property
    def spans(self) -> Ints:
        """The control point at the start of each sample's span."""
        firsts = np.repeat(self.points.firsts, self.samples.lengths)
        return firsts + (self.parameters + 1e-9).astype(np.int64)

    @property
    def per_span(self) -> int:
        return max(self.samples.count // max(self.points.span_count, 1), 1)

    @property
    def least_depth(self) -> float:
        """For the checks that judge a fault by its depth alone."""
        return max(self.smallest_fault, visible_depth(self.noise))

    def nearest_point(self, samples: Ints) -> Ints:
        halves = self.half_span(samples)
        return np.where(halves & 1, self.points.following[halves >> 1], halves >> 1)

    def ends_of(self, spans: Ints) -> Ints:
        """The labels at both ends of these spans."""
        return self.labels[np.stack([spans, self.points.following[spans]], axis=1)]

    def spots(
        self, kind: Kind, sizes: Floats, starts: Ints, lengths: Ints, owners: Ints | None = None
    ) -> Spots:
        """From runs of samples: one a spot, unless `owners` says whose each run is."""
        rows = self.samples.rows_of_runs(starts, lengths)
        trace = self.samples.columns.T[np.stack([rows, self.samples.following[rows]], axis=1)]
        owners = run_of_each(lengths) if owners is None else np.repeat(owners, lengths)
        ends = self.ends_of(self.spans[rows])
        return Spots(kind, sizes, owners, trace + self.origin, ends, np.ones(len(rows), bool))

    def only(self, lines: Ints) -> SampledPolygons:
        if len(lines) == len(self.points.lengths):
            return self
        rows = self.points.rows_of_lines(lines)
        return replace(
            self,
            points=self.points.only(lines),
            samples=self.samples.only(lines),
            parameters=self.parameters[self.samples.rows_of_lines(lines)],
            labels=self.labels[rows],
            sharpness=self.sharpness[rows],
        )


def batches_of(sample_counts: Ints) -> Iterator[Ints]:
    """Groups of whole lines, each few enough to be checked at a time."""
    return groups_of_equal(np.cumsum(sample_counts) // SAMPLES_AT_A_TIME)


def in_order(samples: Floats, curves: Curves) -> tuple[Floats, Floats]:
    """The samples of these curves with their parameters, each loop from its first point on."""
    parameters = curves.parameters
    if curves.sampling.levels is not None:
        # Steps number a loop from a point that may lie before or after its start.
        wrapped = parameters % curves.lengths[curves.samples.line]
        order = np.lexsort((wrapped, curves.samples.line))
        samples, parameters = samples[order], wrapped[order]
    return samples, parameters


def edges_around(points: Sequences, noise: Floats) -> tuple[Floats, Floats]:
    """The edges into and out of each point, looking past repeated points."""
    has_length = (np.abs(points.steps) > 2 * noise[:, None]).any(axis=0)
    if has_length.sum() == points.span_count:
        return points.arriving(points.steps), points.steps
    before, after = (points.nearest(has_length, forwards) for forwards in (False, True))
    behind = points.steps[:, before] * (before >= 0)
    behind[:, points.lasts[~points.closed]] = 0
    return points.arriving(behind), points.steps[:, after] * (after >= 0)


# About so many teeth in all, but within these numbers a span.
_TEETH, _PER_SPAN = 400, (2, 24)
# As shares of the size: the tooth of the polygon's mean curvature, and the longest.
_USUAL, _LONGEST = 0.08, 0.5


@dataclass(frozen=True)
class Comb:
    """Teeth point away from the centre of curvature. `joins` pairs the tips that are neighbours."""

    roots: Floats
    teeth: Floats
    joins: Ints


def curvature_comb(net: CurveNet, stretch: Floats | float = 1.0) -> Comb:
    """Of the limit curve, as it bends once its axes are scaled by `stretch`.

    The length of the teeth depends on the polygon alone, so that schemes can be compared.
    """
    per_span = int(np.clip(_TEETH // len(net.points), *_PER_SPAN))
    curves = replace(net.curves, sampling=Sampling(net.curves.sampling.scheme, per_span))
    samples = replace(net, curves=curves).refined()
    dense = Sequences.of(curves.samples, samples * stretch)
    polygon = Sequences.of(curves, net.points * stretch)
    size = np.ptp(polygon.columns, axis=1).max()
    # The polygon's length for each radian that it turns, counting at least one for each curve.
    radius = norm(polygon.steps).sum() / max(np.nansum(norm(_turns(polygon))), len(curves.lengths))
    lengths = norm(dense.steps)
    curvature = 2 * _turns(dense) / (lengths + dense.arriving(lengths))
    has_tooth = np.isfinite(curvature[0])
    has_tooth[Blending(curves).samples_of_points[curves.is_corner]] = False
    teeth = np.where(has_tooth, -curvature, 0) * _USUAL * size * radius
    teeth /= np.maximum(norm(teeth) / (_LONGEST * size or 1), 1)
    return Comb(samples, teeth.T / stretch, dense.edges[has_tooth[dense.edges].all(axis=1)])


def _turns(lines: Sequences) -> Floats:
    """The change of direction at each point. Ends and repeated points have none: NaN."""
    lengths = norm(lines.steps)
    leaving = lines.steps / np.where(lengths > 1e-9 * lengths.max(), lengths, np.nan)
    return leaving - lines.arriving(leaving)
