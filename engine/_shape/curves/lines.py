"""Many polylines in one array, and control polygons beside dense samples of their result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._arrays import (
    Bools,
    Floats,
    Ints,
    groups_of_equal,
    place_in_run,
    ranges_from,
    run_of_each,
    run_starts,
)
from ..._refine.curves import Curves
from ..faults import Kind, Spots
from ..measures import visible_depth

# About what can be checked between two frames of a viewport.
SAMPLES_AT_A_TIME = 60_000


class Sequences:
    """Runs of rows stored end to end. At an open end, a row is its own neighbour."""

    def __init__(self, rows: Floats, lengths: Ints, closed: Bools) -> None:
        # One contiguous array for each coordinate: the checks read them one at a time.
        self.columns: Floats = np.ascontiguousarray(rows.T)
        self.lengths, self.closed = lengths, closed
        self.firsts = run_starts(lengths)
        self.lasts = self.firsts + lengths - 1
        self.count = self.columns.shape[1]

    @cached_property
    def line(self) -> Ints:
        return run_of_each(self.lengths)

    @cached_property
    def following(self) -> Ints:
        following = np.arange(1, self.count + 1)
        following[self.lasts] = np.where(self.closed, self.firsts, self.lasts)
        return following

    @cached_property
    def preceding(self) -> Ints:
        preceding = np.arange(-1, self.count - 1)
        preceding[self.firsts] = np.where(self.closed, self.lasts, self.firsts)
        return preceding

    @cached_property
    def steps(self) -> Floats:
        """To the following row; zero at an open end."""
        steps = np.empty_like(self.columns)
        np.subtract(self.columns[:, 1:], self.columns[:, :-1], out=steps[:, :-1])
        closing = self.columns[:, self.firsts] - self.columns[:, self.lasts]
        steps[:, self.lasts] = closing * self.closed
        return steps

    def arriving(self, steps: Floats) -> Floats:
        """For each row, the step that leads to it; zero at an open start."""
        arriving = np.roll(steps, 1, axis=-1)
        arriving[..., self.firsts] = steps[..., self.lasts]
        return arriving

    def any_in_line(self, flags: Bools) -> Bools:
        return np.logical_or.reduceat(flags, self.firsts)

    def nearest(self, flags: Bools, forwards: bool) -> Ints:
        """The nearest flagged row at or beyond each row of its line, or −1."""
        index = np.arange(self.count)
        if forwards:
            found = np.minimum.accumulate(np.where(flags, index, self.count)[::-1])[::-1]
            restart = found[self.firsts]
        else:
            found = np.maximum.accumulate(np.where(flags, index, -1))
            restart = found[self.lasts]
        restart = np.where(self.closed & self.any_in_line(flags), restart, -1)
        is_own = (found >= self.firsts[self.line]) & (found <= self.lasts[self.line])
        return np.where(is_own, found, restart[self.line])

    def shifted(self, rows: Ints, by: Ints | int) -> Ints:
        """So many rows further on: round a loop, or as far as an open end."""
        line = self.line[rows]
        first, length = self.firsts[line], self.lengths[line]
        place = rows - first + by
        return first + np.where(self.closed[line], place % length, place.clip(0, length - 1))

    def runs(self, flags: Bools, carries_on: Bools | None = None) -> tuple[Ints, Ints]:
        """The starts and lengths of the runs of flagged rows. A run may cross a loop's seam.

        It is also cut before each row at which `carries_on` is false.
        """
        goes_on = flags & flags[self.preceding]
        if carries_on is not None:
            goes_on &= carries_on
        goes_on[self.firsts[~self.closed | ~self.any_in_line(~goes_on)]] = False
        starts = np.flatnonzero(flags & ~goes_on)
        is_last = ~goes_on[self.following]
        ends = np.append(np.flatnonzero(is_last & flags), self.count)
        line = self.line[starts]
        end = ends[np.searchsorted(ends, starts)]
        wraps = end > self.lasts[line]
        beyond_seam = ends[np.searchsorted(ends, self.firsts[line])] + self.lengths[line]
        wrapped = np.where(self.closed[line], beyond_seam, self.lasts[line])
        return starts, np.where(wraps, wrapped, end) - starts + 1

    def rows_of_runs(self, starts: Ints, lengths: Ints) -> Ints:
        return self.shifted(np.repeat(starts, lengths), place_in_run(lengths))

    def rows_of_lines(self, lines: Ints) -> Ints:
        return ranges_from(self.firsts[lines], self.lengths[lines])

    def only(self, lines: Ints) -> Sequences:
        chosen = self.columns.take(self.rows_of_lines(lines), axis=1)
        return Sequences(chosen.T, self.lengths[lines], self.closed[lines])

    def largest_nearby(self, values: Floats) -> Floats:
        """The largest value within two rows."""
        for _ in range(2):
            values = np.maximum(values, np.maximum(values[self.preceding], values[self.following]))
        return values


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
        line = run_of_each(curves.sample_counts)
        wrapped = parameters % curves.lengths[line]
        order = np.lexsort((wrapped, line))
        samples, parameters = samples[order], wrapped[order]
    return Sequences(samples, curves.sample_counts, curves.closed), parameters


def edges_around(points: Sequences, noise: Floats) -> tuple[Floats, Floats]:
    """The edges into and out of each point, looking past repeated points."""
    has_length = (np.abs(points.steps) > 2 * noise[:, None]).any(axis=0)
    if has_length.sum() == points.count - np.count_nonzero(~points.closed):
        return points.arriving(points.steps), points.steps
    before, after = (points.nearest(has_length, forwards) for forwards in (False, True))
    behind = points.steps[:, before] * (before >= 0)
    behind[:, points.lasts[~points.closed]] = 0
    return points.arriving(behind), points.steps[:, after] * (after >= 0)
