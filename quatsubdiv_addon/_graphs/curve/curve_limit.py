"""The limit of poly curves anywhere along them, with their marks, spacing and fit."""

from typing import NamedTuple

from ..._data.marks import CORNER, MARKED_ABOVE, PIN, SHARPNESS
from ..._nodes.arithmetic import where
from ..._nodes.functions import attribute, clamp, distance, index, position
from ..._nodes.geometry import (
    anywhere,
    has_attribute,
    is_cyclic,
    place_on_curve,
    points_on_curve,
    sample,
    size,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import rows, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Value, Vector, section
from ...engine._host import SPACINGS
from ..kind import Given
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
from . import uneven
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


class Limit(NamedTuple):
    value: Vector
    has_failed: Bool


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
            uneven.SHARPNESS: read(sharpness * ~is_corner),
            # The points between the user's own are ours, and as uneven as the drawing needs.
            uneven.POWER: read(where(IS_DRAWN.here, SPACINGS["chordal"], power)),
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
        unevenness = uneven.POWER.here * differs + uneven.SHARPNESS.here
        is_uneven = where(is_marked, anywhere(net, unevenness > 0), False)
        # On uneven knots an interpolating scheme would miss its points.
        fit = where(where(is_uneven, uneven.interpolates(fine_kernel), False), 1.0, fit)
        is_fitted = (fit > 0) | where(is_marked, anywhere(net, IS_PINNED.here), False)
        knotted, taps, table = uneven.roundings_of(
            net, where(is_uneven, fine_kernel, kernel), is_uneven & is_flipped
        )
        net = where(is_uneven | is_fitted, knotted, net)
        return Measured(net, taps, table, is_uneven, fit, is_fitted)


@node_group
def limit_of_curves(
    net: Geometry,
    taps: Geometry,
    table: Geometry,
    is_uneven: Bool,
    fit: Float,
    is_fitted: Bool,
    kernel: Geometry,
    resolution: Int,
    point: Int,
    step: Int,
) -> Limit:
    """The limit of a measured net's values at `step` samples past a control point."""
    with section("Between the solution for the pins and that for all points"):
        loose, tight = (_fit_curves(each, taps) for each in (net, stored(net, {IS_PINNED: True})))
        moved, has_failed = partly_fitted(loose, tight, fit)
        net = where(is_fitted, stored(net, {VALUE: moved}), net)
    with section("By the table of weights, or by the roundings"):
        located, padded = pad_lines(net, kernel)
        even = limit_value(padded, kernel, WINDOW.of(located, point), kernel, step, stride=1)
        between = uneven.between_control_points(net, taps, table, point, step / resolution)
        return Limit(where(is_uneven, between, even), where(is_fitted, has_failed, False))


@node_group
def _fit_curves(net: Geometry, taps: Geometry) -> Fitted:
    """Move the pinned points so that the curves pass through them."""
    return fitted(net, lambda trial: uneven.at_control_points(trial, taps))
