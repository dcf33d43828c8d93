"""A subdivision scheme: an arity and an exact mask."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from types import MappingProxyType

from .._errors import SubdivisionError
from .exact import Number, format_number, to_fraction

LARGEST_ARITY = 256
WIDEST_SUPPORT = 32


@dataclass(frozen=True, repr=False)
class Scheme:
    """The rule ``new[m] = Σ a[m − arity·j] · old[j]``, where ``a[offset + k] = mask[k]``.

    Make one with `quatsubdiv.scheme` or `Scheme.from_mask`. Two schemes are equal when they
    apply the same rule, whichever family they come from.
    """

    arity: int
    mask: tuple[Fraction, ...]
    offset: int
    family: str | None = field(default=None, compare=False)
    _parameters: tuple[tuple[str, Fraction], ...] = field(default=(), compare=False)

    @staticmethod
    def from_mask(mask: Iterable[Number], arity: int = 2) -> Scheme:
        """The scheme with these coefficients, centred on the middle one.

        >>> Scheme.from_mask([1/8, 1/2, 3/4, 1/2, 1/8], arity=2).offset
        -2
        """
        arity = checked_arity(arity)
        longest = WIDEST_SUPPORT * (arity - 1) + 1
        if isinstance(mask, str) or not isinstance(mask, Iterable):
            raise SubdivisionError("The mask is not a list; give its coefficients as a list.")
        given = list(islice(mask, longest + 1))
        if len(given) > longest:
            raise SubdivisionError(
                f"The mask is too long; at arity {arity} give at most {longest} coefficients."
            )
        exact = [to_fraction(value, f"Mask coefficient {k}") for k, value in enumerate(given)]
        return trimmed_scheme(arity, exact, -(len(exact) // 2))

    @property
    def parameters(self) -> Mapping[str, Fraction]:
        """The family's parameters by name; empty for a bare mask."""
        return MappingProxyType(dict(self._parameters))

    def reversed(self) -> Scheme:
        """The scheme that refines a curve as this one refines the reversed curve."""
        mirrored = Scheme(self.arity, self.mask[::-1], 1 - self.offset - len(self.mask))
        return replace(self) if mirrored == self else mirrored

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Schemes key every cache, and hashing fractions is slow.
        return hash((self.arity, self.mask, self.offset))

    def __str__(self) -> str:
        if self.family is None:
            return f"mask of arity {self.arity} with {len(self.mask)} coefficients"
        values = ", ".join(f"{name}={format_number(value)}" for name, value in self._parameters)
        return f"{self.family}({values})"

    def __repr__(self) -> str:
        return f"<Scheme {self}>"


def checked_arity(value: object) -> int:
    arity = to_fraction(value, "The arity")
    if arity.denominator != 1 or not 2 <= arity <= LARGEST_ARITY:
        raise SubdivisionError(
            f"The arity is {format_number(arity)}; give a whole number from 2 to {LARGEST_ARITY}."
        )
    return int(arity)


def trimmed_scheme(arity: int, mask: Sequence[Fraction], offset: int) -> Scheme:
    used = [k for k, coefficient in enumerate(mask) if coefficient]
    if not used:
        raise SubdivisionError("The mask is empty or all zero; give a non-zero coefficient.")
    return Scheme(arity, tuple(mask[used[0] : used[-1] + 1]), offset + used[0])


def shift_of(scheme: Scheme) -> Fraction:
    """τ = a′(1)/a(1). The limit reached from index i lies at parameter i − τ/(arity − 1)."""
    total = sum(scheme.mask)
    moment = sum((scheme.offset + k) * a for k, a in enumerate(scheme.mask))
    return Fraction(moment) / total if total else Fraction(0)


def is_symmetric(scheme: Scheme) -> bool:
    """Whether a reversed curve refines to the same shape."""
    return scheme.mask == scheme.mask[::-1]


def coefficient_of(scheme: Scheme, power: int) -> Fraction:
    index = power - scheme.offset
    return scheme.mask[index] if 0 <= index < len(scheme.mask) else Fraction(0)
