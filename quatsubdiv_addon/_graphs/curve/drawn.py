"""Bézier and NURBS splines as polygons that keep their shape, as the engine's `drawn` has it.

A NURBS is evaluated here, on the knots that Blender gives it. Blender's own samples do not land on
the knots, and their number differs between versions.
"""

from typing import NamedTuple

from ..._data.drawings import BEZIER, BEZIER_KNOTS_BIT, DEFAULT_ORDER, ENDPOINT_BIT, NURBS
from ..._data.marks import CORNER, MARKED_ABOVE, PIN, SHARPNESS
from ..._nodes.arithmetic import ceiling, clamp, is_zero, math, maximum, minimum, rounded
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import at, attribute, attribute_exists, index, on, position, store
from ..._nodes.functions import distance, dot, mix, text_joined, text_of
from ..._nodes.geometry import anywhere, greatest, sample, set_position
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.topology import first_point_of_curve, is_cyclic, place_on_curve, points_on_curve
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, String, Vector, call
from ...engine._host import (
    FAR_HANDLE_SHARE,
    FINENESS,
    KINK_COSINE,
    MOST_EDGES,
    NURBS_EDGES,
    STRAIGHT_WITHIN,
)
from ..refine.fitting import with_marks_kept

# On curves: the number of control points, and the order, which is 0 unless it is a valid NURBS.
_COUNT, _ORDER = Column("control points"), Column("order")
# On points: the result of `_on_nurbs`.
_ON_CURVE = Column("on curve", "FLOAT_VECTOR")

_REPEATS, _FIRST_RUN, _SPAN = map(Column, ("knot repeats", "first run", "knot span"))
_HAS_ENDPOINT = flag("has endpoint knots")
_PARAMETER, _TOTAL, _BASIS = (Column(name, "FLOAT") for name in ("parameter", "total", "basis"))


def _order_given() -> Int:
    return where(attribute_exists("nurbs_order"), attribute("nurbs_order", "INT"), DEFAULT_ORDER)


@node_group
def _with_knots(curves: Geometry) -> Geometry:
    """Note on each curve, which knows its `_COUNT`, what its knots follow from."""
    mode, order, count = attribute("knots_mode", "INT"), _order_given(), _COUNT.here
    is_bezier = mode // BEZIER_KNOTS_BIT % 2 == 1
    fits = (_HAS_ENDPOINT.here | (count > order)) & (
        ~is_cyclic() | (is_zero(count % _REPEATS.here))
    )
    is_valid = (attribute("curve_type", "INT") == NURBS) & (count >= order) & (~is_bezier | fits)
    columns = {
        _HAS_ENDPOINT: mode // ENDPOINT_BIT % 2 == 1,
        _REPEATS: where(is_bezier, maximum(order - 1, 1), 1),
        _FIRST_RUN: where(_HAS_ENDPOINT.here, order, minimum(_REPEATS.here, 2)),
        _ORDER: order * (is_valid & (order >= 2)),
    }
    return stored(curves, columns, "CURVE")


