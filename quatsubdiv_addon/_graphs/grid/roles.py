"""Which faces are cells of a grid, and which vertices its poles, as in the engine's `roles`."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import as_float, components, index, on, rounded, sum_before, total
from ..._nodes.geometry import (
    anywhere,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    first_with_key,
    has_only_quads,
    place_in_face,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.tree import Bool, Geometry, Int, frame, source

# On the mesh. POLE_PLACE is the pole's corner in a fan triangle.
ISLAND, IS_CELL = Column("island"), flag("is cell")
IS_POLE, POLE_PLACE = flag("is pole"), Column("pole place")


def _corners_with(flags: Bool) -> Int:
    return rounded(on("POINT", as_float(flags)) * face_size())


@node_group
def with_roles(mesh: Geometry) -> Geometry:
    """Mark the faces that are cells of a grid: quads that are no caps, and triangles at a pole."""
    with frame("Poles lie amid triangles"):
        is_triangle, is_quad = face_size() == 3, face_size() == 4
        is_interior = (faces_at_vertex() > 0) & ~on("EDGE", faces_at_edge() != 2)
        amid_triangles = on("POINT", is_interior & ~on("FACE", ~is_triangle))
        is_beside_other = on("EDGE", ~amid_triangles)
        marked = stored(
            mesh, {IS_POLE: amid_triangles & ((faces_at_vertex() != 4) | is_beside_other)}
        )
        pole_place = rounded(on("CORNER", IS_POLE.here * (3.0 * place_in_face())))
        marked = stored(marked, {POLE_PLACE: pole_place}, "FACE")
    with frame("A quad is a cap if three faces meet at each of its corners"):
        is_fan = is_triangle & (_corners_with(IS_POLE.here) == 1)
        has_other_cap = total(~is_quad & ~is_fan, ISLAND.here, "FACE") > 0
        is_rim = on("POINT", is_interior & (faces_at_vertex() == 3))
        is_cap = is_quad & is_rim & ~has_other_cap
    with frame("Of a plain box, the caps are the faces most along Z"):
        is_box = total(is_cap, ISLAND.here, "FACE") == 6
        upright = rounded(abs(components(source("InputNormal")[0])[2]) * 100)
        rank = where(is_box, (100 - upright) * 8 + sum_before(1, ISLAND.here, "FACE"), 0)
        is_top = first_with_key(marked, ISLAND.here, rank, ISLAND.here, "FACE") == index()
        is_side = is_box & (_corners_with(on("FACE", is_top)) == 2)
        is_side = where(anywhere(marked, is_box, "FACE"), is_side, False)
        marked = stored(marked, {IS_CELL: is_fan | (is_quad & ~is_cap) | is_side}, "FACE")
    with frame("Most meshes have neither"):
        has_ends = where(has_only_quads(mesh), anywhere(mesh, faces_at_vertex() == 3), True)
        return where(has_ends, marked, stored(mesh, {IS_CELL: True}, "FACE"))
