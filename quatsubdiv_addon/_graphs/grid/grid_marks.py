"""Which grids stay grids, given their caps and creases."""

from ..._data.marks import EDGE_CREASE
from ..._nodes.functions import as_float, at, attribute, is_zero, on, total
from ..._nodes.geometry import count_by_vertex, face_size, faces_at_edge, faces_at_vertex
from ..._nodes.groups import node_group
from ..._nodes.tree import Bool, Float, Int, frame, source
from ...engine._host.constants import CAPS
from .grid_recognition import COLUMNS, cap_count, pole_count
from .roles import IS_POLE, ISLAND


def is_in_no_grid(caps: Int) -> Bool:
    """On vertices, a quick test for most modelled shapes: five quads meet, or a box's three."""
    faces = faces_at_vertex()
    is_odd = (faces > 4) | ((faces == 3) & (caps != CAPS.index("ALL")))
    return is_odd & ~on("FACE", face_size() != 4)


def has_wanted_ends(caps: Int) -> Bool:
    """In the table of islands. `caps` is the option's position."""
    has_cap = cap_count() > 0
    has_end = has_cap | pole_count()
    is_box = has_cap & (COLUMNS.here == 4) & (caps == CAPS.index("AUTO"))
    return ~(is_box | (has_end & (caps == CAPS.index("NONE"))))


@node_group
def has_free_creases(of_vertices: Float) -> Bool:
    """On vertices: whether their island has a crease that is partial, or no whole loop or pole."""
    with frame("Partial creases, and creased vertices"):
        crease, faces = attribute(EDGE_CREASE, "FLOAT") * (faces_at_edge() == 2), faces_at_vertex()
        is_partial = on("EDGE", (crease > 0.0) & (crease < 1.0))
        is_point = (of_vertices > 0.0) & (faces > 1) & ~(IS_POLE.here & (of_vertices >= 1.0))
    with frame("Full creases that end or turn"):
        is_full, edges = on("EDGE", crease >= 1.0), source("EdgesOfCorner")
        turns = (
            on("CORNER", as_float(at(is_full, edges[0], "EDGE") & at(is_full, edges[1], "EDGE")))
            > 0
        )
        count = count_by_vertex(is_full)
        runs_on = (is_zero(count)) | (count == 4) | ((count == 2) & ~turns)
        is_loose_end = (faces == 4) & ~IS_POLE.here & ~runs_on
        return total(is_partial | is_point | is_loose_end, ISLAND.here) > 0
