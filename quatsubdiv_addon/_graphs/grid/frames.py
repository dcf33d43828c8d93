"""Cells, and the frames on them. The engine's `roles` and `frames` explain both."""

from typing import NamedTuple

from ..._nodes.arithmetic import choose, where
from ..._nodes.functions import as_float, components, index, on, rounded, sum_before, total
from ..._nodes.geometry import (
    anywhere,
    corner_of_face,
    face_of_corner,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    first_with_key,
    place_in_face,
    sample,
    sample_or_zero,
    size,
    twin_corner,
    vertex_of_corner,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, rows, stored
from ..._nodes.tree import Bool, Geometry, Int, call, frame, source
from ..polygon.tensor import other_frame

# On the mesh. POLE_PLACE is the pole's corner in a fan triangle.
ISLAND, IS_CELL = Column("island"), flag("is cell")
IS_POLE, _POLE_PLACE = flag("is pole"), Column("pole place")
# In the table of sides, four for each face. At a pole the edge and the corner across are −1.
_CORNER, _VERTEX, _EDGE, _ACROSS = map(Column, ("corner", "vertex", "edge", "corner across"))
_ENTERED = Column("entered from its start"), Column("entered from its end")
# On the vertices that stand for frames: eight for each face, and a spare one to start a walk from.
FRAME, NEXT_FRAME = Column("frame"), Column("next frame")


def reverse_u(frames: Int) -> Int:
    """The frame at the other end of the same side."""
    return other_frame(frames)


@node_group
def swap_axes(frames: Int) -> Int:
    """The frame at the same corner, along the other side."""
    return frames - frames % 8 + (frames + 2 * (frames % 2) - 1) % 8


def reverse_v(frames: Int) -> Int:
    """The frame on the opposite side, pointing the same way."""
    return swap_axes(reverse_u(swap_axes(frames)))


class FrameParts(NamedTuple):
    corner: Int
    vertex: Int
    edge: Int
    corner_across: Int


@node_group
def frame_parts(sides: Geometry, frames: Int) -> FrameParts:
    """The corner and vertex at a frame's origin, its edge along U, and the corner across that."""
    origin, side = frames // 8 * 4 + (frames + 1) // 2 % 4, frames // 2
    return FrameParts(
        _CORNER.of(sides, origin),
        _VERTEX.of(sides, origin),
        _EDGE.of(sides, side),
        _ACROSS.of(sides, side),
    )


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
        marked = stored(marked, {_POLE_PLACE: pole_place}, "FACE")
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
        has_ends = anywhere(mesh, ~is_quad, "FACE") | anywhere(mesh, faces_at_vertex() == 3)
        return where(has_ends, marked, stored(mesh, {IS_CELL: True}, "FACE"))


class Frames(NamedTuple):
    sides: Geometry
    frames: Geometry


def frames_of(mesh: Geometry) -> Frames:
    """The sides of all faces, and for each frame the same frame one cell further along U."""
    with frame("Where all faces are quads, sides and corners are numbered alike"):
        face_count = size(mesh, "MESH", "Face")
        has_other_faces = anywhere(mesh, face_size() != 4, "FACE")
    with frame("A triangle's third side, at the pole, has no length"):
        face, side = index() // 4, index() % 4
        is_triangle = sample(mesh, face_size() == 3, face, "FACE")
        in_triangle = (_POLE_PLACE.of(mesh, face, "FACE") + choose(side, [1, 2, 0, 0])) % 3
        place = where(is_triangle, in_triangle, side)
        corner = where(
            has_other_faces, sample(mesh, corner_of_face(), face, "FACE") + place, index()
        )
        is_shrunk = where(has_other_faces, is_triangle & (side == 2), False)
    with frame("What lies on and across each side"):
        edge = call("EdgesOfCorner")
        sides = stored(
            rows(4 * face_count),
            {
                _CORNER: corner,
                _VERTEX: sample(mesh, vertex_of_corner(), _CORNER.here, "CORNER"),
                _EDGE: where(is_shrunk, -1, sample(mesh, edge, _CORNER.here, "CORNER")),
                _ACROSS: where(is_shrunk, -1, sample(mesh, twin_corner(), _CORNER.here, "CORNER")),
            },
        )
    with frame("The neighbour's frame on the same side and vertex"):
        after_pole = choose((place_in_face() - _POLE_PLACE.here) % 3, [3, 0, 1])
        own_side = 4 * face_of_corner() + where(face_size() == 3, after_pole, place_in_face())
        own_side = where(has_other_faces, own_side, index())
        # Counted from one, since a missing corner reads as zero.
        twin_side = sample_or_zero(mesh, IS_CELL.here * (own_side + 1), _ACROSS.here, "CORNER") - 1
        across = where(twin_side < 0, -1, 2 * twin_side + (_VERTEX.at(twin_side) != _VERTEX.here))
    with frame("Leave by the far side and enter the next cell"):
        # The sums within a face are worked out once, for the frames 0 to 7.
        def moved(frames: Int, move: Int) -> Int:
            return frames + sample(rows(8), move - index(), frames % 8)

        entered = [
            where(across < 0, -1, moved(across, swap_axes(turn)))
            for turn in (index(), reverse_u(index()))
        ]
        sides = stored(sides, dict(zip(_ENTERED, entered, strict=True)))
        leaving = moved(index(), swap_axes(reverse_u(index()))) // 2
        following = where(index() % 2, *(column.of(sides, leaving) for column in _ENTERED[::-1]))
        frames = call("MeshLine", 9 * face_count)
        return Frames(sides, stored(frames, {NEXT_FRAME: following, FRAME: index()}))
