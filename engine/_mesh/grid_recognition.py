"""Recognition of sheets, tubes and tori, whatever the order of vertices and faces.

U runs along the first side of an island's first cell, and V along its last side. On a tube, U
runs around. All islands are walked at once, from cell to neighbouring cell:

    ┌───┬───┬───┬───┐    1. From the first cell (●) go back along U, and then along V, to a corner.
    │ ↑ → → → → → → │    2. Walk up the first column.
    ├───┼───┼───┼───┤    3. From each of its cells, walk along the row.
    │ ↑ ← ← ← ● →   │    4. Check that the rectangle found has every face, edge and vertex of the
    ├───┼───┼───┼───┤       island once. A pole, a hole or a twist fails here.
    │ ○ → → → → → → │
    └───┴───┴───┴───┘    A walk that returns to its start closes the grid in that direction.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import NoReturn

import numpy as np

from .._arrays import Bools, Floats, Ints, groups_of_equal
from .._errors import SubdivisionError
from .frames import (
    Frames,
    Roles,
    Walker,
    is_against_winding,
    reverse_u,
    reverse_v,
    roles_of,
    swap_axes,
)
from .topology import Topology


@dataclass(frozen=True)
class Shape:
    """Pairs are (V, U) for `closed`, and (first row, last row) for `poles` and `caps`."""

    closed: tuple[bool, bool]
    poles: tuple[bool, bool] = (False, False)
    caps: tuple[bool, bool] = (False, False)


@dataclass(frozen=True)
class Grids:
    """Islands of one size and shape, as indices into the mesh. Axes are island, V, U."""

    shape: Shape
    vertices: Ints
    u_edges: Ints
    v_edges: Ints
    faces: Ints
    is_flipped: Bools
    # Axes: island, V, lower or upper side, U, left or right side.
    corners: Ints
    # Axes: island, first or last row, U. The cap's corner on each edge of the row, or −1.
    cap_corners: Ints

    @property
    def is_cone(self) -> bool:
        """Fans on a single ring, whose sides stay straight."""
        return bool(self.vertices.shape[1] - sum(self.shape.poles) == 1)

    def only(self, islands: Ints) -> "Grids":
        return Grids(self.shape, *(getattr(self, f.name)[islands] for f in fields(self)[1:]))


def find_grids(
    mesh: Topology, islands: Bools | None = None, positions: Floats | None = None
) -> list[Grids]:
    """The grids of all islands with faces, or of the chosen ones. Other islands are left out."""
    roles = roles_of(mesh, positions)
    is_wanted = mesh.count_by_island(mesh.face_islands) > 0
    if islands is not None:
        is_wanted &= islands
    frames = Frames(mesh, roles)
    return [
        grids
        for cells, closed in _rectangles_of_cells(mesh, frames, is_wanted)
        for grids in _verified(mesh, _read_grids(frames, cells, closed))
    ]


def _rectangles_of_cells(
    mesh: Topology, frames: Frames, is_wanted: Bools
) -> Iterator[tuple[Ints, tuple[bool, bool]]]:
    """Walk each island's first column and then every row; yield the frames by size of island."""
    islands, first_cells, cell_counts = np.unique(
        mesh.face_islands[frames.cell_faces], return_index=True, return_counts=True
    )
    origins, cell_counts = 8 * first_cells[is_wanted[islands]], cell_counts[is_wanted[islands]]
    walker = Walker(frames.steps_along_u())
    back = walker.walk(reverse_u(origins))
    origins = np.where(back.closed, origins, reverse_u(back.last_states))
    down = walker.walk(reverse_u(swap_axes(origins)))
    origins = np.where(down.closed, origins, swap_axes(reverse_u(down.last_states)))
    origins = np.where(down.closed & ~back.closed, reverse_u(swap_axes(origins)), origins)

    column = walker.walk(swap_axes(origins))
    widths = cell_counts // column.lengths
    rows = walker.walk(swap_axes(column.states), longest=widths[column.line] + 1)
    closed_u = rows.closed[column.firsts]
    is_odd = (rows.lengths != widths[column.line]) | (rows.closed != closed_u[column.line])
    is_rectangle = np.bincount(column.line, is_odd, len(origins)) == 0
    is_rectangle &= widths * column.lengths == cell_counts

    sizes = widths * (cell_counts.max(initial=0) + 1) + column.lengths
    first_states = rows.firsts[column.firsts]
    for members in groups_of_equal(
        np.where(is_rectangle, 4 * sizes + 2 * closed_u + column.closed, -1)
    ):
        one = members[0]
        if is_rectangle[one]:
            cells = rows.states[first_states[members, None] + np.arange(cell_counts[one])]
            closed = bool(column.closed[one]), bool(closed_u[one])
            yield cells.reshape(len(members), column.lengths[one], widths[one]), closed


