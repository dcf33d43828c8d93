"""The surface of a cage: Catmull–Clark, moved onto its targets, and blended into the scheme."""

import numpy as np

from ..._arrays import Bools, Floats
from .blend import ease, eased_patches
from .cage import Cage, Fitted
from .catmull_clark import limit_of_loose_edges, limit_patches
from .patches import Patches


def rounded_resolution(resolution: int) -> int:
    """Catmull–Clark steps only double the samples."""
    return 1 << (resolution - 1).bit_length()


def surface_of(cage: Cage, patches: Patches, points: Floats, resolution: int) -> Floats:
    """One row for each sample, at a resolution that is a power of two from 2."""
    mesh, size, origin = cage.mesh, resolution // 2, points[0]
    # Measured from one of the points, so that a far-off model loses no digits.
    fitted = cage.fitted(points - origin)
    is_own = cage.tensor.is_own
    own_corners = mesh.count_by_face(is_own)
    is_near_poles = own_corners < mesh.face_sizes
    surface, wires, vertices = _near_poles(cage, fitted, is_near_poles, resolution)
    if own_corners.any():
        near_poles, is_near = surface, is_near_poles[mesh.corner_faces]
        is_blended = is_near & (own_corners > 0)[mesh.corner_faces]
        far, blended = np.flatnonzero(~is_near), np.flatnonzero(is_blended)
        own = cage.tensor.on_patches(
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
    cage: Cage, fitted: Fitted, is_wanted: Bools, resolution: int
) -> tuple[Floats, Floats, Floats]:
    """Catmull–Clark, moved onto its targets: on the wanted faces, loose edges and vertices."""
    mesh, size, relaxed = cage.mesh, resolution // 2, cage.relaxed(fitted)
    corners, loose = (
        np.flatnonzero(is_wanted[mesh.corner_faces]),
        mesh.edges[mesh.faces_at_edge == 0].T,
    )
    surface = limit_patches(mesh, cage.sharpness, relaxed, size.bit_length(), is_wanted)
    wires, guessed = limit_of_loose_edges(mesh, relaxed, resolution), cage.limit(relaxed)
    reached = guessed.copy()
    reached[loose], reached[mesh.corner_vertices[corners]] = wires[[0, -1]], surface[0, 0]
    # Beside a partial crease `limit` is a guess. Only a pin needs that made good; elsewhere the
    # targets were found with the same guess, and the two errors cancel.
    gaps = (
        fitted.targets - guessed + np.where(cage.pins, 1, cage.fit)[:, None] * (guessed - reached)
    )
    surface += eased_patches(mesh, gaps, size, corners)
    eased = ease(np.linspace(0, 1, resolution + 1))[:, None, None]
    wires += (1 - eased) * gaps[loose[0]] + eased * gaps[loose[1]]
    return surface, wires, reached + gaps
