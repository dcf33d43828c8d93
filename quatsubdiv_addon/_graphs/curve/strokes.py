"""Refinement of the polygons of curves and Grease Pencil strokes."""

from typing import NamedTuple

from ..._data.marks import CORNER, MARKED_ABOVE, PIN, SHARPNESS
from ..._nodes.functions import (
    as_float,
    attribute,
    clamp,
    components,
    index,
    maximum,
    mix,
    on,
    position,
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
from ..._nodes.tables import Column, repeated, rows, stored, without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, Value, Vector, call, frame, where
from ...engine._refine.uneven import SPACINGS
from ...engine._refine.validation import fewest_points
from .. import inputs
from ..kind import Given
from ..refine.basis import RESOLUTION
from ..refine.fitting import IS_PINNED, Fitted, fitted
from ..refine.piece import IS_CLOSED, IS_CORNER, LENGTH, PLACE, VALUE, WINDOW, pad_lines
from ..refine.table import limit_value
from . import uneven
from .drawn import IS_DRAWN, IS_KINK
from .marked_points import with_marks_kept

_FIRST_POINT = Column("first point")
# Uneven curves read the scheme between its samples, from a kernel with at least this many a span.
_FINE_RESOLUTION = 96


def has_enough_points() -> Bool:
    return on("CURVE", points_on_curve() >= fewest_points(is_cyclic()))


@node_group
def is_too_large(vertex_count: Float, max_vertices: Int) -> Bool:
    """Warns when the result would be above the limit."""
    return warn_if(vertex_count > max_vertices, "Too many vertices: see Max Vertices")


class Refined(NamedTuple):
    strokes: Geometry
    has_failed: Bool


def refined_polygons(polygons: Geometry, plain: Geometry, curve: Int, given: Given) -> Refined:
    """Refine poly curves or Grease Pencil. `plain` is the same as curves, numbered by `curve`."""
    fine = given.kernel_at(
        (_FINE_RESOLUTION + given.resolution - 1) // given.resolution * given.resolution
    )
    # The menu's positions are twice the powers.
    settings = given(inputs.FLIP_U), given.fit, given(inputs.SPACING) / 2, given.max_vertices
    return _refine_strokes(polygons, plain, curve, given.u_kernel, fine, *settings)


@node_group
def _net_of_curves(lines: Geometry, plain: Geometry, power: Float) -> Geometry:
    """A row for each control point, with its position and marks."""

    def read(value: Value) -> Value:
        return sample(plain, value, index())

    net = stored(repeated(lines, LENGTH.here, PLACE), {VALUE: read(position())})
    sharpness = clamp(attribute(SHARPNESS, "FLOAT"), 0.0, 1.0)
    is_corner = (attribute(CORNER, "FLOAT") > MARKED_ABOVE) | (sharpness >= 1) | IS_KINK.here
    marks = {
        IS_PINNED: read(attribute(PIN, "FLOAT") > MARKED_ABOVE),
        IS_CORNER: read(is_corner),
        uneven.SHARPNESS: read(sharpness * ~is_corner),
        # The points between the user's own are ours, and as uneven as the drawing needs.
        uneven.POWER: read(where(IS_DRAWN.here, SPACINGS["chordal"], power)),
    }
    is_marked = power > 0
    for name in (PIN, CORNER, SHARPNESS, IS_KINK.attribute_name):
        is_marked |= has_attribute(plain, name)
    return where(is_marked, stored(net, marks), net)


@node_group
def _fit_curves(net: Geometry, taps: Geometry) -> Fitted:
    """Move the pinned points so that the curves pass through them."""
    return fitted(net, lambda trial: uneven.at_control_points(trial, taps))


@node_group
def _partly_fit_curves(net: Geometry, taps: Geometry, fit: Float) -> Fitted:
    """The share `fit` of the way from the solution for the pins to that for all points."""
    loose = _fit_curves(net, taps)
    tight = _fit_curves(stored(net, {IS_PINNED: True}), taps)
    mixed = stored(tight.net, {VALUE: mix(VALUE.of(loose.net, index()), VALUE.here, fit)})
    return Fitted(
        where(fit >= 1, tight.net, where(fit > 0, mixed, loose.net)),
        where(fit > 0, tight.has_failed, loose.has_failed),
    )


class _Limit(NamedTuple):
    value: Vector
    has_failed: Bool


@node_group
def _limit_of(
    net: Geometry,
    taps: Geometry,
    table: Geometry,
    kernel: Geometry,
    is_uneven: Bool,
    fit: Float,
    is_fitted: Bool,
    point: Int,
    step: Int,
) -> _Limit:
    """The limit of the net's values at `step` samples past a control point."""
    moved, has_failed = _partly_fit_curves(net, taps, fit)
    moved = where(is_fitted, moved, net)
    located, padded = pad_lines(moved, kernel)
    even = limit_value(padded, kernel, WINDOW.of(located, point), kernel, step, stride=1)
    between = uneven.between_control_points(
        moved, taps, table, point, step / RESOLUTION.of(kernel, 0)
    )
    return _Limit(where(is_uneven, between, even), where(is_fitted, has_failed, False))


@node_group
def _refine_strokes(
    polygons: Geometry,
    plain: Geometry,
    curve: Int,
    kernel: Geometry,
    fine_kernel: Geometry,
    is_flipped: Bool,
    fit: Float,
    power: Float,
    max_vertices: Int,
) -> Refined:
    """Refine poly curves or Grease Pencil, given also as plain curves."""
    with frame("The control points as a net"):
        resolution = RESOLUTION.of(kernel, 0)
        lines = stored(
            rows(size(plain, "CURVE", "Spline")),
            {
                LENGTH: sample(plain, points_on_curve(), index(), "CURVE"),
                IS_CLOSED: sample(plain, is_cyclic(), index(), "CURVE"),
            },
        )
        net = _net_of_curves(lines, plain, power)
    with frame("Knots and widths, where they are uneven or there are pins"):
        is_uneven = _is_set(net, uneven.POWER, uneven.POWER.here + uneven.SHARPNESS.here > 0)
        # On uneven knots an interpolating scheme would miss its points.
        fit = where(where(is_uneven, uneven.interpolates(kernel), False), 1.0, fit)
        is_fitted = (fit > 0) | _is_set(net, IS_PINNED, IS_PINNED.here)
        measured, taps, table = uneven.roundings_of(
            net, where(is_uneven, fine_kernel, kernel), is_uneven & is_flipped
        )
        net = where(is_uneven | is_fitted, measured, net)
    with frame("Cut each span, which carries all attributes along"):
        is_refined = has_enough_points()
        first_point = sample(plain, first_point_of_curve(), curve, "CURVE")
        # −1 marks a curve with too few points, which stays as it is.
        first_point = where(is_refined, first_point, -1)
        marked = stored(without_columns(polygons), {_FIRST_POINT: first_point}, "CURVE")
        dense = call("SubdivideCurve", marked, on("CURVE", is_refined * (resolution - 1)))
    with frame("Move the samples onto the limit curve"):
        spans = place_on_curve() // resolution
        point, step = _FIRST_POINT.here + spans, place_on_curve() - spans * resolution
        how = taps, table, kernel, is_uneven, fit, is_fitted, point, step
        limit, has_failed = _limit_of(net, *how)
        has_strays = anywhere(lines, LENGTH.here < fewest_points(IS_CLOSED.here))
        only = where(has_strays, on("CURVE", _FIRST_POINT.here >= 0), True)
        dense = with_marks_kept(
            set_position(dense, limit, only), plain, (step == 0) | ~only, index()
        )
    with frame("Radius and tilt follow the same scheme, where they vary"):
        radius, tilt = attribute("radius", "FLOAT"), attribute("tilt", "FLOAT")
        both = stored(net, {VALUE: sample(plain, vector(radius, tilt), index())})
        new_radius, new_tilt, _ = components(_limit_of(both, *how).value)
        for name, old, new in (
            ("radius", radius, maximum(new_radius, 0.0)),
            ("tilt", tilt, new_tilt),
        ):
            is_varied = where(has_attribute(plain, name), varies(plain, old), False)
            dense = where(is_varied, store(dense, name, new, only=only), dense)
    with frame("Whether that can be done"):
        open_ends = statistic("Sum", lines, ~IS_CLOSED.here)
        count = as_float(size(plain, "CURVE") - open_ends) * resolution + open_ends
        return Refined(
            without_columns(dense), where(is_too_large(count, max_vertices), True, has_failed)
        )


def _is_set(net: Geometry, column: Column, flag: Bool) -> Bool:
    return where(has_attribute(net, column.attribute_name), anywhere(net, flag), False)
