"""A family's properties as formulas in its parameters. Importing this imports SymPy."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import sympy

from .._errors import SubdivisionError
from .._refine.validation import whole_number
from .._schemes.family import Family, Scalar
from .._schemes.scheme import checked_arity
from .._smoothness.symbol import divide_by_box
from . import algebra
from .inequalities import where_sums_are_below_one


class FamilyAnalysis:
    """The result of `analyze_family`.

    A range is a SymPy set where one parameter is free, and a condition where two are.
    """

    def __init__(self, family: Family, fixed: Mapping[str, Fraction]) -> None:
        free = [parameter.name for parameter in family.parameters if parameter.name not in fixed]
        if not free:
            raise SubdivisionError("Every parameter is fixed; leave one out, or use analyze.")
        self._symbols = {name: sympy.Symbol(name) for name in free}
        self._arity = checked_arity(family.arity(fixed))
        exact = {name: sympy.Rational(value) for name, value in fixed.items()}
        mask, offset = family.mask(exact | self._symbols)
        mask = [sympy.cancel(coefficient) for coefficient in mask]
        used = [k for k, coefficient in enumerate(mask) if coefficient != 0]
        self._mask, self._offset = mask[used[0] : used[-1] + 1], offset + used[0]

    @property
    def symbols(self) -> dict[str, Scalar]:
        """The free parameters by name."""
        return dict(self._symbols)

    @property
    def symbol(self) -> Scalar:
        """a(z), factorised."""
        z = sympy.Symbol("z")
        return sympy.factor(sum(a * z**k for k, a in enumerate(self._mask, start=self._offset)))

    @property
    def limit_stencil(self) -> tuple[Scalar, ...]:
        matrix = algebra.subdivision_matrix(self._mask, self._offset, self._arity)[0]
        return tuple(map(sympy.factor, algebra.fixed_row(matrix, sympy.cancel)))

    def contraction_range(self, k: int, steps: int = 1) -> Scalar:
        """Where the difference scheme contracts in `steps` steps, which is sufficient for Cᵏ."""
        steps = whole_number(steps, "The number of steps", 1)
        mask, leftovers = self._mask, []
        for _ in range(min(whole_number(k, "k", 0), len(mask)) + 1):
            mask, rest = self._divided(mask)
            leftovers += rest
        return self._range(algebra.contraction_rows(mask, self._arity, steps, most=64), leftovers)

    def continuity_range(self, k: int) -> Scalar:
        """Exactly where the scheme is Cᵏ, for families whose last factor has at most n taps."""
        mask, order = self._mask, 0
        while not (division := self._divided(mask))[1]:
            mask, order = division[0], order + 1
        if len(mask) > self._arity:
            raise SubdivisionError(
                "This family's exact ranges have no closed form; use contraction_range for "
                "sufficient ones, or analyze for one setting."
            )
        # The largest tap is then the joint spectral radius.
        bound = sympy.Integer(self._arity) ** (order - min(whole_number(k, "k", 0), order))
        return self._range([[tap / bound] for tap in mask], []) if k < order else self._nowhere

    def _divided(self, mask: Sequence[Scalar]) -> tuple[list[Scalar], list[Scalar]]:
        quotient, rest = (
            list(map(sympy.cancel, part)) for part in divide_by_box(mask, self._arity)
        )
        return quotient, [value for value in rest if value != 0]

    def _range(self, rows: list[list[Scalar]], must_vanish: list[Scalar]) -> Scalar:
        rows = [[sympy.cancel(term) for term in row] for row in rows]
        if not must_vanish and len(self._symbols) == 1:
            return where_sums_are_below_one(rows, *self._symbols.values())
        contracts = sympy.And(*(sum(map(_magnitude, row), sympy.Integer(0)) < 1 for row in rows))
        if len(self._symbols) > 1:
            return sympy.And(
                *(sympy.Eq(sympy.factor(value), 0) for value in must_vanish), contracts
            )
        solutions = sympy.solve(must_vanish, *self._symbols.values(), dict=True)
        values = (value for at in solutions for value in at.values() if contracts.subs(at))
        return sympy.FiniteSet(*(value for value in values if value.is_real))

    @property
    def _nowhere(self) -> Scalar:
        return sympy.EmptySet if len(self._symbols) == 1 else sympy.false


def _magnitude(term: Scalar) -> Scalar:
    return sympy.Abs(sympy.factor(term))
