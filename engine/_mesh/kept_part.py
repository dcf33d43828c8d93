"""The islands that are left as they are."""

import numpy as np

from .._arrays import Bools, Data, Floats, Ints
from .part import RefinedTopology
from .topology import Topology


class KeptPart:
    def __init__(self, mesh: Topology, islands: Bools) -> None:
        self._piece = mesh.only(islands)

    @property
    def vertex_count(self) -> int:
        return len(self._piece.vertices)

    def build(self) -> RefinedTopology:
        return RefinedTopology(self._piece.mesh, self._piece.edges, self._piece.faces)

    def vertex_images(self) -> tuple[Ints, Ints]:
        return self._piece.vertices, np.arange(self.vertex_count)

    def refine(self, positions: Floats) -> Floats:
        return positions[self._piece.vertices]

    def blend_vertices(self, values: Data, nearest: bool) -> Data:
        return values[self._piece.vertices]

    def blend_corners(self, values: Data, nearest: bool) -> Data:
        return values[self._piece.corners]
