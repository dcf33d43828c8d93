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
from .kernel import identity_kernel
from .limit import limit_value
from .lines import CENTRE, IS_CLOSED, IS_CORNER, IS_POLE, LENGTH, PLACE, VALUE, WINDOW, pad_lines

# In the table of islands, and in the net: where the island's control points begin.
FIRST_POINT = Column("first point")
# In the net: the mesh's edges that lead on from a point.
U_EDGE, V_EDGE = Column("edge along U"), Column("edge along V")
# In the table of samples along one direction: the island, and the sample's number in it.
OWNER, SAMPLE = Column("island row"), Column("sample")
# Among the samples along U: where the line along V through this sample begins.
LINE_START = Column("start of line along V")

_ROW, _ROW_COUNT, _FRAME = Column("row"), Column("row count"), Column("frame")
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


class Columns(NamedTuple):
    along_u: Geometry
    located: Geometry
    padded: Geometry


@node_group
def refine_along_u(
    net: Geometry, islands: Geometry, u_kernel: Geometry, v_kernel: Geometry, resolution: Int
) -> Columns:
    """Refine the rows, and make the samples the control points of lines along V."""
    with frame("A line along V through each sample along U"):
        along_u = samples_along(islands, COLUMNS.here, CLOSED_U.here, resolution)
        along_u = stored(along_u, {LINE_START: sum_before(points_along(ROWS, CLOSED_V))})

        def of_line(value: Int) -> Int:
            return sample(along_u, value, index())

        lines = {
            LENGTH: of_line(points_along(ROWS, CLOSED_V)),
            IS_CLOSED: of_line(CLOSED_V.here),
            OWNER: index(),
        }
        columns = repeated(stored(rows(size(along_u)), lines), LENGTH.here, PLACE)
    with frame("Their values are the limits of the rows"):
        first = sample(along_u, FIRST_POINT.here + SAMPLE.here // resolution, OWNER.here)
        point = first + PLACE.here * sample(along_u, points_along(COLUMNS, CLOSED_U), OWNER.here)
        step = sample(along_u, SAMPLE.here % resolution, OWNER.here)
        located, padded = pad_lines(net, u_kernel)
        columns = stored(
            columns,
            {VALUE: limit_value(padded, u_kernel, WINDOW.of(located, point), u_kernel, step)},
        )
    with frame("Sharp rows are their corners, and poles their ends"):
        cut = stored(columns, {IS_CORNER: _IS_SHARP_ROW.of(net, point)})
        columns = where(anywhere(net, _IS_SHARP_ROW.here), cut, columns)
        centre = total(VALUE.here, index() - PLACE.here) / LENGTH.here
        poles = {IS_POLE: _IS_ROUND_POLE.of(net, point), CENTRE: sample(net, centre, point)}
        columns = where(anywhere(net, _IS_ROUND_POLE.here), stored(columns, poles), columns)
        return Columns(along_u, *pad_lines(columns, v_kernel))


@node_group
def _fit_at_once(
    net: Geometry, islands: Geometry, u_kernel: Geometry, v_kernel: Geometry
) -> Fitted:
    """Solve for both directions together."""

    def limit_at_points(trial: Geometry) -> Vector:
        _, located, padded = refine_along_u(trial, islands, u_kernel, v_kernel, 1)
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
