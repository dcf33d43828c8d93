"""The public shape checks."""

from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike

from .._refine.nets import Choice, GridNet, curve_net, curve_or_grid_net, grid_net
from .._refine.table import Sampling
from .._refine.validation import for_each_direction, limit_sampling, step_sampling
from .._schemes.families import DEFAULT_PRESET
from .._schemes.lookup import SchemeLike, as_scheme
from .._schemes.scheme import Scheme
from .curve_check import inspect_curves
from .findings import ShapeReport
from .grid_check import inspect_grid
from .search import nearest_scheme


def check_shape(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    closed: bool = False,
    *,
    levels: int | None = None,
    pins: Choice = None,
    corners: Choice = None,
    pass_through: bool = False,
) -> ShapeReport:
    """Whether the limit curve stays monotone, convex or concave wherever its points are.

    With `levels`, the polygon after that many steps is measured instead. The other options are
    those of `limit_curve`.

    >>> step = [(x, y) for x, y in enumerate([0, 0, 0, 1, 1, 1])]
    >>> print(check_shape(step, "through_points").warnings[0])
    Y dips between points 0 and 2, 3 and 5, by up to 0.0752
    >>> check_shape(step, "smooth").warnings
    []
    """
    net = curve_net(points, _sampling(scheme, levels), closed, pins, corners, pass_through)
    return ShapeReport(tuple(inspect_curves(net.points, net.curves, net.pins)))


def check_grid_shape(
    points: ArrayLike,
    scheme: SchemeLike | Sequence[SchemeLike] = DEFAULT_PRESET,
    closed: bool | Sequence[bool] = (False, False),
    *,
    levels: int | None = None,
    pins: Choice = None,
    sharp: tuple[Choice, Choice] = (None, None),
    pass_through: bool = False,
) -> ShapeReport:
    """`check_shape` along both directions of an (nu, nv, d) grid, on and between its rows.

    A span is given as the (u, v) index of its first point.
    """
    samplings = [_sampling(each, levels) for each in for_each_direction(scheme, "scheme")]
    net = grid_net(points, samplings, closed, pins, sharp, pass_through)
    return ShapeReport(tuple(inspect_grid(net.points, net.directions, net.pins)))


def keep_shape(
    points: ArrayLike, scheme: SchemeLike = DEFAULT_PRESET, closed: bool | Sequence[bool] = False
) -> Scheme:
    """The nearest setting found in the scheme's family that raises no warning on these points.

    The points are a grid if they have three axes, or if `closed` is a pair.
    """
    net = curve_or_grid_net(points, _sampling(scheme, None), closed)
    check: Callable[..., ShapeReport] = (
        check_grid_shape if isinstance(net, GridNet) else check_shape
    )
    return nearest_scheme(
        as_scheme(scheme), lambda trial: not check(points, trial, closed).warnings
    )


def _sampling(scheme: SchemeLike, levels: int | None) -> Sampling:
    return limit_sampling(scheme, 1) if levels is None else step_sampling(scheme, levels)
