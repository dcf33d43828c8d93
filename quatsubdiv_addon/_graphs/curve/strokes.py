"""Refinement of the polygons of curves and Grease Pencil strokes."""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import (
    as_float,
    attribute,
    components,
    dot,
    index,
    is_zero,
    maximum,
    on,
    vector,
    warn_if,
)
from ..._nodes.geometry import (
    anywhere,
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
from ..._nodes.tables import Column, stored, without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, call, frame
from ...engine._host.constants import fewest_points
from ..kind import Given
from ..refine.basis import FIRST, IS_LOPSIDED, PHI, REACH, RESOLUTION
from ..refine.piece import VALUE, WINDOW, pad_lines
from .curve_limit import limit_of_curves, measured
from .marked_points import with_marks_kept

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
    return _refine_strokes(polygons, plain, curve, *measured(plain, given), *settings)


@node_group
def _refine_strokes(
    polygons: Geometry,
    plain: Geometry,
    curve: Int,
    net: Geometry,
    taps: Geometry,
    table: Geometry,
    is_uneven: Bool,
    fit: Float,
    is_fitted: Bool,
    kernel: Geometry,
    resolution: Int,
    max_vertices: Int,
) -> Refined:
    """Refine poly curves or Grease Pencil, given also as plain curves and as a measured net."""
    with frame("Cut each span, which carries all attributes along"):
        is_refined = has_enough_points()
        # −1 marks a curve with too few points, which stays as it is.
        first_point = where(is_refined, sample(plain, first_point_of_curve(), curve, "CURVE"), -1)
        marked = stored(without_columns(polygons), {_FIRST_POINT: first_point}, "CURVE")
        dense = call("SubdivideCurve", marked, on("CURVE", is_refined * (resolution - 1)))
    with frame("Move the samples onto the limit curve"):
        spans = place_on_curve() // resolution
        point, step = _FIRST_POINT.here + spans, place_on_curve() - spans * resolution
        how = taps, table, is_uneven, fit, is_fitted, kernel, resolution, point, step
        limit, has_failed = limit_of_curves(net, *how)
        has_strays = anywhere(plain, ~is_refined, "CURVE")
        only = where(has_strays, on("CURVE", _FIRST_POINT.here >= 0), True)
        dense = with_marks_kept(
            set_position(dense, limit, only), plain, (is_zero(step)) | ~only, index()
        )
    with frame("Radius and tilt follow the same scheme, where they vary"):
        is_narrow = (REACH.throughout(kernel) <= _TAPS[-1][-1]) & ~IS_LOPSIDED.throughout(kernel)
        is_simple = where(is_uneven | is_fitted, False, is_narrow)
        for name in ("radius", "tilt"):
            old = attribute(name, "FLOAT")
            own = stored(net, {VALUE: sample(plain, old, index())})
            general = components(limit_of_curves(own, *how).value)[0]
            new = where(is_simple, _limit_of_number(own, kernel, point, step), general)
            changed = store(dense, name, maximum(new, 0.0) if name == "radius" else new, only=only)
            dense = where(
                where(has_attribute(plain, name), varies(plain, old), False), changed, dense
            )
    with frame("Whether that can be done"):
        open_ends = statistic("Sum", plain, ~is_cyclic(), domain="CURVE")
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
