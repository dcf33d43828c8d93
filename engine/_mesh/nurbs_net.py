"""The control nets of NURBS surface patches as one mesh."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints, Polylines, joined
from .._refine.validation import repeats_first_point, require_enough_points
from .grid_part import Lattice
from .grid_recognition import Shape
from .topology import Topology


class Patch(NamedTuple):
    """Its points are stored row by row. `closed` is for V, across the rows, and for U."""

    rows: int
    columns: int
    closed: tuple[bool, bool]


@dataclass(frozen=True)
class ControlMesh:
    topology: Topology
    # The control point behind each vertex, and the patch behind each face.
    points: Ints
    patches: Ints
    # For each face corner. Every patch fills the unit square.
    uvs: Floats


def control_mesh(positions: Floats, patches: Sequence[Patch]) -> ControlMesh:
    """An end row that is a single point, as on a sphere, becomes a pole."""
    nothing = np.empty(0, np.int64)
    points, corners, sizes, face_patches = ([nothing] for _ in range(4))
    edges, uvs = [nothing.reshape(0, 2)], [np.empty((0, 2))]
    first = vertex_count = 0
    for index, patch in enumerate(patches):
        net, lattice = _net_of(patch, first, positions)
        first += patch.rows * patch.columns
        points.append(net.ravel()[lattice.distinct])
        if lattice.rows == 1:
            edges.append(lattice.edges() + vertex_count)
        else:
            has_corner = lattice.quad_edges() >= 0
            corners.append(lattice.quad_vertices()[has_corner] + vertex_count)
            sizes.append(has_corner.sum(axis=2).ravel())
            uvs.append(_unit_square(*has_corner.shape[:2])[has_corner])
            face_patches.append(np.full(len(sizes[-1]), index))
        vertex_count += lattice.vertex_count
    topology = Topology.from_corners(joined(sizes), joined(corners), joined(edges))
    return ControlMesh(topology, joined(points), joined(face_patches), joined(uvs))


def _net_of(patch: Patch, first: int, positions: Floats) -> tuple[Ints, Lattice]:
    """Point numbers by row and column, turned so that a tube's rows are its rings."""
    # Reversed, so that the faces point the way Blender draws the surface.
    net = first + np.arange(patch.rows * patch.columns).reshape(patch.rows, -1)[:, ::-1]
    closed = (patch.closed[0] and len(net) > 2, patch.closed[1])
    require_enough_points(net.shape[1], closed[1], "surface direction")
    for is_closed in closed:
        line = Polylines(np.array([len(net)]), np.array([is_closed]))
        if repeats_first_point(positions[net], line)[0]:
            net = net[:-1]
        net = net.T
    if closed == (True, False):
        net, closed = net[::-1].T, (False, True)
    size = np.ptp(positions[net], axis=(0, 1)).max()
    may_have_poles = closed == (False, True) and len(net) > 2
    first_pole, last_pole = (
        may_have_poles and bool(np.ptp(positions[net[row]], axis=0).max() < 1e-5 * size)
        for row in (0, -1)
    )
    return net, Lattice(len(net), net.shape[1], Shape(closed, (first_pole, last_pole)))


def _unit_square(rows: int, columns: int) -> Floats:
    cells = np.stack(np.meshgrid(np.arange(columns), np.arange(rows)), axis=-1)
    return np.asarray(
        (cells[:, :, None] + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])) / np.array([columns, rows])
    )
