"""Which faces are cells of a grid, and which close the end of a tube."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Bools, Floats
from .topology import Topology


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
