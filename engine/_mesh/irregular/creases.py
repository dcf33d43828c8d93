"""Creases by the rules of Blender's Subdivision Surface, and where they put each vertex."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Bools, Floats, sums_by_key
from ..topology import Topology

# A crease is measured in the Catmull–Clark steps for which it stays crisp. This many never end.
INFINITE_STEPS = 10.0


@dataclass(frozen=True)
class CreaseSteps:
    edges: Floats
    vertices: Floats
    # Vertices at or on a crease that the user made, which no grid runs through.
    is_creased: Bools


def crease_steps(mesh: Topology, edge_creases: Floats, vertex_creases: Floats) -> CreaseSteps:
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
    return CreaseSteps(INFINITE_STEPS * edges**2, INFINITE_STEPS * vertices**2, is_creased)


class VertexLimit:
    """Exact, but beside partial creases, where it mixes the rules for smooth, crease and corner."""

    def __init__(self, mesh: Topology, steps: CreaseSteps) -> None:
        self._mesh = mesh
        self._ends = mesh.edges.ravel()
        crisp = np.repeat(_crispness(steps.edges), 2)
        s1, s2, s3 = (np.bincount(self._ends, crisp**k, mesh.vertex_count) for k in (1, 2, 3))
        # Sums over the pairs and triples of edges stand in for the second and third crispest.
        pairs, triples = (s1 * s1 - s2) / 2, (s1**3 - 3 * s1 * s2 + 2 * s3) / 6
        crease = _ratio(2 * pairs, s1).clip(0, 1)
        corner = np.maximum(_ratio(3 * triples, pairs).clip(0, crease), _crispness(steps.vertices))
        smooth = (1 - corner) * (1 - crease) * 4 / (mesh.edges_at_vertex + 5)
        along_crease = _ratio((1 - corner) * crease * 2 / 3, s1)
        self._edge_weights = (
            _ratio(smooth, mesh.edges_at_vertex)[self._ends] + along_crease[self._ends] * crisp
        )[:, None] / 2
        self._face_weights = _ratio(smooth, mesh.faces_at_vertex)[mesh.corner_vertices, None]

    def __call__(self, values: Floats) -> Floats:
        """Each vertex moves towards the middles of its edges and of its faces."""
        mesh = self._mesh
        to_edges = values.take(mesh.edges[:, ::-1].ravel(), axis=0) - values.take(
            self._ends, axis=0
        )
        at_corners = values.take(mesh.corner_vertices, axis=0)
        to_faces = np.repeat(mesh.face_means(at_corners), mesh.face_sizes, axis=0) - at_corners
        return (
            values
            + sums_by_key(self._ends, self._edge_weights * to_edges, len(values))
            + sums_by_key(mesh.corner_vertices, self._face_weights * to_faces, len(values))
        )


def _crispness(steps: Floats) -> Floats:
    """Each sharp step halves what is left of the rounding."""
    return np.where(steps >= INFINITE_STEPS, 1.0, 1 - 0.5**steps)


def _ratio(above: Floats, below: np.ndarray) -> Floats:
    return np.asarray(above / np.where(below > 1e-12, below, np.inf))
