"""The frames on cells, which the engine's `frames` explains. Here walks go along V."""

from typing import NamedTuple

from ..._nodes.arithmetic import as_float, is_zero, rounded
from ..._nodes.control import choose, section, where
from ..._nodes.fields import at, attribute, attribute_exists, index, on, position, sum_before, total
from ..._nodes.functions import components, vector
from ..._nodes.geometry import anywhere, nearest, sample, sample_or_zero, set_position, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, rows, stored
from ..._nodes.topology import (
    corner_of_face,
    face_normal,
    face_of_corner,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    first_point_of_curve,
    has_only_quads,
    place_in_face,
    points_on_curve,
    vertex_of_corner,
)
from ..._nodes.tree import Bool, Float, Geometry, Int, call

# Blender's own attribute, which Add Rest Position switches on.
REST = "rest_position"
# On the mesh. POLE_PLACE is the pole's corner in a fan triangle.
ISLAND, IS_GRID, IS_CELL = Column("island"), flag("is grid"), flag("is cell")
IS_POLE, POLE_PLACE = flag("is pole"), Column("pole place")
# The other face's corner on the same edge, or −1. It is dear to find, and so is stored.
TWIN = Column("twin corner")


@node_group
def with_twins(mesh: Geometry) -> Geometry:
    """For each corner, the other face's corner on the same edge."""
    edge = call("EdgesOfCorner")
    other = total(index(), edge, "CORNER") - index()
    return stored(mesh, {TWIN: where(at(faces_at_edge() == 2, edge, "EDGE"), other, -1)}, "CORNER")


def _corners_with(flags: Bool) -> Int:
    return rounded(on("POINT", as_float(flags)) * face_size())


def _first_with_key(geometry: Geometry, key: Int, rank: Float, wanted: Int, domain: str) -> Int:
    """Among the elements whose key is `wanted`, the one of lowest rank. Ranks are below 1000."""
    keyed = sample(geometry, vector(key * 2048.0, rank), index(), domain)
    count = size(geometry, "MESH", domain.title())
    return nearest(call("Points", count, keyed), vector(wanted * 2048.0))


@node_group
def with_roles(mesh: Geometry) -> Geometry:
    """Mark the faces that are cells of a grid: quads that are no caps, and triangles at a pole."""
    with section("Poles lie amid triangles"):
        is_triangle, is_quad = face_size() == 3, face_size() == 4
        is_interior = (faces_at_vertex() > 0) & ~on("EDGE", faces_at_edge() != 2)
        amid_triangles = on("POINT", is_interior & ~on("FACE", ~is_triangle))
        is_beside_other = on("EDGE", ~amid_triangles)
        marked = stored(
            mesh, {IS_POLE: amid_triangles & ((faces_at_vertex() != 4) | is_beside_other)}
        )
        pole_place = rounded(on("CORNER", IS_POLE.here * (3.0 * place_in_face())))
        marked = stored(marked, {POLE_PLACE: pole_place}, "FACE")
    with section("A quad is a cap if three faces meet at each of its corners"):
        is_fan = is_triangle & (_corners_with(IS_POLE.here) == 1)
        has_other_cap = total(~is_quad & ~is_fan, ISLAND.here, "FACE") > 0
        is_rim = on("POINT", is_interior & (faces_at_vertex() == 3))
        is_cap = is_quad & is_rim & ~has_other_cap
    with section("Of a plain box, the caps are the faces most along Z"):
        is_box = total(is_cap, ISLAND.here, "FACE") == 6
        # At rest, if the object has that, so that no pose changes the choice.
        place = where(attribute_exists(REST), attribute(REST, "FLOAT_VECTOR"), position())
        normal = sample(set_position(mesh, place), face_normal(), index(), "FACE")
        upright = rounded(abs(components(normal)[2]) * 100)
        rank = where(is_box, (100 - upright) * 8 + sum_before(1, ISLAND.here, "FACE"), 0)
        is_top = _first_with_key(marked, ISLAND.here, rank, ISLAND.here, "FACE") == index()
        is_side = is_box & (_corners_with(on("FACE", is_top)) == 2)
        is_side = where(anywhere(marked, is_box, "FACE"), is_side, False)
        marked = stored(marked, {IS_CELL: is_fan | (is_quad & ~is_cap) | is_side}, "FACE")
    with section("Most meshes have neither"):
        has_ends = where(has_only_quads(mesh), anywhere(mesh, faces_at_vertex() == 3), True)
        return where(has_ends, marked, stored(mesh, {IS_CELL: True}, "FACE"))


