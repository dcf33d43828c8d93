"""Edge chains and loops, found and refined. Each runs the way its first edge points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, Polylines
from .._refine.curves import Blending, Curves
from .._refine.nets import CurveNet
from .._refine.options import Options
from .._refine.rounding import SPACINGS
from .frames import END, Walker
from .topology import Derived, Topology


@dataclass(frozen=True, eq=False)
class Chains(Polylines):
    """Their vertices end to end, and for each the mesh's edge to the next (−1 at an open end)."""

    vertices: Ints
    leaving: Ints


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
    open_ends = walks.lasts[~walks.closed] + 1
    return Chains(
        vertices=np.insert(tails[walks.states], open_ends, heads[walks.last_states[~walks.closed]]),
        leaving=np.insert(edges[walks.states >> 1], open_ends, -1),
        lengths=walks.lengths + ~walks.closed,
        closed=walks.closed,
    )


class ChainPart:
    def __init__(self, chains: Chains, pins: Bools, sharpness: Floats, options: Options) -> None:
        self.chains, self.pins, self.fit = chains, pins[chains.vertices], options.effective_fit
        self._power, own = SPACINGS[options.spacing], sharpness[chains.vertices]
        self.curves = Curves(chains.lengths, chains.closed, options.along_u, own)

    @property
    def vertex_count(self) -> int:
        return self.curves.samples.count

    def net(self, positions: Floats) -> CurveNet:
        points = positions[self.chains.vertices]
        return CurveNet(points, self.curves.spaced(points, self._power), self.pins, self.fit)

    def build(self) -> Derived:
        edges = self.chains.leaving[self._blending.segment_spans]
        return Derived(Topology.of_lines(self.curves.samples), edges, edges[:0])

    def vertex_images(self) -> tuple[Ints, Ints]:
        return self.chains.vertices, self._blending.samples_of_points

    def refine(self, positions: Floats) -> Floats:
        return self.net(positions).refined()

    def blend_vertices(self, values: Data, nearest: bool) -> Data:
        return self._blending.at_samples(values[self.chains.vertices], nearest)

    def blend_corners(self, values: Data, nearest: bool) -> Data:
        return values[:0]

    @cached_property
    def _blending(self) -> Blending:
        return Blending(self.curves)
