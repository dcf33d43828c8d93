"""Values at the vertices, spread across the faces: linearly, or with two continuous derivatives."""

import numpy as np

from ..._arrays import Data, Floats, Ints
from ..topology import Topology


def ease(t: Floats) -> Floats:
    """From 0 to 1, with slope and curvature zero at both ends."""
    return t**3 * (10 + t * (6 * t - 15))


def linear_patches(mesh: Topology, at_corners: Data, size: int) -> Data:
    """Bilinear between a corner, the middles of its two edges and the centre of its face."""
    onward, back, centre = _offsets(mesh, at_corners)
    t = np.linspace(0, 1, size + 1, dtype=at_corners.dtype)
    u, v = t[:, None, None, None], t[:, None, None]
    result: Data = u * (onward / 2 + v * (centre - onward / 2 - back / 2))
    result += at_corners + v * back / 2
    return result


def eased_patches(mesh: Topology, at_vertices: Floats, size: int, corners: Ints) -> Floats:
    """Eased along each edge, and flat across it, so that neighbouring faces agree."""
    every = at_vertices.take(mesh.corner_vertices, axis=0)
    at_corners, onward, back, centre = (
        each.take(corners, axis=0) for each in (every, *_offsets(mesh, every))
    )
    half, whole = (ease(np.linspace(0, end, size + 1)) for end in (0.5, 1))
    one = np.ones_like(half)
    # A quad is eased from side to side. Any other face is eased from its edges to its centre.
    is_quad = (mesh.face_sizes == 4)[mesh.corner_faces[corners], None]
    terms = (
        (one, one, at_corners),
        (half, one, onward),
        (one, half, back),
        (half, half, is_quad * (4 * centre - 2 * (onward + back))),
        (half, whole, ~is_quad * -onward),
        (whole, half, ~is_quad * -back),
        (whole, whole, ~is_quad * centre),
    )
    weights = np.stack([np.outer(u, v) for u, v, _ in terms], axis=-1)
    return np.tensordot(weights, np.stack([values for _, _, values in terms]), axes=1)


def _offsets(mesh: Topology, at_corners: Data) -> tuple[Data, Data, Data]:
    """From each corner to the next, to the one before, and to the mean of its face."""
    means = mesh.face_means(at_corners)[mesh.corner_faces].astype(at_corners.dtype)
    onward, back = at_corners[mesh.next_corners], at_corners[mesh.previous_corners]
    return onward - at_corners, back - at_corners, means - at_corners
