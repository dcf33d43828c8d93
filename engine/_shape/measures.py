"""Measuring points and distances, and what counts as more than rounding and the tolerance.

The functions on vectors take many at once, with the coordinates along the first axis.
"""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints, as_items, ranges_from, run_starts
from .._errors import SubdivisionError
from .._mesh.topology import Topology
from .._refine.curves import Curves
from .._refine.nets import CurveNet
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
    loop = Curves.single(sampling, np.zeros(length), closed=True)
    plain = noise_gains(sampling, False) if is_fitted else (0.0, 0.0)
    try:
        response = CurveNet(np.eye(length, 1), loop, np.full(length, is_fitted)).refined()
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


_LONGEST_ROW = 2_100
_PAIRS_AT_A_TIME = 1_000_000


class Lists(NamedTuple):
    """A list of distinct numbers for each key, stored end to end."""

    values: Ints
    starts: Ints
    lengths: Ints

    @staticmethod
    def of(keys: Ints, values: Ints, key_count: int) -> Lists:
        keys, values = _distinct_pairs(keys, values)
        lengths = np.bincount(keys, minlength=key_count)
        return Lists(values, run_starts(lengths), lengths)

    def followed(self, rows: Ints, keys: Ints) -> tuple[Ints, Ints]:
        """From pairs of a row and a key, to pairs of that row and what the key lists."""
        values = self.values[ranges_from(self.starts[keys], self.lengths[keys])]
        return _distinct_pairs(rows.repeat(self.lengths[keys]), values)

    def of_rows(self, rows: Ints, keys: Ints) -> Ints:
        """The same as a table. A short row repeats its values, and a very long one is thinned."""
        lengths = self.lengths[keys]
        totals = np.bincount(rows, lengths).astype(np.int64)
        width = min(int(totals.max()), _LONGEST_ROW)
        places = run_starts(totals)[:, None] + np.arange(width) * totals[:, None] // width
        pairs = np.searchsorted(np.cumsum(lengths), places, "right")
        return self.values.take((self.starts[keys] - run_starts(lengths))[pairs] + places)


def _distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    base = second.max() + 1
    keys = np.sort(first * base + second)
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], base)


def nearest_points(targets: Floats, points: Floats) -> Ints:
    """For each row of `targets`, the nearest row of `points`."""
    rows = as_items(np.concatenate([points, targets]) + 0.0).ravel()
    _, first_equal, kinds = np.unique(rows, return_index=True, return_inverse=True)
    nearest: Ints = first_equal[kinds[len(points) :]]
    left, targets, points = (
        np.flatnonzero(nearest >= len(points)),
        targets - points[0],
        points - points[0],
    )
    halved_squares = np.square(points).sum(axis=1) / 2
    for some in np.array_split(left, 1 + len(left) * len(points) // _PAIRS_AT_A_TIME):
        nearest[some] = (halved_squares - targets[some] @ points.T).argmin(axis=1)
    return nearest


def distances_to(mesh: Topology, points: Floats, targets: Floats, starts: Ints) -> Floats:
    """From each target to a fine mesh: downhill from `starts`, and then onto an edge or a face."""
    neighbours = Lists.of(mesh.edges.ravel(), mesh.edges[:, ::-1].ravel(), mesh.vertex_count)
    at, moving = starts.copy(), np.arange(len(starts))
    squares = np.square(targets - points[:, at]).sum(axis=0)
    while len(moving):
        rows, onward = neighbours.followed(moving, at[moving])
        trials = np.square(targets[:, rows] - points[:, onward]).sum(axis=0)
        best = np.lexsort((trials, rows))[run_starts(neighbours.lengths[at[moving]])]
        best = best[trials[best] < squares[moving]]
        moving = rows[best]
        at[moving], squares[moving] = onward[best], trials[best]
    gaps = targets - points[:, at]
    rows, onward = neighbours.followed(np.arange(len(at)), at)
    edges = points[:, onward] - points[:, at[rows]]
    shares = (dot(gaps[:, rows], edges) / (dot(edges, edges) + 1e-300)).clip(0, 1)
    distances = np.sqrt(squares)
    np.minimum.at(distances, rows, norm(gaps[:, rows] - shares * edges))
    if len(corners := np.arange(len(mesh.corner_vertices))):
        corners_at = Lists.of(mesh.corner_vertices, corners, mesh.vertex_count)
        rows, corners = corners_at.followed(np.arange(len(at)), at)
        one, other = (
            points[:, mesh.corner_vertices[beside[corners]]] - points[:, at[rows]]
            for beside in (mesh.next_corners, mesh.previous_corners)
        )
        gaps, normals = gaps[:, rows], cross_3d(one, other)
        areas = dot(normals, normals) + 1e-300
        shares = np.array([dot(cross_3d(*pair), normals) for pair in ((gaps, other), (one, gaps))])
        is_above = ((shares > 0) & (shares < areas)).all(axis=0)
        heights = np.abs(dot(gaps, normals)) / np.sqrt(areas)
        np.minimum.at(distances, rows[is_above], heights[is_above])
    return np.asarray(distances)
