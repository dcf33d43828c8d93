"""Exact algebra on a mask's symbol a(z), held as its list of coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from .._schemes.family import Scalar
from .._schemes.scheme import Scheme

T = TypeVar("T")


@dataclass(frozen=True)
class Factorisation:
    """a(z) = ((1 + z + … + zⁿ⁻¹)/n)^order · remainder(z), up to a power of z."""

    arity: int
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
    return Factorisation(scheme.arity, tuple(quotients))


def divide_by_box(mask: Sequence[Scalar], arity: int) -> tuple[list[Scalar], list[Scalar]]:
    """Quotient and remainder of division by (1 + z + … + zⁿ⁻¹)/n = (1 − zⁿ)/(n·(1 − z))."""
    series = [here - before for here, before in zip([*mask, 0], [0, *mask], strict=True)]
    for k in range(arity, len(series)):
        series[k] += series[k - arity]
    length = max(len(mask) - arity + 1, 0)
    return [arity * value for value in series[:length]], series[length:]


def iterated_mask(mask: Sequence[Scalar], arity: int, steps: int) -> list[Scalar]:
    """The mask of several steps taken at once: a(z)·a(zⁿ)·a(zⁿ²)·…"""
    result: list[Scalar] = [1]
    for _ in range(steps):
        refined: list[Scalar] = [0] * (arity * (len(result) - 1) + len(mask))
        for j, value in enumerate(result):
            for k, coefficient in enumerate(mask):
                refined[arity * j + k] += value * coefficient
        result = refined
    return result


def transition_matrices(mask: Sequence[T], arity: int, zero: T) -> list[list[list[T]]]:
    """One matrix for each digit d: with v(x) = (φ(x), φ(x + 1), …), v((d + x)/n) = T[d]·v(x)."""
    size = max(-(-(len(mask) - 1) // (arity - 1)), 1)

    def coefficient(index: int) -> T:
        return mask[index] if 0 <= index < len(mask) else zero

    return [
        [[coefficient(digit + arity * i - j) for j in range(size)] for i in range(size)]
        for digit in range(arity)
    ]
