"""Bézier and NURBS splines as polygons that keep their shape, as the engine's `drawn` has it."""

from typing import NamedTuple

from ..._data.drawings import BEZIER, NURBS
from ..._data.marks import CORNER, MARKED_ABOVE, PIN, SHARPNESS
from ..._nodes.arithmetic import math, where
from ..._nodes.functions import (
    at,
    attribute,
    ceiling,
    clamp,
    distance,
    dot,
    index,
    maximum,
    mix,
    on,
    position,
    rounded,
)
from ..._nodes.geometry import (
    anywhere,
    first_point_of_curve,
    is_cyclic,
    place_on_curve,
    points_on_curve,
    sample,
    set_position,
    statistic,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, Vector, call, section
from ...engine._host.constants import (
    FAR_HANDLE_SHARE,
    FINENESS,
    KINK_COSINE,
    MOST_EDGES,
    NURBS_EDGES,
    STRAIGHT_WITHIN,
)
from ..refine.fitting import with_marks_kept
from .nurbs import COUNT, ON_CURVE, ORDER, knot, on_nurbs, order_given, parameter_of, with_knots
from .uneven import SHORTEST_EDGE

# Of the result's curves, and of its points.
IS_DRAWN, IS_KINK = flag("is drawn"), flag("is kink")

# Subdividing makes this the place among the user's points: 2.5 is halfway from 2 to 3.
_PLACE = Column("place among own points", "FLOAT")


class _Spans(NamedTuple):
    """For the span after each point, and for the point itself."""

    edges: Int
    is_kink: Bool


def has_drawn_splines(curves: Geometry) -> Bool:
    return anywhere(curves, attribute("curve_type", "INT") >= BEZIER, "CURVE")


@node_group
def drawn_polygons(curves: Geometry, plain: Geometry, curve: Int) -> Geometry:
    """Add points along the drawn splines. `curve` is each one's number in `plain`."""
    with section("How many edges each span needs, and where it kinks"):
        is_nurbs = attribute("curve_type", "INT") == NURBS
        has_nurbs = anywhere(plain, is_nurbs, "CURVE")
        highest_order = statistic("Max", plain, order_given(), is_nurbs, "CURVE")
        is_bezier = on("CURVE", attribute("curve_type", "INT") == BEZIER)
        curves = stored(curves, {COUNT: points_on_curve()}, "CURVE")
        curves = where(has_nurbs, with_knots(curves), curves)
        curves = stored(curves, {IS_DRAWN: is_bezier | (ORDER.here > 0)}, "CURVE")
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
        last = COUNT.here - 1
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
        needed = (FINENESS * bend / maximum(size, SHORTEST_EDGE)) ** 0.5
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
    place, order = place_on_curve(), ORDER.here
    has_length = parameter_of(place + 1, highest_order) > parameter_of(place, highest_order)
    before, after = (at(position(), _neighbour(offset)) for offset in (-1, 1))
    turns = _turns(position() - before, after - position()) | (order == 2)
    is_on_curve = (order > 0) & (knot(place + 1) == knot(place + order - 1))
    return _Spans(NURBS_EDGES * ((order > 2) & has_length), is_on_curve & turns)


@node_group
def _moved_onto_nurbs(cut: Geometry, plain: Geometry, first: Int, highest_order: Int) -> Geometry:
    """Move the points of NURBS onto their curves, and those towards the marked control points."""
    with section("Evenly between the parameters of two control points"):
        point, share = rounded(_PLACE.here, "FLOOR"), _PLACE.here % 1.0
        start, end = (parameter_of(each, highest_order) for each in (point, point + 1))
        placed = on_nurbs(cut, plain, first, mix(start, end, share), highest_order)

    def pulled(away: Float, own: Int) -> Vector:
        near = 1 - away
        pull = at(sharpness, own) * near + at(is_pinned * (1 - sharpness), own) * (3 - 2 * near)
        return near * near * pull * at(position() - ON_CURVE.here, own)

    with section("Close the gap to each marked point"):
        is_pinned, is_corner = (attribute(name, "FLOAT") > MARKED_ABOVE for name in (PIN, CORNER))
        sharpness = clamp(attribute(SHARPNESS, "FLOAT"), is_corner, 1.0)
        done = rounded(share * NURBS_EDGES)
        pulls = pulled(share, _neighbour(-done)) + pulled(1 - share, _neighbour(NURBS_EDGES - done))
        return set_position(placed, ON_CURVE.here + pulls, ORDER.here > 0)
