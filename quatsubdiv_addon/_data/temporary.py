"""Data that is needed for a moment, and must not stay in the user's file."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def temporary(collection: Any, *arguments: object) -> Iterator[Any]:
    block = collection.new("QuatSubdiv Temporary", *arguments)
    try:
        yield block
    finally:
        collection.remove(block)
