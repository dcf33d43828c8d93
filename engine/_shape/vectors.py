"""Arithmetic on many vectors at once. The coordinates run along the first axis."""

import numpy as np

from .._arrays import Floats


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


def size_of(points: Floats) -> float:
    """About the greatest distance between two of these rows. Unlike a box, it survives rotation."""
    if not points.size:
        return 0.0
    columns = points.reshape(-1, points.shape[-1]).T
    farthest = columns.mean(axis=1)
    for _ in range(3):
        distances = norm(columns - farthest[:, None])
        farthest = columns[:, distances.argmax()]
    return float(distances.max())
