"""The control points of grids, refined along U. V follows on the new mesh.

All rows of a grid are cut and mirrored alike, and so are all its columns. So that is worked out on
two lines along each grid, and each row of their padded table stands for a row or column of values.
"""

from typing import NamedTuple

from ..._data.marks import EDGE_CREASE, PIN, SHARP
from ..._nodes.arithmetic import ceiling, is_zero
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import has_attribute, index, position, sum_before, total
from ..._nodes.geometry import anywhere, greatest, sample, sample_or_zero, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, rows, stored
from ..._nodes.tree import Bool, Geometry, Int, Value, Vector, call
from ..irregular.cage import edge_creases, vertex_creases
from ..refine.basis import IS_LOPSIDED, REACH, STEP, TAPS
from ..refine.fitting import IS_PINNED, is_pinned
from ..refine.piece import (
    IS_CLOSED,
    IS_CORNER,
    IS_LOOP,
    LENGTH,
    LINE_START,
    MIRRORED_SHARE,
    PLACE,
    SPAN_OFFSET,
    SPANS,
    VALUE,
    WINDOW,
    Mirroring,
    cut_lines,
    is_beyond_ends,
    limit_value,
    mirrored,
    mirroring,
    place_after,
)
from .grid_recognition import (
    CLOSED_U,
    CLOSED_V,
    COLUMNS,
    FIRST_CELL,
    LEFT,
    LOWER,
    POLES,
    RIGHT,
    RING,
    RINGS,
    ROWS,
    UPPER,
    corner_on_side,
    is_cone,
    points_along_u,
    pole_count,
    vertex_of_cell,
)

# On the points of a line along V.
IS_ROUND_POLE = flag("is round pole")

_OFFSET = Column("offset", "FLOAT_VECTOR")
_FOLDED, _SIGN = Column("folded step"), Column("sign")


@node_group
def shift_through_poles(
    lines: Geometry, padded: Geometry, centre: Vector, step: Int, margin: Int
) -> Vector:
    """On `padded`: what to add to plain mirroring, so that ring centres turn back at a pole."""

    def fold_once(_: Int, padded: Geometry) -> list[Geometry]:
        end = where(_FOLDED.here < 0, 0, SPANS.here)
        is_beyond, row = is_beyond_ends(_FOLDED.here), LINE_START.here + place_after(end)
        turns_over = is_beyond & ~IS_ROUND_POLE.of(lines, row)
        folded = {
            _OFFSET: _OFFSET.here + 2 * turns_over * _SIGN.here * sample(lines, centre, row),
            _SIGN: where(turns_over, -_SIGN.here, _SIGN.here),
            _FOLDED: where(is_beyond, 2 * end - _FOLDED.here, _FOLDED.here),
        }
        return [stored(padded, folded)]

    with section("Fold each row back into its piece"):
        start = stored(padded, {_FOLDED: step, _SIGN: 1})
        folds = ceiling(greatest(padded, margin / SPANS.here))
        (folded,) = repeat(folds, fold_once, padded=start)
    with section("The difference from plain mirroring"):
        own = sample(lines, centre, LINE_START.here + place_after(_FOLDED.here))
        plain = mirrored(lines, centre, 0, mirroring(step, LINE_START.here, 1))
        turned = sample(folded, _OFFSET.here + _SIGN.here * own, index())
        return (turned - plain) * ~IS_LOOP.here


# In the table of islands, and in all that come from it: where the island's control points begin.
FIRST_POINT = Column("first point")
# In the table of edges: those of the mesh that lead on from each control point.
U_EDGE, V_EDGE = Column("edge along U"), Column("edge along V")
# Each island has a line along U, and then one along V.
IS_ALONG_V = flag("is along V")


class Nets(NamedTuple):
    net: Geometry
    edges: Geometry
    lines: Geometry


def column_of_point() -> Int:
    return (index() - FIRST_POINT.here) % RING.here


def first_point_across() -> Int:
    """On lines: the first of the control points that this one stands for."""
    return PLACE.here * where(IS_ALONG_V.here, RING.here, 1) + FIRST_POINT.here


@node_group
def control_nets(mesh: Geometry, islands: Geometry, cells: Geometry) -> Nets:
    """The control points row after row, their edges, and the lines."""
    with section("The last row and column are far corners of cells"):
        points, number = numbered_copies(islands, RING.here * RINGS.here)
        row, column = number // RING.here, number % RING.here
        is_top, is_right = row == ROWS.here, column == COLUMNS.here
        cell = (row - is_top) * COLUMNS.here + FIRST_CELL.here + column - is_right
        a, b, c, d = (sample(cells, vertex_of_cell(mesh, place), cell) for place in range(4))
        vertex = where(is_top, where(is_right, c, d), where(is_right, b, a))
        net = stored(points, {VALUE: sample(mesh, position(), vertex)})
        pinned = stored(net, {IS_PINNED: sample(mesh, is_pinned(), vertex)})
    with section("Their edges"):

        def edge_on(side: int) -> Int:
            numbered = sample_or_zero(
                mesh, call("EdgesOfCorner") + 1, corner_on_side(side), "CORNER"
            )
            return sample(cells, numbered, cell)

        u_edge = where(is_top, edge_on(UPPER), edge_on(LOWER)) - 1
        v_edge = where(is_right, edge_on(RIGHT), edge_on(LEFT)) - 1
        edges = stored(points, {U_EDGE: u_edge, V_EDGE: v_edge})
    is_tip = sample(points, sample(mesh, vertex_creases() >= 1.0, vertex), first_point_across())
    lines = _marked_lines(mesh, islands, edges, is_tip)
    return Nets(where(has_attribute(mesh, PIN), pinned, net), edges, lines)


