"""How much of a difference may be rounding, in the points and in what is refined from them."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .._arrays import Floats
from .._refine.basis import reach_of
from .._refine.piece import Piece, refine_piece
from .._refine.table import Sampling

_TWO_FLOAT32_STEPS = 2.0**-22
# Covers open ends, and slopes that were too slight to count among the control points.
_MARGIN = 4
# Solving for control points amplifies the noise in them.
FITTING_GAIN = 8


def noise_of(points: Floats) -> Floats:
    """The possible rounding error of each coordinate. A flat coordinate is all noise."""
    columns = np.ascontiguousarray(points.reshape(-1, points.shape[-1]).T)
    highest, lowest = columns.max(axis=1), columns.min(axis=1)
    magnitude, extent = np.maximum(highest, -lowest), highest - lowest
    with np.errstate(over="ignore"):
        was_float32 = np.array_equal(columns.astype(np.float32), columns)
    noise = _TWO_FLOAT32_STEPS * (magnitude if was_float32 else extent + magnitude * 2.0**-26)
    # A quarter turn in float32 leaves a trace of the other coordinates in a flat one.
    is_flat = extent <= 2 * np.maximum(noise, _TWO_FLOAT32_STEPS * extent.max() * was_float32)
    is_flat |= extent <= 1e-14 * extent.max()
    return np.where(is_flat, np.maximum(noise, extent), noise)


@lru_cache(maxsize=64)
def noise_gains(sampling: Sampling) -> tuple[float, float]:
    """By how much noise in the points can change first and second differences of the samples."""
    length = 2 * reach_of(sampling.scheme) + 3
    response = refine_piece(np.eye(length, 1), Piece(length, closed=True), sampling)
    gains = []
    for _ in range(2):
        response = np.roll(response, 1) - response
        gains.append(_MARGIN * float(np.abs(response).reshape(length, -1).sum(axis=0).max()))
    return gains[0], gains[1]


def measuring(sampling: Sampling, wanted_per_span: float) -> Sampling:
    """A sampling of the same shape, about this dense, that includes the points of whole steps."""
    arity = sampling.scheme.arity
    levels = max(int(math.log(max(wanted_per_span, 1), arity) + 1e-9), 1)
    if sampling.levels is not None:
        levels = min(sampling.levels, max(levels, 2))
        return Sampling(sampling.scheme, arity**levels, levels)
    whole_steps = arity**levels
    if whole_steps > wanted_per_span:
        return replace(sampling, per_span=max(int(wanted_per_span), 1))
    return replace(sampling, per_span=whole_steps * int(wanted_per_span // whole_steps))
