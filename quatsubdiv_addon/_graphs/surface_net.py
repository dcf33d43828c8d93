"""The control points of grids as nets, and their refinement along U. V follows on the mesh."""

from typing import NamedTuple

from .._data.marks import CORNER, MARKED_ABOVE, PIN, SHARP
from .._nodes.functions import attribute, index, minimum, position, sum_before, total
from .._nodes.geometry import anywhere, has_attribute, sample, sample_or_zero, size
from .._nodes.groups import node_group
from .._nodes.tables import Column, flag, repeated, rows, stored
from .._nodes.tree import Bool, Geometry, Int, Vector, frame, where
from .fitting import IS_PINNED, Fitted, fitted
from .frames import frame_parts, reverse_u, swap_axes
from .grids import CLOSED_U, CLOSED_V, COLUMNS, FIRST_CELL, LOWER, POLES, ROWS, UPPER, points_along
from .kernel import IS_LOPSIDED, identity_kernel
from .limit import limit_value
from .lines import (
    CENTRE,
    IS_CLOSED,
    IS_CORNER,
    IS_POLE,
    LENGTH,
    MIRRORED_SHARE,
    PLACE,
    VALUE,
    WINDOW,
    Padded,
    pad_lines,
)

# In the table of islands, and in the net: where the island's control points begin.
FIRST_POINT = Column("first point")
# In the net: the mesh's edges that lead on from a point.
U_EDGE, V_EDGE = Column("edge along U"), Column("edge along V")
# In the table of samples along one direction: the island, and the sample's number in it.
OWNER, SAMPLE = Column("island row"), Column("sample")
# In the table of islands: where its columns of control points begin, once they are padded.
PADDED_START = Column("padded start")
# Among the samples along U: where the padded line along V through this sample begins.
LINE_START = Column("start of line along V")

_ROW, _ROW_COUNT, _FRAME = Column("row"), Column("row count"), Column("frame")
_HEIGHT = Column("padded height")
_IS_SHARP_ROW, _IS_ROUND_POLE = flag("is sharp row"), flag("is round pole")


@node_group
def control_net(
    mesh: Geometry, islands: Geometry, cells: Geometry, sides: Geometry, pass_through: Bool
) -> Geometry:
    """The control points row after row, with their marks."""
    with frame("A line along U for each row of points"):
        lines = {
            LENGTH: points_along(COLUMNS, CLOSED_U),
            IS_CLOSED: CLOSED_U.here,
            _ROW_COUNT: points_along(ROWS, CLOSED_V),
        }
        net = repeated(repeated(stored(islands, lines), _ROW_COUNT.here, _ROW), LENGTH.here, PLACE)
    with frame("The last row and column are far corners of cells"):
        row, column = minimum(_ROW.here, ROWS.here - 1), minimum(PLACE.here, COLUMNS.here - 1)
        cell = FIRST_CELL.here + row * COLUMNS.here + column
        left = where(_ROW.here == row, LOWER.of(cells, cell), UPPER.of(cells, cell))
        net = stored(net, {_FRAME: where(PLACE.here == column, left, reverse_u(left))})
        parts = frame_parts(sides, _FRAME.here)
        points = {
            VALUE: sample(mesh, position(), parts.vertex),
            IS_PINNED: sample(mesh, attribute(PIN, "FLOAT") > MARKED_ABOVE, parts.vertex)
            | pass_through,
            U_EDGE: parts.edge,
            V_EDGE: frame_parts(sides, swap_axes(_FRAME.here)).edge,
        }
        net = stored(net, points)
    with frame("One marked edge makes its whole loop sharp"):
        is_sharp = attribute(SHARP, "BOOLEAN")
        u_marks, v_marks = (
            sample_or_zero(mesh, is_sharp, edge.here, "EDGE") for edge in (U_EDGE, V_EDGE)
        )
        loops = {
            _IS_SHARP_ROW: total(u_marks, index() - PLACE.here) > 0,
            IS_CORNER: total(v_marks, FIRST_POINT.here + PLACE.here) > 0,
        }
        net = where(has_attribute(mesh, SHARP, "EDGE"), stored(net, loops), net)
    with frame("A pole is round, unless it is a corner or the tip of a cone"):
        is_cone = _ROW_COUNT.here - POLES[0].here - POLES[1].here == 1
        is_tip = sample(mesh, attribute(CORNER, "FLOAT") > MARKED_ABOVE, parts.vertex)
        poles = {
            _IS_ROUND_POLE: (U_EDGE.here < 0) & ~is_tip & ~is_cone,
            _IS_SHARP_ROW: _IS_SHARP_ROW.here | is_cone,
        }
        return where(anywhere(islands, POLES[0].here | POLES[1].here), stored(net, poles), net)


@node_group
def samples_along(islands: Geometry, spans: Int, closed: Bool, resolution: Int) -> Geometry:
    """A row for each island and sample along one direction."""
    return repeated(stored(islands, {OWNER: index()}), spans * resolution + ~closed, SAMPLE)