@node_group
def _rising_knot(index: Int) -> Int:
    """A knot, where the curve neither ends nor wraps around."""
    later = maximum((index - _FIRST_RUN.here) // _REPEATS.here + 1, 0)
    return later + (_HAS_ENDPOINT.here & is_cyclic() & (index > 0))


@node_group
def _knot(index: Int) -> Int:
    """A knot of the curve."""
    count = _COUNT.here
    within = where(
        is_cyclic(), index % count, where(_HAS_ENDPOINT.here, minimum(index, count), index)
    )
    return index // count * is_cyclic() * _rising_knot(count) + _rising_knot(within)


@node_group
def _parameter_of(point: Int, highest_order: Int) -> Float:
    """Where a control point pulls hardest: the mean of its knots, kept within the curve."""

    def add_one(done: Int, total: Int) -> list[Int]:
        own = _knot(point + done + 1)
        return [total + where(is_cyclic(), own, clamp(own, start, end)) * (done < degree)]

    degree = _ORDER.here - 1
    start, end = _knot(degree), _knot(_COUNT.here)
    return repeat(highest_order - 1, add_one, total=0)[0] / degree


@node_group
def _on_nurbs(
    curves: Geometry, control: Geometry, first: Int, parameter: Float, highest_order: Int
) -> Geometry:
    """Store each curve's place at the parameter. Its points begin at `first` in `control`."""

    def basis_name(behind: Int) -> String:
        return text_joined(_BASIS.attribute_name, text_of(behind))

    def basis(behind: Int) -> Float:
        return attribute(basis_name(behind), "FLOAT")

    def raise_degree(done: Int, curves: Geometry) -> list[Geometry]:
        def pass_on(step: Int, curves: Geometry) -> list[Geometry]:
            behind = done - step
            start, end = _knot(_SPAN.here - behind), _knot(_SPAN.here + step + 1)
            passed = basis(behind) * (end - _PARAMETER.here) / (end - start) * is_wanted
            curves = store(curves, basis_name(behind + 1), basis(behind + 1) + passed)
            return [store(curves, basis_name(behind), basis(behind) - passed)]

        is_wanted: Bool = done + 1 < _ORDER.here
        return repeat(done + 1, pass_on, curves=curves)

    def add_point(behind: Int, curves: Geometry) -> list[Geometry]:
        row = on("CURVE", first) + (_SPAN.here - behind) % _COUNT.here
        given = where(attribute_exists("nurbs_weight"), attribute("nurbs_weight", "FLOAT"), 1.0)
        weight = basis(behind) * sample(control, given, row)
        point = sample(control, position(), row)
        return [
            stored(
                curves, {_ON_CURVE: _ON_CURVE.here + weight * point, _TOTAL: _TOTAL.here + weight}
            )
        ]

    with section("The last knot at or before the parameter"):
        period, whole = _rising_knot(_COUNT.here), rounded(_PARAMETER.here, "FLOOR")
        laps = whole // period * is_cyclic()
        within = minimum(whole - laps * period, period - 1) - (_HAS_ENDPOINT.here & is_cyclic())
        last = where(within < 0, 0, _FIRST_RUN.here - 1 + within * _REPEATS.here)
        span = laps * _COUNT.here + minimum(last, _COUNT.here - 1)
        curves = store(stored(curves, {_PARAMETER: parameter, _SPAN: span}), basis_name(0), 1.0)
    with section("Cox and de Boor: a column for each point behind that knot"):
        (curves,) = repeat(highest_order - 1, raise_degree, curves=curves)
    with section("Their weighted mean"):
        (curves,) = repeat(highest_order, add_point, curves=curves)
        return stored(curves, {_ON_CURVE: _ON_CURVE.here / _TOTAL.here})


# Of the result's curves, and of its points.
IS_DRAWN, IS_KINK = flag("is drawn"), flag("is kink")

# Subdividing makes this the place among the user's points: 2.5 is halfway from 2 to 3.
_PLACE = Column("place among own points", "FLOAT")


class _Spans(NamedTuple):
    """For the span after each point, and for the point itself."""

    edges: Int
    is_kink: Bool


@node_group
def drawn_polygons(curves: Geometry, plain: Geometry, curve: Int) -> Geometry:
    """Add points along the drawn splines. `curve` is each one's number in `plain`."""
    with section("How many edges each span needs, and where it kinks"):
        is_nurbs = attribute("curve_type", "INT") == NURBS
        has_nurbs = anywhere(plain, is_nurbs, "CURVE")
        highest_order = greatest(plain, _order_given() * is_nurbs, "CURVE")
        is_bezier = on("CURVE", attribute("curve_type", "INT") == BEZIER)
        curves = stored(curves, {_COUNT: points_on_curve()}, "CURVE")
        curves = where(has_nurbs, _with_knots(curves), curves)
        curves = stored(curves, {IS_DRAWN: is_bezier | (_ORDER.here > 0)}, "CURVE")
        edges, is_kink = (
            where(is_bezier, one, where(has_nurbs, other, 0))
            for one, other in zip(_bezier_spans(), _nurbs_spans(highest_order), strict=True)
        )
        # A closed polygon needs more than two points.
        is_pair = IS_DRAWN.here & is_cyclic() & (points_on_curve() == 2)
        cuts = maximum(edges - 1, is_pair) * (points_on_curve() > 1)
    with section("Blender cuts a Bézier exactly, and a NURBS along its polygon"):
        noted = stored(curves, {IS_KINK: is_kink, _PLACE: place_on_curve()})
        cut = call("SubdivideCurve", noted, cuts)
        # The span that closes a loop runs back from the last place to 0.
        last = _COUNT.here - 1
        is_closing = (place_on_curve() > 0) & (_PLACE.at(index() - 1) > _PLACE.here)
        cut = stored(cut, {_PLACE: where(is_closing, last + 1 - _PLACE.here / last, _PLACE.here)})
        is_own = _PLACE.here % 1.0 < 0.5 / MOST_EDGES
        cut = with_marks_kept(stored(cut, {IS_KINK: IS_KINK.here & is_own}), plain, is_own, index())
        first = sample(plain, first_point_of_curve(), curve, "CURVE")
        return where(has_nurbs, _moved_onto_nurbs(cut, plain, first, highest_order), cut)


def _neighbour(offset: Int) -> Int:
    return Node("OffsetPointInCurve")(offset=offset)["Point Index"]


def _turns(arriving: Vector, leaving: Vector) -> Bool:
    return dot(math("NORMALIZE", arriving), math("NORMALIZE", leaving)) <= KINK_COSINE


@node_group
def _bezier_spans() -> _Spans:
    """The edges that the segment after each point needs, and whether the point is a kink."""
    with section("The segment, counted from its start"):
        following, previous = _neighbour(1), _neighbour(-1)
        first = attribute("handle_right", "FLOAT_VECTOR") - position()
        second = at(attribute("handle_left", "FLOAT_VECTOR"), following) - position()
        end = at(position(), following) - position()
        chord = math("LENGTH", end)
        detour = math("LENGTH", first) + distance(first, second) + distance(second, end)
        is_straight = detour <= (1 + STRAIGHT_WITHIN) * chord
    with section("More edges for more bend"):
        middle = (first + second) * 0.375 + end * 0.125
        size = maximum(chord, maximum(math("LENGTH", middle), distance(middle, end)))
        bend = maximum(distance(second, 2 * first), distance(first + end, 2 * second))
        needed = (FINENESS * bend / maximum(size, 1e-20)) ** 0.5
        edges = ceiling(clamp(needed, 1, MOST_EDGES))
    with section("A turn, or two straight sides"):
        arriving = at(end - second + FAR_HANDLE_SHARE * (end - first), previous)
        is_kink = _turns(arriving, first + FAR_HANDLE_SHARE * second)
        return _Spans(
            where(is_straight, 1, edges), is_kink | (is_straight & at(is_straight, previous))
        )


@node_group
def _nurbs_spans(highest_order: Int) -> _Spans:
    """The same for a NURBS, which can kink only where it goes through a control point."""
    place, order = place_on_curve(), _ORDER.here
    has_length = _parameter_of(place + 1, highest_order) > _parameter_of(place, highest_order)
    before, after = (at(position(), _neighbour(offset)) for offset in (-1, 1))
    turns = _turns(position() - before, after - position()) | (order == 2)
    is_on_curve = (order > 0) & (_knot(place + 1) == _knot(place + order - 1))
    return _Spans(NURBS_EDGES * ((order > 2) & has_length), is_on_curve & turns)


@node_group
def _moved_onto_nurbs(cut: Geometry, plain: Geometry, first: Int, highest_order: Int) -> Geometry:
    """Move the points of NURBS onto their curves, and those towards the marked control points."""
    with section("Evenly between the parameters of two control points"):
        point, share = rounded(_PLACE.here, "FLOOR"), _PLACE.here % 1.0
        start, end = (_parameter_of(each, highest_order) for each in (point, point + 1))
        placed = _on_nurbs(cut, plain, first, mix(start, end, share), highest_order)

    def pulled(away: Float, own: Int) -> Vector:
        near = 1 - away
        pull = at(sharpness, own) * near + at(is_pinned * (1 - sharpness), own) * (3 - 2 * near)
        return near * near * pull * at(position() - _ON_CURVE.here, own)

    with section("Close the gap to each marked point"):
        is_pinned, is_corner = (attribute(name, "FLOAT") > MARKED_ABOVE for name in (PIN, CORNER))
        sharpness = clamp(attribute(SHARPNESS, "FLOAT"), is_corner, 1.0)
        done = rounded(share * NURBS_EDGES)
        pulls = pulled(share, _neighbour(-done)) + pulled(1 - share, _neighbour(NURBS_EDGES - done))
        return set_position(placed, _ON_CURVE.here + pulls, _ORDER.here > 0)
