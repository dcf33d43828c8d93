"""A mesh joined to its mirror image, as Blender's Mirror modifier hands it on."""

from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints
from .topology import Topology


class Mirrored(NamedTuple):
    """The old elements come first. The sources name the old one behind each."""

    mesh: Topology
    positions: Floats
    vertex_sources: Ints
    edge_sources: Ints


def mirrored(mesh: Topology, positions: Floats, reflection: Floats, merge: float) -> Mirrored:
    """`reflection` is a 4 × 4 matrix. A vertex nearer than `merge` to its image is joined to it."""
    images = positions @ reflection[:3, :3].T + reflection[:3, 3]
    is_apart = np.linalg.norm(images - positions, axis=1) >= merge
    is_new_edge = is_apart[mesh.edges].any(axis=1)
    is_new_face = mesh.count_by_face(is_apart) > 0
    vertex_images, edge_images = _numbers_of_images(is_apart), _numbers_of_images(is_new_edge)
    # An image is wound the other way, so each corner takes the edge that arrived at it.
    corners = np.flatnonzero(is_new_face[mesh.corner_faces])[::-1]
    arriving = mesh.corner_edges[np.argsort(mesh.next_corners)]
    both = Topology(
        len(positions) + int(is_apart.sum()),
        np.concatenate([mesh.edges, vertex_images[mesh.edges[is_new_edge]]]),
        np.append(mesh.face_sizes, mesh.face_sizes[is_new_face][::-1]),
        np.append(mesh.corner_vertices, vertex_images[mesh.corner_vertices[corners]]),
        np.append(mesh.corner_edges, edge_images[arriving[corners]]),
    )
    own = np.where(is_apart[:, None], positions, (positions + images) / 2)
    sources = (
        np.append(np.arange(len(new)), np.flatnonzero(new)) for new in (is_apart, is_new_edge)
    )
    return Mirrored(both, np.concatenate([own, images[is_apart]]), *sources)


def _numbers_of_images(is_new: Bools) -> Ints:
    return np.where(is_new, len(is_new) + np.cumsum(is_new) - 1, np.arange(len(is_new)))
