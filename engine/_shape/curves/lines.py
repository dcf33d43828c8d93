"""Control polygons beside dense samples of their result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._arrays import Floats, Ints, Polylines, groups_of_equal, run_of_each
from ..._refine.curves import Curves
from ..faults import Kind, Spots
from ..measures import visible_depth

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


def in_order(samples: Floats, curves: Curves) -> tuple[Sequences, Floats]:
    """The samples of these curves with their parameters, each loop from its first point on."""
    parameters = curves.parameters
    if curves.sampling.levels is not None:
        # Steps number a loop from a point that may lie before or after its start.
        wrapped = parameters % curves.lengths[curves.samples.line]
        order = np.lexsort((wrapped, curves.samples.line))
        samples, parameters = samples[order], wrapped[order]
    return Sequences.of(curves.samples, samples), parameters


def edges_around(points: Sequences, noise: Floats) -> tuple[Floats, Floats]:
    """The edges into and out of each point, looking past repeated points."""
    has_length = (np.abs(points.steps) > 2 * noise[:, None]).any(axis=0)
    if has_length.sum() == points.span_count:
        return points.arriving(points.steps), points.steps
    before, after = (points.nearest(has_length, forwards) for forwards in (False, True))
    behind = points.steps[:, before] * (before >= 0)
    behind[:, points.lasts[~points.closed]] = 0
    return points.arriving(behind), points.steps[:, after] * (after >= 0)
