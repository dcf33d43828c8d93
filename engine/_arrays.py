"""Array types, and helpers for runs of different lengths stored end to end."""

from collections.abc import Iterator, Sequence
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
