"""Searches for the least change that leaves no fault: of a family's parameters, or of sharpness.

A bend's width is 1 − sharpness, and the depth of the fault that it causes is about proportional
to that. So the widths beside the faults are narrowed until none is left, and then widened again
for as long as none comes back.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Floats
from .._errors import SubdivisionError
from .._refine.nets import curve_net
from .._refine.validation import checked_points, checked_shares
from .._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from .._schemes.lookup import SchemeLike, as_scheme, scheme
from .._schemes.scheme import Scheme
from .._smoothness.continuity import QUICK, converges, smoothness_of
from .api import check_grid_shape, check_shape, sampling_of
from .curves.check import CurveCheck
from .curves.lines import Sequences
from .measures import Scale, norm, precision_of, unit

# Distances are in units of each slider's useful range.
_RADII = np.cumsum(np.minimum(0.01 * 1.4 ** np.arange(24), 0.06))
_DIRECTIONS = 16
_HALVINGS = 7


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
    given = checked_shares(sharpness, len(checked_points(points, axes=1)[0]), "sharpness")
    # A last point that repeats the first has been counted once. Corners keep what they were given.
    rows = np.arange(len(given)) % len(found)
    return np.where(net.curves.is_corner[rows], given, found[rows])


def nearest_scheme(
    start: Scheme, keeps_shape: Callable[[Scheme], bool], symmetric: bool = False
) -> Scheme:
    """Try rings of settings around `start`, nearest first, then close in along the best ray.

    With `symmetric`, only the parameters that the family's symmetry leaves free are searched.
    """
    if converges(start) and keeps_shape(start):
        return start
    if start.family is None:
        raise SubdivisionError("A bare mask has no parameters to search; use a family's scheme.")
    family = FAMILIES[start.family]
    tied = family.symmetric_ties(**start.parameters) if symmetric and family.symmetric_ties else {}
    free = [parameter for parameter in family.shape_parameters if parameter.name not in tied]
    names = [parameter.name for parameter in free]
    low, high = np.array([parameter.useful for parameter in free]).T
    origin = np.array([float(start.parameters[name]) for name in names])
    # A kinked polygon keeps every shape, but nobody asked for one.
    least_continuity = 0 if smoothness_of(start).continuity(QUICK) == 0 else 1

    def passing(setting: Floats) -> Scheme | None:
        values = {name: Fraction(f"{x:.5f}") for name, x in zip(names, setting, strict=True)}
        try:
            values = {**start.parameters, **values}
            trial = scheme(family.name, **(family.made_symmetric(values) if tied else values))
            is_smooth = smoothness_of(trial).verdict(least_continuity, QUICK) == "proved"
            return trial if is_smooth and keeps_shape(trial) else None
        except SubdivisionError:
            # A singular setting is simply not a candidate.
            return None

    angles = 2 * math.pi * np.arange(_DIRECTIONS) / _DIRECTIONS
    rays = (
        np.array([[1], [-1]]) if len(names) == 1 else np.stack([np.cos(angles), np.sin(angles)], 1)
    )
    rings = origin.clip(low, high) + (_RADII[:, None, None] * rays * (high - low)).reshape(
        -1, len(names)
    )
    known = [[float(p.default) for p in free]]
    known += [
        [float(p.values[n]) for n in names] for p in PRESETS.values() if p.family == family.name
    ]
    # Shape-keeping regions can be slivers that the rings miss; the presets lie inside them.
    candidates = np.vstack([known, rings[((rings >= low) & (rings <= high)).all(axis=1)]])
    distances = np.linalg.norm((candidates - origin) / (high - low), axis=1)
    for good in candidates[np.argsort(distances, kind="stable")]:
        if best := passing(good):
            bad = origin
            for _ in range(_HALVINGS):
                middle = (good + bad) / 2
                nearer = passing(middle)
                good, bad, best = (middle, bad, nearer) if nearer else (good, middle, best)
            return best
    raise SubdivisionError(
        f"No setting of {family.name} that was tried keeps the shape of these points; "
        "lower the fit, clear pins, raise the tolerance, or on a curve use keep_shape_locally."
    )


_NARROWING = 0.6
_NARROWEST = 1 / 500
_WIDENINGS = (np.inf, 2.0, 1.3, 1.12, 1.05)
_MOST_ROUNDS = 80
# Of the tolerance. The rest covers what lies between samples, and the rounding of stored values.
_AIM = 0.95


def least_sharpness(
    check: CurveCheck,
    is_free: Bools | None = None,
    with_warnings: bool = False,
    on_trial: Callable[[], None] = lambda: None,
) -> tuple[Floats, bool]:
    """The sharpness, changed only where `is_free`, and whether it cures all faults."""
    net, curves = check.net, check.net.curves
    lines, given = Sequences.of(curves, net.points), curves.sharpness

    def sharpness_of(widths: Floats) -> Floats:
        return np.where(widths < 1 - given, 1 - widths, given)

    def at_fault(widths: Floats, share: float = _AIM) -> Bools:
        on_trial()
        trial = replace(
            check,
            labels=None,
            net=replace(net, curves=replace(curves, sharpness=sharpness_of(widths))),
            scale=replace(check.scale, smallest_fault=share * check.scale.smallest_fault),
        )
        ends = [spots.span_ends for spots in trial.spots()]
        if with_warnings:
            ends += [each._span_ends for each in trial.findings() if each.status == "broken"]
        is_marked = np.zeros(lines.count, bool)
        for each in ends:
            is_marked[each] = True
        return is_marked

    if not at_fault(1 - given, share=1).any():
        return given, True
    is_inner = lines.following != np.arange(lines.count)
    is_inner &= lines.preceding != np.arange(lines.count)
    is_free = is_inner & ~curves.is_corner & (True if is_free is None else is_free)
    widths, left = _narrowed(lines, 1 - given, is_free, at_fault)
    incurable = _around(lines, left, 1)
    widths = _widened(lines, widths, 1 - given, lambda trial: at_fault(trial) & ~incurable)
    return sharpness_of(widths), not (left.any() and at_fault(widths, share=1).any())


def _narrowed(
    lines: Sequences, widths: Floats, is_free: Bools, at_fault: Callable[[Floats], Bools]
) -> tuple[Floats, Bools]:
    leaving = unit(lines.steps)
    bends = norm(leaving - lines.arriving(leaving)) + 1e-3
    if len(leaving) == 1:
        bends = np.abs(lines.steps - lines.arriving(lines.steps))[0]
    widths, faulty = widths.copy(), at_fault(widths)
    for _ in range(_MOST_ROUNDS):
        is_open = is_free & (widths > 0)
        near = _around(lines, faulty, 1) & is_open
        near = near if near.any() else _around(lines, faulty, 3) & is_open
        if not near.any():
            break
        # A ripple comes from the strongest bends beside it, so those go first.
        ringing = bends * widths * near
        chosen = near & (ringing >= lines.largest_nearby(ringing) / 4)
        widths[chosen] *= _NARROWING
        widths[chosen & (widths < _NARROWEST)] = 0
        faulty = at_fault(widths)
    return widths, faulty


def _widened(
    lines: Sequences, widths: Floats, widest: Floats, at_fault: Callable[[Floats], Bools]
) -> Floats:
    """Points three apart are tried together, and those near a fault that returns are taken back."""
    for factor in _WIDENINGS:
        for turn in range(3):
            tried = (widths < widest) & (np.arange(lines.count) % 3 == turn)
            wider = np.minimum(np.maximum(widths, _NARROWEST) * factor, widest)
            for spans in (0, 1, 3, 3):
                if not tried.any():
                    break
                faulty = at_fault(np.where(tried, wider, widths))
                if not faulty.any():
                    widths = np.where(tried, wider, widths)
                    break
                tried &= ~_around(lines, faulty, spans)
    return widths


def _around(lines: Sequences, flags: Bools, spans: int) -> Bools:
    for _ in range(spans):
        flags = flags | flags[lines.preceding] | flags[lines.following]
    return flags