def _read_grids(frames: Frames, cells: Ints, closed: tuple[bool, bool]) -> Grids:
    above = reverse_v(cells)
    lower = np.stack([cells, reverse_u(cells)], axis=-1)
    upper = np.stack([above, reverse_u(above)], axis=-1)
    rows = lower if closed[0] else np.concatenate([lower, upper[:, -1:]], axis=1)

    def with_last_column(pairs: Ints) -> Ints:
        left = pairs[..., 0]
        return left if closed[1] else np.concatenate([left, pairs[:, :, -1:, 1]], axis=2)

    return Grids(
        Shape(closed),
        vertices=frames.vertex(with_last_column(rows)),
        u_edges=frames.edge(rows[..., 0]),
        v_edges=frames.edge(swap_axes(with_last_column(lower))),
        faces=frames.face(cells),
        is_flipped=is_against_winding(cells),
        corners=frames.corner(np.stack([lower, upper], axis=2)),
        cap_corners=frames.corner_across(np.stack([cells[:, 0], above[:, -1]], axis=1)),
    )


def _verified(mesh: Topology, grids: Grids) -> Iterator[Grids]:
    """Keep the islands that are this grid and nothing else, and sort them by their ends."""
    count, row_count, ring = grids.vertices.shape
    _, cell_rows, cell_columns = grids.faces.shape
    closed_v, closed_u = grids.shape.closed
    v = (np.arange(cell_rows)[:, None] + np.arange(2)) % row_count
    u = (np.arange(cell_columns)[:, None] + np.arange(2)) % ring
    expected = grids.vertices[:, v[:, :, None, None], u]
    is_grid = (mesh.corner_vertices[grids.corners] == expected).reshape(count, -1).all(axis=1)
    is_grid &= (np.bincount(grids.faces.ravel())[grids.faces] == 1).all(axis=(1, 2))

    is_tube = closed_u and not closed_v
    poles = is_tube & (grids.u_edges[:, [0, -1]] < 0).all(axis=2)
    beyond = mesh.corner_faces[grids.cap_corners]
    caps = is_tube & ((grids.cap_corners >= 0) & (beyond == beyond[..., :1])).all(axis=2)
    caps &= mesh.face_sizes[beyond[..., 0]] == ring
    pole_count = poles.sum(axis=1)
    island = mesh.vertex_islands[grids.vertices[:, 0, 0]]
    for islands, expected_count in (
        (mesh.vertex_islands, row_count * ring - pole_count * (ring - 1)),
        (mesh.edge_islands, (row_count - pole_count) * cell_columns + cell_rows * ring),
        (mesh.face_islands, cell_rows * cell_columns + caps.sum(axis=1)),
    ):
        is_grid &= mesh.count_by_island(islands)[island] == expected_count
    is_grid &= (row_count >= 2 + closed_v) & (ring >= 2 + closed_u)

    for members in groups_of_equal(np.where(is_grid, poles @ [8, 4] + caps @ [2, 1], -1)):
        one = members[0]
        if is_grid[one]:
            ends = {"poles": tuple(poles[one].tolist()), "caps": tuple(caps[one].tolist())}
            yield replace(grids.only(members), shape=replace(grids.shape, **ends))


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
