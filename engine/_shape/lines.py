"""Control polygons beside dense samples of their result."""

from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, run_of_each, run_starts
from .._refine.curves import Curves


class Sequences:
    """Runs of rows stored end to end. At an open end, a row is its own neighbour."""

    def __init__(self, rows: Floats, lengths: Ints, closed: Bools) -> None:
        # One contiguous array for each coordinate: the checks read them one at a time.
        self.columns: Floats = np.ascontiguousarray(np.moveaxis(rows, -1, 0)).reshape(
            rows.shape[-1], -1
        )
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


class Lines:
    """Samples are measured from `origin`, so that a far-off shape loses no digits.

    `gains` bound the noise in their first and second differences, per unit of noise.
    """

    def __init__(
        self,
        points: Floats,
        samples: Floats,
        origin: Floats,
        curves: Curves,
        noise: Floats,
        gains: tuple[float, float],
    ) -> None:
        self.origin, self.curves, self.noise, self.gains = origin, curves, noise, gains
        self._parameters = curves.parameters
        if curves.sampling.levels is not None:
            # Steps number a loop from a point that may lie before or after its start.
            line = run_of_each(curves.sample_counts)
            wrapped = self._parameters % curves.lengths[line]
            order = np.lexsort((wrapped, line))
            samples, self._parameters = samples.reshape(len(order), -1)[order], wrapped[order]
        self.points = Sequences(points, curves.lengths, curves.closed)
        self.samples = Sequences(samples, curves.sample_counts, curves.closed)

    def half_span(self, samples: Ints) -> Ints:
        """2·point in the first half of the span from a point, and 2·point + 1 in the second."""
        halves = (2 * self._parameters[samples] + 1e-9).astype(np.int64)
        return 2 * self.points.firsts[self.samples.line[samples]] + halves

    def samples_around(self, is_chosen: Bools) -> Ints:
        """The samples on the spans that start at the chosen points."""
        spans = np.repeat(self.points.firsts, self.samples.lengths)
        spans += (self._parameters + 1e-9).astype(np.int64)
        return np.flatnonzero(is_chosen[spans])

    def nearest_point(self, samples: Ints) -> Ints:
        halves = self.half_span(samples)
        return np.where(halves & 1, self.points.following[halves >> 1], halves >> 1)
