"""The directions of a mesh's faces, and the angles between them."""

import numpy as np

from .._arrays import Floats
from .topology import Topology

# A face's normal fades out as its area falls below this share of its mean edge squared.
SLIVER = 1e-4


def face_normals(mesh: Topology, points: Floats) -> Floats:
    """Of unit length, except on faces without area, whose direction is only rounding."""
    corners = points[mesh.corner_vertices]
    corners = corners - corners[mesh.face_starts][mesh.corner_faces]
    onward = corners[mesh.next_corners]
    spanned = np.add.reduceat(np.cross(corners, onward), mesh.face_starts) / 2
    mean_edge = mesh.face_means(np.linalg.norm(onward - corners, axis=1, keepdims=True))
    return unit(spanned, SLIVER * mean_edge**2)


def unit(vectors: Floats, fading: Floats | float = 0.0) -> Floats:
    lengths = np.hypot(np.linalg.norm(vectors, axis=-1, keepdims=True), fading)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def edge_angles(mesh: Topology, points: Floats) -> Floats:
    """By how much the surface turns across each edge, in radians. Zero unless two faces meet."""
    corners = np.flatnonzero(mesh.twin_corners >= 0)
    normals, edges = face_normals(mesh, points), mesh.corner_edges[corners]
    one, other = (
        normals[mesh.corner_faces[each]] for each in (corners, mesh.twin_corners[corners])
    )
    other *= np.where(mesh.is_seamless[edges], 1, -1)[:, None]
    angles = np.zeros(len(mesh.edges))
    angles[edges] = np.arctan2(
        np.linalg.norm(np.cross(one, other), axis=1), (one * other).sum(axis=1)
    )
    return angles
