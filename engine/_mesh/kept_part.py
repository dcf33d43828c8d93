"""The islands that are left as they are."""

import numpy as np

from .._arrays import Bools, Data, Floats, Ints
from .part import RefinedTopology
from .topology import Topology


class KeptPart:
    def __init__(self, mesh: Topology, islands: Bools) -> None:
        self._mesh = mesh
        self._has_vertex = islands[mesh.vertex_islands]
        self._has_edge = islands[mesh.edge_islands]
        self._has_face = islands[mesh.face_islands]
        self._has_corner = self._has_face[mesh.corner_faces]

    @property
    def vertex_count(self) -> int:
        return int(self._has_vertex.sum())

    def build(self) -> RefinedTopology:
        mesh = self._mesh
        new_vertex, new_edge = np.cumsum(self._has_vertex) - 1, np.cumsum(self._has_edge) - 1
        topology = Topology(
            self.vertex_count,
            new_vertex[mesh.edges[self._has_edge]],
            mesh.face_sizes[self._has_face],
            new_vertex[mesh.corner_vertices[self._has_corner]],
            new_edge[mesh.corner_edges[self._has_corner]],
        )
        return RefinedTopology(
            topology, np.flatnonzero(self._has_edge), np.flatnonzero(self._has_face)
        )

    def vertex_images(self) -> tuple[Ints, Ints]:
        return np.flatnonzero(self._has_vertex), np.arange(self.vertex_count)

    def refine(self, positions: Floats) -> Floats:
        return positions[self._has_vertex]

    def blend_vertices(self, values: Data, nearest: bool) -> Data:
        return values[self._has_vertex]

    def blend_corners(self, values: Data, nearest: bool) -> Data:
        return values[self._has_corner]
