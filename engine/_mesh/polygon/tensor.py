"""The scheme's tensor product, face by face, wherever the mesh around a face is a grid.

Frame 2·corner lies at that corner with U along the corner's edge and V along the edge before it;
frame 2·corner + 1 has the two swapped.

              V
        ┌─────↑───────────┐
        │     │           │
        │   ←─f→ U      ←─│   `behind` f is the frame in the face to the left,
        └─────┴───────────┘   and `opposite` f the one at the right end of U.
"""

from functools import cached_property

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._refine.basis import limit_weights, reach_of
from ..._schemes.scheme import Scheme
from ..topology import Topology


def symmetric_weights(scheme: Scheme, parameters: Floats) -> Floats:
    """(φ(t − j) + φ(j − t))/2 for j from 1 − reach to reach: a mesh has no direction."""
    reach = reach_of(scheme)
    ahead = limit_weights(scheme, parameters, range(1 - reach, reach + 1))
    mirrored = limit_weights(scheme, -parameters, range(-reach, reach))[:, ::-1]
    return (ahead + mirrored) / 2


def is_regular(mesh: Topology) -> Bools:
    """The vertices that could lie inside a sheet of quads, on its border or at its corner."""
    faces, edges = mesh.faces_at_vertex, mesh.edges_at_vertex
    border = mesh.count_by_vertex(mesh.faces_at_edge == 1)
    is_sound = ~mesh.vertices_of_edges(~mesh.is_seamless & (mesh.faces_at_edge != 1))
    is_sound &= ~mesh.vertices_of_faces(mesh.face_sizes != 4)
    is_sound &= np.where(border == 0, faces == 4, (faces <= 2) & (edges == faces + 1))
    return is_sound


def widened(mesh: Topology, is_chosen: Bools, rings: int) -> Bools:
    """With the vertices within that many faces."""
    for _ in range(rings):
        is_chosen = is_chosen | mesh.vertices_of_faces(mesh.count_by_face(is_chosen) > 0)
    return is_chosen


class TensorProduct:
    """Beyond a border the points continue as their mirror image, as they do on grids."""

    def __init__(self, mesh: Topology, scheme: Scheme, is_irregular: Bools) -> None:
        self._mesh, self._scheme, self._reach = mesh, scheme, reach_of(scheme)
        is_too_near = widened(mesh, is_irregular, self._reach - 2)
        # The vertices at which the product exists, and those on all of whose faces it does.
        self.is_defined: Bools = ~is_too_near
        self.is_own: Bools = ~widened(mesh, is_too_near, 1)

    def at_vertices(self, values: Floats) -> Floats:
        """As a sum over the edges ahead of each frame, which takes the fewest lookups."""
        opposite, behind = self._neighbours
        is_border = behind < 0
        turn = np.where(is_border, np.arange(len(behind)), behind)
        sign = np.where(is_border, -1.0, 1.0)[:, None]
        hop, hop_sign = turn[opposite], sign[opposite]
        at_frames = values.take(np.repeat(self._mesh.corner_vertices, 2), axis=0)
        for _ in range(2):
            edges = at_frames.take(opposite, axis=0) - at_frames
            ahead = self._tails[0] * edges
            for tail in self._tails[1:]:
                ahead = ahead.take(hop, axis=0) * hop_sign + tail * edges
            at_frames = self._swapped(at_frames + ahead + ahead.take(turn, axis=0) * sign)
        result = values.copy()
        result[self._mesh.corner_vertices] = at_frames[::2]
        return result

    def on_patches(self, values: Floats, corners: Ints, parameters: Floats) -> Floats:
        """At these distances along U and V from the corners. Axes are U, V, corner, value."""
        weights = symmetric_weights(self._scheme, parameters)
        along_u = self._along(values[np.repeat(self._mesh.corner_vertices, 2)], weights)
        along_v = self._swapped(np.ascontiguousarray(along_u.swapaxes(0, 1)))
        return self._along(along_v, weights, 2 * corners).swapaxes(1, 2)

    def _along(self, values: Floats, weights: Floats, frames: Ints | None = None) -> Floats:
        """From a value at the origin of every frame to the samples along U, on a new first axis."""
        opposite, behind = self._neighbours
        chosen = slice(None) if frames is None else frames
        is_border = behind < 0
        before, after = [values[chosen]], []
        back = values
        for distance in range(1, self._reach + 1):
            ahead = back.take(opposite, axis=0)
            after.append(ahead[chosen])
            if distance < self._reach:
                back = ahead.take(behind, axis=0)
                back[is_border] = 2 * values[is_border] - ahead[is_border]
                before.insert(0, back[chosen])
        return np.tensordot(weights, np.stack(before + after), axes=1)

    @staticmethod
    def _swapped(values: Floats) -> Floats:
        return values.take(np.arange(len(values)) ^ 1, axis=0)

    @cached_property
    def _tails(self) -> Floats:
        """φ(k) + φ(k + 1) + …, from the farthest point that counts down to k = 1."""
        beyond = symmetric_weights(self._scheme, np.zeros(1))[0, self._reach :]
        return np.cumsum(beyond[::-1])[self._reach > 1 :]

    @cached_property
    def _neighbours(self) -> tuple[Ints, Ints]:
        mesh = self._mesh
        onward, earlier = mesh.next_corners, mesh.previous_corners
        twins = np.where(mesh.is_seamless[mesh.corner_edges], mesh.twin_corners, -1)
        opposite = np.stack([2 * onward + 1, 2 * earlier], axis=1)
        behind = np.stack([2 * twins[earlier] + 1, np.where(twins < 0, -1, 2 * onward[twins])], 1)
        return opposite.ravel(), behind.ravel()
