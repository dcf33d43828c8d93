"""The faces of the refined grids."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import index, is_zero, sum_before
from ..._nodes.geometry import (
    anywhere,
    corner_of_face,
    delete,
    sample,
    set_cyclic,
    size,
    vertex_of_corner,
)
from ..._nodes.tables import Column, rows, stored
from ..._nodes.tree import Bool, Geometry, Int, Node, call, frame
from ..._nodes.zones import for_each_row
from .grid_recognition import (
    CAPS,
    CLOSED_U,
    CLOSED_V,
    POLES,
    cap_count,
    points_along_u,
    points_along_v,
)
from .surface_rows import SAMPLE

# On the new vertices: their rows in the tables of samples along U and V.
U_ROW, V_ROW = Column("row along U"), Column("row along V")

_FIRST_U, _FIRST_V = Column("first along U"), Column("first along V")


def lattices(islands: Geometry, resolution: Int) -> Geometry:
    """Each island's quads, and both caps if it has one, with no positions yet."""
    u_count, v_count = points_along_u(resolution), points_along_v(resolution)
    table = stored(islands, {_FIRST_U: sum_before(u_count), _FIRST_V: sum_before(v_count)})

    def one_island(island: Int) -> Geometry:
        def path(numbers: Column, first: Column, count: Int, closed: Column) -> Geometry:
            points = rows(sample(table, count, island))
            points = stored(points, {numbers: first.of(table, island) + index()})
            return set_cyclic(call("PointsToCurves", points), closed.of(table, island))

        along_u = path(U_ROW, _FIRST_U, u_count, CLOSED_U)
        along_v = path(V_ROW, _FIRST_V, v_count, CLOSED_V)
        return call("CurveToMesh", along_v, along_u, fill_caps=sample(table, cap_count(), island))

    with frame("Sweep a path along U over a path along V"):
        return for_each_row(rows(size(table)), one_island)


def at_corner(column: Column, place: int) -> Int:
    return column.at(vertex_of_corner(corner_of_face(place)))


def is_cap_face() -> Bool:
    """On faces."""
    return at_corner(V_ROW, 0) == at_corner(V_ROW, 2)


def closed_off(surface: Geometry, along_v: Geometry, is_flipped: Bool, has_flips: Bool) -> Geometry:
    """Wind the faces as the old ones were, drop unwanted caps, and weld the poles."""
    is_first = is_zero(SAMPLE.here)
    with frame("Winding"):
        flipped = call("FlipFaces", surface, is_flipped)
        surface = where(has_flips, flipped, surface)
    with frame("Caps come in pairs, but a tube may have one"):
        is_wanted = sample(
            along_v, where(is_first, CAPS[0].here, CAPS[1].here), at_corner(V_ROW, 0)
        )
        trimmed = delete(surface, is_cap_face() & ~is_wanted, "FACE", "ONLY_FACE")
        surface = where(anywhere(along_v, CAPS[0].here != CAPS[1].here), trimmed, surface)
    with frame("A pole's ring becomes one vertex"):
        is_last = is_zero(SAMPLE.at(index() + 1))
        is_pole = (is_first & POLES[0].here) | (is_last & POLES[1].here)
        weld = Node("MergeByDistance", mode="CONNECTED")
        welded = weld(surface, sample(along_v, is_pole, V_ROW.here), distance=1e18)[0]
        return where(anywhere(along_v, is_pole), welded, surface)
