"""Where the Catmull–Clark surface of a cage lies at the cage's own vertices."""

import numpy as np

from ..._arrays import Floats, sums_by_key
from ..topology import Topology
from .creases import FOR_EVER, Sharpness


class VertexLimit:
    """Exact, but beside partial creases, where it mixes the rules for smooth, crease and corner."""

    def __init__(self, mesh: Topology, sharpness: Sharpness) -> None:
        self._mesh = mesh
        self._ends = mesh.edges.ravel()
        crisp = np.repeat(_crispness(sharpness.edges), 2)
        s1, s2, s3 = (np.bincount(self._ends, crisp**k, mesh.vertex_count) for k in (1, 2, 3))
        # Sums over the pairs and triples of edges stand in for the second and third crispest.
        pairs, triples = (s1 * s1 - s2) / 2, (s1**3 - 3 * s1 * s2 + 2 * s3) / 6
        crease = _ratio(2 * pairs, s1).clip(0, 1)
        corner = np.maximum(
            _ratio(3 * triples, pairs).clip(0, crease), _crispness(sharpness.vertices)
        )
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


def _crispness(sharpness: Floats) -> Floats:
    """Each sharp step halves what is left of the rounding."""
    return np.where(sharpness >= FOR_EVER, 1.0, 1 - 0.5**sharpness)


def _ratio(above: Floats, below: np.ndarray) -> Floats:
    return np.asarray(above / np.where(below > 1e-12, below, np.inf))
