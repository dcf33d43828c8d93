"""Refinement of curves as nodes hold them, and the modifier of hair and of Grease Pencil."""

from typing import NamedTuple

from ..._data.drawings import BEZIER, POLY
from ..._nodes.arithmetic import as_float, is_zero, maximum, minimum
from ..._nodes.control import section, warn_if, where
from ..._nodes.fields import at, attribute, has_attribute, index, on, position, store, sum_before
from ..._nodes.functions import components, distance, dot, vector
from ..._nodes.geometry import anywhere, delete, join, sample, set_position, size, sum_over, varies
from ..._nodes.groups import node_group
from ..._nodes.tables import TALLY, Column, stored, tally, without_columns
from ..._nodes.topology import first_point_of_curve, is_cyclic, place_on_curve, points_on_curve
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, call
from ...engine._host import REPEAT_TOLERANCE, fewest_points
from .. import inputs
from ..kind import Given, Kind
from ..refine.basis import FIRST, IS_LOPSIDED, PHI, REACH, RESOLUTION
from ..refine.fitting import with_marks_kept
from ..refine.piece import VALUE, WINDOW, pad_lines
from .curve_limit import Measured, limit_of_curves, measured
from .drawn import drawn_polygons

_FIRST_POINT = Column("first point")
# What `_limit_of_number` reads, counted from the start of a span.
_TAPS = (-2, -1, 0), (1, 2, 3)


class Refined(NamedTuple):
    strokes: Geometry
    has_failed: Bool


def has_enough_points() -> Bool:
    return on("CURVE", points_on_curve() >= fewest_points(is_cyclic()))


@node_group
def is_too_large(vertex_count: Float, max_vertices: Int) -> Bool:
    """Warns when the result would be above the limit."""
    return warn_if(vertex_count > max_vertices, "Too many vertices: see Max Vertices")


def refined_polygons(polygons: Geometry, plain: Geometry, curve: Int, given: Given) -> Refined:
    """Refine poly curves or Grease Pencil. `plain` is the same as curves, numbered by `curve`."""
    settings = given.u_kernel, given.resolution, given.max_vertices
    return _refine_strokes(polygons, plain, curve, measured(plain, given), *settings)


@node_group
def _refine_strokes(
    polygons: Geometry,
    plain: Geometry,
    curve: Int,
    control: Measured,
    kernel: Geometry,
    resolution: Int,
    max_vertices: Int,
) -> Refined:
    """Refine poly curves or Grease Pencil, given also as plain curves and as a measured net."""
    with section("Cut each span, which carries all attributes along"):
        is_refined = has_enough_points()
        # −1 marks a curve with too few points, which stays as it is.
        first_point = where(is_refined, sample(plain, first_point_of_curve(), curve, "CURVE"), -1)
        marked = stored(without_columns(polygons), {_FIRST_POINT: first_point}, "CURVE")
        dense = call("SubdivideCurve", marked, on("CURVE", is_refined * (resolution - 1)))
    with section("Move the samples onto the limit curve"):
        spans = place_on_curve() // resolution
        point, step = _FIRST_POINT.here + spans, place_on_curve() - spans * resolution
        limit, has_failed = limit_of_curves(control, kernel, resolution, point, step)
        has_strays = anywhere(plain, ~is_refined, "CURVE")
        only = where(has_strays, on("CURVE", _FIRST_POINT.here >= 0), True)
        dense = with_marks_kept(
            set_position(dense, limit, only), plain, (is_zero(step)) | ~only, index()
        )
    with section("Radius and tilt follow the same scheme, where they vary"):
        is_narrow = (REACH.throughout(kernel) <= _TAPS[-1][-1]) & ~IS_LOPSIDED.throughout(kernel)
        is_simple = where(control.is_uneven | control.is_fitted, False, is_narrow)
        for name in ("radius", "tilt"):
            old = attribute(name, "FLOAT")
            own = stored(control.net, {VALUE: sample(plain, old, index())})
            general = limit_of_curves(control._replace(net=own), kernel, resolution, point, step)[0]
            new = where(
                is_simple, _limit_of_number(own, kernel, point, step), components(general)[0]
            )
            changed = store(dense, name, maximum(new, 0.0) if name == "radius" else new, only=only)
            dense = where(
                where(has_attribute(plain, name), varies(plain, old), False), changed, dense
            )
    with section("Whether that can be done"):
        open_ends = sum_over(plain, ~is_cyclic(), "CURVE")
        count = as_float(size(plain, "CURVE") - open_ends) * resolution + open_ends
        has_failed = where(is_too_large(count, max_vertices), True, has_failed)
        return Refined(without_columns(dense), has_failed)


