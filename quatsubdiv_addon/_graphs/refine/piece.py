"""Lines of control values, cut and padded as the engine's `curves` and `piece` do it.

A net is a table with a row for each control point, line after line.
"""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import components, index, is_zero, sum_before, total, vector
from ..._nodes.geometry import anywhere, keep, sample
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, stored
from ..._nodes.tree import Bool, Geometry, Int, Vector, frame
from .basis import IS_LOPSIDED, REACH

# The columns of a net.
VALUE = Column("value", "FLOAT_VECTOR")
LENGTH, PLACE = Column("line length"), Column("place on line")
IS_CLOSED, IS_CORNER = flag("is closed"), flag("is corner")
# Where a control point stands in the padded table.
WINDOW = Column("window")
# In the padded table. PLACE is that of the piece's first point. The share is 1 beyond an open end,
# and ½ on it.
LINE_START, SPANS, IS_LOOP = Column("line start"), Column("spans"), flag("is loop")
MIRRORED_SHARE = Column("mirrored share", "FLOAT")


class Pieces(NamedTuple):
    """`step` counts the rows of `padded` from their piece's first point."""

    net: Geometry
    padded: Geometry
    step: Int


@node_group
def cut_lines(net: Geometry, kernel: Geometry) -> Pieces:
    """Cut the lines into pieces at their corners, and give each piece rows beyond its ends."""
    with frame("A piece begins at each corner and at the start of an uncut line"):
        margin = REACH.throughout(kernel)
        has_corners = anywhere(net, IS_CORNER.here)
        line_start, is_first = index() - PLACE.here, is_zero(PLACE.here)
        is_cut = total(IS_CORNER.here, line_start) > 0
        is_open_end = ~IS_CLOSED.here & (PLACE.here == LENGTH.here - 1)
        at_corners = (IS_CORNER.here & ~is_open_end) | (is_first & ~(IS_CLOSED.here & is_cut))
        begins = where(has_corners, at_corners, is_first)
        pieces = keep(stored(net, {LINE_START: line_start}), begins)
    with frame("It runs to the next piece, or round to the first"):
        rank, count = sum_before(1, LINE_START.here), total(1, LINE_START.here)
        line_end = LENGTH.here + where(IS_CLOSED.here, PLACE.at(index() - rank), -1)
        spans = where(rank == count - 1, line_end, PLACE.at(index() + 1)) - PLACE.here
        columns = {
            SPANS: where(has_corners, spans, LENGTH.here - ~IS_CLOSED.here),
            IS_LOOP: IS_CLOSED.here & ~IS_CORNER.here,
        }
        pieces, height = stored(pieces, columns), SPANS.here + (2 * margin + 1)
    with frame("Each control point's row in the padded table"):
        begun = sum_before(begins) + begins
        # On a cut loop, the points before the first corner belong to the last piece.
        is_wrapped = is_zero(sum_before(begins, line_start) + begins)
        piece = where(has_corners, begun + is_wrapped * total(begins, line_start), begun) - 1
        window = sample(pieces, sum_before(height) + margin - PLACE.here, piece) + PLACE.here
        located = stored(
            net, {WINDOW: where(has_corners, window + is_wrapped * LENGTH.here, window)}
        )
    with frame("Which rows lie beyond an end, for the correction"):
        padded, number = numbered_copies(pieces, height)
        step = number - margin
        place = step % (2 * SPANS.here)
        share = where(is_zero(place % SPANS.here), 0.5, place > SPANS.here) * ~IS_LOOP.here
        needs_correction = where(
            IS_LOPSIDED.throughout(kernel), anywhere(pieces, ~IS_LOOP.here), False
        )
        marked = stored(padded, {MIRRORED_SHARE: share, IS_LOPSIDED: True})
        return Pieces(located, where(needs_correction, marked, padded), step)


def is_beyond_ends(step: Int) -> Bool:
    return (step < 0) | (step > SPANS.here)


def place_after(step: Int) -> Int:
    return (PLACE.here + step) % LENGTH.here


class Mirroring(NamedTuple):
    """The rows of the three values that a padded one is made of, and their factors."""

    own: Int
    first: Int
    last: Int
    factors: Vector


@node_group
def mirroring(step: Int, start: Int, stride: Int) -> Mirroring:
    """f[−k] = 2·f[0] − f[k] at both ends, repeated as far as needed. A loop just wraps.

    The line's values are `stride` rows apart, from `start` on.
    """
    period = 2 * SPANS.here
    laps, place = step // period, step % period
    is_image = (place > SPANS.here) & ~IS_LOOP.here
    places = (
        place_after(where(is_image, period - place, place)),
        PLACE.here,
        place_after(SPANS.here),
    )
    own, first, last = (each * stride + start for each in places)
    return Mirroring(own, first, last, vector(1 - 2 * is_image, 2 * is_image, 2 * laps))


@node_group
def mirrored(
    table: Geometry, value: Vector, offset: Int, own: Int, first: Int, last: Int, factors: Vector
) -> Vector:
    """The value that a `mirroring` gives, for the line that lies `offset` rows further on."""
    near, start, end = (sample(table, value, row + offset) for row in (own, first, last))
    of_near, of_end, of_length = components(factors)
    return near * of_near + end * of_end + (end - start) * of_length


def pad_lines(net: Geometry, kernel: Geometry) -> tuple[Geometry, Geometry]:
    """The net with its WINDOW, and its pieces, continued beyond their ends."""
    located, padded, step = cut_lines(net, kernel)
    own = stored(padded, {VALUE: VALUE.of(net, LINE_START.here + place_after(step))})
    image = mirrored(net, VALUE.here, 0, *mirroring(step, LINE_START.here, 1))
    return located, stored(own, {VALUE: image}, only=is_beyond_ends(step))
