"""The public cures."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats
from ..._errors import SubdivisionError
from ..._refine.nets import curve_net
from ..._refine.validation import checked_points
from ..._schemes.families import DEFAULT_PRESET
from ..._schemes.lookup import SchemeLike, as_scheme
from ..._schemes.scheme import Scheme
from ..api import check_grid_shape, check_shape, sampling_of
from ..curves.check import CurveCheck
from ..measures import Scale, precision_of
from .search import nearest_scheme
from .sharpening import least_sharpness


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

    options: dict[str, Any] = {"pins": pins, "pass_through": pass_through, "fit": fit}
    if is_grid:
        options["sharp"] = sharp or (None, None)
    else:
        options |= {"corners": corners, "spacing": spacing, "sharpness": sharpness}

    def keeps_shape(trial: Scheme) -> bool:
        check: Any = check_grid_shape if is_grid else check_shape
        return not check(
            points, trial, closed, levels=levels, tolerance=tolerance, **options
        ).warnings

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
    net = curve_net(points, sampling_of(scheme, levels), closed, *options)
    check = CurveCheck(net, Scale.of(net.points, precision_of(points), tolerance))
    found, is_cured = least_sharpness(check, with_warnings=True)
    if not is_cured:
        raise SubdivisionError(
            "No sharpness cures every fault of these points; raise the tolerance, or lower `fit`."
        )
    # A last point that repeats the first has been counted once.
    return np.resize(found, len(checked_points(points, axes=1)[0]))
