"""Which marks a mesh's selection stands for."""

from typing import Any

import numpy as np

from .._data.attributes import values_of
from .._data.marks import CORNER, PIN, SHARP
from .._data.mesh import read_positions, read_topology
from ..engine import SubdivisionError
from ..engine._arrays import Bools
from ..engine._mesh.grid_recognition import find_grids
from ..engine._mesh.roles import roles_of
from ..engine._mesh.topology import Topology
from .mark_layers import Marks, in_attribute


def mesh_marks(obj: Any, is_corner: bool) -> list[Marks]:
    attributes, mesh = obj.data.attributes, read_topology(obj.data)
    vertices = values_of(attributes, ".select_vert", "POINT", mesh.vertex_count) > 0
    if not is_corner:
        return [in_attribute(attributes, PIN, vertices)]
    may_be_corner = (mesh.faces_at_vertex == 0) | roles_of(mesh, None).is_pole
    edges = (values_of(attributes, ".select_edge", "EDGE", len(mesh.edges)) > 0) & (
        mesh.faces_at_edge > 0
    )
    return [
        in_attribute(attributes, CORNER, vertices & may_be_corner),
        in_attribute(attributes, SHARP, _whole_loops(obj.data, mesh, edges)),
    ]


def _whole_loops(data: Any, mesh: Topology, selected: Bools) -> Bools:
    """The loops that are wholly selected, or if there is none, those that are selected in part.

    Two neighbouring loops also select the edges between them, which must not count.
    """
    islands = mesh.count_by_island(mesh.edge_islands[selected]) > 0
    try:
        found = find_grids(mesh, islands, read_positions(data.vertices))
    except SubdivisionError:
        # Earlier modifiers may yet make a grid of it.
        return selected
    loops = [edges for grids in found for edges in (grids.u_edges, grids.v_edges.swapaxes(1, 2))]
    # The spare last entry stands for a pole's missing edges.
    is_selected, chosen = np.append(selected, False), np.zeros(len(selected) + 1, bool)
    for test in (np.all, np.any):
        if not chosen.any():
            for edges in loops:
                chosen[edges[test(is_selected[edges], axis=2)]] = True
    return chosen[:-1]
