"""Recognition of edge chains and loops. Each runs the way its first edge points."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Bools, Ints
from .topology import Topology
from .walker import END, Walker


@dataclass(frozen=True)
class Chains:
    """Vertices end to end, and for each the edge to the next one (−1 at an open end)."""

    vertices: Ints
    edges: Ints
    lengths: Ints
    closed: Bools


def is_chain(mesh: Topology) -> Bools:
    """For each island, whether it has edges, but neither faces nor forks."""
    is_other = (mesh.faces_at_vertex > 0) | (mesh.edges_at_vertex > 2)
    has_edges = mesh.count_by_island(mesh.edge_islands) > 0
    return np.asarray(has_edges & (mesh.count_by_island(mesh.vertex_islands[is_other]) == 0))


def find_chains(mesh: Topology, islands: Bools) -> Chains:
    """The chains among the chosen islands."""
    is_wanted = is_chain(mesh) & islands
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
