"""Faces and creases as callers write them, to and from flat arrays."""

import itertools
import numbers
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np

from .._arrays import Floats, Ints, run_of_each
from .._errors import SubdivisionError
from .topology import Topology

Creases = Mapping[Any, float]


class Polygons(Sequence[list[int]]):
    """Faces of several sizes: a sequence of lists of vertex numbers, held as two flat arrays."""

    def __init__(self, sizes: Ints, vertices: Ints) -> None:
        self._bounds, self._vertices = np.append(0, np.cumsum(sizes)), vertices

    def __len__(self) -> int:
        return len(self._bounds) - 1

    @overload
    def __getitem__(self, index: int) -> list[int]: ...

    @overload
    def __getitem__(self, index: slice) -> list[list[int]]: ...

    def __getitem__(self, index: int | slice) -> list[int] | list[list[int]]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        face = range(len(self))[index]
        vertices: list[int] = self._vertices[self._bounds[face] : self._bounds[face + 1]].tolist()
        return vertices

    def __iter__(self) -> Iterator[list[int]]:
        vertices = self._vertices.tolist()
        return (vertices[start:stop] for start, stop in itertools.pairwise(self._bounds.tolist()))

    def tolist(self) -> list[list[int]]:
        return list(self)

    def __repr__(self) -> str:
        return f"<{len(self):,} polygons>"


def listed_faces(sizes: Ints, vertices: Ints) -> Ints | Polygons:
    is_uniform = (sizes == sizes[0]).all()
    return vertices.reshape(len(sizes), -1) if is_uniform else Polygons(sizes, vertices)


def checked_topology(faces: Any, vertex_count: int) -> Topology:
    try:
        if isinstance(faces, np.ndarray) and faces.ndim == 2:
            sizes, vertices = np.full(len(faces), faces.shape[1]), faces.ravel()
        else:
            listed = list(faces)
            sizes = np.fromiter(map(len, listed), np.int64)
            vertices = np.array(list(itertools.chain.from_iterable(listed)))
        if len(vertices) and (vertices.dtype.kind not in "iu" or vertices.ndim != 1):
            raise TypeError(vertices.dtype)
    except (TypeError, ValueError):
        raise SubdivisionError(
            "The faces are not lists of vertex numbers; give them as [[0, 1, 2, 3], …]."
        ) from None
    if not len(sizes):
        raise SubdivisionError("There are no faces; give some, or use limit_curve for a line.")
    owners, vertices = run_of_each(sizes), vertices.astype(np.int64)
    uses = np.sort(owners * vertex_count + vertices.clip(0, max(vertex_count - 1, 0)))
    for at_fault, cause in (
        (np.flatnonzero(sizes < 3), "has fewer than three vertices; add some or delete it"),
        (
            owners[(vertices < 0) | (vertices >= vertex_count)],
            f"names a vertex that is not among the {vertex_count:,}; count from 0",
        ),
        (uses[1:][np.diff(uses) == 0] // max(vertex_count, 1), "has a vertex twice; split it"),
    ):
        if len(at_fault):
            raise SubdivisionError(f"Face {at_fault[0]} {cause}.")
    return Topology.from_corners(sizes, vertices, np.empty((0, 2), np.int64), vertex_count)


def checked_creases(creases: Creases | None, mesh: Topology) -> tuple[Floats, Floats]:
    """The crease of every edge and of every vertex."""
    of_edges, of_vertices = np.zeros(len(mesh.edges)), np.zeros(mesh.vertex_count)
    if creases is not None and not isinstance(creases, Mapping):
        raise SubdivisionError("creases is not a dict; give one such as {(0, 1): 0.5, 7: 1}.")
    pairs: dict[int, float] = {}
    for key, value in (creases or {}).items():
        ends = tuple(key) if isinstance(key, tuple | frozenset) else (key,)
        is_known = (
            isinstance(v, numbers.Integral) and 0 <= int(v) < mesh.vertex_count for v in ends
        )
        if len(ends) not in (1, 2) or not all(is_known):
            raise SubdivisionError(f"creases names {key!r:.40}; give a vertex or a pair of them.")
        if not isinstance(value, numbers.Real) or not 0 <= value <= 1:
            raise SubdivisionError(f"The crease at {key} is {value!r:.40}; give 0 to 1.")
        if len(ends) == 1:
            of_vertices[ends] = value
        else:
            pairs[int(min(ends)) * mesh.vertex_count + int(max(ends))] = value
    if pairs:
        keys, wanted = np.sort(mesh.edges) @ [mesh.vertex_count, 1], np.array(list(pairs))
        order = np.argsort(keys)
        edges = order.take(np.searchsorted(keys[order], wanted), mode="clip")
        if len(missing := wanted[keys[edges] != wanted]):
            pair = divmod(int(missing[0]), mesh.vertex_count)
            raise SubdivisionError(f"creases names {pair}, but no edge joins these vertices.")
        of_edges[edges] = list(pairs.values())
    return of_edges, of_vertices
