"""Measuring points, and what counts as a difference: more than rounding, and than the tolerance.

The functions on vectors take many at once, with the coordinates along the first axis.
"""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import SubdivisionError
from .._refine.curves import Curves
from .._refine.nets import refine_curves
from .._refine.table import Sampling, reach_of

# Two steps of each type, as a share of the number itself.
SINGLE_PRECISION, _DOUBLE_PRECISION = 2.0**-22, 2.0**-48
# Covers open ends, and slopes that were too slight to count among the control points.
_MARGIN = 4
# What a nearly singular fit is taken to make of noise.
_WORST_FITTING_GAIN = 100


def dot(one: Floats, other: Floats) -> Floats:
    product: Floats = np.einsum("i...,i...->...", one, other)
    return product


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(norm(vectors), 1e-150)


def cross_2d(one: Floats, other: Floats) -> Floats:
    product: Floats = one[0] * other[1] - one[1] * other[0]
    return product


def cross_3d(one: Floats, other: Floats) -> Floats:
    return np.stack([one[k - 2] * other[k - 1] - one[k - 1] * other[k - 2] for k in range(3)])


def in_space(points: Floats) -> Floats:
    """From rows of two or three coordinates to three columns."""
    columns = points.reshape(-1, points.shape[-1]).T
    return np.ascontiguousarray(np.pad(columns, ((0, 3 - len(columns)), (0, 0))))


def size_of(points: Floats) -> float:
    """About the greatest distance between two of these rows. Unlike a box, it survives rotation."""
    columns = points.reshape(-1, points.shape[-1]).T
    farthest = columns.mean(axis=1)
    for _ in range(3):
        distances = norm(columns - farthest[:, None])
        farthest = columns[:, distances.argmax()]
    return float(distances.max())


@dataclass(frozen=True, eq=False)
class Scale:
    """`noise` has an entry for each coordinate. Both are in the points' units."""

    noise: Floats
    smallest_fault: float

    @staticmethod
    def of(points: Floats, precision: float, tolerance: object) -> Scale:
        is_number = isinstance(tolerance, numbers.Real) and not isinstance(tolerance, bool)
        share = float(tolerance) if is_number else -1.0  # type: ignore[arg-type]
        if not 0 <= share <= 1:
            raise SubdivisionError(
                f"tolerance is {tolerance!r:.40}; give a share of the points' size from 0 to 1."
            )
        return Scale(noise_of(points, precision), share and share * size_of(points))


def precision_of(points: ArrayLike) -> float:
    """The rounding of the type that the points came in, whatever values they hold."""
    kind = np.asarray(points).dtype
    return max(2 * float(np.finfo(kind).eps), _DOUBLE_PRECISION) if kind.kind == "f" else 0.0


def noise_of(points: Floats, precision: float) -> Floats:
    """The possible rounding error of each coordinate. A flat coordinate is all noise."""
    columns = np.ascontiguousarray(points.reshape(-1, points.shape[-1]).T)
    highest, lowest = columns.max(axis=1), columns.min(axis=1)
    magnitude, extent = np.maximum(highest, -lowest), highest - lowest
    is_coarse = precision >= SINGLE_PRECISION
    # Doubles have often been through a text file or a solver, so seven digits count.
    noise = precision * magnitude + SINGLE_PRECISION * extent * (not is_coarse)
    # A quarter turn in float32 leaves a trace of the other coordinates in a flat one.
    is_flat = extent <= 2 * np.maximum(noise, precision * extent.max() * is_coarse)
    is_flat |= extent <= 1e-14 * extent.max()
    return np.where(is_flat, np.maximum(noise, extent), noise)


@lru_cache(maxsize=64)
def noise_gains(sampling: Sampling, is_fitted: bool) -> tuple[float, float]:
    """By how much noise in the points can change first and second differences of the samples."""
    length = 2 * reach_of(sampling.scheme) + 7
    loop, pins = Curves.single(sampling, length, closed=True), np.full(length, is_fitted)
    plain = noise_gains(sampling, False) if is_fitted else (0.0, 0.0)
    try:
        response = refine_curves(np.eye(length, 1), loop, pins)
    except SubdivisionError:
        if not is_fitted:
            raise
        return _WORST_FITTING_GAIN * plain[0], _WORST_FITTING_GAIN * plain[1]
    gains = []
    for _ in range(2):
        response = np.roll(response, 1) - response
        gains.append(_MARGIN * float(np.abs(response).reshape(length, -1).sum(axis=0).max()))
    return max(gains[0], plain[0]), max(gains[1], plain[1])


def visible_depth(noise: Floats) -> float:
    """The least depth of a fault that rounding cannot have made."""
    return 16 * float(np.linalg.norm(noise))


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
