"""Fit by faces: moving the cage so that the surface comes back out to the model's faces.

Each face moves parallel to itself, by the least that any of its corners has sunk. So a face with a
corner on a flat part stays, and the walls of a cylinder all move alike. Dragging each sample onto
its vertex would not do: beside a support loop most of that gap lies along the surface, and the
cage's rows would cross.

A border is fitted as a curve, from its own points alone, so that a mirror seam stays in its plane.
Its edges then take the part of the faces, and move across their own direction.
"""

from collections.abc import Callable

import numpy as np

from .._arrays import Floats, sums_by_key
from .topology import Topology, face_normals, unit

FIT_ROUNDS = 4
# Keeps a vertex from sliding far where its faces are nearly parallel, and so ask for little.
DAMPING = 0.1
# Added to squared lengths, so that an edge without length ties its ends together.
SHORTEST_SQUARED = 1e-24


def moves_by_faces(
    mesh: Topology, points: Floats, surface_at: Callable[[Floats], Floats]
) -> Floats:
    """How far each vertex moves at Fit 1. `surface_at` takes a cage to its surface's vertices."""
    width = points.shape[1]
    # A flat model lies in space, and a far-off one would lose digits.
    points = np.pad(points - points[0], ((0, 0), (0, 3 - width)))
    is_border = mesh.faces_at_edge == 1
    on_border, ends = mesh.vertices_of_edges(is_border), mesh.edges[is_border].T
    normals = face_normals(mesh, points)
    tangents = unit(points[ends[1]] - points[ends[0]])

    def mean_around(of_faces: Floats, of_border: Floats) -> Floats:
        inner = _means(mesh.corner_vertices, of_faces[mesh.corner_faces], len(points))
        outer = _means(ends.ravel(), np.concatenate([of_border, of_border]), len(points))
        return np.where(on_border[:, None], outer, inner)

    # `demanded` takes a vertex's move to the part of it that its faces, on average, can feel.
    across_border = np.eye(3).ravel() - _outer(tangents)
    demanded = mean_around(_outer(normals), across_border).reshape(-1, 3, 3)
    inverse = np.linalg.solve(demanded @ demanded + DAMPING**2 * np.eye(3), demanded)

    riding = _riding(mesh, points)
    moves, face_offsets, border_offsets = np.zeros_like(points), 0 * normals, 0 * tangents
    for _ in range(FIT_ROUNDS):
        sunk = points - surface_at(points + moves)
        face_offsets += _least_of_faces(mesh, sunk, normals)
        border_offsets += _least_of_edges(sunk[ends], tangents)
        carried = riding(moves)
        missing = mean_around(face_offsets, border_offsets) - _times(demanded, carried)
        moves = carried + _times(inverse, missing)
    return np.asarray(moves[:, :width] * (mesh.faces_at_vertex > 0)[:, None])


def _least_of_faces(mesh: Topology, sunk: Floats, normals: Floats) -> Floats:
    """Along each normal, the depth of the corner that has sunk least. None if they disagree."""
    depths = _dot(sunk[mesh.corner_vertices], normals[mesh.corner_faces])
    lowest, highest = (each.reduceat(depths, mesh.face_starts) for each in (np.minimum, np.maximum))
    return np.asarray(np.clip(0, lowest, highest) * normals)


def _least_of_edges(sunk: Floats, tangents: Floats) -> Floats:
    """The same across each border edge, in the direction that its two ends agree on."""
    across = sunk - _dot(sunk, tangents) * tangents
    direction = unit(across.sum(axis=0))
    return np.asarray(_dot(across, direction).min(axis=0).clip(min=0) * direction)


def _riding(mesh: Topology, points: Floats) -> Callable[[Floats], Floats]:
    """Halfway to the neighbours' moves, the near ones first: a support loop follows its edge."""
    own, other = mesh.edges.ravel(), mesh.edges[:, ::-1].ravel()
    is_border = mesh.faces_at_edge == 1
    is_followed = np.repeat(is_border, 2) | ~mesh.vertices_of_edges(is_border)[own]
    along = points[other] - points[own]
    weights = is_followed[:, None] / (_dot(along, along) + SHORTEST_SQUARED)
    weights /= sums_by_key(own, weights, len(points))[own]
    return lambda moves: (moves + sums_by_key(own, weights * moves[other], len(moves))) / 2


def _means(owners: np.ndarray, values: Floats, count: int) -> Floats:
    sums = sums_by_key(owners, values, count)
    return sums / np.maximum(np.bincount(owners, minlength=count), 1)[:, None]


def _dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i", one, other)[..., None])


def _outer(vectors: Floats) -> Floats:
    return (vectors[:, :, None] * vectors[:, None]).reshape(-1, 9)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("nij,nj->ni", matrices, vectors))
