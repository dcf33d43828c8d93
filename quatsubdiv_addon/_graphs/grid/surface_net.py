"""The control points of grids as nets, with their marks."""

from ..._data.marks import MARKED_ABOVE, PIN, SHARP
from ..._nodes.functions import attribute, index, minimum, position, total
from ..._nodes.geometry import anywhere, has_attribute, sample, sample_or_zero
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, repeated, stored
from ..._nodes.tree import Geometry, frame, where
from ..._objects.mesh_net import EDGE_CREASE
from ..polygon.creases import edge_creases, vertex_creases
from ..refine.fitting import IS_PINNED
from ..refine.piece import IS_CLOSED, IS_CORNER, LENGTH, PLACE, VALUE
from .frames import frame_parts, reverse_u, swap_axes
from .grid_recognition import (
    CLOSED_U,
    CLOSED_V,
    COLUMNS,
    FIRST_CELL,
    LOWER,
    POLES,
    ROWS,
    UPPER,
    points_along,
)

# In the table of islands, and in the net: where the island's control points begin.
FIRST_POINT = Column("first point")
# In the net: a point's row, and the mesh's edges that lead on from it.
ROW, U_EDGE, V_EDGE = map(Column, ("row", "edge along U", "edge along V"))
IS_SHARP_ROW, IS_ROUND_POLE = flag("is sharp row"), flag("is round pole")

_ROW_COUNT, _FRAME = Column("row count"), Column("frame")


@node_group
def control_net(mesh: Geometry, islands: Geometry, cells: Geometry, sides: Geometry) -> Geometry:
    """The control points row after row, with their marks."""
    with frame("A line along U for each row of points"):
        lines = {
            LENGTH: points_along(COLUMNS, CLOSED_U),
            IS_CLOSED: CLOSED_U.here,
            _ROW_COUNT: points_along(ROWS, CLOSED_V),
        }
        net = repeated(repeated(stored(islands, lines), _ROW_COUNT.here, ROW), LENGTH.here, PLACE)
    with frame("The last row and column are far corners of cells"):
        row, column = minimum(ROW.here, ROWS.here - 1), minimum(PLACE.here, COLUMNS.here - 1)
        cell = FIRST_CELL.here + row * COLUMNS.here + column
        left = where(ROW.here == row, LOWER.of(cells, cell), UPPER.of(cells, cell))
        net = stored(net, {_FRAME: where(PLACE.here == column, left, reverse_u(left))})
        parts = frame_parts(sides, _FRAME.here)
        points = {
            VALUE: sample(mesh, position(), parts.vertex),
            IS_PINNED: sample(mesh, attribute(PIN, "FLOAT") > MARKED_ABOVE, parts.vertex),
            U_EDGE: parts.edge,
            V_EDGE: frame_parts(sides, swap_axes(_FRAME.here)).edge,
        }
        net = stored(net, points)
    with frame("One marked edge makes its whole loop sharp"):
        is_sharp = edge_creases() >= 1.0
        u_marks, v_marks = (
            sample_or_zero(mesh, is_sharp, edge.here, "EDGE") for edge in (U_EDGE, V_EDGE)
        )
        loops = {
            IS_SHARP_ROW: total(u_marks, index() - PLACE.here) > 0,
            IS_CORNER: total(v_marks, FIRST_POINT.here + PLACE.here) > 0,
        }
        net = where(
            has_attribute(mesh, SHARP) | has_attribute(mesh, EDGE_CREASE), stored(net, loops), net
        )
    with frame("A pole is round, unless it is a corner or the tip of a cone"):
        is_cone = _ROW_COUNT.here - POLES[0].here - POLES[1].here == 1
        is_tip = sample(mesh, vertex_creases() >= 1.0, parts.vertex)
        poles = {
            IS_ROUND_POLE: (U_EDGE.here < 0) & ~is_tip & ~is_cone,
            IS_SHARP_ROW: IS_SHARP_ROW.here | is_cone,
        }
        return where(anywhere(islands, POLES[0].here | POLES[1].here), stored(net, poles), net)
