"""Properties that follow from a mask by plain arithmetic, on fractions or on symbols."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from .._errors import SubdivisionError
from .._schemes.family import Scalar
from .._schemes.scheme import Scheme, coefficient_of, shift_of
from .._smoothness.continuity import converges
from .._smoothness.stability import reduced
from .._smoothness.symbol import factorise, iterated_mask


def generation_degree(scheme: Scheme) -> int:
    if sum(scheme.mask) != scheme.arity:
        return -1
    return factorise(reduced(scheme) if converges(scheme) else scheme).order - 1


def reproduction_degree(scheme: Scheme) -> int:
    """Polynomials come back unchanged up to the degree where the mask's moments are τ's powers."""
    shift, generated = shift_of(scheme), generation_degree(scheme)
    for degree in range(1, generated + 1):
        if sum(a * (scheme.offset + k - shift) ** degree for k, a in enumerate(scheme.mask)):
            return degree - 1
    return generated


def is_interpolatory(scheme: Scheme) -> bool:
    powers = range(scheme.offset, scheme.offset + len(scheme.mask))
    others = (power for power in powers if power and power % scheme.arity == 0)
    return coefficient_of(scheme, 0) == 1 and not any(coefficient_of(scheme, p) for p in others)


def contraction_rows(
    mask: Sequence[Scalar], arity: int, steps: int, most: int
) -> list[list[Scalar]]:
    """The weights of each new difference after `steps` steps of the scheme `mask`/arity."""
    if steps > math.log(most, arity) + 1e-9:
        raise SubdivisionError(f"{steps} steps are too many; keep arity^steps within {most:,}.")
    iterated = iterated_mask([a / arity for a in mask], arity, steps)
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
