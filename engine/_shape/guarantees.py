"""Proofs that the limit of an open curve keeps the sign of its differences, end spans included.

Write φₖ for the basis function of the k-th difference scheme. Where that scheme's mask is
non-negative, φₖ lies between the least and the greatest nearby value of any step towards it.
"""

import itertools
import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._arrays import Floats
from .._refine.table import by_place_in_span, impulse_response, stepped, support_of
from .._schemes.scheme import Scheme, is_symmetric
from .._smoothness.symbol import factorise

_RATIOS = np.geomspace(1.02, 200, 48)
_WIDEST_WINDOW = 8
_MOST_DIFFERENCES = 20_000
_SAFETY = 1e-9


def monotone_reason(scheme: Scheme, has_corners: bool) -> str | None:
    """Why every monotone sequence stays monotone, if that can be proved."""
    both_ends = (scheme, scheme.reversed())
    if _is_non_negative(scheme, 1) and (
        is_symmetric(scheme)
        or (
            _keeps_lines_straight(scheme)
            and not has_corners
            and all(map(_start_stays_monotone, both_ends))
        )
    ):
        return "the first-difference mask is non-negative"
    return None


def ratio_reason(scheme: Scheme, differences: Floats) -> str | None:
    """Why these positive first differences stay positive, if that can be proved."""
    if not is_symmetric(scheme) or (bound := _invariant_ratio(scheme)) is None:
        return None
    mask = factorise(scheme).quotients[1]
    # Mirroring the points in an end mirrors their differences. Steps then trim the margin.
    differences = np.pad(differences, 2 * len(mask), mode="symmetric")
    for level in range(4):
        ahead, behind = differences[1:], differences[:-1]
        if differences.min() > 0 and max((ahead / behind).max(), (behind / ahead).max()) <= bound:
            when = f"after {level} step{'s' * (level > 1)}, " * (level > 0)
            return (
                f"{when}neighbouring differences are within a ratio of {bound:.3g}, "
                "which this scheme never leaves"
            )
        if len(differences) * scheme.arity > _MOST_DIFFERENCES:
            break
        differences = stepped(differences, mask, scheme.arity)[len(mask) : -len(mask)]
    return None


def convex_reason(scheme: Scheme, spans: int) -> str | None:
    """Why a convex function of evenly spaced x stays convex, if that can be proved."""
    if all(_outweighs_its_image(each, 2, spans) for each in (scheme, scheme.reversed())):
        return "x is evenly spaced and the second-difference mask is non-negative"
    return None


def has_non_negative_weights(scheme: Scheme, spans: int, closed: bool) -> bool:
    if closed:
        return _is_non_negative(scheme, 0)
    if spans == 1 and _keeps_lines_straight(scheme):
        return True
    return is_symmetric(scheme) and _outweighs_its_image(scheme, 0, spans)


def is_convex_over_even_steps(runs: Floats, rises: Floats, x_noise: float) -> bool:
    """Whether each row bends up by more than the rounding of its evenly spaced x can undo.

    The result turns by x′y″ − y′x″, and both second derivatives are the same non-negative
    combination of second differences. So it is enough that each of y's outweighs that of x.
    """
    runs = np.abs(runs)
    if np.ptp(runs) > min(4 * x_noise, runs.min() / 4):
        return False
    steepest = np.abs(rises).max() / runs.min()
    return bool((np.diff(rises) >= 4 * steepest * np.abs(np.diff(runs))).all())


def _keeps_lines_straight(scheme: Scheme) -> bool:
    """A scheme with a direction that does not has its open ends set in place, with a jump."""
    return factorise(scheme).order >= 2


def _is_non_negative(scheme: Scheme, order: int) -> bool:
    factors = factorise(scheme)
    return order <= factors.order and min(factors.quotients[order]) >= 0


def _reach(scheme: Scheme, order: int) -> Fraction:
    """φₖ vanishes to the left of minus this."""
    return -support_of(scheme)[0] - Fraction(order, 2)


@lru_cache(maxsize=64)
def _outline(scheme: Scheme, order: int) -> tuple[Floats, Floats, float]:
    """Places and values of a step towards φₖ, and the distance within which they enclose it."""
    mask, arity = factorise(scheme).quotients[order], scheme.arity
    levels = math.ceil(math.log(64, arity))
    values = np.pad(impulse_response(mask, arity, levels), len(mask))
    half_width = (len(mask) - 1) / (arity - 1) / 2
    places = (np.arange(len(values)) - len(mask) + half_width) / arity**levels
    return places - float(_reach(scheme, order)), values, (half_width + 1) / arity**levels


def _outweighs_its_image(scheme: Scheme, order: int, spans: int) -> bool:
    """Whether φₖ(t − j) ≥ φₖ(−t − j) for t ≥ 0 and j ≥ 1, with no overlap of the two ends."""
    reach = _reach(scheme, order)
    if not _is_non_negative(scheme, order) or reach > min(spans, 3):
        return False
    if reach <= 1:
        return True
    if not _is_non_negative(scheme, order + 1):
        return False
    places, values, blur = _outline(scheme, order)
    rises_until = places[np.argmax(np.diff(values) < 0)] - blur
    beyond = values[(places >= rises_until - blur) & (places <= float(reach) - 2 + blur)]
    image = values[places <= -2 - rises_until + blur].max(initial=0)
    return bool(rises_until > -1 and beyond.min(initial=np.inf) > image + _SAFETY)


def _start_stays_monotone(scheme: Scheme) -> bool:
    """The first edge weighs 1 − C(t) − C(−t) in the slope, where C(t) = Σⱼ₌₁ φ₁(t − j − ½)."""
    zone = float(_reach(scheme, 1)) - 1.5
    if zone <= 0:
        return True
    if zone > 1:
        return False
    places, values, blur = _outline(scheme, 1)

    def largest_share(until: float) -> float:
        return sum(float(values[places <= until - j - 0.5 + blur].max(initial=0)) for j in (1, 2))

    return largest_share(zone) + largest_share(0) < 1 - _SAFETY


@lru_cache(maxsize=64)
def _invariant_ratio(scheme: Scheme) -> float | None:
    """The largest λ tried for which some steps keep neighbouring differences within a ratio λ."""
    mask, arity, best = factorise(scheme).quotients[1], scheme.arity, None
    for levels in range(1, max(int(math.log(27.5, arity)), 1) + 1):
        response = np.pad(impulse_response(mask, arity, levels), 1)
        here, onward = (
            by_place_in_span(part, arity**levels) for part in (response[:-1], response[1:])
        )
        width = here.shape[1]
        if width > _WIDEST_WINDOW:
            break
        # The cone's extreme rays go up or down by λ at every place.
        climbs = np.cumsum(
            [(0, *ups) for ups in itertools.product((-1, 1), repeat=width - 1)], axis=1
        )
        rays = _RATIOS[:, None, None] ** (climbs - climbs.max(axis=1, keepdims=True))
        one, other = rays @ here.T, rays @ onward.T
        bounds = _RATIOS[:, None, None] * (1 - _SAFETY)
        is_kept = ((other <= bounds * one) & (one <= bounds * other)).all(axis=(1, 2))
        if is_kept.any():
            best = max(best or 0.0, float(_RATIOS[is_kept].max()))
    return best
