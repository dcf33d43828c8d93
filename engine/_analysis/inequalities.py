"""Exact solution of Σ|terms| < 1 in one variable."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

import sympy

from .._schemes.family import Scalar


def where_sums_are_below_one(rows: Sequence[Sequence[Scalar]], variable: Scalar) -> Scalar:
    """The open set on which the absolute values in each row sum to less than one.

    Between the zeros of the terms each sum is one rational function, whose own roots are the
    only other places where the answer can change.
    """

    def holds_at(value: Scalar) -> bool:
        sums = (sum(abs(term.subs(variable, value)) for term in row) for row in rows)
        return all(
            total.is_finite and sympy.N(total, 60) < 1 - sympy.Float("1e-45") for total in sums
        )

    borders: list[Scalar] = []
    for row in rows:
        kinks = _sorted(root for term in row for root in _zeros_and_poles(term, variable))
        borders += kinks
        for start, end in pairwise([-sympy.oo, *kinks, sympy.oo]):
            inside = _rational_between(start, end)
            excess = sum(sympy.sign(term.subs(variable, inside)) * term for term in row) - 1
            borders += [root for root in _zeros_and_poles(excess, variable) if start < root < end]
    intervals: list[list[Scalar]] = []
    for start, end in pairwise([-sympy.oo, *_sorted(borders), sympy.oo]):
        if holds_at(_rational_between(start, end)):
            if intervals and intervals[-1][1] == start and holds_at(start):
                intervals[-1][1] = end
            else:
                intervals.append([start, end])
    return sympy.Union(*(sympy.Interval.open(start, end) for start, end in intervals))


def _zeros_and_poles(function: Scalar, variable: Scalar) -> list[Scalar]:
    parts = (sympy.Poly(part, variable) for part in sympy.fraction(sympy.cancel(function)))
    return [root for part in parts if part.degree() > 0 for root in part.real_roots()]


def _sorted(values: Iterable[Scalar]) -> list[Scalar]:
    distinct = {Fraction(str(sympy.N(value, 30))): value for value in values}
    return [distinct[key] for key in sorted(distinct)]


def _rational_between(start: Scalar, end: Scalar) -> Scalar:
    if start.is_infinite:
        return sympy.Integer(0) if end.is_infinite else sympy.floor(end) - 1
    if end.is_infinite:
        return sympy.ceiling(start) + 1
    return sympy.Rational(str(sympy.N((start + end) / 2, 30)))
