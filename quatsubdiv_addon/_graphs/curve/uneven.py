"""The limit as the polygon plus a rounding at each point, as the engine's `uneven` has it.

Each span has a row in a table of taps for each of the points around it, from behind and ahead in
turn. Beyond a corner or an open end the taps turn back, and stand for mirror images.

    points    0     1     2 ─── 3     4     5
    taps      4     2     0     1     3     5
"""

from typing import NamedTuple

from ..._nodes.arithmetic import math, where
from ..._nodes.functions import (
    clamp,
    distance,
    dot,
    index,
    is_zero,
    maximum,
    minimum,
    mix,
    rounded,
    sum_before,
    total,
    vector,
)
from ..._nodes.geometry import sample, size, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector, repeat, section
from ...engine._host import INTERPOLATES_WITHIN
from ..refine.basis import FIRST, PHI, REACH, RESOLUTION
from ..refine.piece import IS_CLOSED, IS_CORNER, LENGTH, PLACE, VALUE

# Of a repeated point's edge. Lengths divided by it must still fit in 32 bits.
SHORTEST_EDGE = 1e-20
# Further columns of a net. The power of an edge's length is its knot interval.
SHARPNESS, POWER = Column("sharpness", "FLOAT"), Column("spacing power", "FLOAT")

_NEXT, _PREVIOUS, _POINT, _HEADING = map(Column, ("next", "previous", "point", "heading"))
_INTERVAL, _WIDTH, _AHEAD, _BEHIND, _DISTANCE, _WEIGHT = (
    Column(name, "FLOAT") for name in ("interval", "width", "ahead", "behind", "distance", "weight")
)
# A straight line (a, b, 0), which stands for a + b·x.
_LINE, _KINK = Column("line", "FLOAT_VECTOR"), Column("kink", "FLOAT_VECTOR")


class Roundings(NamedTuple):
    net: Geometry
    taps: Geometry
    # Row m holds the line that g follows from sample m of the kernel to the next.
    table: Geometry


def interpolates(kernel: Geometry) -> Bool:
    """Whether the scheme, on evenly spaced points, goes through them."""
    place = index() + FIRST.here
    miss = abs(PHI.here - (place == 0)) * is_zero(place % RESOLUTION.here)
    return sum_over(kernel, miss) < INTERPOLATES_WITHIN


