"""The public function for meshes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints
from .._refine.validation import (
    DEFAULT_MAX_POINTS,
    checked_fit,
    checked_points,
    chosen_points,
    limit_sampling,
    require_size,
)
from .._schemes.families import DEFAULT_PRESET
from .._schemes.lookup import SchemeLike
from .._smoothness.continuity import require_convergence
from .face_lists import Creases, checked_creases, checked_topology, listed_faces
from .part import Recipe, checked_caps
from .refined_mesh import MeshStructure, RefinedMesh


def limit_mesh(
    vertices: ArrayLike,
    faces: Iterable[Sequence[int]] | Ints,
    scheme: SchemeLike = DEFAULT_PRESET,
    resolution: int = 4,
    *,
    creases: Creases | None = None,
    pins: ArrayLike | None = None,
    pass_through: bool = False,
    fit: float = 0.0,
    caps: str = "ALL",
    as_cage: bool = False,
    max_points: int = DEFAULT_MAX_POINTS,
) -> tuple[Floats, Ints | Sequence[Sequence[int]]]:
    """The limit surface of any polygon mesh.

    Where the mesh is a grid this is the scheme's own surface. Near poles, triangles, n-gons and
    creases it blends into the Catmull–Clark surface of a cage that is fitted to the scheme.

    Parameters
    ----------
    vertices : array_like, shape (n, d)
        Positions, with any number of coordinates. Vertices that no face uses are kept.
    faces : sequence of sequences of int
        Polygons of any size. The mesh may be open, and need not be manifold.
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
        Go through all vertices. The same as ``fit=1``.
    fit : float, optional
        From 0, the scheme's own shape, to 1, through all vertices.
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
    sampling = limit_sampling(scheme, resolution)
    require_convergence(sampling.scheme)
    points, is_bare = checked_points(vertices, axes=1)
    mesh = checked_topology(faces, len(points))
    edge_creases, vertex_creases = checked_creases(creases, mesh)
    recipe = Recipe(
        sampling,
        sampling,
        pins=chosen_points(pins, (len(points),), "pins"),
        corners=np.zeros(len(points), bool),
        creases=np.zeros(len(mesh.edges), bool),
        fit=max(checked_fit(fit), float(bool(pass_through))),
        caps=checked_caps(caps),
        edge_creases=edge_creases,
        vertex_creases=vertex_creases,
        as_cage=bool(as_cage),
    )
    refined = RefinedMesh(MeshStructure(mesh, points if points.shape[1] == 3 else None), recipe)
    require_size(refined.vertex_count, max_points, points.shape[1])
    result = refined.refine(points)
    return result[:, 0] if is_bare else result, listed_faces(*refined.faces())
