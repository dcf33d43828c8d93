"""The public refinement functions."""

from __future__ import annotations

import math
from collections.abc import Sequence

from numpy.typing import ArrayLike

from .._arrays import Floats
from .._schemes.families import DEFAULT_PRESET
from .._schemes.lookup import SchemeLike
from .nets import CurveNet, GridNet, curve_net, for_each_direction, grid_net
from .validation import DEFAULT_MAX_POINTS, limit_sampling, require_size, step_sampling


def limit_curve(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    resolution: int = 12,
    closed: bool = False,
    *,
    pins: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    pass_through: bool = False,
    fit: float = 0.0,
    spacing: str = "uniform",
    sharpness: ArrayLike | None = None,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """Points on the limit curve of a control polygon.

    With the default options, sample k is Σⱼ points[j]·φ(k/resolution − j), where φ is the scheme's
    basis function with its shift removed.

    Parameters
    ----------
    points : array_like, shape (n, d) or (n,)
        The control points. If a closed curve's last point repeats its first, it counts once.
    scheme : Scheme or str, optional
        A scheme, or the name of a preset or family.
    resolution : int, optional
        Samples for each edge of the polygon.
    closed : bool, optional
        Whether an edge joins the last point to the first.
    pins : array_like, optional
        The points that the curve goes through, smoothly: indices, or a mask of shape (n,).
    corners : array_like, optional
        The points where it has a sharp corner, given likewise.
    pass_through : bool, optional
        Whether it goes through all points. The same as ``fit=1``.
    fit : float, optional
        How far the curve is drawn to its points, from 0 (the scheme's own shape) to 1 (through
        them). Pins are hit at any value.
    spacing : {"uniform", "centripetal", "chordal"}, optional
        Whether edges count alike, by the root of their length, or by their length. The last two
        keep unevenly spaced points from making loops, and make a corner of a repeated point.
    sharpness : float or array_like of shape (n,), optional
        From 0 to 1 for each point: the share by which its bend is narrowed. At 1 it is a corner;
        below, the curve is as smooth as the scheme.
    max_points : int, optional
        The largest result. A point of d > 3 coordinates counts as d/3 points.

    Returns
    -------
    ndarray, shape (m, d) or (m,)
        A closed curve has n·resolution samples. An open one has (n − 1)·resolution + 1, and starts
        and ends on its end points.

    Raises
    ------
    SubdivisionError
        If an argument is invalid, the scheme diverges, no control points reach the pins, or the
        result is above `max_points`.

    See Also
    --------
    refine_curve : The polygon after a few steps.
    check_shape : Whether the curve overshoots its points.

    Examples
    --------
    >>> peak = [[0, 0], [1, 6], [2, 0]]
    >>> limit_curve(peak, "b_spline", resolution=1).round(9).tolist()
    [[0.0, 0.0], [1.0, 4.0], [2.0, 0.0]]
    >>> limit_curve(peak, "b_spline", resolution=1, fit=0.5)[1].round(9).tolist()
    [1.0, 5.0]
    >>> limit_curve(peak, "b_spline", resolution=1, sharpness=[0, 0.75, 0])[1].round(9).tolist()
    [1.0, 5.5]
    """
    sampling = limit_sampling(scheme, resolution)
    net = curve_net(points, sampling, closed, pins, corners, pass_through, fit, spacing, sharpness)
    return _refined(net, max_points)


def refine_curve(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    levels: int = 2,
    closed: bool = False,
    *,
    pins: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    pass_through: bool = False,
    fit: float = 0.0,
    spacing: str = "uniform",
    sharpness: ArrayLike | None = None,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """The polygon after some steps of the scheme, which need not converge.

    Parameters
    ----------
    points : array_like, shape (n, d) or (n,)
        The control points.
    scheme : Scheme or str, optional
        A scheme, or the name of a preset or family.
    levels : int, optional
        The number of steps. Each multiplies the points by the scheme's arity.
    closed, pins, corners, pass_through, fit, spacing, sharpness, max_points : optional
        As for `limit_curve`.

    Returns
    -------
    ndarray, shape (m, d) or (m,)
        A closed polygon has n·arity^levels points, numbered as in the papers. An open one starts
        and ends on its end points.

    Raises
    ------
    SubdivisionError
        If an argument is invalid, the numbers overflow, no control points reach the pins, or the
        result is above `max_points`.

    Examples
    --------
    >>> refine_curve([[0, 0], [2, 8], [4, 0]], "b_spline", levels=1).tolist()
    [[0.0, 0.0], [1.0, 4.0], [2.0, 6.0], [3.0, 4.0], [4.0, 0.0]]
    """
    sampling = step_sampling(scheme, levels)
    net = curve_net(points, sampling, closed, pins, corners, pass_through, fit, spacing, sharpness)
    return _refined(net, max_points)


def limit_grid(
    points: ArrayLike,
    scheme: SchemeLike | Sequence[SchemeLike] = DEFAULT_PRESET,
    resolution: int | Sequence[int] = 12,
    closed: bool | Sequence[bool] = (False, False),
    *,
    pins: ArrayLike | None = None,
    sharp: tuple[ArrayLike | None, ArrayLike | None] = (None, None),
    pass_through: bool = False,
    fit: float = 0.0,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """Points on the limit surface of a grid: `limit_curve` in both directions.

    Parameters
    ----------
    points : array_like, shape (nu, nv, d) or (nu, nv)
        The control points, or heights.
    scheme : Scheme, str or a pair of them, optional
        For both directions, or for U and for V.
    resolution : int or a pair of them, optional
        Samples for each edge.
    closed : bool or a pair of them, optional
        Whether the grid wraps around: in one direction for a tube, in both for a torus.
    pins : array_like, optional
        The points that the surface goes through: (u, v) index pairs, or a mask of shape (nu, nv).
    sharp : pair of array_like, optional
        The u indices and the v indices of the lines that are creases.
    pass_through, fit, max_points : optional
        As for `limit_curve`.

    Returns
    -------
    ndarray, shape (mu, mv, d) or (mu, mv)
        In each direction, as many samples as `limit_curve` gives.

    Raises
    ------
    SubdivisionError
        As `limit_curve` does.

    Examples
    --------
    >>> bump = [[0, 0, 0], [0, 9, 0], [0, 0, 0]]
    >>> limit_grid(bump, "b_spline", resolution=1)[1].round(9).tolist()
    [0.0, 4.0, 0.0]
    >>> limit_grid(bump, "b_spline", resolution=1, fit=0.5)[1].round(9).tolist()
    [0.0, 6.5, 0.0]
    """
    pairs = for_each_direction(scheme, "scheme"), for_each_direction(resolution, "resolution")
    samplings = list(map(limit_sampling, *pairs))
    return _refined(grid_net(points, samplings, closed, pins, sharp, pass_through, fit), max_points)


def refine_grid(
    points: ArrayLike,
    scheme: SchemeLike | Sequence[SchemeLike] = DEFAULT_PRESET,
    levels: int | Sequence[int] = 2,
    closed: bool | Sequence[bool] = (False, False),
    *,
    pins: ArrayLike | None = None,
    sharp: tuple[ArrayLike | None, ArrayLike | None] = (None, None),
    pass_through: bool = False,
    fit: float = 0.0,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """A grid after some steps of the scheme: `refine_curve` in both directions.

    Parameters
    ----------
    points : array_like, shape (nu, nv, d) or (nu, nv)
        The control points, or heights.
    scheme : Scheme, str or a pair of them, optional
        For both directions, or for U and for V.
    levels : int or a pair of them, optional
        The number of steps.
    closed, pins, sharp, pass_through, fit, max_points : optional
        As for `limit_grid`.

    Returns
    -------
    ndarray, shape (mu, mv, d) or (mu, mv)
        In each direction, as many points as `refine_curve` gives.

    Raises
    ------
    SubdivisionError
        As `refine_curve` does.

    Examples
    --------
    >>> refine_grid([[0, 0], [0, 4]], "b_spline", levels=1).tolist()
    [[0.0, 0.0, 0.0], [0.0, 1.0, 2.0], [0.0, 2.0, 4.0]]
    """
    pairs = for_each_direction(scheme, "scheme"), for_each_direction(levels, "levels")
    samplings = list(map(step_sampling, *pairs))
    return _refined(grid_net(points, samplings, closed, pins, sharp, pass_through, fit), max_points)


def _refined(net: CurveNet | GridNet, max_points: int) -> Floats:
    directions = net.directions if isinstance(net, GridNet) else [net.curves]
    require_size(
        math.prod(each.samples.count for each in directions), max_points, net.points.shape[-1]
    )
    result = net.refined()
    return result[..., 0] if net.is_bare else result
