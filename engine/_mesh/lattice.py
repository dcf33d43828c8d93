"""The connectivity of one rectangular grid, numbered row by row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Ints
from .grid_recognition import Shape


@dataclass(frozen=True)
class Lattice:
    """A row at a pole is one vertex, and its edges are numbered −1."""

    rows: int
    columns: int
    shape: Shape

    @property
    def distinct(self) -> slice:
        """The part of the flattened grid that holds each vertex once."""
        first, last = ((self.columns - 1) * is_pole for is_pole in self.shape.poles)
        return slice(first, self.rows * self.columns - last)

    @property
    def vertex_count(self) -> int:
        return self.rows * self.columns - sum(self.shape.poles) * (self.columns - 1)

    @property
    def rows_with_edges(self) -> slice:
        return slice(int(self.shape.poles[0]), self.rows - self.shape.poles[1])

    @cached_property
    def vertices(self) -> Ints:
        numbers = np.arange(self.rows * self.columns) - self.distinct.start
        return np.asarray(numbers.clip(0, self.vertex_count - 1).reshape(self.rows, self.columns))

    @cached_property
    def u_edges(self) -> Ints:
        numbers = np.full((self.rows, self.columns - (not self.shape.closed[1])), -1)
        real = numbers[self.rows_with_edges]
        real[:] = np.arange(real.size).reshape(real.shape)
        return numbers

    def edges(self) -> Ints:
        """Those along U, then those along V."""
        along_u = np.stack(self._sides(self.vertices[self.rows_with_edges], 1), axis=-1)
        along_v = np.stack(self._sides(self.vertices, 0), axis=-1)
        return np.concatenate([along_u.reshape(-1, 2), along_v.reshape(-1, 2)])

    def quad_vertices(self) -> Ints:
        lower, upper = (self._sides(row, 1) for row in self._sides(self.vertices, 0))
        return np.stack([*lower, *upper[::-1]], axis=-1)

    def quad_edges(self) -> Ints:
        lower, upper = self._sides(self.u_edges, 0)
        first = self.u_edges[self.rows_with_edges].size
        v_edges = np.arange(first, first + len(lower) * self.columns).reshape(len(lower), -1)
        left, right = self._sides(v_edges, 1)
        return np.stack([lower, right, upper, left], axis=-1)

    def _sides(self, values: Ints, axis: int) -> tuple[Ints, Ints]:
        """The values before and after each cell along an axis."""
        if self.shape.closed[axis]:
            return values, np.roll(values, -1, axis)
        return (values[:, :-1], values[:, 1:]) if axis else (values[:-1], values[1:])
