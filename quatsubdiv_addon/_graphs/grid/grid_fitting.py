"""Moving the control points of grids so that their surfaces pass through them."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import at, index, is_zero, mix, sum_before
from ..._nodes.geometry import anywhere
from ..._nodes.groups import node_group
from ..._nodes.tables import stored
from ..._nodes.tree import Float, Geometry, Vector, frame
from ..refine.basis import IS_LOPSIDED, identity_kernel
from ..refine.fitting import IS_PINNED, Fitted, fitted, inverse_kernel
from ..refine.piece import VALUE
from ..refine.table import limit_value
from .grid_recognition import RING, RINGS
from .surface_net import FIRST_POINT, column_of_point
from .surface_rows import STRIDE, refine_along_u


@node_group
def _grids_at_points(
    net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry
) -> Vector:
    """The limit at each control point."""
    samples, padded = refine_along_u(net, lines, u_kernel, v_kernel, 1)
    number = index() - FIRST_POINT.here
    # The island's first sample: those before it have one for each point of their two lines.
    first = at(sum_before(is_zero(number) * (RING.here + RINGS.here)), FIRST_POINT.here)
    u_row, v_row = first + column_of_point(), first + RING.here + number // RING.here
    return limit_value(padded, v_kernel, u_row, samples, v_row, STRIDE.here)


@node_group
def _fit_at_once(net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry) -> Fitted:
    """Solve for both directions together."""
    return fitted(net, lambda trial: _grids_at_points(trial, lines, u_kernel, v_kernel))


@node_group
def fit_grids(
    net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry, fit: Float
) -> Fitted:
    """The share `fit` of the way from the solution for the pins to that for all points."""
    with frame("All points of a symmetric scheme, without iteration"):
        inverse, is_invertible = inverse_kernel(u_kernel)
        direct = stored(net, {VALUE: _grids_at_points(net, lines, inverse, inverse)})
        is_direct = where(IS_LOPSIDED.throughout(u_kernel), False, is_invertible)
    with frame("Otherwise one direction at a time"):
        first = _fit_at_once(stored(net, {IS_PINNED: True}), lines, u_kernel, identity_kernel())
        second = _fit_at_once(first.net, lines, identity_kernel(), v_kernel)
        tight = where(is_direct, direct, second.net)
        tight_fails = where(is_direct, False, where(first.has_failed, True, second.has_failed))
    with frame("The pins alone. Most grids have none"):
        has_pins = anywhere(net, IS_PINNED.here)
        solved = _fit_at_once(net, lines, u_kernel, v_kernel)
        loose = where(has_pins, solved.net, net)
        is_loose = ~(fit > 0.0)
        is_tight = (fit >= 1.0) | where(has_pins, ~anywhere(net, ~IS_PINNED.here), False)
        mixed = stored(loose, {VALUE: mix(VALUE.here, VALUE.of(tight, index()), fit)})
        loose_fails = where(has_pins, solved.has_failed, False)
        return Fitted(
            where(is_tight, tight, where(is_loose, loose, mixed)),
            where(is_tight, tight_fails, where(is_loose, loose_fails, loose_fails | tight_fails)),
        )
