"""What every part of a refined mesh provides, and the options that shape it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .._arrays import Bools, Data, Floats, Ints
from .._errors import SubdivisionError
from .._refine.table import Sampling
from .topology import Topology

CAPS = ("ALL", "AUTO", "NONE")


def checked_caps(caps: object) -> str:
    if not isinstance(caps, str) or caps not in CAPS:
        raise SubdivisionError(f"caps is {caps!r:.40}; give one of {', '.join(map(repr, CAPS))}.")
    return caps


@dataclass(frozen=True)
class Recipe:
    """Chains follow `along_u`. `pins` and `corners` mark vertices.

    `creases` marks fully sharp edges; on a grid one of them makes its whole loop sharp.
    `edge_creases` and `vertex_creases` are Blender's, from 0 to 1.
    """

    along_u: Sampling
    along_v: Sampling
    pins: Bools
    corners: Bools
    creases: Bools
    fit: float = 0.0
    # For chains. `sharpness` has a value for each vertex.
    spacing: str = "uniform"
    sharpness: Floats | None = None
    caps: str = "ALL"
    edge_creases: Floats | None = None
    vertex_creases: Floats | None = None
    # Only move the vertices, so that Catmull–Clark steps then give about the same surface.
    as_cage: bool = False

    def given_edge_creases(self) -> Floats:
        return np.zeros(len(self.creases)) if self.edge_creases is None else self.edge_creases

    def crease_at_edges(self) -> Floats:
        return np.where(self.creases, 1.0, self.given_edge_creases())

    def crease_at_vertices(self) -> Floats:
        return np.where(
            self.corners, 1.0, 0 if self.vertex_creases is None else self.vertex_creases
        )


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