def _marked_lines(mesh: Geometry, islands: Geometry, edges: Geometry, is_tip: Bool) -> Geometry:
    with section("A line along U, and one along V"):
        lines, number = numbered_copies(islands, RING.here + RINGS.here)
        columns = {
            IS_ALONG_V: number >= RING.here,
            PLACE: where(IS_ALONG_V.here, number - RING.here, number),
            LENGTH: where(IS_ALONG_V.here, RINGS.here, RING.here),
            IS_CLOSED: where(IS_ALONG_V.here, CLOSED_V.here, CLOSED_U.here),
        }
        lines = stored(lines, columns)
    with section("One marked edge makes its whole loop sharp"):

        def is_sharp(edge: Column, loop: Int) -> Bool:
            marks = sample_or_zero(mesh, edge_creases() >= 1.0, edge.here, "EDGE")
            return sample(edges, total(marks, loop) > 0, first_point_across())

        in_row = is_sharp(U_EDGE, index() - column_of_point())
        in_column = is_sharp(V_EDGE, FIRST_POINT.here + column_of_point())
        cut = stored(lines, {IS_CORNER: where(IS_ALONG_V.here, in_row, in_column)})
        lines = where(has_attribute(mesh, SHARP) | has_attribute(mesh, EDGE_CREASE), cut, lines)
    with section("A pole is round, unless it is a corner or the tip of a cone"):
        is_pole = where(
            is_zero(PLACE.here), POLES[0].here, POLES[1].here & (PLACE.here == ROWS.here)
        )
        poles = {
            IS_ROUND_POLE: is_pole & ~is_tip & ~is_cone(),
            IS_CORNER: IS_CORNER.here | is_cone(),
        }
        closed_off = stored(lines, poles, only=IS_ALONG_V.here)
        return where(anywhere(islands, pole_count()), closed_off, lines)


# How many rows lie between the values of two neighbours on a line.
STRIDE = Column("stride")

_FIRST_SAMPLE, _PADDED_ROW = Column("first sample"), Column("padded row")


class RefinedRows(NamedTuple):
    """`samples` has a row for each sample of each line."""

    samples: Geometry
    padded: Geometry


@node_group
def refine_along_u(
    net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry, resolution: Int
) -> RefinedRows:
    """The rows, padded along V and refined along U. Padding comes first, while it is cheap."""
    with section("Pad the lines. One of the kernels may be the identity"):
        along_v, island = IS_ALONG_V.here, FIRST_POINT.here
        count = where(IS_CLOSED.here | (PLACE.here < LENGTH.here - 1), resolution, 1)
        lines = stored(lines, {_FIRST_SAMPLE: sum_before(count) - sum_before(count, island)})
        kernel = where(TAPS.of(u_kernel, 0) > 1, u_kernel, v_kernel)
        located, padded, step = cut_lines(lines, kernel)
        stride = where(along_v, points_along_u(resolution), total(along_v, island))
        padded = stored(padded, {STRIDE: stride})
    with section("Their samples"):
        offset = sum_before(STRIDE.here, along_v) - along_v * _FIRST_SAMPLE.here
        columns = {
            SPAN_OFFSET: sample(padded, offset, WINDOW.here),
            STRIDE: STRIDE.of(padded, WINDOW.here),
        }
        samples, number = numbered_copies(stored(located, columns), count)
        samples = stored(samples, {STEP: number})

    def of_line(value: Value) -> Value:
        return sample(padded, value, _PADDED_ROW.here)

    def spread(times: Int) -> tuple[Geometry, Int]:
        return numbered_copies(slim, sample(padded, times, index()))

    with section("A new table, since repeating a row copies all its columns"):
        columns = {_PADDED_ROW: index(), STRIDE: STRIDE.of(padded, index())}
        slim = stored(rows(size(padded)), columns)
        marks = {MIRRORED_SHARE: MIRRORED_SHARE.of(padded, index()), IS_LOPSIDED: True}
        slim = where(IS_LOPSIDED.throughout(padded), stored(slim, marks), slim)
    with section("Pad the values along V"):
        start = where(along_v, island, sum_before(along_v * RING.here))
        sources = Mirroring(*map(of_line, mirroring(step, start, where(along_v, RING.here, 1))))
        tall, column = spread(along_v * RING.here)
        value = mirrored(net, VALUE.here, column, sources)
        middle = total(VALUE.here, index() - column_of_point()) / RING.here
        centre = sample(net, middle, first_point_across()) * along_v
        shift = shift_through_poles(lines, padded, centre, step, REACH.throughout(kernel))
        value = where(anywhere(lines, IS_ROUND_POLE.here), value + of_line(shift), value)
        tall = stored(tall, {VALUE: value})
    with section("And along U, column after column"):
        wide, height = spread(~along_v * STRIDE.here)
        value = mirrored(tall, VALUE.here, height * of_line(RING.here), sources)
        wide = stored(wide, {VALUE: value})
    with section("The limits of the rows"):
        dense, place = spread(along_v * STRIDE.here)
        window, row = of_line(sum_before(along_v, island)), of_line(_FIRST_SAMPLE.here) + place
        limit = limit_value(wide, u_kernel, window, samples, row, STRIDE.here)
        return RefinedRows(samples, stored(dense, {VALUE: limit}))