@node_group
def _limit_of_number(net: Geometry, kernel: Geometry, point: Int, step: Int) -> Float:
    """`limit_value` for one number and a narrow, symmetric scheme, in half its time."""

    def three_taps(taps: tuple[int, ...]) -> Float:
        values = (sample(padded, number, WINDOW.here + tap) for tap in taps)
        weights = (
            PHI.or_zero(kernel, index() - tap * RESOLUTION.here - FIRST.here) for tap in taps
        )
        return dot(sample(located, vector(*values), point), sample(kernel, vector(*weights), step))

    located, padded = pad_lines(net, kernel)
    number = components(VALUE.here)[0]
    return three_taps(_TAPS[0]) + three_taps(_TAPS[1])


_LAYER = Column("layer")


def refined_curves(curves: Geometry, given: Given) -> Geometry:
    """Curves of any type, refined into poly curves."""
    control = _control_polygons(curves, curves, index(), given("use_handles"))
    polygons = Node("CurveSplineType", spline_type="POLY")(control, has_enough_points())[0]
    refined, has_failed = refined_polygons(polygons, control, index(), given)
    is_wanted = (size(curves, "CURVE") > 0) & ~given.diverges
    return where(where(is_wanted, has_failed, True), curves, refined)


@node_group
def _control_polygons(curves: Geometry, plain: Geometry, curve: Int, use_handles: Bool) -> Geometry:
    """The curves with the points that are to be refined."""
    has_drawn = anywhere(plain, attribute("curve_type", "INT") >= BEZIER, "CURVE")
    drawn = where(has_drawn, drawn_polygons(curves, plain, curve), curves)
    return without_repeated_ends(where(use_handles, drawn, curves), plain)


@node_group
def without_repeated_ends(curves: Geometry, plain: Geometry) -> Geometry:
    """Drop the last point of a closed curve where it is a lone copy of the first."""

    def gap(one: Int, other: Int) -> Float:
        return distance(at(position(), one), at(position(), other))

    with section("Which curves repeat their first point"):
        first = first_point_of_curve()
        last = first + points_on_curve() - 1
        shorter_edge = minimum(gap(first, first + 1), gap(last, last - 1))
        is_near = gap(first, last) < REPEAT_TOLERANCE * shorter_edge
        repeat = on("CURVE", where(is_cyclic() & (points_on_curve() > 3) & is_near, last, -1))
    with section("The first takes over its marks"):
        donor = where((index() == on("CURVE", first)) & (repeat >= 0), repeat, index())
        dropped = delete(with_marks_kept(curves, plain, True, donor), index() == repeat)
        return where(anywhere(plain, is_cyclic(), "CURVE"), dropped, curves)


@node_group
def _layers_as_curves(layers: Geometry) -> Geometry:
    """All strokes as plain curves, each in its layer's own space."""
    instances = call("GreasePencilToCurves", layers, layers_as_instances=True)
    instances = stored(instances, {_LAYER: index()}, "INSTANCE")
    unmoved = call(
        "SetInstanceTransform", instances, transform=call("FunctionNodeCombineTransform")
    )
    return call("RealizeInstances", unmoved)


def _refined_layers(layers: Geometry, given: Given) -> Geometry:
    """The strokes are refined within their layers, so that the layers keep all their settings."""
    plain, layer_count = _layers_as_curves(layers), size(layers, "GREASEPENCIL", "Layer")
    counts = tally(plain, _LAYER.here, layer_count, size(plain, "CURVE", "Spline"), "CURVE")
    curve = on("LAYER", sample(counts, sum_before(TALLY.here), index())) + index()
    control = _control_polygons(layers, plain, curve, given("use_handles"))
    # Set Spline Type does not take Grease Pencil.
    polygons = store(control, "curve_type", POLY, "CURVE", "INT8", only=has_enough_points())
    refined, has_failed = refined_polygons(polygons, _layers_as_curves(control), curve, given)
    return where(where((layer_count > 0) & ~given.diverges, has_failed, True), layers, refined)


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with section("Curves"):
        parts = Node("SeparateComponents")(geometry)
        curves = refined_curves(parts["Curve"], given)
    with section("Grease Pencil"):
        layers = _refined_layers(parts["Grease Pencil"], given)
    with section("Everything else passes through"):
        others = (parts[name] for name in ("Mesh", "Point Cloud", "Volume", "Instances"))
        return join(curves, layers, *others)


STROKES = Kind("Strokes", ("CURVES", "GREASEPENCIL"), inputs.of_options("use_handles"), _refine)
