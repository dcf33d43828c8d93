"""The limit of poly curves anywhere along them, with their marks, spacing and fit.

An uneven curve is its polygon plus a rounding at each point, as the engine's `rounding` explains.
Each span has a row in a table of taps for each of the points around it, from behind and ahead in
turn. Beyond a corner or an open end the taps turn back, and stand for mirror images.

    points    0     1     2 ─── 3     4     5
    taps      4     2     0     1     3     5
"""

from typing import NamedTuple

from ..._data.marks import CORNER, MARKED_ABOVE, PIN, SHARPNESS
from ..._nodes.arithmetic import clamp, is_zero, math, maximum, minimum, rounded
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import attribute, has_attribute, index, position, sum_before, total
from ..._nodes.functions import distance, dot, mix, vector
from ..._nodes.geometry import anywhere, sample, size, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored
from ..._nodes.topology import is_cyclic, place_on_curve, points_on_curve
from ..._nodes.tree import Bool, Float, Geometry, Int, Value, Vector
from ...engine._host import INTERPOLATES_WITHIN, SPACINGS
from ..kind import Given
from ..refine.basis import FIRST, PHI, REACH, RESOLUTION
from ..refine.fitting import IS_PINNED, Fitted, fitted, is_pinned, partly_fitted
from ..refine.piece import (
    IS_CLOSED,
    IS_CORNER,
    LENGTH,
    PLACE,
    VALUE,
    WINDOW,
    limit_value,
    pad_lines,
)
from .drawn import IS_DRAWN, IS_KINK

# Uneven curves read the scheme between its samples, from a kernel with at least this many a span.
_FINE_RESOLUTION = 96
# Edges that differ by less count as even, as those of combed hair do, and take the quicker way.
_EVEN_WITHIN = 3e-4


class Measured(NamedTuple):
    """A net of positions, and how it or any other values on its points are to be refined."""

    net: Geometry
    taps: Geometry
    table: Geometry
    is_uneven: Bool
    fit: Float
    is_fitted: Bool


def measured(curves: Geometry, given: Given) -> Measured:
    resolution = given.resolution
    fine = given.kernel_at((_FINE_RESOLUTION + resolution - 1) // resolution * resolution)
    # The menu's positions are twice the powers.
    settings = given("flip_u"), given.fit, given("spacing") / 2
    return _measured_curves(curves, given.u_kernel, fine, *settings)


@node_group
def _measured_curves(
    curves: Geometry,
    kernel: Geometry,
    fine_kernel: Geometry,
    is_flipped: Bool,
    fit: Float,
    power: Float,
) -> Measured:
    """The control points of poly curves as a net, with their knots if those are needed."""

    def read(value: Value) -> Value:
        return sample(curves, value, index())

    with section("A row for each control point"):
        own = {
            VALUE: position(),
            LENGTH: points_on_curve(),
            PLACE: place_on_curve(),
            IS_CLOSED: is_cyclic(),
        }
        net = stored(rows(size(curves, "CURVE")), {name: read(each) for name, each in own.items()})
    with section("Its marks and spacing, if it has any"):
        sharpness = clamp(attribute(SHARPNESS, "FLOAT"), 0.0, 1.0)
        is_corner = (attribute(CORNER, "FLOAT") > MARKED_ABOVE) | (sharpness >= 1) | IS_KINK.here
        marks = {
            IS_PINNED: read(is_pinned()),
            IS_CORNER: read(is_corner),
            _SHARPNESS: read(sharpness * ~is_corner),
            # The points between the user's own are ours, and as uneven as the drawing needs.
            _POWER: read(where(IS_DRAWN.here, SPACINGS["chordal"], power)),
        }
        is_marked = power > 0
        for name in (PIN, CORNER, SHARPNESS, IS_KINK.attribute_name):
            is_marked |= has_attribute(curves, name)
        net = where(is_marked, stored(net, marks), net)
    with section("Whether it is uneven, and whether points must move"):
        start = index() - PLACE.here
        before = distance(VALUE.here, VALUE.at(start + (PLACE.here - 1) % LENGTH.here))
        first = distance(VALUE.at(start), VALUE.at(start + 1))
        differs = (abs(before - first) > _EVEN_WITHIN * first) & (IS_CLOSED.here | (PLACE.here > 0))
        unevenness = _POWER.here * differs + _SHARPNESS.here
        is_uneven = where(is_marked, anywhere(net, unevenness > 0), False)
        # On uneven knots an interpolating scheme would miss its points.
        fit = where(where(is_uneven, _interpolates(fine_kernel), False), 1.0, fit)
        is_fitted = (fit > 0) | where(is_marked, anywhere(net, IS_PINNED.here), False)
        knotted, taps, table = _roundings_of(
            net, where(is_uneven, fine_kernel, kernel), is_uneven & is_flipped
        )
        net = where(is_uneven | is_fitted, knotted, net)
        return Measured(net, taps, table, is_uneven, fit, is_fitted)


@node_group
def limit_of_curves(
    curves: Measured, kernel: Geometry, resolution: Int, point: Int, step: Int
) -> Fitted:
    """The limit of a measured net's values at `step` samples past a control point."""
    net, taps, table, is_uneven, fit, is_fitted = curves
    with section("Between the solution for the pins and that for all points"):
        loose, tight = (_fit_curves(each, taps) for each in (net, stored(net, {IS_PINNED: True})))
        moved, has_failed = partly_fitted(loose, tight, fit)
        net = where(is_fitted, stored(net, {VALUE: moved}), net)
    with section("By the table of weights, or by the roundings"):
        located, padded = pad_lines(net, kernel)
        even = limit_value(padded, kernel, WINDOW.of(located, point), kernel, step, stride=1)
        between = _between_control_points(net, taps, table, point, step / resolution)
        return Fitted(where(is_uneven, between, even), where(is_fitted, has_failed, False))


@node_group
def _fit_curves(net: Geometry, taps: Geometry) -> Fitted:
    """Move the pinned points so that the curves pass through them."""
    return fitted(net, lambda trial: _at_control_points(trial, taps))


# Of a repeated point's edge. Lengths divided by it must still fit in 32 bits.
_SHORTEST_EDGE = 1e-20
# Further columns of a net. The power of an edge's length is its knot interval.
_SHARPNESS, _POWER = Column("sharpness", "FLOAT"), Column("spacing power", "FLOAT")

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


def _interpolates(kernel: Geometry) -> Bool:
    """Whether the scheme, on evenly spaced points, goes through them."""
    place = index() + FIRST.here
    miss = abs(PHI.here - (place == 0)) * is_zero(place % RESOLUTION.here)
    return sum_over(kernel, miss) < INTERPOLATES_WITHIN


@node_group
def _roundings_of(net: Geometry, kernel: Geometry, is_flipped: Bool) -> Roundings:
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
            _INTERVAL: maximum(edge, _SHORTEST_EDGE) ** _POWER.here,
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
        width = minimum(2 / (1 / before + 1 / after), widest) * (1 - _SHARPNESS.here)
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
def _at_control_points(net: Geometry, taps: Geometry) -> Vector:
    """The limit of the net's values at each control point."""
    count = size(taps) // size(net)
    terms = _WEIGHT.here * sample(net, _kink(), _POINT.here)
    return VALUE.here + sample(taps, total(terms, index() // count), index() * count)


@node_group
def _between_control_points(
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
