"""Where each new vertex, edge, face and corner lies on the old mesh."""

from typing import NamedTuple

from ..._nodes.arithmetic import choose, where
from ..._nodes.functions import at, index, is_zero, maximum, minimum, on, vector
from ..._nodes.geometry import (
    anywhere,
    corner_of_face,
    edge_vertices,
    face_of_corner,
    place_in_face,
    sample,
    vertex_of_corner,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, rows, stored
from ..._nodes.tree import Bool, Geometry, Int, Vector, call, frame
from .frames import frame_parts, reverse_u
from .grid_recognition import COLUMNS, FIRST_CELL, LOWER, ROWS, UPPER, cap_count, points_along_u
from .lattice import U_ROW, V_ROW, is_cap_face
from .surface_net import FIRST_POINT, U_EDGE, V_EDGE
from .surface_rows import SAMPLE

# A patch is a cell, or the part of a cap beside one. Corners go lower left, lower right, upper
# left, upper right.
PATCH_CORNERS = tuple(Column(f"patch corner {k}") for k in range(4))
PATCH_FACE, IS_FLIPPED = Column("patch face"), flag("is flipped")
# In the table of islands.
FIRST_PATCH = Column("first patch")


@node_group
def patches_of(mesh: Geometry, islands: Geometry, cells: Geometry, sides: Geometry) -> Geometry:
    """Each island's cells, between a row of patches for each of its caps."""
    with frame("The cell at or beside each patch"):
        patches, place = numbered_copies(islands, (ROWS.here + 2) * COLUMNS.here)
        row = place // COLUMNS.here - 1
        is_first, is_last = row < 0, row == ROWS.here
        cell = FIRST_CELL.here + place - COLUMNS.here * (1 - is_first + is_last)
        lower, upper = LOWER.of(cells, cell), UPPER.of(cells, cell)
        corners = [
            frame_parts(sides, f).corner for f in (lower, reverse_u(lower), upper, reverse_u(upper))
        ]
        of_cells = {**dict(zip(PATCH_CORNERS, corners, strict=True)), IS_FLIPPED: lower % 2}
        patches = stored(patches, of_cells)
    with frame("A cap has its own corners along the rim, in its own direction"):
        rim = frame_parts(sides, where(is_first, lower, upper))
        own = rim.corner_across
        onward = sample(mesh, call("OffsetCornerInFace", offset=1), own, "CORNER")
        runs_along_u = sample(mesh, vertex_of_corner(), own, "CORNER") == rim.vertex
        left, right = where(runs_along_u, own, onward), where(runs_along_u, onward, own)
        of_caps = {
            **dict(zip(PATCH_CORNERS, (left, right) * 2, strict=True)),
            IS_FLIPPED: runs_along_u == is_first,
        }
        capped = stored(patches, of_caps, only=is_first | is_last)
        patches = where(_has_caps(islands), capped, patches)
    return stored(
        patches, {PATCH_FACE: sample(mesh, face_of_corner(), PATCH_CORNERS[0].here, "CORNER")}
    )


def _has_caps(table: Geometry) -> Bool:
    return anywhere(table, cap_count())


def is_any_flipped(islands: Geometry, cells: Geometry, patches: Geometry) -> Bool:
    """Without caps the cells can tell, and a mesh without attributes then needs no patches."""
    return where(
        _has_caps(islands), anywhere(patches, IS_FLIPPED.here), anywhere(cells, LOWER.here % 2)
    )


class Places(NamedTuple):
    vertex_patch: Int
    vertex_place: Vector
    face_patch: Int
    corner_patch: Int
    corner_place: Vector


@node_group
def places_on_patches(
    surface: Geometry, along_u: Geometry, along_v: Geometry, resolution: Int
) -> Places:
    """The patch of each new vertex, face and corner, and how far across it they lie."""

    def patch_at(u_row: Int, v_row: Int) -> Int:
        return sample(along_u, column, u_row) + sample(along_v, row_start, v_row)

    def place_at(u_row: Int, v_row: Int) -> Vector:
        return sample(along_u, vector(across), u_row) + sample(along_v, vector(0.0, up), v_row)

    with frame("Along each direction"):
        column = minimum(SAMPLE.here // resolution, COLUMNS.here - 1)
        row = minimum(SAMPLE.here // resolution, ROWS.here - 1)
        across, up = SAMPLE.here / resolution - column, SAMPLE.here / resolution - row
        row_start = FIRST_PATCH.here + (row + 1) * COLUMNS.here
        cap_start = FIRST_PATCH.here + (SAMPLE.here > 0) * (ROWS.here + 1) * COLUMNS.here
    with frame("A face lies where its first vertex does"):
        has_caps, is_cap = _has_caps(along_v), on("FACE", is_cap_face())
        # Without caps every face has four corners, which spares Blender several large arrays.
        face_start = where(has_caps, on("FACE", corner_of_face()), 4 * index())
        vertex = sample(surface, vertex_of_corner(), face_start, "CORNER")
        first = U_ROW.of(surface, vertex), V_ROW.of(surface, vertex)
        face_patch = patch_at(*first)
    with frame("Its other corners lie one sample further on"):
        face = where(has_caps, face_of_corner(), index() // 4)
        place = where(has_caps, place_in_face(), index() - 4 * face)
        square = choose(index(), [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
        onward = sample(rows(4), square / resolution, place)
        corner_place = sample(surface, place_at(*first), face, "FACE") + onward
    with frame("A cap's corners lie where their vertices do"):
        vertex_place = place_at(U_ROW.here, V_ROW.here)
        cap_patch = sample(along_u, column, U_ROW.here) + sample(along_v, cap_start, V_ROW.here)

        def or_on_caps(of_cap: Int, of_quad: Int) -> Int:
            return where(has_caps, where(is_cap, of_cap, of_quad), of_quad)

        return Places(
            patch_at(U_ROW.here, V_ROW.here),
            vertex_place,
            or_on_caps(at(cap_patch, vertex_of_corner(corner_of_face())), face_patch),
            or_on_caps(on("POINT", cap_patch), sample(surface, face_patch, face, "FACE")),
            or_on_caps(on("POINT", vertex_place), corner_place),
        )


@node_group
def old_edge(net: Geometry, along_u: Geometry, along_v: Geometry, resolution: Int) -> Int:
    """The edge of the old mesh that a new edge is part of, or −1."""
    ends = edge_vertices()

    def span(table: Geometry, column: Column) -> tuple[Int, Bool]:
        one, other = (SAMPLE.of(table, column.at(end)) for end in ends)
        # An edge that closes a loop starts at its higher sample.
        return where(abs(one - other) > 1, maximum(one, other), minimum(one, other)), one != other

    (u, runs_along_u), (v, _) = span(along_u, U_ROW), span(along_v, V_ROW)
    row_start = FIRST_POINT.here + SAMPLE.here // resolution * points_along_u(1)
    v_row = V_ROW.at(ends[0])
    point = sample(along_v, row_start, v_row - SAMPLE.of(along_v, v_row) + v) + u // resolution
    is_on_old_edge = is_zero(where(runs_along_u, v, u) % resolution)
    return where(
        is_on_old_edge, where(runs_along_u, U_EDGE.of(net, point), V_EDGE.of(net, point)), -1
    )
