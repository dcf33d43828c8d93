"""A UV map as a flat mesh of its own, which the scheme then treats as it treats the model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._arrays import Bools, Floats, Ints, connected_components, sums_by_key
from ..topology import Topology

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
    def is_on_border(self) -> Bools:
        return self.mesh.vertices_of_edges(self.mesh.faces_at_edge == 1)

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