@node_group
def _pad_along_v(net: Geometry, islands: Geometry, v_kernel: Geometry) -> Padded:
    """The control points column after column, and padded."""
    with frame("A line along V for each column of points"):
        lines = samples_along(islands, COLUMNS.here, CLOSED_U.here, 1)
        lines = stored(lines, {LENGTH: points_along(ROWS, CLOSED_V), IS_CLOSED: CLOSED_V.here})
        point = FIRST_POINT.here + PLACE.here * points_along(COLUMNS, CLOSED_U) + SAMPLE.here
        columns = stored(repeated(lines, LENGTH.here, PLACE), {VALUE: VALUE.of(net, point)})
    with frame("Sharp rows are their corners, and poles their ends"):
        cut = stored(columns, {IS_CORNER: _IS_SHARP_ROW.of(net, point)})
        columns = where(anywhere(net, _IS_SHARP_ROW.here), cut, columns)
        centre = total(VALUE.here, index() - PLACE.here) / LENGTH.here
        poles = {IS_POLE: _IS_ROUND_POLE.of(net, point), CENTRE: sample(net, centre, point)}
        columns = where(anywhere(net, _IS_ROUND_POLE.here), stored(columns, poles), columns)
        return pad_lines(columns, v_kernel)


class Columns(NamedTuple):
    islands: Geometry
    located: Geometry
    along_u: Geometry
    padded: Geometry


@node_group
def refine_along_u(
    net: Geometry, islands: Geometry, u_kernel: Geometry, v_kernel: Geometry, resolution: Int
) -> Columns:
    """A padded line along V through each sample along U. Padding comes first, while it is cheap."""
    with frame("Pad along V, which makes all columns of an island as tall"):
        ring = points_along(COLUMNS, CLOSED_U)
        located, tall = _pad_along_v(net, islands, v_kernel)
        count = sample(tall, total(1, OWNER.here), WINDOW.of(located, FIRST_POINT.here))
        sizes = {_HEIGHT: count // ring, PADDED_START: sum_before(_HEIGHT.here * ring)}
        islands = stored(islands, sizes)
    with frame("Pad its rows along U"):
        lines = stored(islands, {LENGTH: ring, IS_CLOSED: CLOSED_U.here})
        points = {
            VALUE: VALUE.of(tall, PADDED_START.here + PLACE.here * _HEIGHT.here + _ROW.here),
            IS_CORNER: IS_CORNER.of(net, FIRST_POINT.here + PLACE.here),
        }
        wide = repeated(repeated(lines, _HEIGHT.here, _ROW), LENGTH.here, PLACE)
        rows_located, rows_padded = pad_lines(stored(wide, points), u_kernel)
    with frame("The limits of the rows"):
        along_u = samples_along(islands, COLUMNS.here, CLOSED_U.here, resolution)
        along_u = stored(along_u, {LINE_START: sum_before(_HEIGHT.here)})
        lines = stored(rows(size(along_u)), {OWNER: index()})
        dense = repeated(lines, _HEIGHT.of(along_u, index()), PLACE)
        first = sample(along_u, PADDED_START.here + SAMPLE.here // resolution, OWNER.here)
        window = WINDOW.of(rows_located, first + PLACE.here * sample(along_u, ring, OWNER.here))
        step = sample(along_u, SAMPLE.here % resolution, OWNER.here)
        dense = stored(dense, {VALUE: limit_value(rows_padded, u_kernel, window, u_kernel, step)})
    with frame("Which of them lie beyond an open end"):
        share = MIRRORED_SHARE.of(tall, PADDED_START.of(along_u, OWNER.here) + PLACE.here)
        marked = stored(dense, {MIRRORED_SHARE: share, IS_LOPSIDED: True})
        return Columns(islands, located, along_u, where(IS_LOPSIDED.of(tall, 0), marked, dense))


@node_group
def _fit_at_once(
    net: Geometry, islands: Geometry, u_kernel: Geometry, v_kernel: Geometry
) -> Fitted:
    """Solve for both directions together."""

    def limit_at_points(trial: Geometry) -> Vector:
        _, located, _, padded = refine_along_u(trial, islands, u_kernel, v_kernel, 1)
        transposed = FIRST_POINT.here + PLACE.here * _ROW_COUNT.here + _ROW.here
        return limit_value(padded, v_kernel, WINDOW.of(located, transposed), v_kernel, 0)

    return fitted(net, limit_at_points)


@node_group
def fit_grids(net: Geometry, islands: Geometry, u_kernel: Geometry, v_kernel: Geometry) -> Fitted:
    """Move the pinned points so that the surfaces pass through them."""
    with frame("With every point pinned, solve one direction at a time"):
        is_partly_pinned = anywhere(net, ~IS_PINNED.here)
        first = _fit_at_once(
            net, islands, u_kernel, where(is_partly_pinned, v_kernel, identity_kernel())
        )
        second = _fit_at_once(first.net, islands, identity_kernel(), v_kernel)
        is_done = is_partly_pinned | first.has_failed
        return Fitted(*(where(is_done, *pair) for pair in zip(first, second, strict=True)))
