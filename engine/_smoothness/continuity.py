"""Continuity and Hölder exponent of a scheme's limits.

Some limits are smoother than their mask's factors show. The mask (1, 2, 3, 4, 3, 2, 1)/8 has two
factors 1 + z, which would allow C¹ at most. Yet its basis function is (B(t − 1) + 2·B(t) + B(t +
1))/4 for the cubic B-spline B, so it is C². Such a mask is a(z) = b(z)·c(zⁿ)/c(z): its basis
function is a sum of shifted copies of b's, with the weights c, and exactly as smooth. Once no c is
left to take out, the shifts of the basis function are independent, and only then does a failed test
disprove smoothness.

There are two kinds of c. Either c(zⁿ) divides a(z), or c is the polynomial of the primitive d-th
roots of unity, which z → zⁿ permutes when d and n have no common factor.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache, reduce

import numpy as np

from .._arrays import Data
from .._errors import SubdivisionError
from .._schemes.rounding import Rounding, format_number
from .._schemes.scheme import Scheme, rounding_of
from .difference_scheme import DifferenceScheme, Verdict

# Search budgets in matrix products: one for a moving slider, one for a report.
QUICK = 500
THOROUGH = 200_000
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Smoothness:
    """Answers about one scheme, each computed when first asked for.

    Whether it converges is a matter of its own mask. How smooth the limits then are is a matter
    of the reduced mask, which `reduced` finds.
    """

    def __init__(self, scheme: Scheme) -> None:
        self._scheme, self._rounding = scheme, rounding_of(scheme)
        self._is_next_rule_in_doubt = bool(self._rounding and self._rounding.is_next_rule_in_doubt)
        self._own = DifferenceScheme(scheme)

    def verdict(self, k: int, budget: int = THOROUGH) -> Verdict:
        """Whether the scheme converges, and all its limits are Cᵏ."""
        if self._own.order == 0 and self._is_next_rule_in_doubt:
            return "undecided"
        if k == 0:
            return self._own.verdict(0, budget)
        found = self._reduced.verdict(k, budget)
        is_own = self._reduced is self._own
        if not is_own and found != "disproved" and self.verdict(0, budget) != "proved":
            return self.verdict(0, budget)
        if found != "proved" and self._may_hide(k, budget):
            return "disproved" if self.verdict(0, budget) == "disproved" else "undecided"
        return found

    def continuity(self, budget: int = THOROUGH) -> int:
        """The largest k for which Cᵏ is proved, or −1."""
        candidates = reversed(range(self._reduced.order))
        return next((k for k in candidates if self.verdict(k, budget) == "proved"), -1)

    def holder(self, gap: float, budget: int) -> tuple[float, float]:
        """Bounds on the exponent, `gap` apart unless the budget runs out or rounding blurs it."""
        k = self.continuity(budget)
        above = self.verdict(k + 1, budget)
        if k < 0 and above == "disproved":
            return 0.0, 0.0
        low, high = self._reduced.exponent_bounds(gap, budget)
        # Exact verdicts outrank rounding in the last digits.
        if above == "disproved":
            low, high = min(low, k + 1), min(high, k + 1)
        elif self._may_hide(k + 1, budget):
            # No mask of this length is smoother than the B-spline.
            high = (len(self._scheme.mask) - 1) / (self._scheme.arity - 1) - 1
        return float(max(low, k) if k >= 0 else 0), float(max(high, k, 0))

    def estimated_exponent(self) -> float:
        """An upper bound from short products alone, which is nearly always the exponent."""
        own = self._own.estimated_exponent()
        return self._reduced.estimated_exponent() if own > 0 else own

    def _may_hide(self, k: int, budget: int) -> bool:
        """Whether the mask may be the rounded form of one that is Cᵏ, though it is not itself."""
        order = self._reduced.order
        if k >= order and self._is_next_rule_in_doubt:
            return order == 0 or self._reduced.verdict(order - 1, budget) != "disproved"
        return k > 0 and self._is_nearly_unstable

    @cached_property
    def _is_nearly_unstable(self) -> bool:
        if self._rounding is None or self._reduced.is_b_spline:
            return False
        return is_nearly_unstable(reduced(self._scheme), self._rounding.error)

    @cached_property
    def _reduced(self) -> DifferenceScheme:
        shortest = reduced(self._scheme) if self._own.order else self._scheme
        return self._own if shortest == self._scheme else DifferenceScheme(shortest)


def smoothness_of(scheme: Scheme) -> Smoothness:
    return _cached_smoothness(scheme, rounding_of(scheme))


@lru_cache(maxsize=256)
def _cached_smoothness(scheme: Scheme, _: Rounding | None) -> Smoothness:
    """Equal schemes can differ in what their rounding leaves open, so that is part of the key."""
    return Smoothness(scheme)


def continuity_class(k: int) -> str:
    return "C" + str(k).translate(_SUPERSCRIPTS)


def converges(scheme: Scheme) -> bool:
    return smoothness_of(scheme).verdict(0) == "proved"


def require_convergence(scheme: Scheme) -> None:
    if converges(scheme):
        return
    is_certain = smoothness_of(scheme).verdict(0) == "disproved"
    if fault := first_rule_fault(scheme):
        state = "diverges" if is_certain else "may diverge"
        raise SubdivisionError(f"The {scheme} {state}: {fault}.")
    state = "diverges, so it has" if is_certain else "is on the edge of diverging and may have"
    remedy = "move its parameters back towards a preset" if scheme.family else "check its numbers"
    raise SubdivisionError(
        f"The scheme {scheme} {state} no limit shape; {remedy}, or take a fixed number of steps."
    )


def first_rule_fault(scheme: Scheme) -> str | None:
    """Why the weights of some new point do not sum to 1, and what to do; None if they all do."""
    arity, total = scheme.arity, Fraction(sum(scheme.mask))
    sums = [Fraction(sum(scheme.mask[k::arity])) for k in range(arity)]
    worst = max(sums, key=lambda each: abs(each - 1))
    if worst == 1:
        return None
    rounding = rounding_of(scheme)
    if rounding and rounding.is_next_rule_in_doubt:
        return (
            f"the weights of a new point miss a sum of 1 by {float(abs(worst - 1)):.1g}, more than "
            "their rounding explains; give only the digits that are right, or exact fractions"
        )
    if total != arity:
        remedy = f"; multiply it by {format_number(arity / total)}" if total else ""
        return f"it sums to {format_number(total)}, but must sum to the arity, {arity}{remedy}"
    return (
        f"the weights of a new point, {arity} apart in the mask, sum to {format_number(worst)}; "
        "they must sum to 1"
    )


# Coefficients, lowest power first.
_Polynomial = Sequence[Fraction]
# Up to degree 64, the d-th primitive roots of unity number more than d/5.
_MOST_ORDERS_A_DEGREE = 5


@lru_cache(maxsize=256)
def reduced(scheme: Scheme) -> Scheme:
    """The scheme of the shortest mask b; `scheme` itself where that is its own."""
    mask, arity = scheme.mask, scheme.arity
    parts: list[_Polynomial] = [mask[k::arity] for k in range(arity)]
    common = reduce(_common_divisor, parts)
    for c in [common] if len(common) > 1 else map(_cyclotomic, _cycles(scheme, 1e-9)):
        spread = [Fraction(0)] * (arity * (len(c) - 1) + 1)
        spread[::arity] = c
        shorter, rest = _divided(np.convolve(np.array(mask), np.array(c)).tolist(), spread)
        if not rest:
            return reduced(Scheme(arity, tuple(shorter), scheme.offset))
    return scheme


def is_nearly_unstable(scheme: Scheme, error: float) -> bool:
    """Whether changing each coefficient by `error` might give the mask a c with a root of size 1.

    Roots of other sizes do not hide smoothness.
    """
    parts = [np.array(scheme.mask[k :: scheme.arity], float) for k in range(scheme.arity)]
    # Rounding splits a multiple root widely, but the parts stay small in between.
    candidates = np.exp(-1j * np.angle(np.roots(parts[0])))
    small = [np.abs(np.polyval(part[::-1], candidates)) <= 4 * len(part) * error for part in parts]
    return bool(np.all(small, axis=0).any()) or any(_cycles(scheme, len(scheme.mask) * error))


def _cycles(scheme: Scheme, tolerance: float) -> Iterator[int]:
    """The orders d for which a(z) about vanishes at the roots of c(zⁿ)/c(z)."""
    mask = np.array(scheme.mask, float)
    for order, powers in _powers_of_roots(scheme.arity, len(mask)).items():
        if np.abs(powers @ mask).max() <= tolerance * max(np.abs(mask).max(), 1):
            yield order


@lru_cache(maxsize=16)
def _powers_of_roots(arity: int, length: int) -> dict[int, Data]:
    """For each order d whose c fits into the mask, a row of powers for each root to try."""
    highest_degree, found = (length - 1) // (arity - 1), {}
    for order in range(2, _MOST_ORDERS_A_DEGREE * highest_degree + 1):
        primitive = np.flatnonzero(np.gcd(np.arange(order), order) == 1)
        if math.gcd(order, arity) == 1 and len(primitive) <= highest_degree:
            turns = np.outer(primitive / order + 1 / arity, np.arange(length))
            found[order] = np.exp(2j * np.pi * turns)
    return found


@cache
def _cyclotomic(order: int) -> _Polynomial:
    result: _Polynomial = [Fraction(-1), *[Fraction(0)] * (order - 1), Fraction(1)]
    for divisor in range(1, order):
        if order % divisor == 0:
            result = _divided(result, _cyclotomic(divisor))[0]
    return result


def _common_divisor(one: _Polynomial, other: _Polynomial) -> _Polynomial:
    """By Euclid's algorithm."""
    one, other = _trimmed(one), _trimmed(other)
    while other and len(one) != 1:
        one, other = [a / other[-1] for a in other], _divided(one, other)[1]
    return one


def _divided(dividend: _Polynomial, divisor: _Polynomial) -> tuple[_Polynomial, _Polynomial]:
    """Quotient and remainder."""
    rest, quotient = list(dividend), []
    for start in reversed(range(len(dividend) - len(divisor) + 1)):
        quotient.append(rest.pop() / divisor[-1])
        for k, value in enumerate(divisor[:-1]):
            if value:
                rest[start + k] -= quotient[-1] * value
    return quotient[::-1], _trimmed(rest)


def _trimmed(polynomial: _Polynomial) -> _Polynomial:
    return polynomial[: max((k + 1 for k, value in enumerate(polynomial) if value), default=0)]
