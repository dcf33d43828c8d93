"""Refinement of one smooth piece, a loop or an open run of points, along the first axis."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._arrays import Floats
from .table import Sampling, Table, table_of

# Up to this many numbers a point, one large matrix product beats many small ones.
_NARROW = 4
_BLOCK_SPANS = 2048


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
    table = table_of(sampling, piece.closed)
    count = piece.sample_count(sampling)
    result = np.empty((count, *values.shape[1:]))
    rows = result.reshape(count, -1)
    # The last sample of an open piece is its end, set below.
    spans = -(-(count - (not piece.closed)) // sampling.per_span)
    reached = range(table.taps.start, spans + table.taps.stop - 1)
    padded = _wrapped(values, reached) if piece.closed else _mirrored(values, reached, piece.poles)
    padded = padded.reshape(len(reached), -1)
    _multiply(table.weights, padded, rows)
    if not piece.closed:
        _correct_ends(table, padded, rows, piece.length)
        result[0], result[-1] = values[0], values[-1]
        if any(piece.poles):
            _place_poles(values, piece, sampling, result)
    return result


def _multiply(weights: Floats, padded: Floats, rows: Floats) -> None:
    per_span, taps = weights.shape
    width = rows.shape[1]
    windows = sliding_window_view(padded, taps, axis=0).swapaxes(1, 2)
    whole = min(len(rows) // per_span, len(windows))
    spans = rows[: whole * per_span].reshape(whole, per_span, width)
    if width <= _NARROW and whole > 4 * taps:
        interleaved = np.kron(weights.T, np.eye(width))
        flat = spans.reshape(whole, -1)
        for first in range(0, whole, _BLOCK_SPANS):
            block = slice(first, min(first + _BLOCK_SPANS, whole))
            gathered = np.ascontiguousarray(windows[block]).reshape(-1, taps * width)
            np.matmul(gathered, interleaved, out=flat[block])
    else:
        np.matmul(weights, windows[:whole], out=spans)
    if whole < len(windows):
        rest = rows[whole * per_span :]
        rest[:] = weights[: len(rest)] @ windows[whole]


def _wrapped(values: Floats, reached: range) -> Floats:
    return np.take(values, np.arange(reached.start, reached.stop), axis=0, mode="wrap")


def _mirrored(values: Floats, reached: range, poles: tuple[bool, bool]) -> Floats:
    """Continue the points beyond each end by their mirror image in it: f[−k] = 2·f[0] − f[k].

    Beyond a pole each ring is mirrored in its own centre, which continues it on the far side.
    """
    margin = max(-reached.start, reached.stop - len(values), 0)
    padded = np.empty((len(values) + 2 * margin, *values.shape[1:]))
    first, last = margin, margin + len(values) - 1
    padded[first : last + 1] = values
    for k in range(1, margin + 1):
        for end, outward, is_pole in ((first, -1, poles[0]), (last, 1, poles[1])):
            inner = padded[end - outward * k]
            pivot = inner.mean(axis=-2, keepdims=True) if is_pole else padded[end]
            padded[end + outward * k] = 2 * pivot - inner
    return padded[margin + reached.start : margin + reached.stop]


def _correct_ends(table: Table, padded: Floats, rows: Floats, length: int) -> None:
    if table.end_correction is None:
        return
    taps, per_span, last = table.taps, len(table.weights), length - 1
    spans = range(len(padded) - len(taps) + 1)
    for span in {*spans[: len(taps)], *spans[-len(taps) :]}:
        place = (span + np.array(taps[1:-1])) % (2 * last)
        # An end point belongs half to the piece and half to its mirror image.
        mirrored_share = np.where(place % last == 0, 0.5, place > last)
        if mirrored_share.any():
            bends = np.diff(padded[span : span + len(taps)], 2, axis=0) * mirrored_share[:, None]
            samples = rows[span * per_span : (span + 1) * per_span]
            samples += table.end_correction[: len(samples)] @ bends


def _place_poles(values: Floats, piece: Piece, sampling: Sampling, result: Floats) -> None:
    """A pole is smoothed like any inner point, so it is sampled rather than copied."""
    table = table_of(sampling.at_control_points(), closed=False)
    reached = range(table.taps.start, piece.length + table.taps.stop - 1)
    centres = values.mean(axis=-2, keepdims=True)
    padded = _mirrored(centres, reached, piece.poles).reshape(len(reached), -1)
    on_axis = np.empty((piece.length, padded.shape[1]))
    _multiply(table.weights, padded, on_axis)
    _correct_ends(table, padded, on_axis, piece.length)
    for end, is_pole in zip((0, -1), piece.poles, strict=True):
        if is_pole:
            result[end] = on_axis[end].reshape(centres.shape[1:])
