"""Exact algebra on a mask's symbol a(z), held as a list of fractions or of SymPy's terms."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from .._errors import SubdivisionError
from .._schemes.scheme import Scalar, Scheme


@dataclass(frozen=True)
class Factorisation:
    """a(z) = ((1 + z + … + zⁿ⁻¹)/n)^order · remainder(z), up to a power of z."""

    # quotients[k] is a(z) with k factors taken out: the scheme of the k-th divided differences.
    quotients: tuple[tuple[Fraction, ...], ...]

    @property
    def order(self) -> int:
        return len(self.quotients) - 1

    @property
    def remainder(self) -> tuple[Fraction, ...]:
        return self.quotients[-1]


@lru_cache(maxsize=256)
def factorise(scheme: Scheme) -> Factorisation:
    quotients = [scheme.mask]
    while len(quotients[-1]) >= scheme.arity:
        quotient, rest = divide_by_box(quotients[-1], scheme.arity)
        if any(rest):
            break
        quotients.append(tuple(quotient))
    return Factorisation(tuple(quotients))


def divide_by_box(mask: Sequence[Scalar], arity: int) -> tuple[list[Scalar], list[Scalar]]:
    """Quotient and remainder of division by (1 + z + … + zⁿ⁻¹)/n = (1 − zⁿ)/(n·(1 − z))."""
    series = [here - before for here, before in zip([*mask, 0], [0, *mask], strict=True)]
    for k in range(arity, len(series)):
        series[k] += series[k - arity]
    length = max(len(mask) - arity + 1, 0)
    return [arity * value for value in series[:length]], series[length:]


def transition_matrices(mask: Sequence[Scalar], arity: int) -> list[list[list[Scalar]]]:
    """One matrix for each digit d: with v(x) = (φ(x), φ(x + 1), …), v((d + x)/n) = T[d]·v(x)."""
    size = max(-(-(len(mask) - 1) // (arity - 1)), 1)

    def coefficient(index: int) -> Scalar:
        return mask[index] if 0 <= index < len(mask) else 0

    return [
        [[coefficient(digit + arity * i - j) for j in range(size)] for i in range(size)]
        for digit in range(arity)
    ]


def contraction_rows(
    mask: Sequence[Scalar], arity: int, steps: int, most: int
) -> list[list[Scalar]]:
    """The weights of each new difference after `steps` steps of the scheme `mask`/arity."""
    if steps > math.log(most, arity) + 1e-9:
        raise SubdivisionError(f"{steps} steps are too many; keep arity^steps within {most:,}.")
    mask = [a / arity for a in mask]
    # The mask of several steps taken at once: a(z)·a(zⁿ)·a(zⁿ²)·…
    iterated: list[Scalar] = [1]
    for _ in range(steps):
        refined: list[Scalar] = [0] * (arity * (len(iterated) - 1) + len(mask))
        for j, value in enumerate(iterated):
            for k, coefficient in enumerate(mask):
                refined[arity * j + k] += value * coefficient
        iterated = refined
    return [iterated[row :: arity**steps] for row in range(arity**steps)]


def subdivision_matrix(
    mask: Sequence[Scalar], offset: int, arity: int
) -> tuple[list[list[Scalar]], range, int]:
    """The square part of one step, the old points it acts on, and its digit d.

    It takes the points around old point 0 to those around new point d. The four-point quaternary
    papers use their 4×4 rows, where d = 1; every other scheme has d = 0.
    """
    last_power = offset + len(mask) - 1
    has_four_rows_of_four = arity == 4 and -8 <= offset <= -5 and 4 <= last_power <= 7
    first = math.floor(Fraction(-last_power, arity - 1)) + 1
    stop = math.ceil(Fraction(-offset, arity - 1))
    points, digit = (range(-1, 3), 1) if has_four_rows_of_four else (range(first, stop), 0)
    points = points or range(1)

    def weight(power: int) -> Scalar:
        return mask[power - offset] if offset <= power <= last_power else 0 * mask[0]

    return [[weight(digit + i - arity * j) for j in points] for i in points], points, digit


def fixed_row(
    matrix: Sequence[Sequence[Scalar]], simplify: Callable[[Scalar], Scalar] = Fraction
) -> list[Scalar]:
    """The row vector v with v·matrix = v that sums to one, by Gauss–Jordan elimination."""
    size = len(matrix)
    rows = [[simplify(matrix[j][i] - int(i == j)) for j in range(size)] + [0] for i in range(size)]
    rows.insert(0, [simplify(1)] * (size + 1))
    for column in range(size):
        pivot = rows.pop(next(k for k in range(column, size + 1) if rows[k][column] != 0))
        pivot = [simplify(value / pivot[column]) for value in pivot]
        rows = [
            [simplify(a - row[column] * b) for a, b in zip(row, pivot, strict=True)] for row in rows
        ]
        rows.insert(column, pivot)
    return [row[-1] for row in rows[:size]]
