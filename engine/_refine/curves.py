"""Refinement of many curves at once, cut at their corners, and of the values that they carry."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, Polylines, groups_of_equal
from .piece import Piece, refine_piece
from .rounding import refine_uneven_pieces
from .table import Sampling

# Knot intervals that differ by less than this share are even.
_EVEN_WITHIN = 1e-12
# A repeated point makes an edge this long, which narrows both its roundings to a corner.
_SHORTEST_EDGE = 1e-30


class _Batch(NamedTuple):
    """Pieces of one shape. `sources` and `targets` have a column for each."""

    piece: Piece
    starts: Ints
    sources: Ints
    targets: Ints


@dataclass(frozen=True, eq=False)
class Curves(Polylines):
    """Curves, and how they are to be sampled. A point whose `sharpness` is 1 is a corner.

    `poles` applies to a lone open curve: the direction of a grid that ends in poles.
    """

    sampling: Sampling
    sharpness: Floats
    poles: tuple[bool, bool] = (False, False)
    # The knot interval of the edge after each point, unless all are alike.
    intervals: Floats | None = None

    @staticmethod
    def single(
        sampling: Sampling, sharpness: Data, closed: bool, poles: tuple[bool, bool] = (False, False)
    ) -> "Curves":
        lengths = np.array([len(sharpness)])
        return Curves(lengths, np.array([closed]), sampling, np.asarray(sharpness, float), poles)

    def only(self, lines: Ints) -> "Curves":
        rows = self.rows_of_lines(lines)
        some = Curves(self.lengths[lines], self.closed[lines], self.sampling, self.sharpness[rows])
        return some if self.intervals is None else replace(some, intervals=self.intervals[rows])

    def spaced(self, points: Floats, powers: Floats | float) -> "Curves":
        """With the knots of these points, for one of `SPACINGS`, or one for each curve.

        From then on refinement is linear, and treats any values as it treats those points.
        """
        if not np.any(powers):
            return self
        edges = points.take(self.following, axis=0) - points
        # No edge follows an open end. A copy of the one before keeps even curves even.
        ends = self.lasts[~self.closed]
        edges[ends] = edges[ends - 1]
        distances = np.sqrt(np.einsum("ij,ij->i", edges, edges)).clip(_SHORTEST_EDGE)
        powers = np.repeat(np.broadcast_to(powers, self.lengths.shape), self.lengths)
        return replace(self, intervals=distances**powers)

    @cached_property
    def has_corners(self) -> bool:
        return bool(self.is_corner.any())

    @cached_property
    def is_corner(self) -> Bools:
        return self.sharpness >= 1

    @cached_property
    def is_even(self) -> bool:
        """Whether this is the scheme itself, whose guarantees then hold."""
        if ((self.sharpness > 0) & ~self.is_corner).any():
            return False
        if self.intervals is None:
            return True
        firsts = np.repeat(self.intervals[self.firsts], self.lengths)
        return bool((np.abs(self.intervals - firsts) <= _EVEN_WITHIN * firsts).all())

    @cached_property
    def samples(self) -> Polylines:
        if self._lone_piece:
            return Polylines(np.array([self._lone_piece.sample_count(self.sampling)]), self.closed)
        curve, _, spans, is_loop = self._pieces
        own = spans * self.sampling.per_span + self.sampling.straddles_points * ~is_loop
        counts = np.bincount(curve, own, len(self.lengths)).astype(np.int64) + ~self.closed
        return Polylines(counts, self.closed)

    def refine(self, values: Floats) -> Floats:
        """Along axis 0. Pins are the business of `CurveNet`."""
        if self._lone_piece and self.is_even:
            return refine_piece(values, self._lone_piece, self.sampling)
        result = np.empty((self.samples.count, *values.shape[1:]))
        intervals = np.ones(len(values)) if self.intervals is None else self.intervals
        for piece, _, rows, targets in self._batches:
            if self.is_even:
                result[targets] = refine_piece(values[rows], piece, self.sampling)
            else:
                result[targets] = refine_uneven_pieces(
                    values[rows], intervals[rows], self.sharpness[rows], piece, self.sampling
                )
        return result

    @cached_property
    def parameters(self) -> Floats:
        """Where each sample lies on its curve, in spans. On a loop it may overrun a little."""
        result = np.empty(self.samples.count)
        for batch in self._batches:
            result[batch.targets] = batch.piece.parameters(self.sampling)[:, None] + batch.starts
        curve = self.samples.line
        has_wrapped = self._is_cut[curve] & self.closed[curve] & (result >= self.lengths[curve])
        return result - self.lengths[curve] * has_wrapped

    @cached_property
    def _lone_piece(self) -> Piece | None:
        if len(self.lengths) != 1 or self.has_corners:
            return None
        return Piece(int(self.lengths[0]), bool(self.closed[0]), self.poles)

    @cached_property
    def _is_cut(self) -> Bools:
        return ~self.closed | self.any_in_line(self.is_corner)

    @cached_property
    def _pieces(self) -> tuple[Ints, Ints, Ints, Bools]:
        """For each piece: its curve, its first point on that curve, its spans, whether it loops.

        A piece runs from one corner (■) or open end to the next. On a closed curve the last piece
        runs on through point 0 to the first corner, and without corners it is a loop:

            open     0───1───■───3───4          (start 0, 2 spans), (start 2, 2 spans)
            closed   0───■───2───■───4───(0)    (start 1, 2 spans), (start 3, 3 spans)
        """
        has_span = self.following != np.arange(self.count)
        first, spans = self.runs(has_span, carries_on=~self.is_corner)
        curve = self.line[first]
        return curve, first - self.firsts[curve], spans, ~self._is_cut[curve]

    @cached_property
    def _batches(self) -> list[_Batch]:
        curve, start, spans, is_loop = self._pieces
        rank = np.arange(len(curve)) - np.searchsorted(curve, curve)
        first_sample = start * self.sampling.per_span + rank * self.sampling.straddles_points
        from_pole = self.poles[0] & (start == 0)
        to_pole = self.poles[1] & (start + spans == self.lengths[curve] - 1)
        batches = []
        for members in groups_of_equal(8 * spans + 4 * is_loop + 2 * from_pole + to_pole):
            one, on = members[0], curve[members]
            poles = bool(from_pole[one]), bool(to_pole[one])
            piece = Piece(int(spans[one] + (not is_loop[one])), bool(is_loop[one]), poles)
            points = start[members] + np.arange(piece.length)[:, None]
            samples = first_sample[members] + np.arange(piece.sample_count(self.sampling))[:, None]
            sources = self.firsts[on] + points % self.lengths[on]
            targets = self.samples.firsts[on] + samples % self.samples.lengths[on]
            batches.append(_Batch(piece, start[members], sources, targets))
        return batches


class Blending:
    """Linear interpolation of what rides along with the points, such as UVs and colours.

    A segment joins a sample to the next. A span is numbered by its first control point.
    """

    def __init__(self, curves: Curves) -> None:
        self._curves, self._parameters = curves, curves.parameters
        self._lengths = curves.lengths[curves.samples.line]
        self._firsts = curves.firsts[curves.samples.line]
        self._starts, self._ends = curves.samples.edges.T

    def at_samples(self, values: Data, nearest: bool = False) -> Data:
        """From a value at each control point to one at each sample, along axis 0."""
        before = np.floor(self._parameters).astype(np.int64)
        share = self._parameters - before
        ends = values[self._point(before)], values[self._point(before + 1)]
        return _mix(*ends, share, nearest)

    def at_segment_ends(self, values: Data, nearest: bool = False) -> Data:
        """From (span, start or end, …) to (segment, start or end, …); values may jump at seams."""
        span, shares = self._segment_places
        values = np.ascontiguousarray(values)
        own = values.take(self.segment_spans, axis=0)
        result = _mix(own[:, :1], own[:, 1:], shares, nearest)
        # Steps of a shifted scheme leave some segments reaching into the next span.
        for end, outward in ((0, -1), (1, 1)):
            over = np.flatnonzero(outward * (shares[:, end] - end) > 1e-9)
            if len(over) and not nearest:
                beyond = values[self._point(span[over] + outward, self._starts[over])]
                is_joined = (beyond[:, 1 - end] == own[over, end]).all(axis=-1, keepdims=True)
                there = _mix(beyond[:, 0], beyond[:, 1], shares[over, end] - outward, False)
                result[over, end] = np.where(is_joined, there, result[over, end])
        return result

    @cached_property
    def segment_spans(self) -> Ints:
        return self._point(self._segment_places[0], self._starts)

    @cached_property
    def samples_of_points(self) -> Ints:
        """The sample that stands for each control point: where its span's segments begin."""
        span_from, span_to = np.full((2, len(self._parameters)), -1)
        span_from[self._starts] = span_to[self._ends] = self.segment_spans
        begins = np.flatnonzero((span_from >= 0) & (span_from != span_to))
        samples = np.empty(self._curves.count, np.int64)
        # No span follows an open end. On a loop, one does and takes its place.
        samples[self._curves.lasts] = self._curves.samples.lasts
        samples[span_from[begins]] = begins
        return samples

    @cached_property
    def _segment_places(self) -> tuple[Ints, Floats]:
        """The span that holds each segment's middle, and the segment's ends measured within it."""
        start, end = self._parameters[self._starts], self._parameters[self._ends]
        end = end + self._lengths[self._starts] * (end < start)
        span = np.floor((start + end) / 2 + 1e-9).astype(np.int64)
        return span, np.stack([start - span, end - span], axis=1)

    def _point(self, local: Ints, samples: Ints | slice = slice(None)) -> Ints:
        return self._firsts[samples] + local % self._lengths[samples]


def _mix(one: Data, other: Data, share: Floats, nearest: bool) -> Data:
    spread = share.reshape(share.shape + (1,) * (one.ndim - share.ndim))
    if nearest:
        return np.where(spread < 0.5, one, other)
    weight = spread.astype(one.dtype)
    # Counting from the nearer end keeps both ends, and equal values, exact.
    is_far = weight > 0.5
    result: Data = (other - one) * (weight - is_far)
    np.add(result, one, out=result, where=~is_far)
    np.add(result, other, out=result, where=is_far)
    return result
