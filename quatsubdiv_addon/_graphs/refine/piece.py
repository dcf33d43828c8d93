"""Lines of control values, cut and padded as the engine's `curves` and `piece` do it.

A net is a table with a row for each control point, line after line.
"""

from typing import NamedTuple

from ..._nodes.arithmetic import is_zero, math, maximum
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import index, sum_before, total
from ..._nodes.functions import combination, components, matrix_of, vector
from ..._nodes.geometry import anywhere, keep, sample
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector
from .basis import CORRECTION, FIRST, IS_LOPSIDED, PHI, REACH, RESOLUTION, STEP, TAPS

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
    with section("A piece begins at each corner and at the start of an uncut line"):
        margin = REACH.throughout(kernel)
        has_corners = anywhere(net, IS_CORNER.here)
        line_start, is_first = index() - PLACE.here, is_zero(PLACE.here)
        is_cut = total(IS_CORNER.here, line_start) > 0
        is_open_end = ~IS_CLOSED.here & (PLACE.here == LENGTH.here - 1)
        at_corners = (IS_CORNER.here & ~is_open_end) | (is_first & ~(IS_CLOSED.here & is_cut))
        begins = where(has_corners, at_corners, is_first)
        pieces = keep(stored(net, {LINE_START: line_start}), begins)
    with section("It runs to the next piece, or round to the first"):
        rank, count = sum_before(1, LINE_START.here), total(1, LINE_START.here)
        line_end = LENGTH.here + where(IS_CLOSED.here, PLACE.at(index() - rank), -1)
        spans = where(rank == count - 1, line_end, PLACE.at(index() + 1)) - PLACE.here
        columns = {
            SPANS: where(has_corners, spans, LENGTH.here - ~IS_CLOSED.here),
            IS_LOOP: IS_CLOSED.here & ~IS_CORNER.here,
        }
        pieces, height = stored(pieces, columns), SPANS.here + (2 * margin + 1)
    with section("Each control point's row in the padded table"):
        begun = sum_before(begins) + begins
        # On a cut loop, the points before the first corner belong to the last piece.
        is_wrapped = is_zero(sum_before(begins, line_start) + begins)
        piece = where(has_corners, begun + is_wrapped * total(begins, line_start), begun) - 1
        window = sample(pieces, sum_before(height) + margin - PLACE.here, piece) + PLACE.here
        located = stored(
            net, {WINDOW: where(has_corners, window + is_wrapped * LENGTH.here, window)}
        )
    with section("Which rows lie beyond an end, for the correction"):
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
def mirrored(table: Geometry, value: Vector, offset: Int, sources: Mirroring) -> Vector:
    """The value that a `mirroring` gives, for the line that lies `offset` rows further on."""
    near, start, end = (sample(table, value, row + offset) for row in sources[:3])
    of_near, of_end, of_length = components(sources.factors)
    return near * of_near + end * of_end + (end - start) * of_length


def pad_lines(net: Geometry, kernel: Geometry) -> tuple[Geometry, Geometry]:
    """The net with its WINDOW, and its pieces, continued beyond their ends."""
    located, padded, step = cut_lines(net, kernel)
    own = stored(padded, {VALUE: VALUE.of(net, LINE_START.here + place_after(step))})
    image = mirrored(net, VALUE.here, 0, mirroring(step, LINE_START.here, 1))
    return located, stored(own, {VALUE: image}, only=is_beyond_ends(step))


# In a table of samples: how many rows of the padded table lie before the sample's span.
SPAN_OFFSET = Column("span offset")

_BEND = Column("bend beyond end", "FLOAT_VECTOR")


@node_group
def limit_value(
    padded: Geometry, kernel: Geometry, window: Int, samples: Geometry, row: Int, stride: Int
) -> Vector:
    """Σ f[j]·φ(t − j), at the sample in that row of `samples`, counted from `window`.

    A line's points are `stride` rows apart, which is read in both tables. A kernel serves as the
    table of the samples within one span. Lookups are what takes the time here, so three control
    points are fetched at once as a matrix.
    """

    def weight(tap: int, skipped: Int = 0) -> Float:
        return PHI.or_zero(kernel, tap * resolution + (skipped * resolution + phase))

    def away(tap: int, skipped: Int = 0) -> Vector:
        return VALUE.of(padded, index() - skipped * stride - tap * stride) - VALUE.here

    def three_after(skipped: Int, origin: Vector) -> Vector:
        points = matrix_of(away(1, skipped), away(2, skipped), away(3, skipped), origin)
        weights = vector(*(weight(tap, skipped) for tap in (1, 2, 3)))
        return combination(sample(padded, points, last), sample(samples, weights, row))

    with section("The last control point within reach"):
        resolution, taps = RESOLUTION.throughout(kernel), TAPS.of(kernel, 0)
        from_first = STEP.here - FIRST.throughout(kernel)
        phase = from_first % resolution
        last = window + sample(samples, SPAN_OFFSET.here + from_first // resolution * stride, row)
    with section("From it, towards the three points before it by their weights"):
        value = three_after(0, VALUE.here)
    with section("Towards the fourth, if the scheme is just that wide"):
        fourth = sample(padded, away(4), last), sample(samples, weight(4) * (1, 1, 1), row)
        five = math("MULTIPLY_ADD", *fourth, value)

    def three_more(done: Int, value: Vector) -> list[Vector]:
        return [value + three_after(3 * done + 3, (0, 0, 0))]

    with section("Or towards all the others"):
        wider = repeat((taps - 2) // 3, three_more, value=value)[0]
        value = where(taps > 5, wider, where(taps > 4, five, value))
    with section("Near open ends of a scheme with a direction"):
        span_start = window + SPAN_OFFSET.of(samples, row)
        correction = _end_correction(padded, kernel, span_start, STEP.of(samples, row), stride)
        return where(IS_LOPSIDED.throughout(padded), value + correction, value)


@node_group
def _end_correction(
    padded: Geometry, kernel: Geometry, window: Int, step: Int, stride: Int
) -> Vector:
    """Σ bend[j]·correction(t − j), which makes the curve start and end on its end points."""

    def bend_at(away: Int) -> Vector:
        return sample(padded, _BEND.at(index() + away * stride), window)

    def correction_at(place: Int) -> Float:
        return sample(kernel, CORRECTION.or_zero(kernel, place), step)

    with section("Second differences beyond the ends"):
        resolution, reach = RESOLUTION.throughout(kernel), maximum(REACH.throughout(kernel) - 1, 1)
        bend = VALUE.at(index() - stride) - 2 * VALUE.here + VALUE.at(index() + stride)
        padded = stored(padded, {_BEND: MIRRORED_SHARE.here * bend})

    def one_pair(distance: Int, value: Vector) -> list[Vector]:
        before = correction_at(index() + distance * resolution) * bend_at(-distance)
        after = correction_at((distance + 1) * resolution - index()) * bend_at(distance + 1)
        return [value + before - after]

    with section("The points before and after, ever further away"):
        return repeat(reach, one_pair, value=(0.0, 0.0, 0.0))[0]
