"""What every part of a refined mesh provides, and the part that is left as it is."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._arrays import Bools, Data, Floats, Ints
from .topology import Topology


@dataclass(frozen=True)
class RefinedTopology:
    """New connectivity, and the old element behind each edge (−1 if none) and each face."""

    topology: Topology
    edge_sources: Ints
    face_sources: Ints


class Part(Protocol):
    """Values come in for the whole old mesh, one row an element, and go out for this part."""

    @property
    def vertex_count(self) -> int:
        """Known without building anything."""

    def build(self) -> RefinedTopology: ...

    def vertex_images(self) -> tuple[Ints, Ints]:
        """Old vertices, and the new ones that stand for them."""

    def refine(self, positions: Floats) -> Floats: ...

    def blend_vertices(self, values: Data, nearest: bool) -> Data: ...

    def blend_corners(self, values: Data, nearest: bool) -> Data: ...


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
