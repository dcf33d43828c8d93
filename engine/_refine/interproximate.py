"""The combined binary scheme with its own parameters at each point."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import SubdivisionError
from .._schemes.families import FAMILIES
from .nets import curve_net
from .validation import DEFAULT_MAX_POINTS, checked_points, require_size, step_sampling

_FAMILY = FAMILIES["combined_binary"]


def refine_interproximate(
    points: ArrayLike,
    parameters: ArrayLike,
    levels: int = 2,
    closed: bool = False,
    *,
    max_points: int = DEFAULT_MAX_POINTS,
) -> Floats:
    """Steps of `combined_binary` with one (alpha, beta) row of `parameters` for each point.

    A point with alpha = 0 stays where it is. This is the "interproximate" use in Mustafa, Hameed,
    Baleanu and Mahmood (2020). The paper does not say which parameters a new point takes. Here
    it takes the mean of its two neighbours', so the result has no direction.

    Parameters
    ----------
    points : array_like, shape (n, d) or (n,)
        The control points.
    parameters : array_like, shape (n, 2)
        Alpha and beta for each point.
    levels : int, optional
        The number of steps. Each doubles the points.
    closed, max_points : optional
        As for `limit_curve`.

    Returns
    -------
    ndarray, shape (m, d) or (m,)
        The polygon. Point k of `points` has become point k·2^levels.

    Raises
    ------
    SubdivisionError
        If an argument is invalid, the numbers overflow, or the result is above `max_points`.

    Examples
    --------
    >>> peak = [[0, 0], [1, 1], [2, 0]]
    >>> refine_interproximate(peak, [(1/8, 0), (0, -0.06), (1/8, 0)], levels=3)[8].tolist()
    [1.0, 1.0]
    """
    given_count = len(checked_points(points, axes=1)[0])
    net = curve_net(points, step_sampling(_FAMILY.name, levels), closed)
    require_size(net.curves.samples.count, max_points, net.points.shape[1])
    values, settings = net.points, _checked_settings(parameters, given_count)[: len(net.points)]
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(levels):
            values, settings = _step(values, settings, closed)
    if not np.isfinite(values).all():
        raise SubdivisionError("These parameters diverge until the numbers overflow; lower them.")
    return np.array(values[:, 0] if net.is_bare else values)


def _checked_settings(parameters: ArrayLike, count: int) -> Floats:
    try:
        settings = np.asarray(parameters, dtype=np.float64)
    except (TypeError, ValueError):
        settings = np.empty(0)
    if settings.shape != (count, 2) or not np.isfinite(settings).all():
        raise SubdivisionError(
            f"The parameters do not match the points; give {count} finite (alpha, beta) pairs."
        )
    return settings


def _step(values: Floats, settings: Floats, closed: bool) -> tuple[Floats, Floats]:
    count, margins = len(values), ((1, 2), (0, 0))
    if closed:
        padded = np.pad(values, margins, mode="wrap")
    else:
        padded = np.pad(values, margins, mode="reflect", reflect_type="odd")
    new_settings = np.stack([settings, (settings + np.roll(settings, -1, axis=0)) / 2], axis=1)
    new_values = np.zeros((count, 2, values.shape[1]))
    for p in range(2):
        row = _FAMILY.row(p, alpha=new_settings[:, p, :1], beta=new_settings[:, p, 1:])
        for tap, weight in enumerate(row):
            new_values[:, p] += np.asarray(weight, np.float64) * padded[tap : tap + count]
    kept = 2 * count - (not closed)
    result = new_values.reshape(2 * count, -1)[:kept]
    if not closed:
        result[[0, -1]] = values[[0, -1]]
    return result, new_settings.reshape(-1, 2)[:kept]
