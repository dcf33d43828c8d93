"""The frames on cells, which the engine's `frames` explains. Here walks go along V."""

from typing import NamedTuple

from ..._nodes.arithmetic import choose, where
from ..._nodes.functions import index, is_zero
from ..._nodes.geometry import (
    corner_of_face,
    face_of_corner,
    face_size,
    first_point_of_curve,
    has_only_quads,
    place_in_face,
    points_on_curve,
    sample,
    sample_or_zero,
    size,
    vertex_of_corner,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored
from ..._nodes.tree import Bool, Geometry, Int, call, frame
from ..twins import TWIN
from .roles import IS_CELL, POLE_PLACE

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


class Frames(NamedTuple):
    sides: Geometry
    frames: Geometry


def frames_of(mesh: Geometry) -> Frames:
    """The sides of all faces, and for each frame the same frame one cell further along V."""
    with frame("A triangle's third side, at the pole, has no length"):
        face_count, is_all_quads = size(mesh, "MESH", "Face"), has_only_quads(mesh)
        face, side = index() // 4, index() % 4
        is_triangle = sample(mesh, face_size() == 3, face, "FACE")
        in_triangle = (POLE_PLACE.of(mesh, face, "FACE") + choose(side, [1, 2, 0, 0])) % 3
        first = sample(mesh, corner_of_face(), face, "FACE")
        corner = where(is_all_quads, index(), first + where(is_triangle, in_triangle, side))
        sides = stored(rows(4 * face_count), {CORNER: corner})
    with frame("Where an even frame enters the face beyond each corner's edge"):
        after_pole = choose((place_in_face() - POLE_PLACE.here) % 3, [3, 0, 1])
        own_side = 4 * face_of_corner() + where(face_size() == 3, after_pole, place_in_face())
        # Counted from two, since a missing corner reads as zero.
        numbered = IS_CELL.here * (2 * where(is_all_quads, index(), own_side) + 2)
        is_turned = vertex_of_corner(TWIN.here) == vertex_of_corner()
        entered = sample_or_zero(mesh, numbered, TWIN.here, "CORNER") + is_turned
    with frame("Leave by the opposite side"):
        opposite = CORNER.at(index() - side + (side + 2) % 4)
        opposite = where(is_all_quads, opposite, where(is_triangle & is_zero(side), -1, opposite))
        of_even = sample(sides, sample_or_zero(mesh, entered, opposite, "CORNER") - 2, index() // 2)
        # An odd frame enters at the other end of that side.
        following = of_even + index() % 2 * (1 - of_even % 2 * 2)
        frames = call("MeshLine", 9 * face_count)
        return Frames(sides, stored(frames, {_NEXT: following, FRAME: index()}))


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
    with frame("Spare vertices lead to the starts, to keep their order"):
        row = index() - size(frames, "MESH") // 9 * 8
        is_spare = row >= 0
        led = stored(frames, {_NEXT: sample_or_zero(table, start + 1, row) - 1}, only=is_spare)
        curves = call("EdgePathsToCurves", led, is_spare, _NEXT.here)
    with frame("What each walk found"):
        length = points_on_curve() - 1
        last = first_point_of_curve() + length
        is_closed = _NEXT.at(last) >= 0
        end = where(is_closed, _NEXT.at(last), FRAME.at(last))
        found = first_point_of_curve() + 1, length, is_closed, end
        return Walks(curves, *(sample(curves, value, index(), "CURVE") for value in found))
