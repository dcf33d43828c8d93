"""Refinement of curves and Grease Pencil strokes."""

from typing import NamedTuple

from ..._data.marks import CORNER, MARKED_ABOVE, PIN
from ..._nodes.functions import (
    as_float,
    at,
    attribute,
    components,
    distance,
    index,
    maximum,
    minimum,
    on,
    position,
    sum_before,
    vector,
    warn_if,
)
from ..._nodes.geometry import (
    anywhere,
    delete,
    first_point_of_curve,
    has_attribute,
    is_cyclic,
    place_on_curve,
    points_on_curve,
    sample,
    set_position,
    size,
    statistic,
    store,
    varies,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import TALLY, Column, repeated, rows, stored, tally, without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, Vector, call, frame, where
from ...engine._refine.validation import REPEAT_TOLERANCE, fewest_points
from ..refine.basis import RESOLUTION
from ..refine.fitting import IS_PINNED, Fitted, fitted
from ..refine.piece import IS_CLOSED, IS_CORNER, LENGTH, PLACE, VALUE, WINDOW, pad_lines
from ..refine.table import limit_value

_FIRST_POINT, _LAYER = Column("first point"), Column("layer")
_POLY = 1


def _has_enough_points() -> Bool:
    return on("CURVE", points_on_curve() >= fewest_points(is_cyclic()))


@node_group
def is_too_large(vertex_count: Float, max_vertices: Int) -> Bool:
    """Warns when the result would be above the limit."""
    return warn_if(vertex_count > max_vertices, "Too many vertices: see Max Vertices")


@node_group
def _fit_curves(net: Geometry, kernel: Geometry) -> Fitted:
    """Move the pinned points so that the curves pass through them."""
    return fitted(net, lambda trial: _limit_at_points(trial, kernel))


@node_group
def _limit_at_points(net: Geometry, kernel: Geometry) -> Vector:
    """The limit at each control point."""
    located, padded = pad_lines(net, kernel)
    return limit_value(padded, kernel, WINDOW.of(located, index()), kernel, 0, stride=1)


class _Limit(NamedTuple):
    value: Vector
    has_failed: Bool


@node_group
def _limit_of(net: Geometry, kernel: Geometry, point: Int, step: Int) -> _Limit:
    """The limit of the net's values at `step` samples past a control point."""
    moved, has_failed = _fit_curves(net, kernel)
    located, padded = pad_lines(moved, kernel)
    limit = limit_value(padded, kernel, WINDOW.of(located, point), kernel, step, stride=1)
    return _Limit(limit, has_failed)


@node_group
def _refine_strokes(
    strokes: Geometry,
    polygons: Geometry,
    control: Geometry,
    curve: Int,
    kernel: Geometry,
    pass_through: Bool,
    max_vertices: Int,
) -> Geometry:
    """Refine curves or Grease Pencil, given also as poly curves and as plain curves."""
    with frame("The control points as a net"):
        resolution = RESOLUTION.of(kernel, 0)
        lines = stored(
            rows(size(control, "CURVE", "Spline")),
            {
                LENGTH: sample(control, points_on_curve(), index(), "CURVE"),
                IS_CLOSED: sample(control, is_cyclic(), index(), "CURVE"),
            },
        )
        net = repeated(lines, LENGTH.here, PLACE)
        for column, name, is_forced in ((IS_PINNED, PIN, pass_through), (IS_CORNER, CORNER, False)):
            is_marked = sample(control, attribute(name, "FLOAT") > MARKED_ABOVE, index())
            can_refine = LENGTH.here >= fewest_points(IS_CLOSED.here)
            marked = stored(net, {column: (is_marked | is_forced) & can_refine})
            net = where(has_attribute(control, name) | is_forced, marked, net)
    with frame("Cut each span, which carries all attributes along"):
        is_refined = _has_enough_points()
        first_point = sample(control, first_point_of_curve(), curve, "CURVE")
        # −1 marks a curve with too few points, which stays as it is.
        marked = stored(polygons, {_FIRST_POINT: where(is_refined, first_point, -1)}, "CURVE")
        dense = call("SubdivideCurve", marked, on("CURVE", is_refined * (resolution - 1)))
    with frame("Move the samples onto the limit curve"):
        spans = place_on_curve() // resolution
        point, step = _FIRST_POINT.here + spans, place_on_curve() - spans * resolution
        positions = stored(net, {VALUE: sample(control, position(), index())})
        limit, has_failed = _limit_of(positions, kernel, point, step)
        is_sample = on("CURVE", _FIRST_POINT.here >= 0)
        has_strays = anywhere(lines, LENGTH.here < fewest_points(IS_CLOSED.here))
        only = where(has_strays, is_sample, True)
        dense = set_position(dense, limit, only)
    with frame("Radius and tilt follow the same scheme, where they vary"):
        radius, tilt = attribute("radius", "FLOAT"), attribute("tilt", "FLOAT")
        both = stored(net, {VALUE: sample(control, vector(radius, tilt), index())})
        new_radius, new_tilt, _ = components(_limit_of(both, kernel, point, step).value)
        for name, old, new in (
            ("radius", radius, maximum(new_radius, 0.0)),
            ("tilt", tilt, new_tilt),
        ):
            is_varied = where(has_attribute(control, name), varies(control, old), False)
            dense = where(is_varied, store(dense, name, new, only=only), dense)
    with frame("Leave the curves alone if that cannot be done"):
        open_ends = statistic("Sum", lines, ~IS_CLOSED.here)
        count = as_float(size(control, "CURVE") - open_ends) * resolution + open_ends
        refined = where(has_failed, strokes, without_columns(dense))
        return where(is_too_large(count, max_vertices), strokes, refined)


@node_group
def without_repeated_ends(curves: Geometry) -> Geometry:
    """Drop the last point of a closed curve where it is a lone copy of the first."""
    first = first_point_of_curve()
    last = first + points_on_curve() - 1

    def gap(one: Int, other: Int) -> Float:
        return distance(at(position(), one), at(position(), other))

    shorter_edge = minimum(gap(first, first + 1), gap(last, last - 1))
    repeats = (
        is_cyclic() & (points_on_curve() > 3) & (gap(first, last) < REPEAT_TOLERANCE * shorter_edge)
    )
    return delete(curves, index() == on("CURVE", where(repeats, last, -1)))


@node_group
def refine_curves(
    curves: Geometry, kernel: Geometry, pass_through: Bool, max_vertices: Int
) -> Geometry:
    """Refine curves of any type into poly curves. Their control points are the polygon."""
    polygons = Node("CurveSplineType", spline_type="POLY")(curves, _has_enough_points())[0]
    refined = _refine_strokes(curves, polygons, curves, index(), kernel, pass_through, max_vertices)
    return where(size(curves, "CURVE") > 0, refined, curves)


@node_group
def refine_grease_pencil(
    layers: Geometry, kernel: Geometry, pass_through: Bool, max_vertices: Int
) -> Geometry:
    """Refine the strokes within their layers, so that the layers keep all their settings."""
    with frame("All strokes as plain curves, each in its layer's own space"):
        layer_count = size(layers, "GREASEPENCIL", "Layer")
        strokes = without_repeated_ends(layers)
        instances = call("GreasePencilToCurves", strokes, layers_as_instances=True)
        instances = stored(instances, {_LAYER: index()}, "INSTANCE")
        unmoved = call(
            "SetInstanceTransform", instances, transform=call("FunctionNodeCombineTransform")
        )
        control = call("RealizeInstances", unmoved)
    with frame("A stroke's number among them"):
        counts = tally(control, _LAYER.here, layer_count, size(control, "CURVE", "Spline"), "CURVE")
        earlier = on("LAYER", sample(counts, sum_before(TALLY.here), index()))
        # Set Spline Type does not take Grease Pencil.
        polygons = store(strokes, "curve_type", _POLY, "CURVE", "INT8", only=_has_enough_points())
        return _refine_strokes(
            strokes, polygons, control, earlier + index(), kernel, pass_through, max_vertices
        )
