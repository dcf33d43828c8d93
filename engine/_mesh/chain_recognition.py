"""Recognition of edge chains and loops. Each runs the way its first edge points."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Bools, Ints
from .grid_diagnosis import NotAGridError
from .topology import Topology
from .walker import END, Walker


@dataclass(frozen=True)
class Chains:
    """Vertices end to end, and for each the edge to the next one (−1 at an open end)."""

    vertices: Ints
    edges: Ints
    lengths: Ints
    closed: Bools


def find_chains(mesh: Topology, islands: Bools | None = None) -> Chains:
    """The chains of all islands without faces, or of the chosen ones. Raises `NotAGridError`."""
    is_wanted = mesh.count_by_island(mesh.face_islands) == 0
    if islands is not None:
        is_wanted &= islands
    is_fork = is_wanted[mesh.vertex_islands] & (mesh.edges_at_vertex > 2)
    if is_fork.any():
        raise NotAGridError("its edges fork", "split them into simple chains there", is_fork)
    edges = np.flatnonzero(is_wanted[mesh.edge_islands])
    # State 2·edge + end stands at that end of the edge and faces along it.
    tails = mesh.edges[edges].ravel()
    states = np.arange(len(tails))
    leaving = np.bincount(tails, states, mesh.vertex_count).astype(np.int64)
    heads = tails[states ^ 1]
    walker = Walker(np.where(mesh.edges_at_vertex[heads] == 2, leaving[heads] - (states ^ 1), END))
    seeds = 2 * np.unique(mesh.edge_islands[edges], return_index=True)[1]
    back = walker.walk(seeds ^ 1)
    walks = walker.walk(np.where(back.closed, seeds, back.last_states ^ 1))
    open_ends = np.cumsum(walks.lengths)[~walks.closed]
    return Chains(
        vertices=np.insert(tails[walks.states], open_ends, heads[walks.last_states[~walks.closed]]),
        edges=np.insert(edges[walks.states >> 1], open_ends, -1),
        lengths=walks.lengths + ~walks.closed,
        closed=walks.closed,
    )
