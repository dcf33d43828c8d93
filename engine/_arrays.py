"""Array types, and helpers for runs of different lengths stored end to end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Data = NDArray[Any]


def joined(blocks: Sequence[Data]) -> Data:
    """Concatenation that does not copy a lone block."""
    return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)


def as_items(values: Data) -> Data:
    """A view with the last axis fused into one item, which NumPy copies several times faster."""
    return (
        values if values.dtype == object else values.view(f"V{values.itemsize * values.shape[-1]}")
    )


def run_starts(lengths: Ints) -> Ints:
    return np.cumsum(lengths) - lengths


def run_of_each(lengths: Ints) -> Ints:
    """[2, 3] → [0, 0, 1, 1, 1]"""
    return np.repeat(np.arange(len(lengths)), lengths)


def place_in_run(lengths: Ints) -> Ints:
    """[2, 3] → [0, 1, 0, 1, 2]"""
    return np.arange(lengths.sum()) - np.repeat(run_starts(lengths), lengths)


def ranges_from(starts: Ints, lengths: Ints) -> Ints:
    """[5, 1], [2, 3] → [5, 6, 1, 2, 3]"""
    return np.repeat(starts, lengths) + place_in_run(lengths)


def groups_of_equal(keys: Ints) -> Iterator[Ints]:
    """The indices that share a key, for each distinct key."""
    if len(keys):
        order = np.argsort(keys, kind="stable")
        yield from np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def sums_by_key(keys: Ints, values: Floats, count: int) -> Floats:
    """Row k is the sum of the rows of `values` whose key is k."""
    return np.stack([np.bincount(keys, column, count) for column in values.T], 1).astype(np.float64)


def connected_components(vertex_count: int, edges: Ints) -> Ints:
    """Hook each tree onto its lowest neighbour and flatten, until no edge joins two trees."""
    root = np.arange(vertex_count)
    one, other = edges.T
    while len(one):
        np.minimum.at(root, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(root, higher := root[root]):
            root = higher
        one, other = root[one], root[other]
        one, other = one[one != other], other[one != other]
    numbers: Ints = np.cumsum(root == np.arange(vertex_count)) - 1
    return numbers[root]


@dataclass(frozen=True, eq=False)
class Polylines:
    """Lines whose rows are stored end to end. At an open end, a row is its own neighbour."""

    lengths: Ints
    closed: Bools

    @cached_property
    def count(self) -> int:
        return int(self.lengths.sum())

    @property
    def span_count(self) -> int:
        return self.count - int(np.count_nonzero(~self.closed))

    @cached_property
    def firsts(self) -> Ints:
        return run_starts(self.lengths)

    @cached_property
    def lasts(self) -> Ints:
        return self.firsts + self.lengths - 1

    @cached_property
    def edges(self) -> Ints:
        """Each row that has a following one, and that one."""
        starts = np.flatnonzero(self.following != np.arange(self.count))
        return np.column_stack([starts, self.following[starts]])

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

    def largest_nearby(self, values: Floats) -> Floats:
        """The largest value within two rows."""
        for _ in range(2):
            values = np.maximum(values, np.maximum(values[self.preceding], values[self.following]))
        return values
