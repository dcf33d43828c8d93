"""A mesh as the engine is given it, and which of its islands are grids.

A grid can have sharp loops and pointed poles. With any other crease it is an ordinary mesh.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats
from .._errors import SubdivisionError
from .._refine.validation import require_finite
from .chains import Chains, find_chains, is_chain
from .frames import roles_of
from .grid_recognition import Grids, find_grids, raise_for_islands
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


def has_wanted_ends(grids: Grids, caps: str) -> bool:
    if caps == "NONE":
        return not any(grids.shape.caps + grids.shape.poles)
    return caps == "ALL" or not (any(grids.shape.caps) and grids.vertices.shape[2] == 4)


def crisp_ends(net: MeshNet, grids: Grids, caps: str) -> tuple[Bools, Bools]:
    """The edges round caps and cones, and the tips of cones.

    They count as fully creased, so that a tube keeps its shape when a crease makes it no grid.
    With All Tubes, which scripts get, a crease on a rim says how crisp that edge is instead.
    """
    mesh = net.topology
    is_rim, is_tip = np.zeros(len(mesh.edges), bool), np.zeros(mesh.vertex_count, bool)
    is_rim[grids.u_edges[:, [0, -1]][:, list(grids.shape.caps)]] = True
    if grids.is_cone:
        is_rim[grids.u_edges[grids.u_edges >= 0]] = True
        is_tip[grids.vertices[:, [0, -1], 0][:, list(grids.shape.poles)]] = True
    return is_rim & ~((net.edge_creases > 0) & (caps == "ALL")), is_tip


def has_free_creases(net: MeshNet, grids: Grids, caps: str) -> Bools:
    """For each island, whether it has a crease that is partial, or no whole loop or pole."""
    mesh = net.topology
    of_edges, of_vertices = map(
        np.maximum, (net.edge_creases, net.vertex_creases), crisp_ends(net, grids, caps)
    )
    at_vertices = np.where(mesh.faces_at_vertex > 1, of_vertices, 0)[grids.vertices]
    is_free = at_vertices > 0
    for end in (0, -1):
        if grids.shape.poles[end]:
            is_free[:, end] &= at_vertices[:, end] < 1
    # The spare last entry stands for a pole's missing edges.
    creases = np.append(np.where(mesh.faces_at_edge == 2, of_edges, 0), 0)
    found = is_free.any(axis=(1, 2))
    for loops in (grids.u_edges, grids.v_edges.swapaxes(1, 2)):
        is_whole = (creases[loops] >= 1).all(axis=2, keepdims=True)
        found |= ((creases[loops] > 0) & ~is_whole).any(axis=(1, 2))
    return found


def whole_loops(mesh: Topology, selected: Bools, positions: Floats) -> tuple[Bools, Bools]:
    """The selected edges that make up whole loops of grids, and the rungs between two of those.

    Selecting two neighbouring loops selects the rungs too, though nobody meant them.
    """
    islands = mesh.count_by_island(mesh.edge_islands[selected]) > 0
    # The spare last entry stands for a pole's missing edges.
    is_selected, is_whole = np.append(selected, False), np.zeros(len(selected) + 1, bool)
    for grids in find_grids(mesh, islands, positions):
        for loops in (grids.u_edges, grids.v_edges.swapaxes(1, 2)):
            is_whole[loops[is_selected[loops].all(axis=2)]] = True
    whole = is_whole[:-1]
    return whole, selected & ~whole & mesh.vertices_of_edges(whole)[mesh.edges].all(axis=1)
