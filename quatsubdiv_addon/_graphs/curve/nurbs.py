"""NURBS splines on the knots that Blender gives them, as the engine's `nurbs` has it.

Blender's own samples do not land on the knots, and their number differs between versions.
"""

from ..._data.drawings import BEZIER_KNOTS_BIT, DEFAULT_ORDER, ENDPOINT_BIT, NURBS
from ..._nodes.arithmetic import where
from ..._nodes.functions import (
    attribute,
    attribute_exists,
    clamp,
    is_zero,
    maximum,
    minimum,
    on,
    position,
    rounded,
    text_joined,
    text_of,
)
from ..._nodes.geometry import is_cyclic, sample, store
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, String, repeat, section

# On curves: the number of control points, and the order, which is 0 unless it is a valid NURBS.
COUNT, ORDER = Column("control points"), Column("order")
# On points: the result of `on_nurbs`.
ON_CURVE = Column("on curve", "FLOAT_VECTOR")

_REPEATS, _FIRST_RUN, _SPAN = map(Column, ("knot repeats", "first run", "knot span"))
_HAS_ENDPOINT = flag("has endpoint knots")
_PARAMETER, _TOTAL, _BASIS = (Column(name, "FLOAT") for name in ("parameter", "total", "basis"))


def order_given() -> Int:
    return where(attribute_exists("nurbs_order"), attribute("nurbs_order", "INT"), DEFAULT_ORDER)


@node_group
def with_knots(curves: Geometry) -> Geometry:
    """Note on each curve, which knows its `COUNT`, what its knots follow from."""
    mode, order, count = attribute("knots_mode", "INT"), order_given(), COUNT.here
    is_bezier = mode // BEZIER_KNOTS_BIT % 2 == 1
    fits = (_HAS_ENDPOINT.here | (count > order)) & (
        ~is_cyclic() | (is_zero(count % _REPEATS.here))
    )
    is_valid = (attribute("curve_type", "INT") == NURBS) & (count >= order) & (~is_bezier | fits)
    columns = {
        _HAS_ENDPOINT: mode // ENDPOINT_BIT % 2 == 1,
        _REPEATS: where(is_bezier, maximum(order - 1, 1), 1),
        _FIRST_RUN: where(_HAS_ENDPOINT.here, order, minimum(_REPEATS.here, 2)),
        ORDER: order * (is_valid & (order >= 2)),
    }
    return stored(curves, columns, "CURVE")


@node_group
def _rising_knot(index: Int) -> Int:
    """A knot, where the curve neither ends nor wraps around."""
    later = maximum((index - _FIRST_RUN.here) // _REPEATS.here + 1, 0)
    return later + (_HAS_ENDPOINT.here & is_cyclic() & (index > 0))


@node_group
def knot(index: Int) -> Int:
    """A knot of the curve."""
    count = COUNT.here
    within = where(
        is_cyclic(), index % count, where(_HAS_ENDPOINT.here, minimum(index, count), index)
    )
    return index // count * is_cyclic() * _rising_knot(count) + _rising_knot(within)


@node_group
def parameter_of(point: Int, highest_order: Int) -> Float:
    """Where a control point pulls hardest: the mean of its knots, kept within the curve."""

    def add_one(done: Int, total: Int) -> list[Int]:
        own = knot(point + done + 1)
        return [total + where(is_cyclic(), own, clamp(own, start, end)) * (done < degree)]

    degree = ORDER.here - 1
    start, end = knot(degree), knot(COUNT.here)
    return repeat(highest_order - 1, add_one, total=0)[0] / degree


@node_group
def on_nurbs(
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
            start, end = knot(_SPAN.here - behind), knot(_SPAN.here + step + 1)
            passed = basis(behind) * (end - _PARAMETER.here) / (end - start) * is_wanted
            curves = store(curves, basis_name(behind + 1), basis(behind + 1) + passed)
            return [store(curves, basis_name(behind), basis(behind) - passed)]

        is_wanted: Bool = done + 1 < ORDER.here
        return repeat(done + 1, pass_on, curves=curves)

    def add_point(behind: Int, curves: Geometry) -> list[Geometry]:
        row = on("CURVE", first) + (_SPAN.here - behind) % COUNT.here
        given = where(attribute_exists("nurbs_weight"), attribute("nurbs_weight", "FLOAT"), 1.0)
        weight = basis(behind) * sample(control, given, row)
        point = sample(control, position(), row)
        return [
            stored(curves, {ON_CURVE: ON_CURVE.here + weight * point, _TOTAL: _TOTAL.here + weight})
        ]

    with section("The last knot at or before the parameter"):
        period, whole = _rising_knot(COUNT.here), rounded(_PARAMETER.here, "FLOOR")
        laps = whole // period * is_cyclic()
        within = minimum(whole - laps * period, period - 1) - (_HAS_ENDPOINT.here & is_cyclic())
        last = where(within < 0, 0, _FIRST_RUN.here - 1 + within * _REPEATS.here)
        span = laps * COUNT.here + minimum(last, COUNT.here - 1)
        curves = store(stored(curves, {_PARAMETER: parameter, _SPAN: span}), basis_name(0), 1.0)
    with section("Cox and de Boor: a column for each point behind that knot"):
        (curves,) = repeat(highest_order - 1, raise_degree, curves=curves)
    with section("Their weighted mean"):
        (curves,) = repeat(highest_order, add_point, curves=curves)
        return stored(curves, {ON_CURVE: ON_CURVE.here / _TOTAL.here})
