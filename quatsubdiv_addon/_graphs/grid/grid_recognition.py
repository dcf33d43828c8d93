"""Recognition of grids in any vertex order. It finds the same U and V as the engine."""

from typing import NamedTuple

from ..._nodes.arithmetic import is_zero
from ..._nodes.control import section, where
from ..._nodes.fields import at, index, sum_before, total
from ..._nodes.geometry import anywhere, keep, sample, sample_or_zero, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, rows, stored
from ..._nodes.topology import corner_of_face, face_of_corner, face_size, vertex_of_corner
from ..._nodes.tree import Bool, Geometry, Int, call
from .frames import (
    CORNER,
    FRAME,
    IS_CELL,
    ISLAND,
    REVERSE_U,
    REVERSE_V,
    SWAP_AXES,
    TWIN,
    frames_of,
    in_turn,
    moved,
    walk,
)

# In the table of islands. ROWS and COLUMNS count cells. There are RINGS rows of RING points each,
# of which a pole is one. Pairs are for the first and last row.
ROWS, COLUMNS, FIRST_CELL = map(Column, ("rows", "columns", "first cell"))
RING, RINGS, SEED = map(Column, ("points in a row", "rows of points", "first face"))
CLOSED_U, CLOSED_V = flag("closed in U"), flag("closed in V")
POLES = flag("starts in a pole"), flag("ends in a pole")
CAPS = flag("starts with a cap"), flag("ends with a cap")

# The point of a walk's curve that a row goes on from; −1 if the walk went wrong.
_WALKED, _SWAPPED = Column("walked"), Column("swapped frame")


@node_group
def points_along_u(resolution: Int) -> Int:
    """In a table of islands."""
    return COLUMNS.here * resolution + ~CLOSED_U.here


@node_group
def points_along_v(resolution: Int) -> Int:
    """In a table of islands. A pole counts as a ring."""
    return ROWS.here * resolution + ~CLOSED_V.here


@node_group
def pole_count() -> Int:
    """In a table of islands."""
    return POLES[0].here + POLES[1].here


@node_group
def cap_count() -> Int:
    """In a table of islands."""
    return CAPS[0].here + CAPS[1].here


def is_cone() -> Bool:
    """In a table of islands: fans on a single ring, whose sides stay straight."""
    return RINGS.here - pole_count() == 1


