"""UVs that follow the surface of a grid, at any resolution and wherever its seams run."""

import numpy as np

from .._arrays import Bools, Floats, Ints, place_in_run
from .._refine.basis import reach_of
from .part import Recipe
from .polygon.blend import ease
from .polygon.cage import Cage
from .polygon.creases import sharpness_of
from .polygon.tensor import widened
from .polygon.uv_layout import is_even, is_joined, uv_layout
from .topology import Topology

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float64)


def places_in_faces(mesh: Topology) -> Floats:
    """For each corner of a quad, where it lies in the unit square."""
    return np.asarray(_SQUARE[place_in_run(mesh.face_sizes) % 4])


def uv_shifts(mesh: Topology, uvs: Floats, is_cut: Bools, recipe: Recipe) -> Floats | None:
    """What to add to linear UVs, or None for nothing. Axes are U, V, face, coordinate.

    The edges `is_cut` count as seams. The shift fades out towards the bends of an island's
    outline, towards caps and poles, and where seams keep the layout from being a grid.
    """
    at_others = mesh.face_sizes[mesh.corner_faces] != 4
    is_cut = is_cut | (np.bincount(mesh.corner_edges, at_others, len(mesh.edges)) > 0)
    joined = is_joined(mesh, uvs) & ~is_cut[mesh.corner_edges]
    if is_even(mesh, uvs, joined):
        return None
    layout, scheme = uv_layout(mesh, uvs, joined), recipe.along_u.scheme
    flat = layout.mesh
    plain = sharpness_of(flat, np.zeros(len(flat.edges)), np.zeros(flat.vertex_count))
    cage = Cage(flat, plain, scheme, recipe.pins[layout.vertices], recipe.fit)
    is_held = widened(flat, layout.turns, reach_of(scheme) - 1) & layout.is_on_border
    is_held |= mesh.vertices_of_faces(mesh.face_sizes != 4)[layout.vertices]

    t = np.linspace(0, 1, recipe.along_u.per_span + 1)
    corners = np.minimum(mesh.face_starts + np.arange(4)[:, None], len(uvs) - 1)
    shares = np.where(cage.tensor.is_own & ~is_held, 1.0, 0.0)[flat.corner_vertices[corners], None]
    shares[:, mesh.face_sizes != 4] = 0
    smooth = cage.tensor.on_patches(cage.fitted(layout.points).control, mesh.face_starts, t)
    return _bilinear(shares, ease(t)) * (smooth - _bilinear(uvs[corners], t))


def shifts_at(shifts: Floats, faces: Ints, places: Floats) -> Floats:
    """Between the samples, where steps of a shifted scheme put their points, linearly."""
    last = len(shifts) - 1
    scaled = places.clip(0, 1).T * last
    low = np.minimum(np.floor(scaled + 1e-6).astype(np.int64), last - 1)
    (u, v), (across, up) = low, (scaled - low)[:, :, None]
    lower, upper = (
        (1 - across) * shifts[u, row, faces] + across * shifts[u + 1, row, faces]
        for row in (v, v + 1)
    )
    return np.asarray((1 - up) * lower + up * upper)


def _bilinear(at_corners: Floats, t: Floats) -> Floats:
    weights = [np.outer(t if u else 1 - t, t if v else 1 - t) for u, v in _SQUARE]
    return np.tensordot(np.stack(weights, axis=-1), at_corners, axes=1)