@node_group
def roundings_of(net: Geometry, kernel: Geometry, is_flipped: Bool) -> Roundings:
    """The knots and widths of a net whose values are positions. Any values can then use them."""
    with section("g is what the scheme makes of a kink, less the kink"):
        density, first = RESOLUTION.throughout(kernel), FIRST.throughout(kernel)
        step_response = sum_before(PHI.here, index() % density)
        refined_kink = step_response + sum_before(step_response, index() % density)
        table = stored(kernel, {PHI: refined_kink - maximum(index() + first, 0) / density})
        slope = PHI.of(table, index() + 1) - PHI.here
        table = stored(table, {_LINE: vector(PHI.here - index() * slope, slope)})
    with section("Knot intervals"):
        start = index() - PLACE.here
        edge = distance(VALUE.here, VALUE.at(_NEXT.here))
        columns = {
            _NEXT: start + (PLACE.here + 1) % LENGTH.here,
            _PREVIOUS: start + (PLACE.here - 1) % LENGTH.here,
            _INTERVAL: maximum(edge, SHORTEST_EDGE) ** POWER.here,
        }
        net = stored(net, columns)
        is_last = ~IS_CLOSED.here & (_NEXT.here <= index())
        is_end = IS_CORNER.here | is_last | (~IS_CLOSED.here & is_zero(PLACE.here))

    def walk_on(done: Int, taps: Geometry) -> list[Geometry]:
        heading = _HEADING.here * sample(net, 1 - 2 * is_end, _POINT.here)
        is_forward = _HEADING.here > 0
        onward = where(is_forward, _NEXT.of(net, _POINT.here), _PREVIOUS.of(net, _POINT.here))
        crossed = _INTERVAL.of(net, where(is_forward, _POINT.here, onward))
        moved = {_HEADING: heading, _DISTANCE: _DISTANCE.here + crossed, _POINT: onward}
        return [stored(taps, moved, only=tap // 2 > done)]

    with section("Each tap walks from its span to its point"):
        reach = maximum(REACH.throughout(kernel), 2)
        count = 2 * reach
        span, tap, is_ahead = index() // count, index() % count, index() % 2
        outward = 2 * is_ahead - 1
        columns = {_POINT: where(is_ahead, _NEXT.of(net, span), span), _HEADING: outward}
        (taps,) = repeat(reach - 1, walk_on, taps=stored(rows(size(net) * count), columns))
    with section("A width is the harmonic mean of its intervals, within reach"):
        after, before = _INTERVAL.here, _INTERVAL.at(_PREVIOUS.here)
        room_ahead = after + _DISTANCE.of(taps, (index() + 1) * count - 1)
        room_behind = before + _DISTANCE.of(taps, (_PREVIOUS.here + 1) * count - 2)
        widest = minimum(room_ahead, room_behind) / (reach - 1)
        width = minimum(2 / (1 / before + 1 / after), widest) * (1 - SHARPNESS.here)
        columns = {
            _WIDTH: width * ~is_end,
            _AHEAD: _unless_tiny(_WIDTH.here / after),
            _BEHIND: _unless_tiny(_WIDTH.here / before),
        }
        net = stored(net, columns)
    with section("From a share of the span to a row of g. Images run backwards"):
        sign, interval = _HEADING.here * outward, _INTERVAL.of(net, span)
        scale = sign * where(is_flipped, -density, density) / _WIDTH.of(net, _POINT.here)
        offset = -outward * (_DISTANCE.here + is_ahead * interval)
        columns = {
            _LINE: vector(offset * scale - first, interval * scale),
            # No span follows an open end.
            _HEADING: sign * sample(net, ~is_last, span),
            _WEIGHT: _HEADING.here * _rounding(table, dot(_LINE.here, (1, 0, 0))),
        }
        return Roundings(net, stored(taps, columns), table)


def _unless_tiny(share: Float) -> Float:
    """What a repeated point leaves of a kink is so small that the solver's squares would vanish."""
    return share * (share > 1e-6)


def _rounding(table: Geometry, row: Float) -> Float:
    within = clamp(row, 0.0, size(table) - 1)
    return dot(_LINE.of(table, rounded(within, "TRUNCATE")), vector(1.0, within))


def _kink() -> Vector:
    ahead, behind = (VALUE.at(each.here) - VALUE.here for each in (_NEXT, _PREVIOUS))
    return _AHEAD.here * ahead + _BEHIND.here * behind


@node_group
def at_control_points(net: Geometry, taps: Geometry) -> Vector:
    """The limit of the net's values at each control point."""
    count = size(taps) // size(net)
    terms = _WEIGHT.here * sample(net, _kink(), _POINT.here)
    return VALUE.here + sample(taps, total(terms, index() // count), index() * count)


@node_group
def between_control_points(
    net: Geometry, taps: Geometry, table: Geometry, point: Int, share: Float
) -> Vector:
    """The limit of the net's values, a share of the way from a control point to the next."""

    def add_one(tap: Int, value: Vector) -> list[Vector]:
        rounding = _rounding(table, dot(_LINE.of(taps, first + tap), along))
        return [math("MULTIPLY_ADD", _KINK.of(taps, first + tap), rounding, value)]

    with section("The polygon, plus the rounding of each tap's kink"):
        taps = stored(taps, {_KINK: _HEADING.here * sample(net, _kink(), _POINT.here)})
        count = size(taps) // size(net)
        first, along = point * count, vector(1.0, share)
        polygon = mix(VALUE.of(net, point), sample(net, VALUE.at(_NEXT.here), point), share)
        return repeat(count, add_one, value=polygon)[0]