def _measured(mesh: Geometry, frames: Geometry) -> tuple[Geometry, Geometry]:
    """A row for each island, without ROWS if it is plainly no grid, and their first columns."""
    with section("The first cell of each island"):
        is_first = IS_CELL.here & is_zero(sum_before(IS_CELL.here, ISLAND.here, "FACE"))
        faces = stored(rows(size(mesh, "MESH", "Face")), {SEED: index()})
        islands = keep(faces, sample(mesh, is_first, index(), "FACE"))
    with section("Go back along U, and then along V"):
        back = walk(frames, islands, 8 * SEED.here + in_turn(REVERSE_U, SWAP_AXES))
        down = walk(frames, islands, moved(back.end, in_turn(SWAP_AXES, REVERSE_U, REVERSE_V)))
    with section("Walk up the first column. On a tube, U runs around"):
        turn = in_turn(REVERSE_V, SWAP_AXES, REVERSE_U)
        origin = moved(down.end, where(down.is_closed & ~back.is_closed, turn, REVERSE_V))
        column = walk(frames, islands, origin)
        cell_count = sample(mesh, total(IS_CELL.here, ISLAND.here, "FACE"), SEED.here, "FACE")
        around = where(back.is_closed, back.length, down.length)
        measured = {
            CLOSED_U: back.is_closed | down.is_closed,
            CLOSED_V: column.is_closed,
            COLUMNS: where(CLOSED_U.here, around, cell_count // column.length),
            ROWS: column.length * (column.length * COLUMNS.here == cell_count),
            RING: COLUMNS.here + ~CLOSED_U.here,
            RINGS: ROWS.here + ~CLOSED_V.here,
            FIRST_CELL: sum_before(ROWS.here * COLUMNS.here),
            _WALKED: column.first,
        }
        return stored(islands, measured), column.curves


class Grids(NamedTuple):
    islands: Geometry
    cells: Geometry


@node_group
def find_grids(mesh: Geometry) -> Grids:
    """The islands that are sheets, tubes or tori, and their cells. Takes roles and twins."""
    sides, frames = frames_of(mesh)
    islands, columns = _measured(mesh, frames)
    with section("Walk every row"):
        starts, row = numbered_copies(islands, ROWS.here)
        walks = walk(frames, starts, moved(FRAME.of(columns, _WALKED.here + row), SWAP_AXES))
        is_odd = (walks.length != COLUMNS.here) | (walks.is_closed != CLOSED_U.here)
        starts = stored(starts, {_WALKED: where(is_odd, -1, walks.first)})
    with section("List the cells"):
        cells, column = numbered_copies(starts, COLUMNS.here)
        cells = stored(cells, {_SWAPPED: FRAME.of(walks.curves, _WALKED.here + column)})
        cells = with_corners(cells, sides, _SWAPPED.here)
    with section("Each cell is met once, and fits the cell above it"):
        is_top = row + 1 == ROWS.here
        above = where(is_top, FIRST_CELL.here + column, index() + COLUMNS.here)
        a, b, c, d = (vertex_of_cell(mesh, place) for place in range(4))
        gap = abs(at(a, above) - d) + abs(at(b, above) - c)
        is_torn = (gap > 0) & (CLOSED_V.here | ~is_top)
        # A row that went wrong lists any faces, which may be those of a sound island.
        is_listed = _WALKED.here > 0
        is_wrong = ~is_listed | is_torn | (total(is_listed, _SWAPPED.here // 8) > 1)
        is_sound = sample(cells, is_zero(total(is_wrong, FIRST_CELL.here)), FIRST_CELL.here)
    return Grids(_verified(mesh, islands, cells, is_sound), cells)


class _End(NamedTuple):
    is_pole: Bool
    is_cap: Bool


@node_group
def _end_of_tube(mesh: Geometry, cells: Geometry, corner: Int, cell: Int) -> _End:
    """What lies beyond the row that begins with that cell, at each cell's `corner`."""
    face = sample_or_zero(mesh, face_of_corner() + 1, beyond(mesh, corner), "CORNER") - 1
    row_start = index() - (index() - FIRST_CELL.here) % COLUMNS.here
    is_uneven = total(face != at(face, row_start), row_start) > 0
    is_cap = ~is_uneven & (sample_or_zero(mesh, face_size(), face, "FACE") == COLUMNS.here)
    return _End(sample(cells, corner < 0, cell), sample(cells, is_cap, cell))


def _verified(mesh: Geometry, islands: Geometry, cells: Geometry, is_grid: Bool) -> Geometry:
    """Keep the islands that are their grid and nothing else, and note how their ends close."""
    with section("A tube's end may be a pole, or run round one face"):
        is_tube = CLOSED_U.here & ~CLOSED_V.here
        closed_off, last_row = islands, FIRST_CELL.here + (ROWS.here - 1) * COLUMNS.here
        for side, cell, *columns in zip(
            (LOWER, UPPER), (FIRST_CELL.here, last_row), POLES, CAPS, strict=True
        ):
            end = _end_of_tube(mesh, cells, corner_on_side(side), cell)
            closed_off = stored(closed_off, dict(zip(columns, end, strict=True)), only=is_tube)
        islands = where(anywhere(islands, is_tube), closed_off, islands)
    with section("The island has no other vertex, edge or face"):
        poles = pole_count()
        corner = sample(mesh, corner_of_face(), SEED.here, "FACE")
        vertex, edge = (
            sample(mesh, each, corner, "CORNER")
            for each in (vertex_of_corner(), call("EdgesOfCorner"))
        )
        for domain, element, expected in (
            ("POINT", vertex, (RINGS.here - poles) * RING.here + poles),
            ("EDGE", edge, (RINGS.here - poles) * COLUMNS.here + ROWS.here * RING.here),
            ("FACE", SEED.here, ROWS.here * COLUMNS.here + cap_count()),
        ):
            is_grid &= sample(mesh, total(1, ISLAND.here, domain), element, domain) == expected
        # A closed direction needs three cells, an open one a single cell.
        is_grid &= (ROWS.here > 2 * CLOSED_V.here) & (COLUMNS.here > 2 * CLOSED_U.here)
        return keep(stored(islands, {ISLAND: ISLAND.of(mesh, vertex)}), is_grid)


# From the origin along U, and on round the cell. Side k runs from corner k to the next.
CORNERS = tuple(Column(f"cell corner {k}") for k in range(4))
LOWER, RIGHT, UPPER, LEFT = range(4)
# Whether the face is wound the other way.
IS_FLIPPED = flag("is flipped")


def with_corners(cells: Geometry, sides: Geometry, swapped: Int) -> Geometry:
    """`swapped` is each cell's frame with its axes swapped."""
    first, start, is_odd = swapped // 8 * 4, (swapped + 1) // 2, swapped % 2
    onward = 2 * is_odd - 1
    corners = (CORNER.of(sides, first + (onward * k + start) % 4) for k in range(4))
    return stored(cells, {**dict(zip(CORNERS, corners, strict=True)), IS_FLIPPED: is_zero(is_odd)})


def vertex_of_cell(mesh: Geometry, place: int) -> Int:
    return sample(mesh, vertex_of_corner(), CORNERS[place].here, "CORNER")


def corner_on_side(side: int) -> Int:
    return _corner_between(CORNERS[side].here, CORNERS[(side + 1) % 4].here)


@node_group
def _corner_between(start: Int, end: Int) -> Int:
    """Of two corners of a cell, the one that has the edge between them, or −1 at a pole."""
    return where(start == end, -1, where(IS_FLIPPED.here, end, start))


def beyond(mesh: Geometry, corner: Int) -> Int:
    """The corner of the other face on its edge, or −1."""
    return sample_or_zero(mesh, TWIN.here + 1, corner, "CORNER") - 1
