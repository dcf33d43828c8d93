"""The table of cells, row after row. It tells which corners of the mesh each one has."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import is_zero
from ..._nodes.geometry import sample, sample_or_zero, vertex_of_corner
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.tree import Geometry, Int
from ..twins import TWIN
from .frames import CORNER

# From the origin along U, and on round the cell. Side k runs from corner k to the next.
CORNERS = tuple(Column(f"cell corner {k}") for k in range(4))
LOWER, RIGHT, UPPER, LEFT = range(4)
# Whether the face is wound the other way.
IS_FLIPPED = flag("is flipped")


def with_corners(cells: Geometry, sides: Geometry, swapped: Int) -> Geometry:
    """`swapped` is each cell's frame with its axes swapped."""
    first, start, is_odd = swapped // 8 * 4, (swapped + 1) // 2, swapped % 2
    onward = 2 * is_odd - 1
    corners = (CORNER.of(sides, first + (onward * k + start) % 4) for k in range(4))
    return stored(cells, {**dict(zip(CORNERS, corners, strict=True)), IS_FLIPPED: is_zero(is_odd)})


def vertex_of_cell(mesh: Geometry, place: int) -> Int:
    return sample(mesh, vertex_of_corner(), CORNERS[place].here, "CORNER")


def corner_on_side(side: int) -> Int:
    return _corner_between(CORNERS[side].here, CORNERS[(side + 1) % 4].here)


@node_group
def _corner_between(start: Int, end: Int) -> Int:
    """Of two corners of a cell, the one that has the edge between them, or −1 at a pole."""
    return where(start == end, -1, where(IS_FLIPPED.here, end, start))


def beyond(mesh: Geometry, corner: Int) -> Int:
    """The corner of the other face on its edge, or −1."""
    return sample_or_zero(mesh, TWIN.here + 1, corner, "CORNER") - 1
