"""A mesh's connectivity as flat arrays, laid out as Blender stores it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Ints, run_of_each, run_starts


@dataclass(frozen=True, eq=False)
class Topology:
    """A corner is one use of a vertex by a face; its edge leads to the face's next corner."""

    vertex_count: int
    edges: Ints
    face_sizes: Ints
    corner_vertices: Ints
    corner_edges: Ints

    @staticmethod
    def from_corners(sizes: Ints, vertices: Ints, loose_edges: Ints) -> "Topology":
        """From bare faces: their sizes, and their vertices end to end."""
        sides = np.stack([vertices, vertices[_next_corners(sizes)]], axis=1)
        pairs = np.concatenate([sides, loose_edges])
        count = int(pairs.max(initial=-1)) + 1
        keys = pairs.min(axis=1) * count + pairs.max(axis=1)
        _, first, edge_of_pair = np.unique(keys, return_index=True, return_inverse=True)
        # Edges are numbered as they first appear, so that no direction depends on vertex numbers.
        order = np.argsort(first)
        corner_edges = np.argsort(order)[edge_of_pair[: len(vertices)]]
        return Topology(count, pairs[first[order]], sizes, vertices, corner_edges)

    @cached_property
    def face_starts(self) -> Ints:
        return run_starts(self.face_sizes)

    @cached_property
    def corner_faces(self) -> Ints:
        return run_of_each(self.face_sizes)

    @cached_property
    def next_corners(self) -> Ints:
        return _next_corners(self.face_sizes)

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
        return _connected_components(self.vertex_count, self.edges)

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

    def vertices_of_edges(self, is_chosen: Bools) -> Bools:
        return np.bincount(self.edges[is_chosen].ravel(), minlength=self.vertex_count) > 0

    def vertices_of_faces(self, is_chosen: Bools) -> Bools:
        vertices = self.corner_vertices[is_chosen[self.corner_faces]]
        return np.bincount(vertices, minlength=self.vertex_count) > 0


def _next_corners(face_sizes: Ints) -> Ints:
    following = np.arange(1, face_sizes.sum() + 1)
    following[np.cumsum(face_sizes) - 1] = run_starts(face_sizes)
    return following


def _connected_components(vertex_count: int, edges: Ints) -> Ints:
    """Hook each tree onto its lowest neighbour and flatten, until no edge joins two trees."""
    root = np.arange(vertex_count)
    one, other = edges.T
    while len(one):
        np.minimum.at(root, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(root, higher := root[root]):
            root = higher
        one, other = root[one], root[other]
        one, other = one[one != other], other[one != other]
    numbers: Ints = np.cumsum(root == np.arange(vertex_count)) - 1
    return numbers[root]
