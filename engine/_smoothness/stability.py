"""Masks whose limits are smoother than their factors show.

The mask (1, 2, 3, 4, 3, 2, 1)/8 has two factors 1 + z, which would allow C¹ at most. Yet its basis
function is (B(t − 1) + 2·B(t) + B(t + 1))/4 for the cubic B-spline B, so it is C². Such a mask
is a(z) = b(z)·c(zⁿ)/c(z): its basis function is a sum of shifted copies of b's, with the weights
c, and exactly as smooth. Once no c is left to take out, the shifts of the basis function are
independent, and only then does a failed test disprove smoothness.

There are two kinds of c. Either c(zⁿ) divides a(z), or c is the polynomial of the primitive d-th
roots of unity, which z → zⁿ permutes when d and n have no common factor.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce

import numpy as np

from .._arrays import Data
from .._schemes.scheme import Scheme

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
