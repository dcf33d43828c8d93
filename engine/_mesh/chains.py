"""Edge chains and loops, found and refined. Each runs the way its first edge points."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints
from .._refine.blending import Blending
from .._refine.curves import Curves
from .._refine.nets import CurveNet, refine_curves
from .._refine.options import Options
from .._refine.validation import spacing_power
from .frames import END, Walker
from .part import Part, RefinedTopology
from .topology import Topology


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


class ChainPart:
    def __init__(self, chains: Chains, pins: Bools, sharpness: Floats, options: Options) -> None:
        self.chains, self.pins, self.fit = chains, pins[chains.vertices], options.effective_fit
        own = sharpness[chains.vertices]
        is_partial = (own > 0) & (own < 1)
        self.curves = Curves(
            options.along_u,
            chains.lengths,
            chains.closed,
            own >= 1,
            spacing=spacing_power(options.spacing),
            sharpness=own if is_partial.any() else None,
        )

    @property
    def vertex_count(self) -> int:
        return self.curves.sample_count

    def net(self, positions: Floats) -> CurveNet:
        points = positions[self.chains.vertices]
        return CurveNet(points, self.curves.measured_on(points), self.pins, fit=self.fit)

    def build(self) -> RefinedTopology:
        blending, nothing = self._blending, np.empty(0, np.int64)
        edges = np.stack([blending.segment_starts, blending.segment_ends], axis=1)
        topology = Topology(self.vertex_count, edges, nothing, nothing, nothing)
        return RefinedTopology(topology, self.chains.edges[blending.segment_spans], nothing)

    def vertex_images(self) -> tuple[Ints, Ints]:
        return self.chains.vertices, self._blending.samples_of_points

    def refine(self, positions: Floats) -> Floats:
        return refine_curves(positions[self.chains.vertices], self.curves, self.pins, self.fit)

    def blend_vertices(self, values: Data, nearest: bool) -> Data:
        return self._blending.at_samples(values[self.chains.vertices], nearest)

    def blend_corners(self, values: Data, nearest: bool) -> Data:
        return values[:0]

    @cached_property
    def _blending(self) -> Blending:
        return Blending(self.curves)


def chain_net(parts: Sequence[Part], positions: Floats) -> CurveNet | None:
    """The chains among the parts of a mesh, as curves."""
    for part in parts:
        if isinstance(part, ChainPart):
            return part.net(positions)
    return None
