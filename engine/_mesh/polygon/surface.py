"""The surface of a cage: Catmull–Clark, moved onto its targets, and blended into the scheme."""

import numpy as np

from ..._arrays import Floats
from .blend import ease, eased_patches
from .cage import Cage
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
    relaxed = cage.relaxed(fitted)
    surface = limit_patches(patches, cage.sharpness, relaxed, size.bit_length())
    wires = limit_of_loose_edges(mesh, relaxed, resolution)
    loose = mesh.edges[mesh.faces_at_edge == 0].T
    reached = relaxed.copy()
    reached[loose], reached[mesh.corner_vertices] = wires[[0, -1]], surface[0, 0]
    # Beside a partial crease `limit` is a guess. Only a pin needs that made good; elsewhere the
    # targets were found with the same guess, and the two errors cancel.
    guessed = cage.limit(relaxed)
    gaps = (
        fitted.targets - guessed + np.where(cage.pins, 1, cage.fit)[:, None] * (guessed - reached)
    )
    surface += eased_patches(mesh, gaps[mesh.corner_vertices], size)
    eased = ease(np.linspace(0, 1, resolution + 1))[:, None, None]
    wires += (1 - eased) * gaps[loose[0]] + eased * gaps[loose[1]]

    is_own = cage.tensor.is_own
    corners = np.flatnonzero((mesh.count_by_face(is_own) > 0)[mesh.corner_faces])
    if len(corners):
        shares = eased_patches(mesh, np.where(is_own[mesh.corner_vertices, None], 1.0, 0.0), size)[
            :, :, corners
        ]
        own = cage.tensor.on_patches(fitted.control, corners, np.arange(size + 1) / resolution)
        own *= shares
        own += (1 - shares) * surface[:, :, corners]
        surface[:, :, corners] = own
    result = patches.by_sample(surface, wires, reached + gaps)
    result += origin
    return result
