"""What every part of a refined mesh provides, and the options that shape it."""

from dataclasses import dataclass
from typing import Protocol

from .._arrays import Bools, Data, Floats, Ints
from .._refine.table import Sampling
from .topology import Topology


@dataclass(frozen=True)
class Recipe:
    """Chains follow `along_u`. `pins` and `corners` mark vertices; `creases` marks edges."""

    along_u: Sampling
    along_v: Sampling
    pins: Bools
    corners: Bools
    creases: Bools
    fit: float = 0.0
    # For chains. `sharpness` has a value for each vertex.
    spacing: str = "uniform"
    sharpness: Floats | None = None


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
