"""Refinement of one smooth piece, a loop or an open run of points, along the first axis."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arrays import Floats
from .table import Sampling, Table, table_of

# Up to this many numbers a point, one large matrix product beats many small ones.
_NARROW = 4
_SPANS_TOGETHER = 4
# Fewer numbers than this are quicker to copy than to treat in three parts.
_WORTH_CUTTING = 50_000


@dataclass(frozen=True)
class Piece:
    """`poles` marks the ends where a grid closes smoothly in a single point."""

    length: int
    closed: bool
    poles: tuple[bool, bool] = (False, False)

    def sample_count(self, sampling: Sampling) -> int:
        if self.closed:
            return self.length * sampling.per_span
        return (self.length - 1) * sampling.per_span + 1 + sampling.straddles_points

    def parameters(self, sampling: Sampling) -> Floats:
        """Where each sample lies, in spans from the first point."""
        index = np.arange(self.sample_count(sampling))
        parameters = (index + float(sampling.phase(self.closed))) / sampling.per_span
        if not self.closed:
            parameters[[0, -1]] = 0, self.length - 1
        return parameters


def refine_piece(values: Floats, piece: Piece, sampling: Sampling) -> Floats:
    """Refine along axis 0. Where there are poles, axis −2 runs around them."""
    result = np.empty((piece.sample_count(sampling), *values.shape[1:]))
    _fill(result, values, piece, table_of(sampling, piece.closed))
    if not piece.closed:
        result[0], result[-1] = values[0], values[-1]
    if any(piece.poles):
        # A pole is smoothed like any inner point, so it is sampled rather than copied.
        centres = values.mean(axis=-2, keepdims=True)
        on_axis = np.empty_like(centres, order="C")
        _fill(on_axis, centres, piece, table_of(sampling.at_control_points(), closed=False))
        ends = [end for end in (0, -1) if piece.poles[end]]
        result[ends] = on_axis[ends]
    return result


def _fill(result: Floats, values: Floats, piece: Piece, table: Table) -> None:
    """Only the spans at the two ends need points beyond them; the rest read `values` in place."""
    per_span, taps = len(table.weights), table.taps
    rows, spans = result.reshape(len(result), -1), -(-len(result) // per_span)
    reach = max(-taps.start, taps.stop) + 1
    is_cut = spans > 4 * reach and (
        values.size > _WORTH_CUTTING or table.end_correction is not None
    )
    cuts = (0, reach, spans - reach, spans) if is_cut else (0, spans)
    for first, stop in pairwise(cuts):
        reached = range(first + taps.start, stop + taps.stop - 1)
        points = _continued(values, piece, reached).reshape(len(reached), -1)
        samples = rows[first * per_span : stop * per_span]
        _multiply(table.weights, points, samples)
        if table.end_correction is not None and (first == 0 or stop == spans):
            bends = np.diff(points, 2, axis=0) * _mirrored_share(reached[1:-1], piece.length)
            correction = np.empty_like(samples)
            _multiply(table.end_correction, bends, correction)
            samples += correction


def _multiply(weights: Floats, points: Floats, samples: Floats) -> None:
    """Slide the weights along the points, in matrix products of a size that BLAS is fast at."""
    per_span, taps = weights.shape
    width, spans = samples.shape[1], len(samples) // per_span
    is_long = spans > 4 * taps
    if is_long and width <= _NARROW:
        numbers, interleaved = points.ravel(), np.kron(weights.T, np.eye(width))
        flat = samples[: spans * per_span].reshape(spans, -1)
        # The windows of every taps-th span lie end to end, so they are a matrix without copying.
        for first in range(taps):
            target = flat[first::taps]
            windows = numbers[first * width :][: len(target) * taps * width]
            np.matmul(windows.reshape(len(target), -1), interleaved, out=target)
    else:
        together = _SPANS_TOGETHER if is_long and width > per_span else 1
        band = np.zeros((together, per_span, taps + together - 1))
        for span in range(together):
            band[span, :, span : span + taps] = weights
        spans -= spans % together
        blocks = samples[: spans * per_span].reshape(-1, together * per_span, width)
        windows = sliding_window_view(points, band.shape[2], axis=0)[::together][: len(blocks)]
        np.matmul(band.reshape(-1, band.shape[2]), windows.swapaxes(1, 2), out=blocks)
    for span in range(spans, -(-len(samples) // per_span)):
        rest = samples[span * per_span :][:per_span]
        np.matmul(weights[: len(rest)], points[span : span + taps], out=rest)


def _continued(values: Floats, piece: Piece, reached: range) -> Floats:
    if reached.start >= 0 and reached.stop <= len(values):
        return values[reached.start : reached.stop]
    if piece.closed:
        return values[np.arange(reached.start, reached.stop) % len(values)]
    margin = max(-reached.start, reached.stop - len(values))
    # A long piece is cut down to the points that are reached or mirrored.
    first = max(min(reached.start, len(values) - 1 - margin), 0)
    near = values[first : max(reached.stop, margin + 1)]
    return _mirrored(near, margin, piece.poles)[margin + reached.start - first :][: len(reached)]


def _mirrored(values: Floats, margin: int, poles: tuple[bool, bool]) -> Floats:
    """Continue the points beyond each end by their mirror image in it: f[−k] = 2·f[0] − f[k].

    Beyond a pole each ring is mirrored in its own centre, which continues it on the far side.
    """
    padded = np.empty((len(values) + 2 * margin, *values.shape[1:]))
    first, last = margin, margin + len(values) - 1
    padded[first : last + 1] = values
    for k in range(1, margin + 1):
        for end, outward, is_pole in ((first, -1, poles[0]), (last, 1, poles[1])):
            inner = padded[end - outward * k]
            pivot = inner.mean(axis=-2, keepdims=True) if is_pole else padded[end]
            padded[end + outward * k] = 2 * pivot - inner
    return padded


def _mirrored_share(points: range, length: int) -> Floats:
    """1 in a mirror image, 0 in the piece itself, and ½ at an end, which belongs to both."""
    place = np.arange(points.start, points.stop)[:, None] % (2 * (length - 1))
    return np.where(place % (length - 1) == 0, 0.5, place >= length)
