"""Saying why an island is not a grid, and where."""

from typing import NoReturn

import numpy as np

from .._arrays import Bools, Ints
from .._errors import SubdivisionError
from .frames import Roles
from .topology import Topology


class NotAGridError(SubdivisionError):
    """`vertices` are the ones at fault."""

    def __init__(self, cause: str, remedy: str, is_at_fault: Bools) -> None:
        self.vertices: Ints = np.flatnonzero(is_at_fault)
        count = len(self.vertices)
        where = f"{count:,} vertices" if count > 1 else f"vertex {self.vertices[0]}"
        super().__init__(
            f"Steps need a grid, and the mesh is not a grid: {cause} ({where}); "
            f"use Limit with a resolution, or {remedy}."
        )


def raise_for_islands(mesh: Topology, roles: Roles, is_suspect: Bools) -> NoReturn:
    is_rim = mesh.is_interior & (mesh.faces_at_vertex == 3)
    is_cap = ~roles.is_cell & (mesh.count_by_face(is_rim) == mesh.face_sizes)
    at_tube_end = roles.is_pole | mesh.vertices_of_faces(is_cap)
    on_border = (mesh.faces_at_vertex <= 2) & (mesh.edges_at_vertex == mesh.faces_at_vertex + 1)
    for is_at_fault, cause, remedy in (
        (
            (mesh.count_by_island(mesh.face_islands) == 0)[mesh.vertex_islands]
            & (mesh.edges_at_vertex > 2),
            "its edges fork",
            "split them into simple chains there",
        ),
        (
            mesh.vertices_of_edges(mesh.faces_at_edge > 2),
            "more than two faces share an edge",
            "delete or separate the extra faces",
        ),
        (
            mesh.vertices_of_edges(mesh.faces_at_edge == 0),
            "loose edges are attached to its faces",
            "delete or separate them",
        ),
        (
            mesh.vertices_of_faces((mesh.face_sizes != 4) & ~roles.is_cell & ~is_cap),
            "it has triangles or n-gons that do not close the end of a tube",
            "rebuild them as quads",
        ),
        (
            mesh.is_interior & (mesh.faces_at_vertex != 4) & ~at_tube_end,
            "it has poles, where other than four faces meet",
            "split it into grids there",
        ),
        (
            ~mesh.is_interior & ~on_border,
            "its border has a notch, a hole or a pinch",
            "fill it or split it into rectangular pieces",
        ),
        (
            at_tube_end,
            "its caps or poles are not the two ends of one tube",
            "split it into grids",
        ),
    ):
        if (is_at_fault & is_suspect).any():
            raise NotAGridError(cause, remedy, is_at_fault & is_suspect)
    # A one-sided surface shows where it closes: the faces there run the same way along an edge.
    twins = mesh.twin_corners
    is_clash = (twins >= 0) & (mesh.corner_vertices[twins] == mesh.corner_vertices)
    at_clash = np.isin(np.arange(mesh.vertex_count), mesh.edges[mesh.corner_edges[is_clash]])
    raise NotAGridError(
        "its edge loops close with a twist, as on a Möbius strip or a twisted torus",
        "rip it open along one loop",
        at_clash & is_suspect if (at_clash & is_suspect).any() else is_suspect,
    )
