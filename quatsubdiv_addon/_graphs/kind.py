"""What the modifier of one kind of object consists of, and what all kinds are given."""

from collections.abc import Callable
from dataclasses import dataclass

from .._nodes.tree import Bool, Float, Geometry, Int, Value, source
from .inputs import Input


@dataclass(frozen=True)
class Given:
    """The values that every kind works from. Call it to read any other input."""

    read: Callable[[Input], Value]
    u_kernel: Geometry
    v_kernel: Geometry
    # The kernel at any other resolution, in the scheme's own direction.
    kernel_at: Callable[[Int], Geometry]
    resolution: Int
    # 1 with Pass Through.
    fit: Float
    max_vertices: Int
    diverges: Bool

    def __call__(self, wanted: Input) -> Value:
        return self.read(wanted)


@dataclass(frozen=True)
class Kind:
    """`inputs` come after the common ones; their order is part of the format."""

    name: str
    object_types: tuple[str, ...]
    inputs: tuple[Input, ...]
    refine: Callable[[Geometry, Given], Geometry]


def read_input(wanted: Input) -> Value:
    """Of the group that is being written."""
    return source("NodeGroupInput")[wanted.name]
