"""UVs that follow the surface: a UV map is a flat mesh, which the scheme treats as the model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, connected_components, place_in_run, sums_by_key
from .._refine.options import Options
from .._refine.table import reach_of
from .irregular.cage import Stencils, crease_steps
from .irregular.patches import ease
from .irregular.tensor import widened
from .net import MeshNet
from .topology import Topology

# UVs this near are the same, and a border that turns by less than this angle is straight.
SAME_UV, STRAIGHT = 1e-5, 2e-3


@dataclass(frozen=True, eq=False)
class UVLayout:
    """`mesh` has the model's faces and corners. `vertices` and `edges` lead back to the model."""

    mesh: Topology
    points: Floats
    vertices: Ints
    edges: Ints

    @cached_property
    def turns(self) -> Bools:
        """Where an island's outline bends. Along a straight run, UVs may slide and it stays put."""
        ends = self.mesh.edges[self.mesh.faces_at_edge == 1]
        along = self.points[ends[:, ::-1].ravel()] - self.points[ends.ravel()]
        along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-300)
        bends = np.linalg.norm(sums_by_key(ends.ravel(), along, len(self.points)), axis=1)
        return np.asarray((bends > STRAIGHT) & (self.mesh.faces_at_vertex > 1))


def is_joined(mesh: Topology, uvs: Floats) -> Bools:
    """For each corner, whether the UVs run on across its edge."""
    gaps = np.abs(uvs - uvs[mesh.next_corners[mesh.twin_corners]]).max(axis=1)
    is_torn = np.bincount(mesh.corner_edges, gaps > SAME_UV, len(mesh.edges)) > 0
    return np.asarray((mesh.is_seamless & ~is_torn)[mesh.corner_edges])


def is_even(mesh: Topology, uvs: Floats, joined: Bools) -> bool:
    """Whether quads' UVs go on in equal steps across every edge, so that no scheme moves them."""
    beyond = mesh.next_corners[mesh.next_corners[mesh.twin_corners]]
    bends = uvs[mesh.previous_corners] + uvs[beyond] - 2 * uvs
    return bool(np.abs(bends[joined]).max(initial=0) <= SAME_UV)


def uv_layout(mesh: Topology, uvs: Floats, joined: Bools) -> UVLayout:
    corners = np.arange(len(uvs))
    links = np.stack([corners, mesh.next_corners[mesh.twin_corners]], axis=1)[joined]
    vertices = connected_components(len(uvs), links)
    one_corner = np.unique(vertices, return_index=True)[1]
    keys = np.where(joined, np.minimum(corners, mesh.twin_corners), corners)
    leading, edges = np.unique(keys, return_inverse=True)
    ends = np.stack([vertices[leading], vertices[mesh.next_corners[leading]]], axis=1)
    flat = Topology(len(one_corner), ends, mesh.face_sizes, vertices, edges)
    return UVLayout(
        flat, uvs[one_corner], mesh.corner_vertices[one_corner], mesh.corner_edges[leading]
    )


_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float64)


def places_in_faces(mesh: Topology) -> Floats:
    """For each corner of a quad, where it lies in the unit square."""
    return np.asarray(_SQUARE[place_in_run(mesh.face_sizes) % 4])


def uv_shifts(net: MeshNet, uvs: Floats, is_cut: Bools, options: Options) -> Floats | None:
    """What to add to linear UVs, or None for nothing. Axes are U, V, face, coordinate.

    The edges `is_cut` count as seams. The shift fades out towards the bends of an island's
    outline, towards caps and poles, and where seams keep the layout from being a grid.
    """
    mesh = net.topology
    at_others = mesh.face_sizes[mesh.corner_faces] != 4
    is_cut = is_cut | (np.bincount(mesh.corner_edges, at_others, len(mesh.edges)) > 0)
    joined = is_joined(mesh, uvs) & ~is_cut[mesh.corner_edges]
    if is_even(mesh, uvs, joined):
        return None
    layout, scheme = uv_layout(mesh, uvs, joined), options.along_u.scheme
    flat = layout.mesh
    plain = crease_steps(flat, np.zeros(len(flat.edges)), np.zeros(flat.vertex_count))
    stencils = Stencils(flat, plain, scheme, net.pins[layout.vertices], options.point_fit)
    is_on_border = flat.vertices_of_edges(flat.faces_at_edge == 1)
    is_held = widened(flat, layout.turns, reach_of(scheme) - 1) & is_on_border
    is_held |= mesh.vertices_of_faces(mesh.face_sizes != 4)[layout.vertices]

    t = np.linspace(0, 1, options.along_u.per_span + 1)
    corners = np.minimum(mesh.face_starts + np.arange(4)[:, None], len(uvs) - 1)
    shares = np.where(stencils.tensor.is_own & ~is_held, 1.0, 0.0)[
        flat.corner_vertices[corners], None
    ]
    shares[:, mesh.face_sizes != 4] = 0
    smooth = stencils.tensor.on_patches(stencils.fitted(layout.points).control, mesh.face_starts, t)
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
