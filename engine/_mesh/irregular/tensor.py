"""The scheme's tensor product, face by face, wherever the mesh around a face is a grid.

Frame 2·corner lies at that corner with U along the corner's edge and V along the edge before it;
frame 2·corner + 1 has the two swapped. Along U, each frame f has two neighbours:

    ┌───────┬───────┐
    │       │       │      b is behind f: in the next face, pointing the other way.
    │    ←b │ f→ ←o │      o is opposite f: at the far end of its edge.
    └───────┴───────┘
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._refine.table import limit_weights, reach_of
from ..._schemes.scheme import Scheme
from ..topology import Topology

_SAMPLES_A_BLOCK = 16_384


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
        opposite, turn, sign = self._links
        hop, hop_sign = turn[opposite], sign[opposite]
        tails = self._tails_at_zero
        at_frames = self._at_frames(values)
        for _ in range(2):
            edges = at_frames.take(opposite, axis=0) - at_frames
            ahead = tails[0] * edges
            for tail in tails[1:]:
                ahead = ahead.take(hop, axis=0) * hop_sign + tail * edges
            limit = at_frames + ahead + ahead.take(turn, axis=0) * sign
            at_frames = limit.take(np.arange(len(limit)) ^ 1, axis=0)
        result = values.copy()
        result[self._mesh.corner_vertices] = at_frames[::2]
        return result

    def on_patches(self, values: Floats, corners: Ints, parameters: Floats) -> Floats:
        """At these distances along U and V from the corners. Axes are U, V, corner, value."""
        ahead, behind = self._tails(parameters), self._tails(1 - parameters)
        weights = np.column_stack([np.ones(len(parameters)), ahead, behind[:, 1:]])
        at_frames, count, width = self._at_frames(values), len(parameters), values.shape[1]
        along_v = np.empty((len(at_frames), count, width))
        for block in _blocks(len(along_v), count):
            frames = np.arange(block.start, block.stop) ^ 1
            along_v[block] = self._along(at_frames, weights, frames).swapaxes(0, 1)
        result, rows = (
            np.empty((count, count, len(corners), width)),
            along_v.reshape(-1, count * width),
        )
        for block in _blocks(len(corners), count * count):
            patches = self._along(rows, weights, 2 * corners[block])
            result[:, :, block] = patches.reshape(count, -1, count, width).swapaxes(1, 2)
        return result

    def _along(self, values: Floats, weights: Floats, frames: Ints) -> Floats:
        """The start, the edges ahead, and the edges behind the opposite frame's own, weighted."""
        opposite, turn, sign = self._links
        terms = [values.take(frames, axis=0)]
        for first, edge_frames in ((0, frames), (1, opposite[frames])):
            signs = np.ones((len(frames), 1))
            for distance in range(self._reach):
                far = opposite[edge_frames]
                if distance >= first:
                    terms.append(
                        (values.take(far, axis=0) - values.take(edge_frames, axis=0)) * signs
                    )
                edge_frames, signs = turn[far], signs * sign[far]
        return np.tensordot(weights, np.stack(terms), axes=1)

    def _at_frames(self, values: Floats) -> Floats:
        return values.take(np.repeat(self._mesh.corner_vertices, 2), axis=0)

    def _tails(self, parameters: Floats) -> Floats:
        """Column j weighs the j-th edge ahead: the sum of the weights of all points beyond it."""
        beyond = symmetric_weights(self._scheme, parameters)[:, self._reach :]
        return np.cumsum(beyond[:, ::-1], axis=1)[:, ::-1]

    @cached_property
    def _tails_at_zero(self) -> Floats:
        """From the farthest edge that counts to the nearest."""
        return self._tails(np.zeros(1))[0, : max(self._reach - 1, 1)][::-1]

    @cached_property
    def _links(self) -> tuple[Ints, Ints, Floats]:
        """The opposite frame, the one behind, and a sign: at a border a frame is behind itself."""
        mesh = self._mesh
        onward, earlier = mesh.next_corners, mesh.previous_corners
        twins = np.where(mesh.is_seamless[mesh.corner_edges], mesh.twin_corners, -1)
        opposite = np.stack([2 * onward + 1, 2 * earlier], axis=1).ravel()
        behind = np.stack(
            [2 * twins[earlier] + 1, np.where(twins < 0, -1, 2 * onward[twins])], 1
        ).ravel()
        turn = np.where(behind < 0, np.arange(len(behind)), behind)
        return opposite, turn, np.where(behind < 0, -1.0, 1.0)[:, None]


def _blocks(count: int, samples_each: int) -> Iterator[slice]:
    """Small enough to stay in the processor's cache."""
    size = max(_SAMPLES_A_BLOCK // samples_each, 16)
    return (slice(start, min(start + size, count)) for start in range(0, count, size))
