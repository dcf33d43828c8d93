"""Linear interpolation of data that rides along with the points: UVs, weights, colours."""

from functools import cached_property

import numpy as np

from .._arrays import Data, Floats, Ints, place_in_run, run_of_each, run_starts
from .curves import Curves


class Blending:
    """Where the samples of some curves lie among their control points.

    A segment joins a sample to the next. A span is numbered by its first control point.
    """

    def __init__(self, curves: Curves) -> None:
        curve = run_of_each(curves.sample_counts)
        self._parameters = curves.parameters
        self._lengths, self._closed = curves.lengths[curve], curves.closed[curve]
        self._offsets = run_starts(curves.lengths)[curve]
        self._point_count = int(curves.lengths.sum())
        place, count = place_in_run(curves.sample_counts), curves.sample_counts[curve]
        is_last = place == count - 1
        self.segment_starts: Ints = np.flatnonzero(self._closed | ~is_last)
        self.segment_ends: Ints = (np.arange(len(curve)) + 1 - count * is_last)[self.segment_starts]
        self._open_ends = np.flatnonzero(is_last & ~self._closed)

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
                beyond = values[self._point(span[over] + outward, self.segment_starts[over])]
                is_joined = (beyond[:, 1 - end] == own[over, end]).all(axis=-1, keepdims=True)
                there = _mix(beyond[:, 0], beyond[:, 1], shares[over, end] - outward, False)
                result[over, end] = np.where(is_joined, there, result[over, end])
        return result

    @cached_property
    def segment_spans(self) -> Ints:
        return self._point(self._segment_places[0], self.segment_starts)

    @cached_property
    def samples_of_points(self) -> Ints:
        """The sample that stands for each control point: where its span's segments begin."""
        span_from, span_to = np.full((2, len(self._parameters)), -1)
        span_from[self.segment_starts] = span_to[self.segment_ends] = self.segment_spans
        begins = np.flatnonzero((span_from >= 0) & (span_from != span_to))
        samples = np.empty(self._point_count, np.int64)
        samples[span_from[begins]] = begins
        samples[(self._offsets + self._lengths - 1)[self._open_ends]] = self._open_ends
        return samples

    @cached_property
    def _segment_places(self) -> tuple[Ints, Floats]:
        """The span that holds each segment's middle, and the segment's ends measured within it."""
        start, end = self._parameters[self.segment_starts], self._parameters[self.segment_ends]
        end = end + self._lengths[self.segment_starts] * (end < start)
        span = np.floor((start + end) / 2 + 1e-9).astype(np.int64)
        return span, np.stack([start - span, end - span], axis=1)

    def _point(self, local: Ints, samples: Ints | slice = slice(None)) -> Ints:
        return self._offsets[samples] + local % self._lengths[samples]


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
