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
from ..refine.basis import STEP
from ..refine.piece import PLACE
from .grid_recognition import (
    CAPS,
    CLOSED_U,
    CLOSED_V,
    POLES,
    ROWS,
    cap_count,
    points_along_u,
    points_along_v,
)

# On the new vertices: their rows in the table of samples.
U_ROW, V_ROW = Column("row along U"), Column("row along V")

_FIRST, _U_COUNT, _V_COUNT = map(Column, ("first sample", "samples along U", "samples along V"))


def lattices(islands: Geometry, resolution: Int) -> Geometry:
    """Each island's quads, and both caps if it has one, with no positions yet."""
    u_count, v_count = points_along_u(resolution), points_along_v(resolution)
    columns = {
        _U_COUNT: u_count,
        _V_COUNT: v_count,
        _FIRST: sum_before(_U_COUNT.here + _V_COUNT.here),
    }
    # Stored, since the loop would work out any other field for all islands in each round.
    table = stored(islands, columns)

    def one_island(island: Int) -> Geometry:
        def path(numbers: Column, first: Int, count: Int, closed: Column) -> Geometry:
            points = stored(rows(count), {numbers: first + index()})
            return set_cyclic(call("PointsToCurves", points), closed.of(table, island))

        first, width, height = (each.of(table, island) for each in (_FIRST, _U_COUNT, _V_COUNT))
        along_u = path(U_ROW, first, width, CLOSED_U)
        along_v = path(V_ROW, first + width, height, CLOSED_V)
        return call("CurveToMesh", along_v, along_u, fill_caps=sample(table, cap_count(), island))

    with frame("Sweep a path along U over a path along V"):
        return for_each_row(rows(size(islands)), one_island)


def at_corner(column: Column, place: int) -> Int:
    return column.at(vertex_of_corner(corner_of_face(place)))


def is_cap_face() -> Bool:
    """On faces."""
    return at_corner(V_ROW, 0) == at_corner(V_ROW, 2)


def closed_off(surface: Geometry, samples: Geometry, is_flipped: Bool, has_flips: Bool) -> Geometry:
    """Wind the faces as the old ones were, drop unwanted caps, and weld the poles."""
    is_first = is_zero(PLACE.here + STEP.here)
    with frame("Winding"):
        flipped = call("FlipFaces", surface, is_flipped)
        surface = where(has_flips, flipped, surface)
    with frame("Caps come in pairs, but a tube may have one"):
        is_wanted = sample(
            samples, where(is_first, CAPS[0].here, CAPS[1].here), at_corner(V_ROW, 0)
        )
        trimmed = delete(surface, is_cap_face() & ~is_wanted, "FACE", "ONLY_FACE")
        surface = where(anywhere(samples, CAPS[0].here != CAPS[1].here), trimmed, surface)
    with frame("A pole's ring becomes one vertex"):
        is_last = PLACE.here == ROWS.here
        is_pole = (is_first & POLES[0].here) | (is_last & POLES[1].here)
        weld = Node("MergeByDistance", mode="CONNECTED")
        welded = weld(surface, sample(samples, is_pole, V_ROW.here), distance=1e18)[0]
        return where(anywhere(samples, is_pole), welded, surface)
