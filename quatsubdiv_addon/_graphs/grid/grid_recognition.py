"""Recognition of grids in any vertex order. It finds the same U and V as the engine's `grids`."""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import at, index, is_zero, sum_before, total
from ..._nodes.geometry import (
    anywhere,
    corner_of_face,
    face_of_corner,
    face_size,
    first_point_of_curve,
    keep,
    points_on_curve,
    sample,
    sample_or_zero,
    size,
    vertex_of_corner,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, repeated, rows, stored
from ..._nodes.tree import Bool, Geometry, Int, call, frame
from .frames import (
    FRAME,
    IS_CELL,
    ISLAND,
    NEXT_FRAME,
    frame_parts,
    frames_of,
    reverse_u,
    reverse_v,
    swap_axes,
)

# In the table of islands. ROWS and COLUMNS count cells; pairs are for the first and last row.
ROWS, COLUMNS, FIRST_CELL = map(Column, ("rows", "columns", "first cell"))
CLOSED_U, CLOSED_V = flag("closed in U"), flag("closed in V")
POLES = flag("starts in a pole"), flag("ends in a pole")
CAPS = flag("starts with a cap"), flag("ends with a cap")
# In the table of cells, row after row: the frames at the lower left and upper left corners.
LOWER, UPPER = Column("lower frame"), Column("upper frame")

_ORIGIN, _FIRST_ROW, SEED = map(Column, ("origin", "first row", "first face"))
_ROW, _COLUMN, _OWNER = map(Column, ("row", "column", "owner"))
_IS_WRONG = flag("is wrong")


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


class _Walks(NamedTuple):
    curves: Geometry
    length: Int
    is_closed: Bool
    last: Int


@node_group
def _walk(frames: Geometry, table: Geometry, start: Int) -> _Walks:
    """From the frame `start` of each row, follow U to the border or back to the start."""
    with frame("Spare vertices lead to the starts, to keep their order"):
        first_spare = size(frames, "MESH") // 9 * 8
        is_start = (index() >= first_spare) & (index() < first_spare + size(table))
        leads = {NEXT_FRAME: sample(table, start, index() - first_spare)}
        led = stored(frames, leads, only=is_start)
        curves = call("EdgePathsToCurves", led, is_start, NEXT_FRAME.here)
    with frame("What each walk found"):
        length = points_on_curve() - 1
        first, last = (FRAME.at(first_point_of_curve() + place) for place in (1, length))
        found = length, NEXT_FRAME.of(frames, last) == first, last
        return _Walks(curves, *(sample(curves, value, index(), "CURVE") for value in found))


def _frame_on(curves: Geometry, walk: Int, place: Int) -> Int:
    return FRAME.of(curves, sample(curves, first_point_of_curve(), walk, "CURVE") + 1 + place)


def _origins(mesh: Geometry, frames: Geometry) -> Geometry:
    """A row for each island, with the frame at the start of its first row and column."""
    with frame("The first cell of each island"):
        is_first = IS_CELL.here & is_zero(sum_before(IS_CELL.here, ISLAND.here, "FACE"))
        faces = stored(rows(size(mesh, "MESH", "Face")), {SEED: index()})
        islands = stored(
            keep(faces, sample(mesh, is_first, index(), "FACE")), {_ORIGIN: 8 * SEED.here}
        )
    with frame("Go back along U"):
        back = _walk(frames, islands, reverse_u(_ORIGIN.here))
        islands = stored(
            islands, {_ORIGIN: where(back.is_closed, _ORIGIN.here, reverse_u(back.last))}
        )
    with frame("Go back along V, and on a tube let U run around"):
        down = _walk(frames, islands, reverse_u(swap_axes(_ORIGIN.here)))
        origin = where(down.is_closed, _ORIGIN.here, swap_axes(reverse_u(down.last)))
        turned = where(down.is_closed & ~back.is_closed, reverse_u(swap_axes(origin)), origin)
        return stored(islands, {_ORIGIN: turned})


class Grids(NamedTuple):
    islands: Geometry
    cells: Geometry
    sides: Geometry


@node_group
def find_grids(mesh: Geometry) -> Grids:
    """The islands that are sheets, tubes or tori, and their cells in order. Takes `with_roles`."""
    with frame("Measure the first column and the first row"):
        sides, frames = frames_of(mesh)
        islands = _origins(mesh, frames)
        column = _walk(frames, islands, swap_axes(_ORIGIN.here))
        row = _walk(frames, islands, _ORIGIN.here)
        measured = {
            ROWS: column.length,
            CLOSED_V: column.is_closed,
            COLUMNS: row.length,
            CLOSED_U: row.is_closed,
            _OWNER: index(),
        }
        cell_count = sample(mesh, total(IS_CELL.here, ISLAND.here, "FACE"), SEED.here, "FACE")
        islands = keep(stored(islands, measured), ROWS.here * COLUMNS.here == cell_count)
    with frame("Walk every row"):
        offsets = {
            FIRST_CELL: sum_before(ROWS.here * COLUMNS.here),
            _FIRST_ROW: sum_before(ROWS.here),
        }
        islands = stored(islands, offsets)
        starts = repeated(islands, ROWS.here, _ROW)
        walks = _walk(frames, starts, swap_axes(_frame_on(column.curves, _OWNER.here, _ROW.here)))
        is_odd = (walks.length != COLUMNS.here) | (walks.is_closed != CLOSED_U.here)
        starts = stored(starts, {_IS_WRONG: is_odd})
    with frame("List the cells"):
        cells = repeated(starts, COLUMNS.here, _COLUMN)
        lower = _frame_on(walks.curves, _FIRST_ROW.here + _ROW.here, _COLUMN.here)
        cells = stored(cells, {LOWER: lower, UPPER: reverse_v(LOWER.here)})
    return Grids(_verified(mesh, islands, cells, sides), cells, sides)


class _End(NamedTuple):
    is_pole: Bool
    is_cap: Bool


@node_group
def _end_of_tube(mesh: Geometry, cells: Geometry, sides: Geometry, side: Int, cell: Int) -> _End:
    """What lies beyond that side of the row that begins with that cell."""
    end, row_start = frame_parts(sides, side), index() - _COLUMN.here
    beyond = sample_or_zero(mesh, face_of_corner() + 1, end.corner_across, "CORNER") - 1
    is_uneven = total(beyond != at(beyond, row_start), row_start) > 0
    is_cap = ~is_uneven & (sample_or_zero(mesh, face_size(), beyond, "FACE") == COLUMNS.here)
    return _End(sample(cells, end.edge < 0, cell), sample(cells, is_cap, cell))


def _verified(mesh: Geometry, islands: Geometry, cells: Geometry, sides: Geometry) -> Geometry:
    """Keep the islands that are their grid and nothing else, and note how their ends close."""
    with frame("Each cell is met once, and fits the cell above it"):
        row, is_top = _ROW.here, _ROW.here == ROWS.here - 1
        above = LOWER.at(index() + COLUMNS.here * where(is_top, -row, 1))
        own, other = frame_parts(sides, UPPER.here), frame_parts(sides, above)
        is_torn = (own.vertex != other.vertex) | (own.edge != other.edge)
        is_wrong = (
            _IS_WRONG.here | (is_torn & (CLOSED_V.here | ~is_top)) | (total(1, LOWER.here // 8) > 1)
        )
        is_grid = sample(cells, is_zero(total(is_wrong, _OWNER.here)), FIRST_CELL.here)
    with frame("A tube's end may be a pole, or run round one face"):
        is_tube = CLOSED_U.here & ~CLOSED_V.here
        closed_off, last_row = islands, FIRST_CELL.here + (ROWS.here - 1) * COLUMNS.here
        for side, cell, *columns in zip(
            (LOWER, UPPER), (FIRST_CELL.here, last_row), POLES, CAPS, strict=True
        ):
            end = _end_of_tube(mesh, cells, sides, side.here, cell)
            closed_off = stored(closed_off, dict(zip(columns, end, strict=True)), only=is_tube)
        islands = where(anywhere(islands, is_tube), closed_off, islands)
    with frame("The island has no other vertex, edge or face"):
        ring, rings = points_along_u(1), points_along_v(1)
        poles, caps = pole_count(), cap_count()
        corner = sample(mesh, corner_of_face(), SEED.here, "FACE")
        vertex, edge = (
            sample(mesh, each, corner, "CORNER")
            for each in (vertex_of_corner(), call("EdgesOfCorner"))
        )
        for domain, element, expected in (
            ("POINT", vertex, (rings - poles) * ring + poles),
            ("EDGE", edge, (rings - poles) * COLUMNS.here + ROWS.here * ring),
            ("FACE", SEED.here, ROWS.here * COLUMNS.here + caps),
        ):
            is_grid &= sample(mesh, total(1, ISLAND.here, domain), element, domain) == expected
        is_grid &= (rings >= 2 + CLOSED_V.here) & (ring >= 2 + CLOSED_U.here)
        return keep(stored(islands, {ISLAND: ISLAND.of(mesh, SEED.here, "FACE")}), is_grid)
