"""A mesh's connectivity as flat arrays, laid out as Blender stores it, and its normals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import (
    Bools,
    Data,
    Floats,
    Ints,
    Polylines,
    connected_components,
    run_of_each,
    run_starts,
)


@dataclass(frozen=True, eq=False)
class Topology:
    """A corner is one use of a vertex by a face; its edge leads to the face's next corner."""

    vertex_count: int
    edges: Ints
    face_sizes: Ints
    corner_vertices: Ints
    corner_edges: Ints

    @staticmethod
    def from_corners(
        sizes: Ints, vertices: Ints, loose_edges: Ints, vertex_count: int = 0
    ) -> "Topology":
        """From bare faces: their sizes, and their vertices end to end."""
        pairs = np.concatenate([vertices[Polylines(sizes, sizes > 0).edges], loose_edges])
        count = max(int(pairs.max(initial=-1)) + 1, vertex_count)
        keys = pairs.min(axis=1) * count + pairs.max(axis=1)
        _, first, edge_of_pair = np.unique(keys, return_index=True, return_inverse=True)
        # Edges are numbered as they first appear, so that no direction depends on vertex numbers.
        order = np.argsort(first)
        corner_edges = np.argsort(order)[edge_of_pair[: len(vertices)]]
        return Topology(count, pairs[first[order]], sizes, vertices, corner_edges)

    @staticmethod
    def of_lines(lines: Polylines) -> "Topology":
        nothing = np.empty(0, np.int64)
        return Topology(lines.count, lines.edges, nothing, nothing, nothing)

    @cached_property
    def face_starts(self) -> Ints:
        return run_starts(self.face_sizes)

    @cached_property
    def corner_faces(self) -> Ints:
        return run_of_each(self.face_sizes)

    @cached_property
    def next_corners(self) -> Ints:
        return Polylines(self.face_sizes, self.face_sizes > 0).following

    @cached_property
    def previous_corners(self) -> Ints:
        return Polylines(self.face_sizes, self.face_sizes > 0).preceding

    @cached_property
    def is_seamless(self) -> Bools:
        """The edges between exactly two faces that are wound alike."""
        runs_along = self.edges[self.corner_edges, 0] == self.corner_vertices
        along = np.bincount(self.corner_edges[runs_along], minlength=len(self.edges))
        return np.asarray((self.faces_at_edge == 2) & (along == 1))

    @cached_property
    def faces_at_edge(self) -> Ints:
        return np.bincount(self.corner_edges, minlength=len(self.edges))

    @cached_property
    def faces_at_vertex(self) -> Ints:
        return np.bincount(self.corner_vertices, minlength=self.vertex_count)

    @cached_property
    def edges_at_vertex(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=self.vertex_count)

    @cached_property
    def is_interior(self) -> Bools:
        return (self.faces_at_vertex > 0) & ~self.vertices_of_edges(self.faces_at_edge != 2)

    @cached_property
    def twin_corners(self) -> Ints:
        """The other face's corner on the same edge, or −1 unless exactly two faces meet there."""
        corners = np.arange(len(self.corner_edges))
        both = np.bincount(self.corner_edges, corners, len(self.edges)).astype(np.int64)
        is_shared = self.faces_at_edge[self.corner_edges] == 2
        return np.where(is_shared, both[self.corner_edges] - corners, -1)

    @cached_property
    def vertex_islands(self) -> Ints:
        return connected_components(self.vertex_count, self.edges)

    @cached_property
    def face_islands(self) -> Ints:
        return self.vertex_islands[self.corner_vertices[self.face_starts]]

    @cached_property
    def edge_islands(self) -> Ints:
        return self.vertex_islands[self.edges[:, 0]]

    @cached_property
    def island_count(self) -> int:
        return int(self.vertex_islands.max(initial=-1)) + 1

    def count_by_island(self, islands: Ints) -> Ints:
        return np.bincount(islands, minlength=self.island_count)

    def count_by_face(self, is_counted_vertex: Bools) -> Ints:
        faces = self.corner_faces[is_counted_vertex[self.corner_vertices]]
        return np.bincount(faces, minlength=len(self.face_sizes))

    def count_by_vertex(self, is_counted_edge: Bools) -> Ints:
        return np.bincount(self.edges[is_counted_edge].ravel(), minlength=self.vertex_count)

    def vertices_of_edges(self, is_chosen: Bools) -> Bools:
        return self.count_by_vertex(is_chosen) > 0

    def face_means(self, at_corners: Data) -> Data:
        if not len(at_corners):
            return at_corners
        return np.asarray(np.add.reduceat(at_corners, self.face_starts) / self.face_sizes[:, None])

    def only(self, islands: Bools) -> "Submesh":
        chosen = (islands[of] for of in (self.vertex_islands, self.edge_islands, self.face_islands))
        return self._submesh(*chosen)

    def around(self, is_chosen_face: Bools) -> "Submesh":
        """These faces, and all that share a vertex with them."""
        has_face = self.count_by_face(self.vertices_of_faces(is_chosen_face)) > 0
        has_edge = np.zeros(len(self.edges), bool)
        has_edge[self.corner_edges[has_face[self.corner_faces]]] = True
        return self._submesh(self.vertices_of_faces(has_face), has_edge, has_face)

    def _submesh(self, has_vertex: Bools, has_edge: Bools, has_face: Bools) -> "Submesh":
        has_corner = has_face[self.corner_faces]
        new_vertex, new_edge = np.cumsum(has_vertex) - 1, np.cumsum(has_edge) - 1
        mesh = Topology(
            int(has_vertex.sum()),
            new_vertex[self.edges[has_edge]],
            self.face_sizes[has_face],
            new_vertex[self.corner_vertices[has_corner]],
            new_edge[self.corner_edges[has_corner]],
        )
        return Submesh(mesh, *map(np.flatnonzero, (has_edge, has_face, has_vertex, has_corner)))

    def vertices_of_faces(self, is_chosen: Bools) -> Bools:
        vertices = self.corner_vertices[is_chosen[self.corner_faces]]
        return np.bincount(vertices, minlength=self.vertex_count) > 0


@dataclass(frozen=True)
class Derived:
    """A mesh made from another, and the old element behind each edge (−1 if none) and face."""

    mesh: Topology
    edges: Ints
    faces: Ints


@dataclass(frozen=True)
class Submesh(Derived):
    """Part of a mesh as a mesh of its own."""

    vertices: Ints
    corners: Ints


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
