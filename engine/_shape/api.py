"""The public shape checks."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import SubdivisionError
from .._refine.nets import curve_net, grid_net
from .._refine.table import Sampling
from .._refine.validation import checked_points, for_each_direction, limit_sampling, step_sampling
from .._schemes.families import DEFAULT_PRESET
from .._schemes.lookup import SchemeLike, as_scheme
from .._schemes.scheme import Scheme
from .curve_check import CurveCheck
from .findings import ShapeReport
from .grid_check import GridCheck
from .noise import precision_of
from .scale import Scale
from .search import nearest_scheme
from .sharpening import least_sharpness


def check_shape(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    closed: bool = False,
    *,
    levels: int | None = None,
    pins: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    pass_through: bool = False,
    fit: float = 0.0,
    spacing: str = "uniform",
    sharpness: ArrayLike | None = None,
    tolerance: float = 0.0,
) -> ShapeReport:
    """Whether the limit curve keeps the shape of its points, and where it does not.

    It should stay monotone, convex or concave wherever they are, and cross itself only where their
    polygon does. If x runs one way, it should also go past no highest or lowest point.

    Parameters
    ----------
    points : array_like, shape (n, d) or (n,)
        The control points. What their type cannot resolve counts as noise, so pass numbers that
        have been through 32 bits as ``float32``.
    scheme : Scheme or str, optional
        A scheme, or the name of a preset or family.
    closed : bool, optional
        Whether an edge joins the last point to the first.
    levels : int, optional
        Measure the polygon after this many steps, instead of the limit.
    pins, corners, pass_through, fit, spacing, sharpness : optional
        As for `limit_curve`.
    tolerance : float, optional
        Faults smaller than this share of the points' size are left out. The size is about the
        greatest distance between two points.

    Returns
    -------
    ShapeReport

    Raises
    ------
    SubdivisionError
        If an argument is invalid, the scheme has no limit, or no control points reach the pins.

    See Also
    --------
    keep_shape_locally : Cures the faults with sharpness, and keeps the scheme.

    Examples
    --------
    >>> step = [(x, y) for x, y in enumerate([0, 0, 0, 1, 1, 1])]
    >>> print(check_shape(step, "through_points").warnings[0])
    Y dips between points 0 and 2, 3 and 5, by up to 0.0752
    >>> check_shape(step, "through_points", tolerance=0.02).warnings
    []
    >>> check_shape(step, "smooth").warnings
    []
    """
    options = pins, corners, pass_through, fit, spacing, sharpness
    net = curve_net(points, _sampling(scheme, levels), closed, *options)
    # Faults are found when first asked for, and by then the caller may have changed the array.
    net = replace(net, points=net.points.copy())
    return _report(CurveCheck(net, Scale.of(net.points, precision_of(points), tolerance)))


def check_grid_shape(
    points: ArrayLike,
    scheme: SchemeLike | Sequence[SchemeLike] = DEFAULT_PRESET,
    closed: bool | Sequence[bool] = (False, False),
    *,
    levels: int | None = None,
    pins: ArrayLike | None = None,
    sharp: tuple[ArrayLike | None, ArrayLike | None] = (None, None),
    pass_through: bool = False,
    fit: float = 0.0,
    tolerance: float = 0.0,
) -> ShapeReport:
    """`check_shape` along both directions of a grid, on and between its rows.

    Parameters
    ----------
    points : array_like, shape (nu, nv, d) or (nu, nv)
        The control points, or heights.
    scheme, closed, pins, sharp, pass_through, fit : optional
        As for `limit_grid`.
    levels, tolerance : optional
        As for `check_shape`.

    Returns
    -------
    ShapeReport
        Points and spans are given as (u, v) pairs.

    Raises
    ------
    SubdivisionError
        As `check_shape` does.

    Examples
    --------
    >>> terrace = [[0, 0], [0, 0], [0, 0], [1, 1]]
    >>> print(check_grid_shape(terrace, "through_points").faults[0])
    The value dips by 0.073 around 6 points
    """
    samplings = [_sampling(each, levels) for each in for_each_direction(scheme, "scheme")]
    net = grid_net(points, samplings, closed, pins, sharp, pass_through, fit)
    net = replace(net, points=net.points.copy())
    return _report(GridCheck(net, Scale.of(net.points, precision_of(points), tolerance)))


def keep_shape(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    closed: bool | Sequence[bool] = False,
    *,
    levels: int | None = None,
    pins: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    sharp: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    pass_through: bool = False,
    fit: float = 0.0,
    spacing: str = "uniform",
    sharpness: ArrayLike | None = None,
    tolerance: float = 0.0,
) -> Scheme:
    """The nearest setting found in the scheme's family that raises no warning on these points.

    It is softer, so it leaves points that the given scheme went through, unless they are pinned.

    Parameters
    ----------
    points : array_like
        A curve, or a grid if they have three axes, `closed` is a pair or `sharp` is given.
    scheme : Scheme or str, optional
        The setting to start from.
    closed, levels, pins, corners, sharp, pass_through, fit, spacing, sharpness, tolerance
        As for `check_shape`, or on a grid `check_grid_shape`.

    Returns
    -------
    Scheme

    Raises
    ------
    SubdivisionError
        If an argument is invalid, the scheme is a bare mask, or no setting tried will do.

    Warns
    -----
    UserWarning
        If a table of more than three columns is taken for a curve. It may be a height field.

    See Also
    --------
    keep_shape_locally : Keeps the scheme, and the points that the curve goes through.

    Examples
    --------
    >>> step = [0, 0, 0, 1, 1, 1]
    >>> check_shape(step, keep_shape(step, "through_points")).warnings
    []
    """
    shape = (points if isinstance(points, np.ndarray) else np.asarray(points, object)).shape
    is_grid = len(shape) == 3 or np.ndim(closed) > 0 or sharp is not None
    if is_grid and (corners is not None or sharpness is not None or spacing != "uniform"):
        raise SubdivisionError(
            "These points are a grid, which has no corners, spacing or sharpness; give `sharp`."
        )
    if not is_grid and len(shape) == 2 and shape[1] > 3:
        warnings.warn(
            f"The points are taken for a curve in {shape[1]} dimensions; if they are a height "
            "field, give closed=(False, False).",
            stacklevel=2,
        )

    def keeps_shape(trial: Scheme) -> bool:
        sampling = _sampling(trial, levels)
        check: GridCheck | CurveCheck
        if is_grid:
            lines = sharp or (None, None)
            grid = grid_net(points, [sampling] * 2, closed, pins, lines, pass_through, fit)
            check = GridCheck(grid, Scale.of(grid.points, precision_of(points), tolerance))
        else:
            options = pins, corners, pass_through, fit, spacing, sharpness
            net = curve_net(points, sampling, closed, *options)  # type: ignore[arg-type]
            check = CurveCheck(net, Scale.of(net.points, precision_of(points), tolerance))
        return not _report(check).warnings

    return nearest_scheme(as_scheme(scheme), keeps_shape)


def keep_shape_locally(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    closed: bool = False,
    *,
    levels: int | None = None,
    pins: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    pass_through: bool = False,
    fit: float = 0.0,
    spacing: str = "uniform",
    sharpness: ArrayLike | None = None,
    tolerance: float = 0.0,
) -> Floats:
    """The sharpness, raised beside each fault as little as will do, that leaves no fault.

    The curve keeps its scheme, its smoothness, and the points that it goes through. Only where a
    fault needs more than 0.998 does a point become a corner, as is usual without a tolerance.

    Parameters
    ----------
    points, scheme, closed, levels, pins, corners, pass_through, fit, spacing, tolerance
        As for `check_shape`.
    sharpness : float or array_like of shape (n,), optional
        What to start from. No point's is lowered.

    Returns
    -------
    ndarray, shape (n,)
        For `limit_curve`. With it, `check_shape` gives no warnings and no faults.

    Raises
    ------
    SubdivisionError
        As `check_shape` does, or if no sharpness cures a fault.

    Examples
    --------
    >>> step = [(x, y) for x, y in enumerate([0, 0, 0, 1, 1, 1])]
    >>> sharpness = keep_shape_locally(step, pass_through=True, tolerance=0.002)
    >>> sharpness.round(2).tolist()
    [0.0, 0.0, 0.95, 0.95, 0.0, 0.0]
    >>> check_shape(step, pass_through=True, sharpness=sharpness, tolerance=0.002).warnings
    []
    """
    options = pins, corners, pass_through, fit, spacing, sharpness
    net = curve_net(points, _sampling(scheme, levels), closed, *options)
    check = CurveCheck(net, Scale.of(net.points, precision_of(points), tolerance))
    found, is_cured = least_sharpness(check, with_warnings=True)
    if not is_cured:
        raise SubdivisionError(
            "No sharpness cures every fault of these points; raise the tolerance, or lower `fit`."
        )
    # A last point that repeats the first has been counted once.
    return np.resize(found, len(checked_points(points, axes=1)[0]))


def _report(check: CurveCheck | GridCheck) -> ShapeReport:
    return ShapeReport(tuple(check.findings()), lambda: list(check.faults()))


def _sampling(scheme: SchemeLike, levels: int | None) -> Sampling:
    return limit_sampling(scheme, 1) if levels is None else step_sampling(scheme, levels)
