"""Checks on what callers pass, with one exact message for each mistake."""

import math
import numbers
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Data, Floats, Ints, Polylines
from .._errors import SubdivisionError
from .._schemes.lookup import as_scheme
from .table import Sampling

DEFAULT_MAX_POINTS = 50_000_000
# Samples a span. The weight table grows with this, however few the points are.
DENSEST = 2**22
_LARGEST_COORDINATE = 1e150
# A last point this near the first, relative to the edges beside them, repeats it.
REPEAT_TOLERANCE = 1e-4


def checked_points(points: ArrayLike, axes: int) -> tuple[Floats, bool]:
    """The points with coordinates on one more axis, and whether they came as bare numbers."""
    shape = "(n, d)" if axes == 1 else "(nu, nv, d)"
    try:
        given = np.asarray(points)
        if given.dtype.kind not in "biufO":
            raise TypeError(given.dtype)
        array = given.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise SubdivisionError(
            f"The points are not an array of real numbers; give one of shape {shape}."
        ) from None
    is_bare = array.ndim == axes
    if not is_bare and (array.ndim != axes + 1 or array.shape[-1] == 0):
        raise SubdivisionError(f"The points have shape {array.shape}; give shape {shape}.")
    array = array[..., None] if is_bare else array
    require_finite(array)
    return array, is_bare


def require_finite(points: Floats) -> None:
    if points.size and not max(points.max(), -points.min()) <= _LARGEST_COORDINATE:
        where = np.argwhere(~(np.abs(points) <= _LARGEST_COORDINATE))[0]
        index = where[0] if len(where) == 2 else tuple(where[:-1].tolist())
        raise SubdivisionError(
            f"Point {index} has the coordinate {points[tuple(where)]}; "
            "give it a finite position or delete it."
        )


def require_enough_points(count: int, closed: bool, what: str = "curve") -> None:
    needed = fewest_points(closed)
    if count < needed:
        kind = "A closed" if closed else "An open"
        raise SubdivisionError(
            f"{kind} {what} needs at least {needed} points and this one has {count}; add points."
        )


def fewest_points(closed: Any) -> Any:
    return 2 + closed


def require_size(count: float, max_points: int, dimension: int = 3) -> None:
    """The limit guards memory, so a point of more than three coordinates counts as several."""
    if count > max_points:
        raise SubdivisionError(
            f"The result would have {count:,.0f} points, above the limit of {max_points:,}; "
            "lower the density or raise the limit."
        )
    if count * dimension > 3 * max_points:
        raise SubdivisionError(
            f"The result would have {count:,.0f} points of {dimension:,} coordinates, as large as "
            f"{count * dimension / 3:,.0f} points in space and above the limit of {max_points:,}; "
            "lower the density or raise the limit."
        )


def checked_fit(fit: object) -> float:
    if not isinstance(fit, numbers.Real) or not 0 <= float(fit) <= 1:
        raise SubdivisionError(f"fit is {fit!r:.40}; give a number from 0 to 1.")
    return float(fit)


def checked_choice(value: object, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise SubdivisionError(
            f"{name} is {value!r:.40}; give one of {', '.join(map(repr, choices))}."
        )
    return value


def checked_shares(shares: ArrayLike | None, count: int, name: str) -> Floats:
    """One value for each point, from as many or from one for all."""
    try:
        given = np.asarray(0.0 if shares is None else shares)
        if given.dtype.kind not in "biufO" or given.shape not in ((), (count,)):
            raise ValueError(given.shape)
        values = np.full(count, given, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise SubdivisionError(
            f"{name} must be one number, or a list with one for each of the {count} points."
        ) from None
    outside = np.flatnonzero(~((values >= 0) & (values <= 1)))
    if len(outside):
        raise SubdivisionError(
            f"Point {outside[0]} has the {name} {values[outside[0]]}; give one from 0 to 1."
        )
    return values


def whole_number(value: object, name: str, lowest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < lowest:
        raise SubdivisionError(f"{name} is {value!r:.40}; give a whole number from {lowest}.")
    return int(value)


def limit_sampling(scheme: object, resolution: object) -> Sampling:
    per_span = whole_number(resolution, "The resolution", 1)
    if per_span > DENSEST:
        raise SubdivisionError(f"The resolution is above the limit of {DENSEST:,}; lower it.")
    return Sampling(as_scheme(scheme), per_span)


def step_sampling(scheme: object, levels: object) -> Sampling:
    rule, steps = as_scheme(scheme), whole_number(levels, "The number of levels", 0)
    if steps > 64 or rule.arity**steps > DENSEST:
        raise SubdivisionError(
            f"The levels give more than the limit of {DENSEST:,} points a span; take fewer."
        )
    return Sampling(rule, rule.arity**steps, steps)


def chosen_points(choice: ArrayLike | None, shape: tuple[int, ...], name: str) -> Bools:
    """A mask from a mask, from a list of indices, or on a grid from a list of index pairs."""
    mask = np.zeros(shape, bool)
    wanted = "indices" if len(shape) == 1 else "(u, v) index pairs"
    mistake = SubdivisionError(f"{name} must be a list of {wanted} or a mask of shape {shape}.")
    try:
        given = np.asarray(
            () if choice is None else list(choice) if isinstance(choice, set) else choice
        )
    except ValueError:
        raise mistake from None
    if given.size == 0:
        return mask
    if given.dtype == bool and given.shape == shape:
        return given.copy()
    if given.dtype.kind not in "iu" or given.shape[1:] != (() if len(shape) == 1 else (2,)):
        raise mistake
    indices = given.reshape(-1, len(shape))
    is_outside = ((indices >= shape) | (indices < -np.array(shape))).any(axis=1)
    if is_outside.any():
        size = " × ".join(map(str, shape))
        raise SubdivisionError(
            f"{name} names point {np.atleast_1d(given)[is_outside][0].tolist()}, but there are "
            f"only {size} points; count from 0."
        )
    mask[tuple(indices.T)] = True
    return mask


def repeats_first_point(points: Floats, lines: Polylines, *marks: Data) -> Bools:
    """Which loops end in a lone copy of their first point, which then takes over its marks.

    Loops are often written down so. A run of equal points is deliberate, and stays.
    """
    rows = points.reshape(len(points), math.prod(points.shape[1:]))
    first, last = lines.firsts, lines.lasts

    def gap(one: Ints, other: Ints) -> Floats:
        difference = rows.take(one, axis=0, mode="clip") - rows.take(other, axis=0, mode="clip")
        return np.sqrt(np.square(difference).sum(axis=1))

    shorter_edge = np.minimum(gap(first, first + 1), gap(last, last - 1))
    is_near = gap(first, last) < REPEAT_TOLERANCE * shorter_edge
    repeats: Bools = lines.closed & (lines.lengths > 3) & is_near
    for values in marks:
        values[first[repeats]] = np.maximum(values[first[repeats]], values[last[repeats]])
    return repeats
