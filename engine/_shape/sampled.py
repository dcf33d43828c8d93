"""Control polygons beside dense samples of their result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, groups_of_equal, run_of_each
from .._refine.curves import Curves
from .noise import visible_depth
from .sequences import Sequences

# About what can be checked between two frames of a viewport.
SAMPLES_AT_A_TIME = 60_000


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
    # On a mesh: each point drawn towards the loops beside it, whose bends the result shares.
    with_neighbours: Sequences | None = None
    # On a mesh: where a loop stops at a pole, and so says nothing of how the surface goes on.
    is_cut_off: Bools | None = None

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
        spans = self.points.count - np.count_nonzero(~self.points.closed)
        return int(max(self.samples.count // max(spans, 1), 1))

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
            with_neighbours=self.with_neighbours and self.with_neighbours.only(lines),
            is_cut_off=None if self.is_cut_off is None else self.is_cut_off[rows],
        )


def batches_of(sample_counts: Ints) -> Iterator[Ints]:
    """Groups of whole lines, each few enough to be checked at a time."""
    return groups_of_equal(np.cumsum(sample_counts) // SAMPLES_AT_A_TIME)


def in_order(samples: Floats, curves: Curves) -> tuple[Sequences, Floats]:
    """The samples of these curves with their parameters, each loop from its first point on."""
    parameters = curves.parameters
    if curves.sampling.levels is not None:
        # Steps number a loop from a point that may lie before or after its start.
        line = run_of_each(curves.sample_counts)
        wrapped = parameters % curves.lengths[line]
        order = np.lexsort((wrapped, line))
        samples, parameters = samples[order], wrapped[order]
    return Sequences(samples, curves.sample_counts, curves.closed), parameters
