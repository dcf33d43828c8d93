"""Frames: the eight ways to lay U and V axes on a cell, and walks from cell to cell along U.

Frame 8·cell + 2·side + end has its origin at that end of that side, and U along the side.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools, Floats, Ints, Polylines, run_starts
from .topology import Topology

END = -1
# A round costs about as much as doubling the stride of this many states.
_STATES_A_ROUND = 4000


@dataclass(frozen=True, eq=False)
class Walks(Polylines):
    """The states of all walks end to end. A closed walk stops before repeating its start."""

    states: Ints

    @property
    def last_states(self) -> Ints:
        return self.states[self.lasts]


class Walker:
    def __init__(self, successors: Ints) -> None:
        """No two states may share a successor, so every walk ends or returns to its start."""
        self._strides: list[NDArray[np.int32]] = [np.append(successors, END).astype(np.int32)]

    def walk(self, starts: Ints, longest: Ints | None = None) -> Walks:
        """Each walk has a front of 2ⁿ states, which moves on by 2ⁿ in a round.

        Doubling n goes through all states, so it waits until the rounds have cost as much.
        """
        lengths = np.full(len(starts), len(self._strides[0])) if longest is None else longest.copy()
        walk, place, state = np.arange(len(starts)), np.zeros_like(starts), starts
        finished = [(walk, place, state)]
        doublings, patience = 0, len(self._strides[0]) // _STATES_A_ROUND
        while len(state):
            ahead, further = self._stride(doublings)[state], place + 2**doublings
            stops = (ahead == END) | (ahead == starts[walk])
            if stops.any():
                np.minimum.at(lengths, walk[stops], further[stops])
            is_new = further < lengths[walk]
            finished.append((walk[is_new], further[is_new], ahead[is_new]))
            if len(finished) > (doublings + 1) * patience or doublings + 1 < len(self._strides):
                doublings += 1
                both = zip((walk, place, state), finished[-1], strict=True)
                walk, place, state = (np.concatenate([old[is_new], new]) for old, new in both)
            else:
                walk, place, state = finished[-1]
        walk, place, state = map(np.concatenate, zip(*finished, strict=True))
        states = np.empty_like(state)
        states[run_starts(lengths)[walk] + place] = state
        return Walks(lengths, self._strides[0][states[np.cumsum(lengths) - 1]] == starts, states)

    def _stride(self, doublings: int) -> NDArray[np.int32]:
        while len(self._strides) <= doublings:
            self._strides.append(self._strides[-1][self._strides[-1]])
        return self._strides[doublings]


@dataclass(frozen=True)
class Roles:
    """A triangle at a pole is a cell with one side shrunk to a point. Other faces must be caps."""

    is_pole: Bools
    is_cell: Bools


def roles_of(mesh: Topology, positions: Floats | None) -> Roles:
    is_triangle, is_quad = mesh.face_sizes == 3, mesh.face_sizes == 4
    amid_triangles = mesh.is_interior & ~mesh.vertices_of_faces(~is_triangle)
    # Between two fans the ring's vertices lie amid triangles too, four each.
    is_beside_other = mesh.vertices_of_edges(~amid_triangles[mesh.edges].all(axis=1))
    is_pole = amid_triangles & ((mesh.faces_at_vertex != 4) | is_beside_other)
    is_fan = is_triangle & (mesh.count_by_face(is_pole) == 1)
    has_other_cap = mesh.count_by_island(mesh.face_islands[~is_quad & ~is_fan]) > 0
    is_rim = mesh.is_interior & (mesh.faces_at_vertex == 3)
    is_cap = is_quad & (mesh.count_by_face(is_rim) == 4) & ~has_other_cap[mesh.face_islands]
    is_box_side = _sides_of_plain_boxes(mesh, is_cap, positions)
    return Roles(is_pole, is_fan | (is_quad & ~is_cap) | is_box_side)


def _sides_of_plain_boxes(mesh: Topology, may_be_cap: Bools, positions: Floats | None) -> Bools:
    """Any face of a six-faced box could be a cap: take the one facing most along Z."""
    is_box = mesh.count_by_island(mesh.face_islands[may_be_cap]) == 6
    faces = np.flatnonzero(may_be_cap & is_box[mesh.face_islands])
    corners = mesh.face_starts[faces, None] + np.arange(4)
    upright = np.zeros(len(faces))
    if positions is not None:
        a, b, c, d = positions[mesh.corner_vertices[corners.T]]
        normal = np.cross(c - a, d - b)
        upright = np.abs(normal[:, 2]) / np.maximum(np.linalg.norm(normal, axis=1), 1e-300)
    best = np.lexsort((-np.floor(upright * 100 + 0.5), mesh.face_islands[faces]))[::6]
    is_side = np.zeros(len(mesh.face_sizes), bool)
    is_side[mesh.corner_faces[mesh.twin_corners[corners[best]]]] = True
    return is_side


def reverse_u(frames: Ints) -> Ints:
    return frames ^ 1


def swap_axes(frames: Ints) -> Ints:
    return (frames & ~7) | ((frames + 2 * (frames & 1) - 1) & 7)


def reverse_v(frames: Ints) -> Ints:
    return swap_axes(reverse_u(swap_axes(frames)))


def is_against_winding(frames: Ints) -> Bools:
    return (frames & 1).astype(bool)


class Frames:
    def __init__(self, mesh: Topology, roles: Roles) -> None:
        self._mesh = mesh
        self.cell_faces = np.flatnonzero(roles.is_cell)
        corners = mesh.face_starts[self.cell_faces, None] + np.arange(4)
        is_fan = mesh.face_sizes[self.cell_faces] == 3
        fan = corners[is_fan, :3]
        pole = roles.is_pole[mesh.corner_vertices[fan]].argmax(axis=1)
        corners[is_fan] = fan[:, :1] + (pole[:, None] + np.array([1, 2, 0, 0])) % 3
        self._corners: Ints = corners.ravel()
        self._is_shrunk: Bools = (is_fan[:, None] & (np.arange(4) == 2)).ravel()

    def face(self, frames: Ints) -> Ints:
        return np.asarray(self.cell_faces[frames >> 3])

    def corner(self, frames: Ints) -> Ints:
        """The corner at the origin."""
        return np.asarray(self._corners[((frames >> 3) << 2) | (((frames + 1) >> 1) & 3)])

    def vertex(self, frames: Ints) -> Ints:
        return self._mesh.corner_vertices[self.corner(frames)]

    def edge(self, frames: Ints) -> Ints:
        """The edge along U, or −1 at a pole."""
        sides = frames >> 1
        return np.where(self._is_shrunk[sides], -1, self._mesh.corner_edges[self._corners[sides]])

    def corner_across(self, frames: Ints) -> Ints:
        """The corner of the neighbouring face on the edge along U, or −1."""
        sides = frames >> 1
        return np.where(self._is_shrunk[sides], -1, self._mesh.twin_corners[self._corners[sides]])

    def steps_along_u(self) -> Ints:
        sides = np.flatnonzero(~self._is_shrunk)
        # The spare last entry is what a missing twin, −1, looks up.
        side_of_corner = np.full(len(self._mesh.corner_vertices) + 1, END)
        side_of_corner[self._corners[sides]] = sides
        forward = 2 * np.arange(len(self._corners))
        twin = side_of_corner[self.corner_across(forward)]
        vertices = self._mesh.corner_vertices[self._corners]
        across = 2 * twin + (vertices[twin] != vertices)
        entered = np.stack([swap_axes(across), swap_axes(reverse_u(across))], axis=1)
        entered[twin == END] = END
        exits = swap_axes(reverse_u(np.arange(8)))
        return entered.reshape(-1, 8)[:, exits].ravel()
