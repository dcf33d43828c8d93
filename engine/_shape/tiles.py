"""Cutting a large mesh into tiles, each small enough to be refined between two frames.

A fault is never deeper than the bend that causes it, so only the places that bend by more than the
tolerance need a tile. Each has a margin of faces, beyond which nothing noticeably changes its core.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints, ranges_from, run_starts
from .._mesh.irregular.cage import Stencils
from .._mesh.irregular.creases import INFINITE_STEPS, crease_steps
from .._mesh.topology import Topology
from .edge_loops import straight_on

_LARGEST_WHOLE, _LARGEST_CORE = 2_000, 700
# In rings of faces. Under Pass Through, a point's pull falls to about a third with each.
_MARGIN, _RIPPLES_REACH = 6, 3


class Tile(NamedTuple):
    """`vertices` are its numbers in the whole."""

    cage: Stencils
    vertices: Ints
    is_core: Bools


def tiles_of(cage: Stencils, points: Floats, smallest_fault: float) -> Iterator[Tile]:
    mesh = cage.mesh
    if mesh.vertex_count <= _LARGEST_WHOLE:
        yield Tile(cage, np.arange(mesh.vertex_count), np.ones(mesh.vertex_count, bool))
        return
    is_wanted = _is_near_a_bend(mesh, points, smallest_fault) & (mesh.faces_at_vertex > 0)
    faces_by_vertex = mesh.corner_faces[np.argsort(mesh.corner_vertices, kind="stable")]
    vertex_starts = run_starts(mesh.faces_at_vertex)
    for cell in _cells(points, np.arange(mesh.vertex_count), is_wanted):
        core = reached = cell[is_wanted[cell]]
        for _ in range(_MARGIN):
            around = ranges_from(vertex_starts[reached], mesh.faces_at_vertex[reached])
            faces = np.unique(faces_by_vertex[around])
            corners = ranges_from(mesh.face_starts[faces], mesh.face_sizes[faces])
            reached = np.unique(mesh.corner_vertices[corners])
        yield Tile(_cut_out(cage, faces, corners, reached), reached, np.isin(reached, core))


def _is_near_a_bend(mesh: Topology, points: Floats, smallest_fault: float) -> Bools:
    at = mesh.edges.ravel()
    outwards = points[mesh.edges[:, ::-1].ravel()] - points[at]
    onward = straight_on(mesh)
    goes_on = onward != np.arange(len(at))
    # Where a loop ends at a pole, the whole edge counts as its bend.
    bends = np.linalg.norm(outwards + outwards[onward] * goes_on[:, None], axis=1)
    is_bent = (bends > smallest_fault) & (goes_on | (mesh.faces_at_vertex[at] > 2))
    is_near = np.bincount(at[is_bent], minlength=mesh.vertex_count) > 0
    for _ in range(_RIPPLES_REACH):
        is_near = mesh.vertices_of_edges(is_near[mesh.edges].any(axis=1))
    return is_near


def _cells(points: Floats, members: Ints, is_wanted: Bools) -> Iterator[Ints]:
    """Halves space across its longest side, until the parts are small."""
    if not is_wanted[members].any():
        return
    if len(members) <= _LARGEST_CORE:
        yield members
        return
    own, half = points[members], len(members) // 2
    order = members[np.argpartition(own[:, np.ptp(own, axis=0).argmax()], half)]
    yield from _cells(points, order[:half], is_wanted)
    yield from _cells(points, order[half:], is_wanted)


def _cut_out(cage: Stencils, faces: Ints, corners: Ints, vertices: Ints) -> Stencils:
    whole = cage.mesh
    edges, corner_edges = np.unique(whole.corner_edges[corners], return_inverse=True)
    mesh = Topology(
        len(vertices),
        np.searchsorted(vertices, whole.edges[edges]),
        whole.face_sizes[faces],
        np.searchsorted(vertices, whole.corner_vertices[corners]),
        corner_edges,
    )
    steps = cage.creases.edges[edges], cage.creases.vertices[vertices]
    of_edges, of_vertices = (np.sqrt(each / INFINITE_STEPS) for each in steps)
    sharpness = crease_steps(mesh, of_edges, of_vertices)
    return replace(cage, mesh=mesh, creases=sharpness, pins=cage.pins[vertices])
