"""The public function for meshes, with faces and creases as callers write them."""

from __future__ import annotations

import itertools
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints, run_of_each
from .._errors import SubdivisionError
from .._refine.options import Options
from .._refine.validation import (
    DEFAULT_MAX_POINTS,
    checked_fit,
    checked_points,
    checked_shares,
    chosen_points,
    require_size,
)
from .._schemes.families import DEFAULT_PRESET
from .._schemes.lookup import SchemeLike, as_scheme
from .net import MeshNet
from .refined_mesh import RefinedMesh
from .topology import Topology

Creases = Mapping[Any, float]


class FaceList(Sequence[list[int]]):
    """Faces of several sizes: a sequence of lists of vertex numbers, held as two flat arrays."""

    def __init__(self, sizes: Ints, vertices: Ints) -> None:
        self._bounds, self._vertices = np.append(0, np.cumsum(sizes)), vertices

    def __len__(self) -> int:
        return len(self._bounds) - 1

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        face = range(len(self))[index]
        return self._vertices[self._bounds[face] : self._bounds[face + 1]].tolist()

    def __iter__(self) -> Iterator[list[int]]:
        vertices = self._vertices.tolist()
        return (vertices[start:stop] for start, stop in itertools.pairwise(self._bounds.tolist()))

    def tolist(self) -> list[list[int]]:
        return list(self)

    def __repr__(self) -> str:
        return f"<{len(self):,} polygons>"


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


def checked_mesh(
    points: Floats,
    faces: Any,
    options: Options,
    creases: Creases | None,
    pins: ArrayLike | None,
    fit: Any,
) -> RefinedMesh:
    mesh = checked_topology(faces, len(points))
    edge_creases, vertex_creases = checked_creases(creases, mesh)
    pins, no_loops = chosen_points(pins, (len(points),), "pins"), np.zeros(len(mesh.edges), bool)
    net = MeshNet(points, mesh, pins, np.zeros(len(points)), edge_creases, vertex_creases, no_loops)
    if options.fit_by == "FACES" and points.shape[1] > 3:
        raise SubdivisionError(
            f"Fit by faces needs points in space, and these have {points.shape[1]} coordinates; "
            "give three, or fit by points."
        )
    if isinstance(fit, list | tuple | np.ndarray):
        if options.fit_by != "FACES":
            raise SubdivisionError(
                'A fit for each vertex needs fit_by="FACES"; or give one number.'
            )
        net, fit = replace(net, fit_weights=checked_shares(fit, len(points), "fit")), 1.0
    return RefinedMesh(net, replace(options, fit=checked_fit(fit)))


def limit_mesh(
    vertices: ArrayLike,
    faces: Iterable[Sequence[int]] | Ints,
    scheme: SchemeLike = DEFAULT_PRESET,
    resolution: int = 4,
    *,
    creases: Creases | None = None,
    pins: ArrayLike | None = None,
    pass_through: bool = False,
    fit: ArrayLike = 0.0,
    caps: str = "ALL",
    as_cage: bool = False,
    max_points: int = DEFAULT_MAX_POINTS,
    fit_by: str = "POINTS",
) -> tuple[Floats, Ints | Sequence[Sequence[int]]]:
    """The limit surface of any polygon mesh.

    Where the mesh is a grid this is the scheme's own surface. Near poles, triangles, n-gons and
    creases it blends into the Catmull–Clark surface of a cage that is fitted to the scheme.

    Parameters
    ----------
    vertices : array_like, shape (n, d)
        Positions, with any number of coordinates. Vertices that no face uses are kept.
    faces : sequence of sequences of int
        Faces of any size. The mesh may be open, and need not be manifold.
    scheme : Scheme or str, optional
        A scheme, or the name of a preset or family.
    resolution : int, optional
        Samples an edge. Islands that are not grids round it up to a power of two.
    creases : dict, optional
        Strengths from 0 to 1, as in Blender. A key is a pair of vertices for the edge between
        them, or one vertex.
    pins : array_like, optional
        The vertices that the surface goes through, as numbers or as a mask.
    pass_through : bool, optional
        Go through all vertices, in place of any fit.
    fit : float or array_like, optional
        From 0, the scheme's own shape, to 1. By faces, it may be one number for each vertex.
    fit_by : {"POINTS", "FACES"}, optional
        By points, a fit of 1 goes through all vertices, and folds the surface beside support
        loops. By faces, round parts get their true size and flat parts stay flat.
    caps : {"ALL", "AUTO", "NONE"}, optional
        Which closed tubes keep crisp rims and round poles. With "ALL" a box counts as one and
        becomes a cylinder. "AUTO" leaves out tubes closed by quads, so a cube becomes a ball.
    as_cage : bool, optional
        Keep the faces and only move the vertices, so that their Catmull–Clark surface comes close
        to this one.
    max_points : int, optional
        A result with more vertices is refused.

    Returns
    -------
    vertices : ndarray, shape (m, d)
    faces : ndarray or sequence of lists
        An array with a row for each face if all have one size, as they do unless `caps` keeps a
        cap or a pole. Either kind has ``tolist()``.

    Raises
    ------
    SubdivisionError
        If the input is malformed, the scheme diverges, or the result would be too large.

    Examples
    --------
    >>> corners = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
    >>> sides = [(0, 1, 2), (0, 2, 3), (0, 3, 1), (1, 3, 2)]
    >>> points, quads = limit_mesh(corners, sides, resolution=8, pins=[0], caps="NONE")
    >>> points.shape, quads.shape, points[0].round(9).tolist()
    ((194, 3), (192, 4), [1.0, 1.0, 1.0])
    """
    points, is_bare = checked_points(vertices, axes=1)
    options = Options(
        as_scheme(scheme),
        resolution,
        fit_by=fit_by,
        pass_through=bool(pass_through),
        caps=caps,
        as_cage=bool(as_cage),
    )
    refined = checked_mesh(points, faces, options, creases, pins, fit)
    require_size(refined.vertex_count, max_points, points.shape[1])
    result = refined.refine(points)
    sizes, corners = refined.faces()
    is_uniform = (sizes == sizes[0]).all()
    listed = corners.reshape(len(sizes), -1) if is_uniform else FaceList(sizes, corners)
    return result[:, 0] if is_bare else result, listed
