"""A mesh as the engine is given it, and what its islands are."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats
from .._errors import SubdivisionError
from .._refine.validation import require_finite
from .chains import Chains, find_chains, is_chain
from .frames import roles_of
from .grid_diagnosis import raise_for_islands
from .grid_recognition import Grids, find_grids
from .topology import Topology


@dataclass(frozen=True, eq=False)
class MeshNet:
    """Creases shape surfaces and `sharpness` shapes edge chains; a corner has 1 of both."""

    positions: Floats
    topology: Topology
    pins: Bools
    sharpness: Floats
    edge_creases: Floats
    vertex_creases: Floats
    # Edges that are fully creased, and on a grid make their whole loop so.
    sharp_loops: Bools
    # Vertices that pick the islands to refine; None is all.
    chosen: Bools | None = None
    # What Fit by faces is multiplied by at each vertex.
    fit_weights: Floats | float = 1.0
    # Off only for Subdivision Surface with Boundary Smooth set to All.
    keeps_corners: bool = True

    @staticmethod
    def unmarked(positions: Floats, topology: Topology) -> "MeshNet":
        vertices, edges = np.zeros(len(positions)), np.zeros(len(topology.edges))
        return MeshNet(positions, topology, vertices > 0, vertices, edges, vertices, edges > 0)

    @property
    def corners(self) -> Bools:
        return self.sharpness >= 1

    @cached_property
    def is_refined(self) -> Bools:
        """For each island."""
        require_finite(self.positions)
        mesh = self.topology
        has_edges = mesh.count_by_island(mesh.edge_islands) > 0
        if not has_edges.any():
            raise SubdivisionError("The mesh has no edges; join its vertices into a chain or grid.")
        if self.chosen is None:
            return has_edges
        return has_edges & (mesh.count_by_island(mesh.vertex_islands[self.chosen]) > 0)

    @property
    def is_partly_chosen(self) -> bool:
        return bool(self.is_refined.any() and not self.is_refined.all())

    @cached_property
    def grids(self) -> list[Grids]:
        return find_grids(self.topology, self.is_refined, self._in_space)

    @cached_property
    def chains(self) -> Chains:
        return find_chains(self.topology, self.is_refined)

    @cached_property
    def is_irregular(self) -> Bools:
        """The islands to refine that are neither grids nor chains."""
        found = self.is_refined & ~is_chain(self.topology)
        for grids in self.grids:
            found[self.topology.vertex_islands[grids.vertices[:, 0, 0]]] = False
        return found

    def require_grids(self) -> None:
        """Raises `NotAGridError`, with the vertices at fault, unless all are grids and chains."""
        if self.is_irregular.any():
            mesh = self.topology
            roles = roles_of(mesh, self._in_space)
            raise_for_islands(mesh, roles, self.is_irregular[mesh.vertex_islands])

    @property
    def _in_space(self) -> Floats | None:
        return self.positions if self.positions.shape[1] == 3 else None
