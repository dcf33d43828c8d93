"""The control points of grids as nets, with their marks."""

from ..._data.marks import EDGE_CREASE, SHARP
from ..._nodes.arithmetic import where
from ..._nodes.functions import index, position, total
from ..._nodes.geometry import anywhere, has_attribute, sample, sample_or_zero
from ..._nodes.tables import Column, flag, numbered_copies, repeated, stored
from ..._nodes.tree import Geometry, frame
from ..polygon.creases import edge_creases, vertex_creases
from ..refine.fitting import IS_PINNED, is_pinned
from ..refine.piece import IS_CORNER, PLACE, VALUE
from .frames import frame_parts, reverse_u, swap_axes
from .grid_recognition import (
    COLUMNS,
    FIRST_CELL,
    LOWER,
    ROWS,
    UPPER,
    points_along_u,
    points_along_v,
    pole_count,
)

# In the table of islands, and in the net: where the island's control points begin.
FIRST_POINT = Column("first point")
# In the net: the mesh's edges that lead on from a point.
U_EDGE, V_EDGE = Column("edge along U"), Column("edge along V")
IS_SHARP_ROW, IS_ROUND_POLE = flag("is sharp row"), flag("is round pole")

_FRAME = Column("frame")


def control_net(mesh: Geometry, islands: Geometry, cells: Geometry, sides: Geometry) -> Geometry:
    """The control points row after row, with their marks."""
    with frame("A line along U for each row of points"):
        lines, row = numbered_copies(islands, points_along_v(1))
        net = repeated(lines, points_along_u(1), PLACE)
    with frame("The last row and column are far corners of cells"):
        is_top, is_right = row == ROWS.here, PLACE.here == COLUMNS.here
        cell = FIRST_CELL.here + (row - is_top) * COLUMNS.here + PLACE.here - is_right
        left = where(is_top, UPPER.of(cells, cell), LOWER.of(cells, cell))
        net = stored(net, {_FRAME: where(is_right, reverse_u(left), left)})
        parts = frame_parts(sides, _FRAME.here)
        points = {
            VALUE: sample(mesh, position(), parts.vertex),
            IS_PINNED: sample(mesh, is_pinned(), parts.vertex),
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
        is_cone = points_along_v(1) - pole_count() == 1
        is_tip = sample(mesh, vertex_creases() >= 1.0, parts.vertex)
        poles = {
            IS_ROUND_POLE: (U_EDGE.here < 0) & ~is_tip & ~is_cone,
            IS_SHARP_ROW: IS_SHARP_ROW.here | is_cone,
        }
        return where(anywhere(islands, pole_count()), stored(net, poles), net)
