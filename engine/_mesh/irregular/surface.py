"""The surface of a cage: Catmull–Clark, moved onto its targets, and blended into the scheme."""

import numpy as np

from ..._arrays import Bools, Data, Floats, Ints
from ..topology import Topology
from .cage import Fitted, Stencils
from .catmull_clark import limit_of_loose_edges, limit_patches
from .patches import Patches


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


def rounded_resolution(resolution: int) -> int:
    """Catmull–Clark steps only double the samples."""
    return 1 << (resolution - 1).bit_length()


def surface_of(stencils: Stencils, patches: Patches, points: Floats, resolution: int) -> Floats:
    """One row for each sample, at a resolution that is a power of two from 2."""
    mesh, size, origin = stencils.mesh, resolution // 2, points[0]
    # Measured from one of the points, so that a far-off model loses no digits.
    fitted = stencils.fitted(points - origin)
    is_own = stencils.tensor.is_own
    own_corners = mesh.count_by_face(is_own)
    is_near_poles = own_corners < mesh.face_sizes
    surface, wires, vertices = _near_poles(stencils, fitted, is_near_poles, resolution)
    if own_corners.any():
        near_poles, is_near = surface, is_near_poles[mesh.corner_faces]
        is_blended = is_near & (own_corners > 0)[mesh.corner_faces]
        far, blended = np.flatnonzero(~is_near), np.flatnonzero(is_blended)
        own = stencils.tensor.on_patches(
            fitted.control, np.append(blended, far), np.arange(size + 1) / resolution
        )
        shares = eased_patches(mesh, np.where(is_own[:, None], 1.0, 0.0), size, blended)
        among = is_blended[is_near]
        near_poles[:, :, among] += shares * (own[:, :, : len(blended)] - near_poles[:, :, among])
        surface = np.empty((size + 1, size + 1, len(is_near), points.shape[1]))
        surface[:, :, is_near], surface[:, :, far] = near_poles, own[:, :, len(blended) :]
    result = patches.by_sample(surface, wires, vertices)
    result += origin
    return result


def _near_poles(
    stencils: Stencils, fitted: Fitted, is_wanted: Bools, resolution: int
) -> tuple[Floats, Floats, Floats]:
    """Catmull–Clark, moved onto its targets: on the wanted faces, loose edges and vertices."""
    mesh, size, relaxed = stencils.mesh, resolution // 2, stencils.relaxed(fitted)
    corners, loose = (
        np.flatnonzero(is_wanted[mesh.corner_faces]),
        mesh.edges[mesh.faces_at_edge == 0].T,
    )
    surface = limit_patches(mesh, stencils.creases, relaxed, size.bit_length(), is_wanted)
    wires, guessed = limit_of_loose_edges(mesh, relaxed, resolution), stencils.limit(relaxed)
    reached = guessed.copy()
    reached[loose], reached[mesh.corner_vertices[corners]] = wires[[0, -1]], surface[0, 0]
    # Beside a partial crease `limit` is a guess. Only a pin needs that made good; elsewhere the
    # targets were found with the same guess, and the two errors cancel.
    gaps = (
        fitted.targets
        - guessed
        + np.where(stencils.pins, 1, stencils.fit)[:, None] * (guessed - reached)
    )
    surface += eased_patches(mesh, gaps, size, corners)
    eased = ease(np.linspace(0, 1, resolution + 1))[:, None, None]
    wires += (1 - eased) * gaps[loose[0]] + eased * gaps[loose[1]]
    return surface, wires, reached + gaps
