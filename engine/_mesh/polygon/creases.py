"""Which edges and vertices are sharp, by the rules of Blender's Subdivision Surface."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Bools, Floats
from ..topology import Topology

# A sharpness is the number of Catmull–Clark steps for which a crease stays crisp.
FOR_EVER = 10.0


@dataclass(frozen=True)
class Sharpness:
    edges: Floats
    vertices: Floats
    # Vertices at or on a crease that the user made, which no grid runs through.
    is_creased: Bools


def sharpness_of(mesh: Topology, edge_creases: Floats, vertex_creases: Floats) -> Sharpness:
    """Creases go from 0 to 1. Borders, and wherever the mesh is no surface, are fully sharp."""
    loose, border = (mesh.count_by_vertex(mesh.faces_at_edge == count) for count in (0, 1))
    torn = mesh.count_by_vertex(~mesh.is_seamless & (mesh.faces_at_edge > 1))
    faces = mesh.faces_at_vertex
    # Where three or more sheets meet along a line, that line is a crease.
    is_ridge = (torn == 2) & (border == 0) & (faces > mesh.edges_at_vertex)
    is_fixed = np.where(
        faces > 0, (faces == 1) | (border > 2) | (loose > 0) | ((torn > 0) & ~is_ridge), loose != 2
    )
    edges = np.where(mesh.is_seamless, edge_creases.clip(0, 1), 1.0)
    vertices = np.where(is_fixed, 1.0, vertex_creases.clip(0, 1) * (faces > 0))
    is_creased = mesh.vertices_of_edges(mesh.is_seamless & (edges > 0))
    is_creased |= ~is_fixed & (vertices > 0)
    return Sharpness(FOR_EVER * edges**2, FOR_EVER * vertices**2, is_creased)
