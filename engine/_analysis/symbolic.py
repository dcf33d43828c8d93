"""A family's properties as formulas in its parameters. Importing this imports SymPy."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise

import sympy
from sympy import QQ

from .._errors import SubdivisionError
from .._refine.validation import whole_number
from .._schemes.rounding import format_number
from .._schemes.scheme import Family, Scalar, checked_arity
from .._smoothness.symbol import contraction_rows, divide_by_box, fixed_row, subdivision_matrix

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


# Rows in the test of contraction, which has arity^steps of them.
_MOST_ROWS = 64
_MOST_BITS = 1000
# Factorising more terms than this takes seconds, and nobody would read the result.
_MOST_TERMS_TIDIED = 200


class FamilyAnalysis:
    """The result of `analyze_family`.

    A range is a SymPy set where one parameter is free, and a condition where two are.
    """

    def __init__(self, family: Family, fixed: Mapping[str, Fraction]) -> None:
        free = [parameter.name for parameter in family.parameters if parameter.name not in fixed]
        if not free:
            raise SubdivisionError("Every parameter is fixed; leave one out, or use analyze.")
        self._name, self._fixed = family.name, fixed
        self._symbols = {name: sympy.Symbol(name) for name in free}
        self._arity = checked_arity(family.arity(fixed))
        # SymPy's rational functions stay in lowest terms, and are far quicker than expressions.
        self._field = sympy.field(list(self._symbols.values()), sympy.QQ)[0]
        exact = {name: sympy.Rational(value) for name, value in fixed.items()}
        mask, offset = family.mask(exact | self._symbols)
        mask = [self._field.from_expr(sympy.sympify(coefficient)) for coefficient in mask]
        used = [k for k, coefficient in enumerate(mask) if coefficient]
        self._mask, self._offset = mask[used[0] : used[-1] + 1], offset + used[0]

    @property
    def symbols(self) -> dict[str, Scalar]:
        """The free parameters by name."""
        return dict(self._symbols)

    @property
    def symbol(self) -> Scalar:
        """a(z), factorised."""
        z, (order, mask) = sympy.Symbol("z"), self._factorisation
        terms = enumerate(mask, start=self._offset)
        # Apart, since factorising the whole takes minutes at a high arity.
        box = sympy.factor(z**self._arity - 1) / (z - 1)
        rest = sum(a.as_expr() * z**k for k, a in terms) / self._arity**order
        return box**order * sympy.factor(rest)

    @property
    def limit_stencil(self) -> tuple[Scalar, ...]:
        """The weights of `Analysis.limit_stencil`, wherever the scheme converges."""
        matrix = subdivision_matrix(self._mask, self._offset, self._arity)[0]
        return tuple(sympy.factor(w.as_expr()) for w in fixed_row(matrix, self._field))

    def contraction_range(self, k: int, steps: int = 1) -> Scalar:
        """Where the difference scheme contracts in `steps` steps, which is sufficient for Cᵏ.

        Parameters
        ----------
        k : int
            The number of continuous derivatives.
        steps : int, default 1
            More steps mostly give a wider range, whose ends are roots of higher degree.

        Raises
        ------
        SubdivisionError
            If several steps make more than 64 points a span, or the fixed parameters have so many
            digits that the answer would take long.
        """
        steps = whole_number(steps, "The number of steps", 1)
        mask, leftovers = self._mask, []
        for _ in range(min(whole_number(k, "k", 0), len(mask)) + 1):
            mask, rest = self._divided(mask)
            leftovers += rest
        numerators, denominator = self._over_one_denominator(mask)
        most = max(_MOST_ROWS, self._arity)
        rows = contraction_rows(numerators, self._arity, steps, most)
        bits = (
            int(c.numerator).bit_length() for a in (*numerators, denominator) for c in a.values()
        )
        if steps > 1 and steps * max(bits) > _MOST_BITS:
            raise SubdivisionError(
                f"The fixed parameters have too many digits for {steps} steps; round them."
            )
        return self._range(rows, denominator**steps, leftovers)

    def continuity_range(self, k: int) -> Scalar:
        """Exactly where the scheme is Cᵏ.

        Raises
        ------
        SubdivisionError
            If the symbol's last factor has more taps than the arity, as there is then no formula.
        """
        order, mask = self._factorisation
        if len(mask) > self._arity:
            raise SubdivisionError(
                "This family's exact ranges have no closed form; use contraction_range for "
                "sufficient ones, or analyze for one setting."
            )
        if whole_number(k, "k", 0) >= order:
            return sympy.EmptySet if len(self._symbols) == 1 else sympy.false
        # The largest tap is then the joint spectral radius.
        taps, denominator = self._over_one_denominator(mask)
        return self._range([[tap] for tap in taps], denominator * self._arity ** (order - k), [])

    def __repr__(self) -> str:
        fixed = [f"{name}={format_number(value)}" for name, value in self._fixed.items()]
        return f"<FamilyAnalysis {self._name}({', '.join([*self._symbols, *fixed])})>"

    @property
    def _factorisation(self) -> tuple[int, list[Scalar]]:
        """As `Analysis.factorisation`, with the factors that every member of the family has."""
        mask, order = self._mask, 0
        while not (division := self._divided(mask))[1]:
            mask, order = division[0], order + 1
        return order, mask

    def _divided(self, mask: Sequence[Scalar]) -> tuple[list[Scalar], list[Scalar]]:
        quotient, rest = divide_by_box(mask, self._arity)
        return quotient, [value for value in rest if value]

    def _over_one_denominator(self, mask: Sequence[Scalar]) -> tuple[list[Scalar], Scalar]:
        common = reduce(lambda found, a: found.lcm(a.denom), mask, self._field.ring.one)
        return [a.numer * common.exquo(a.denom) for a in mask], common

    def _range(self, rows: list[list[Scalar]], bound: Scalar, must_vanish: list[Scalar]) -> Scalar:
        """Where each row of polynomials has Σ|term| < |bound|, and `must_vanish` are all zero."""
        # A symmetric scheme has each row twice.
        rows = list(
            {tuple(sorted(row)): row for row in ([t for t in r if t] for r in rows)}.values()
        )
        if len(self._symbols) > 1:
            equations = (sympy.Eq(sympy.factor(value.as_expr()), 0) for value in must_vanish)
            is_short = sum(len(term) for row in rows for term in row) <= _MOST_TERMS_TIDIED
            return sympy.And(*equations, *(_sum_is_below(row, bound, is_short) for row in rows))
        zeros_of = reduce(lambda found, a: found.gcd(a.numer), must_vanish, self._field.ring.zero)
        return where_sums_are_below(rows, bound, zeros_of)


def _sum_is_below(row: Sequence[Scalar], bound: Scalar, tidy: bool) -> Scalar:
    quotients = (term.as_expr() / bound.as_expr() for term in row)
    if tidy:
        return sympy.Add(*(sympy.Abs(sympy.factor(each)) for each in quotients)) < 1
    total = sympy.Add(*(sympy.Abs(each, evaluate=False) for each in quotients))
    return sympy.Lt(total, 1, evaluate=False)
