"""Exact solution of Σ|polynomials| < |bound| in one variable."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import sympy
from sympy import QQ

from .._schemes.family import Scalar

# Roots are put in order by this many of their leading bits.
_BITS = 128


@dataclass(frozen=True, order=True)
class _Point:
    """Real root number `index` of the irreducible polynomial `factor`, or else infinity."""

    near: Scalar
    factor: Scalar = field(default=None, compare=False)
    index: int = field(default=0, compare=False)

    def exact(self) -> Scalar:
        if self.factor is None:
            return sympy.oo if self.near > 0 else -sympy.oo
        return sympy.rootof(self.factor.as_expr(), self.index, radicals=True)


_Interval = tuple[_Point, _Point]
_FAR = QQ(10) ** 5000
_EVERYWHERE = (_Point(-_FAR), _Point(_FAR))


def where_sums_are_below(
    rows: Sequence[Sequence[Scalar]], bound: Scalar, zeros_of: Scalar
) -> Scalar:
    """The zeros of one polynomial at which Σ|term| < |bound| in every row.

    All are elements of one SymPy ring. If `zeros_of` is 0, the result is a union of open intervals.
    """
    # Each row is solved only on what the rows before it have left.
    intervals = [_EVERYWHERE]
    for row in rows:
        intervals = [part for interval in intervals for part in _solved(row, bound, interval)]
    if not zeros_of:
        return sympy.Union(*(sympy.Interval.open(a.exact(), b.exact()) for a, b in intervals))
    inside = (z for a, b in intervals for z in _roots(zeros_of, (a, b)) if a < z < b)
    return sympy.FiniteSet(*(zero.exact() for zero in inside))


def _solved(row: Sequence[Scalar], bound: Scalar, interval: _Interval) -> Iterator[_Interval]:
    """Between the terms' zeros, Σ|term| − |bound| is one polynomial. Its zeros are borders."""

    def excess_around(x: Scalar) -> Scalar:
        *terms, limit = (term if term(x) > 0 else -term for term in (*row, bound))
        return sum(terms) - limit

    kinks = {root for term in (*row, bound) for root in _roots(term, interval)}
    borders = set(interval)
    for piece in pairwise(sorted({*kinks, *interval})):
        excess = excess_around(_between(*piece))
        borders |= set(_roots(excess, piece) if excess else piece)
    for start, end in pairwise(sorted(borders)):
        x = _between(start, end)
        if sum(abs(term(x)) for term in row) < abs(bound(x)):
            yield start, end


def _roots(polynomial: Scalar, interval: _Interval) -> Iterator[_Point]:
    """Those in the interval or at its ends."""
    start, end = interval
    for factor, _ in polynomial.factor_list()[1]:
        for index, (low, high) in enumerate(_isolating_intervals(factor.monic())):
            if low <= end.near and high >= start.near:
                root = _root(factor.monic(), index)
                if start <= root <= end:
                    yield root


@lru_cache(maxsize=4096)
def _isolating_intervals(factor: Scalar) -> list[tuple[Scalar, Scalar]]:
    if factor.degree() == 1:
        return [(-factor(0), -factor(0))]
    return list(factor.ring.dup_isolate_real_roots_sqf(factor))


@lru_cache(maxsize=4096)
def _root(factor: Scalar, index: int) -> _Point:
    """By bisection. The same root always gets the same value, so equal roots compare equal."""
    low, high = _isolating_intervals(factor)[index]
    whole = [int(c.numerator) for c in factor.clear_denoms()[1].to_dense()]
    # In whole numbers, the root lies between start/scale and (start + width)/scale.
    scale = int(low.denominator * high.denominator)
    start, width = int(low * scale), int((high - low) * scale)

    def is_positive(numerator: int) -> bool:
        value, power = 0, 1
        for coefficient in whole:
            value, power = value * numerator + coefficient * power, power * scale
        return value > 0

    starts_positive = is_positive(start)
    while width << _BITS > abs(start):
        start, scale = 2 * start, 2 * scale
        start += width * (is_positive(start + width) == starts_positive)
    return _Point(QQ(start, scale), factor, index)


def _between(start: _Point, end: _Point) -> Scalar:
    """A short fraction in the middle half, or near the finite end."""
    low = start.near if start.factor is not None else min(end.near, 0) - 4
    high = end.near if end.factor is not None else max(start.near, 0) + 4
    scale = int(4 / (high - low)) + 1
    return QQ(int((low + high) / 2 * scale), scale)
