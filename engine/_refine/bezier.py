"""Bézier splines as polygons that are fine enough to keep their shape."""

import math

import numpy as np

from .._arrays import Bools, Floats, Ints

# Refining N edges misses a segment by up to 1.1·D/N², where D is the largest second difference of
# its four points. This keeps that below 0.8% of the segment's size.
FINENESS = 137.3
MOST_EDGES = 32
# A segment is straight if the way over its handles is longer than its chord by less than this.
STRAIGHT_WITHIN = 1e-5
# Outlines of fonts are rounded to a grid, so their smooth joins are off by a degree or two.
KINK_COSINE = math.cos(math.radians(3))
# Where a handle has no length, this much of the other one gives the direction.
FAR_HANDLE_SHARE = 1e-3


def bezier_points(segments: Floats, shares: Floats) -> Floats:
    """`segments` has shape (4, n, d): start, its handle, the end's handle, and end."""
    t = shares[:, None]
    first, second, end = segments[1:] - segments[0]
    return np.asarray(
        segments[0] + t * (3 * (1 - t) * ((1 - t) * first + t * second) + t * t * end)
    )


def is_straight(segments: Floats) -> Bools:
    detour = _length(np.diff(segments, axis=0)).sum(axis=0)
    return np.asarray(detour <= (1 + STRAIGHT_WITHIN) * _length(segments[3] - segments[0]))


def edges_needed(segments: Floats) -> Ints:
    start, _, _, end = segments
    middle = bezier_points(segments, np.full(len(start), 0.5))
    size = _length(np.stack([end - start, middle - start, middle - end])).max(axis=0)
    bend = _length(np.diff(segments, 2, axis=0)).max(axis=0)
    needed = np.ceil(np.sqrt(FINENESS * bend / np.maximum(size, 1e-30))).clip(1, MOST_EDGES)
    return np.where(is_straight(segments), 1, needed).astype(np.int64)


def has_kink(before: Floats, after: Floats) -> Bools:
    """Whether the curve turns where these segments meet. Two straight sides always count."""
    arriving = before[3] - before[2] + FAR_HANDLE_SHARE * (before[3] - before[1])
    leaving = after[1] - after[0] + FAR_HANDLE_SHARE * (after[2] - after[0])
    return turns(arriving, leaving) | (is_straight(before) & is_straight(after))


def turns(arriving: Floats, leaving: Floats) -> Bools:
    along = (arriving * leaving).sum(axis=-1)
    return np.asarray(along <= KINK_COSINE * _length(arriving) * _length(leaving))


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(vectors, axis=-1))