# In the table of sides, four for each face: the corner at which the side starts.
CORNER = Column("corner")
# On the vertices that stand for frames: eight for each face, and a spare one to start a walk from.
FRAME, _NEXT = Column("frame"), Column("next frame")
# Moves within a cell are steps round its eight frames, which odd frames take backwards.
REVERSE_U, SWAP_AXES, REVERSE_V = 1, -1, -3


def in_turn(*moves: int) -> int:
    steps = 0
    for move in moves:
        steps += -move if steps % 2 else move
    return steps


@node_group
def moved(frames: Int, steps: Int) -> Int:
    """Another frame of the same cell."""
    return frames - frames % 8 + (frames + steps * (1 - frames % 2 * 2)) % 8


def frames_of(mesh: Geometry) -> tuple[Geometry, Geometry]:
    """The sides of all faces, and for each frame the same frame one cell further along V."""
    with section("A triangle's third side, at the pole, has no length"):
        face_count, is_all_quads = size(mesh, "MESH", "Face"), has_only_quads(mesh)
        face, side = index() // 4, index() % 4
        is_triangle = sample(mesh, face_size() == 3, face, "FACE")
        in_triangle = (POLE_PLACE.of(mesh, face, "FACE") + choose(side, [1, 2, 0, 0])) % 3
        first = sample(mesh, corner_of_face(), face, "FACE")
        corner = where(is_all_quads, index(), first + where(is_triangle, in_triangle, side))
        sides = stored(rows(4 * face_count), {CORNER: corner})
    with section("Where an even frame enters the face beyond each corner's edge"):
        after_pole = choose((place_in_face() - POLE_PLACE.here) % 3, [3, 0, 1])
        own_side = 4 * face_of_corner() + where(face_size() == 3, after_pole, place_in_face())
        # Counted from two, since a missing corner reads as zero.
        numbered = IS_CELL.here * (2 * where(is_all_quads, index(), own_side) + 2)
        is_turned = vertex_of_corner(TWIN.here) == vertex_of_corner()
        entered = sample_or_zero(mesh, numbered, TWIN.here, "CORNER") + is_turned
    with section("Leave by the opposite side"):
        opposite = CORNER.at(index() - side + (side + 2) % 4)
        opposite = where(is_all_quads, opposite, where(is_triangle & is_zero(side), -1, opposite))
        of_even = sample(sides, sample_or_zero(mesh, entered, opposite, "CORNER") - 2, index() // 2)
        # An odd frame enters at the other end of that side.
        following = of_even + index() % 2 * (1 - of_even % 2 * 2)
        frames = call("MeshLine", 9 * face_count)
        return sides, stored(frames, {_NEXT: following, FRAME: index()})


class Walks(NamedTuple):
    """`first` is the point of `curves` where a walk starts. A closed one has its `end` there."""

    curves: Geometry
    first: Int
    length: Int
    is_closed: Bool
    end: Int


@node_group
def walk(frames: Geometry, table: Geometry, start: Int) -> Walks:
    """From the frame `start` of each row, follow V to the border or back to the start."""
    with section("Spare vertices lead to the starts, to keep their order"):
        row = index() - size(frames, "MESH") // 9 * 8
        is_spare = row >= 0
        led = stored(frames, {_NEXT: sample_or_zero(table, start + 1, row) - 1}, only=is_spare)
        curves = call("EdgePathsToCurves", led, is_spare, _NEXT.here)
    with section("What each walk found"):
        length = points_on_curve() - 1
        last = first_point_of_curve() + length
        is_closed = _NEXT.at(last) >= 0
        end = where(is_closed, _NEXT.at(last), FRAME.at(last))
        found = first_point_of_curve() + 1, length, is_closed, end
        return Walks(curves, *(sample(curves, value, index(), "CURVE") for value in found))
