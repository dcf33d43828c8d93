"""Many polylines in one array, so that they are all checked at once."""

from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, place_in_run, ranges_from, run_of_each, run_starts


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

    def only(self, lines: Ints) -> "Sequences":
        chosen = self.columns.take(self.rows_of_lines(lines), axis=1)
        return Sequences(chosen.T, self.lengths[lines], self.closed[lines])

    def largest_nearby(self, values: Floats) -> Floats:
        """The largest value within two rows."""
        for _ in range(2):
            values = np.maximum(values, np.maximum(values[self.preceding], values[self.following]))
        return values
