"""The edge loops of any mesh, beside the result along them.

A loop goes straight on through a vertex where four faces meet, and follows a border or a wire.
Anywhere else it ends.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints, place_in_run
from .._mesh.chains import find_chains
from .._mesh.topology import Topology
from .sampled import SampledPolygons, batches_of
from .scale import Scale
from .sequences import Sequences


class _Loops(NamedTuple):
    """For each point of the loops: its vertex, the edge to the next, and that edge's way."""

    lines: Sequences
    vertices: Ints
    edges: Ints
    is_forwards: Bools


def edge_loops(
    mesh: Topology, positions: Floats, edge_samples: Floats, scale: Scale
) -> Iterator[SampledPolygons]:
    """A few at a time. `edge_samples` has axes (edge, place from its first vertex, coordinate)."""
    origin, per_span = positions[0], edge_samples.shape[1] - 1
    loops = _find_loops(mesh, positions)
    lines = loops.lines
    blended = _with_neighbours(mesh, positions, loops)
    is_end = (loops.edges < 0) | (lines.preceding == np.arange(lines.count))
    is_cut_off = is_end & (mesh.edges_at_vertex[loops.vertices] > 1)
    # Where it runs into a plain border, a loop ends as an open curve does.
    is_cut_off &= mesh.is_interior[loops.vertices] | (mesh.faces_at_vertex[loops.vertices] > 2)
    counts = (lines.lengths - ~lines.closed) * per_span + ~lines.closed
    for batch in batches_of(counts):
        rows, points = lines.rows_of_lines(batch), lines.only(batch)
        place = place_in_run(counts[batch])
        last_span = np.repeat(points.lengths - 1 - ~points.closed, counts[batch])
        span = np.minimum(place // per_span, last_span)
        point, within = (
            rows[np.repeat(points.firsts, counts[batch]) + span],
            place - span * per_span,
        )
        within = np.where(loops.is_forwards[point], within, per_span - within)
        samples = edge_samples[loops.edges[point], within] - origin
        yield SampledPolygons(
            points,
            Sequences(samples, counts[batch], points.closed),
            place / per_span,
            origin,
            loops.vertices[rows],
            np.zeros(len(rows)),
            scale.noise,
            scale.smallest_fault,
            with_neighbours=Sequences(blended[rows], points.lengths, points.closed),
            is_cut_off=is_cut_off[rows],
        )


def _find_loops(mesh: Topology, positions: Floats) -> _Loops:
    """Each vertex is split into one for each loop through it. What is left are simple chains."""
    ends = np.arange(mesh.edges.size)
    nodes, nothing = np.minimum(ends, straight_on(mesh)).reshape(-1, 2), ends[:0]
    split = Topology(len(ends), nodes, nothing, nothing, nothing)
    chains = find_chains(split, np.ones(split.island_count, bool))
    vertices = mesh.edges.ravel()[chains.vertices]
    lines = Sequences(positions[vertices], chains.lengths, chains.closed)
    return _Loops(lines, vertices, chains.edges, nodes[chains.edges, 0] == chains.vertices)


def straight_on(mesh: Topology) -> Ints:
    """For each end of an edge, 2·edge + side, the end that continues it, or else itself."""
    at, ends = mesh.edges.ravel(), np.arange(mesh.edges.size)

    def total(groups: Ints, values: Ints, count: int) -> Ints:
        return np.bincount(groups, values, count).astype(np.int64)

    def end_at(edges: Ints, vertices: Ints) -> Ints:
        return np.asarray(2 * edges + (mesh.edges[edges, 1] == vertices), np.int64)

    # Of four ends at a vertex, the opposite one is that which shares no face.
    corner_vertices = mesh.corner_vertices[mesh.next_corners]
    into = end_at(mesh.corner_edges, corner_vertices)
    out = end_at(mesh.corner_edges[mesh.next_corners], corner_vertices)
    beside = total(np.append(into, out), np.append(out, into), len(ends))
    opposite = total(at, ends, mesh.vertex_count)[at] - ends - beside
    is_regular = mesh.is_interior & (mesh.edges_at_vertex == 4)
    is_crossing = is_regular[at] & (at.take(opposite, mode="clip") == at) & (opposite >= 0)
    onward = np.where(is_crossing & (opposite < len(ends)), opposite, ends)
    is_rim = np.repeat(mesh.faces_at_edge < 2, 2)
    along_rim = total(at[is_rim], ends[is_rim], mesh.vertex_count)[at] - ends
    has_two = np.bincount(at[is_rim], minlength=mesh.vertex_count) == 2
    onward = np.where(is_rim & (has_two & (mesh.faces_at_vertex != 1))[at], along_rim, onward)
    # Where two cones touch, the sums above name no true partner.
    return np.where(onward[onward] == ends, onward, ends)


def _with_neighbours(mesh: Topology, positions: Floats, loops: _Loops) -> Floats:
    """A third of the way to the vertices on both sides, as under the cubic B-spline."""
    lines, own = loops.lines, positions[loops.vertices]
    at, other = mesh.edges.ravel(), mesh.edges[:, ::-1].ravel()
    pulls = (positions[other] - positions[at]).T
    aside = np.array([np.bincount(at, pull, mesh.vertex_count) for pull in pulls])
    aside = aside[:, loops.vertices] - lines.steps + lines.arriving(lines.steps)
    numbers = np.arange(lines.count)
    sides = mesh.edges_at_vertex[loops.vertices] - (lines.following != numbers)
    sides -= lines.preceding != numbers
    return np.asarray(own + (aside * (sides >= 2) / np.maximum(3 * sides, 1)).T)
