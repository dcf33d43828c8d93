"""Whole collections to arrays and back, and data blocks that are needed only for a moment."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..engine._host import Data


def read(collection: Any, name: str, dtype: DTypeLike, width: int = 1) -> Data:
    """One row for each item. Blender copies fast only when `dtype` is the one it stores."""
    values = np.empty((len(collection), width), dtype)
    collection.foreach_get(name, values.ravel())
    return values


def write(collection: Any, name: str, values: Data, dtype: DTypeLike | None = None) -> None:
    if len(values):
        collection.foreach_set(name, np.ascontiguousarray(values, dtype).ravel())


def key_blocks(data: Any) -> list[Any]:
    """The shape keys of a mesh or a curve, if any."""
    return list(data.shape_keys.key_blocks) if data.shape_keys else []


@contextmanager
def temporary(collection: Any, *arguments: object) -> Iterator[Any]:
    block = collection.new("QuatSubdiv Temporary", *arguments)
    try:
        yield block
    finally:
        collection.remove(block)
