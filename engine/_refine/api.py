"""The public refinement functions."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from .._arrays import Floats
from .._schemes.families import DEFAULT_PRESET
from .._schemes.lookup import SchemeLike
from .fitting import refine_curves, refine_surface
from .nets import Choice, CurveNet, GridNet, curve_net, grid_net
from .validation import (
    DEFAULT_MAX_POINTS,
    for_each_direction,
    limit_sampling,
    require_size,
    step_sampling,
)


def limit_curve(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    resolution: int = 12,
    closed: bool = False,
    *,
    pins: Choice = None,
    corners: Choice = None,
    pass_through: bool = False,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """Points on the limit curve of an (n, d) control polygon.

    Sample k is Σⱼ points[j]·φ(k/resolution − j), where φ is the scheme's basis function with its
    shift removed. A closed curve has n·resolution samples; an open one has
    (n − 1)·resolution + 1, and starts and ends on its end points.

    The curve goes exactly through the points listed in `pins`, or through all of them with
    `pass_through`, and has a sharp corner at those in `corners`.

    >>> limit_curve([[0, 0], [1, 6], [2, 0]], "b_spline", resolution=1).round(9).tolist()
    [[0.0, 0.0], [1.0, 4.0], [2.0, 0.0]]
    """
    sampling = limit_sampling(scheme, resolution)
    return _curve(curve_net(points, sampling, closed, pins, corners, pass_through), max_points)


def refine_curve(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    levels: int = 2,
    closed: bool = False,
    *,
    pins: Choice = None,
    corners: Choice = None,
    pass_through: bool = False,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """The polygon after `levels` steps of the scheme, which need not converge.

    A closed polygon has n·arity^levels points, numbered as in the papers. An open one starts and
    ends on its end points. The options are those of `limit_curve`.

    >>> refine_curve([[0, 0], [2, 8], [4, 0]], "b_spline", levels=1).tolist()
    [[0.0, 0.0], [1.0, 4.0], [2.0, 6.0], [3.0, 4.0], [4.0, 0.0]]
    """
    sampling = step_sampling(scheme, levels)
    return _curve(curve_net(points, sampling, closed, pins, corners, pass_through), max_points)


def limit_grid(
    points: ArrayLike,
    scheme: SchemeLike | Sequence[SchemeLike] = DEFAULT_PRESET,
    resolution: int | Sequence[int] = 12,
    closed: bool | Sequence[bool] = (False, False),
    *,
    pins: Choice = None,
    sharp: tuple[Choice, Choice] = (None, None),
    pass_through: bool = False,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """Points on the limit surface of an (nu, nv, d) grid: `limit_curve` in both directions.

    `scheme`, `resolution` and `closed` each take one value, or a pair for U and V. `pins` lists
    (u, v) index pairs. `sharp` is a pair: the u indices and the v indices of the creases.
    """
    pairs = for_each_direction(scheme, "scheme"), for_each_direction(resolution, "resolution")
    samplings = list(map(limit_sampling, *pairs))
    return _grid(grid_net(points, samplings, closed, pins, sharp, pass_through), max_points)


def refine_grid(
    points: ArrayLike,
    scheme: SchemeLike | Sequence[SchemeLike] = DEFAULT_PRESET,
    levels: int | Sequence[int] = 2,
    closed: bool | Sequence[bool] = (False, False),
    *,
    pins: Choice = None,
    sharp: tuple[Choice, Choice] = (None, None),
    pass_through: bool = False,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """An (nu, nv, d) grid after `levels` steps: `refine_curve` in both directions.

    The options are those of `limit_grid`.
    """
    pairs = for_each_direction(scheme, "scheme"), for_each_direction(levels, "levels")
    samplings = list(map(step_sampling, *pairs))
    return _grid(grid_net(points, samplings, closed, pins, sharp, pass_through), max_points)


def _curve(net: CurveNet, max_points: int) -> Floats:
    require_size(net.curves.sample_count, max_points)
    result = refine_curves(net.points, net.curves, net.pins)
    return result[..., 0] if net.is_bare else result


def _grid(net: GridNet, max_points: int) -> Floats:
    along_u, along_v = net.directions
    require_size(along_u.sample_count * along_v.sample_count, max_points)
    result = refine_surface(net.points, along_u, along_v, net.pins)
    return result[..., 0] if net.is_bare else result
