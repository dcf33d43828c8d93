"""Frames: the eight ways to lay U and V axes on a cell, and the step to the next cell along U.

Frame 8·cell + 2·side + end has its origin at that end of that side, and U along the side.
"""

import numpy as np

from .._arrays import Bools, Ints
from .roles import Roles
from .topology import Topology
from .walker import END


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
