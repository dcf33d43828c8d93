"""A subdivision scheme, which is an arity and an exact mask, and a family of them."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, singledispatch
from itertools import islice
from types import MappingProxyType
from typing import Any

from .._errors import SubdivisionError
from .rounding import Number, Rounding, format_number, to_fraction, unrounded

LARGEST_ARITY = 256
WIDEST_SUPPORT = 64


@dataclass(frozen=True, repr=False)
class Scheme:
    """A subdivision rule: ``new[m] = Σ a[m − arity·j] · old[j]``.

    Make one with `quatsubdiv.scheme` or `Scheme.from_mask`. Schemes cannot be changed, and two
    are equal when they apply the same rule, whichever family they come from.

    Attributes
    ----------
    arity : int
        The number of new points that one step makes for each old one.
    mask : tuple of Fraction
        The exact coefficients, without zeros at the ends.
    offset : int
        The index of the first of them: ``a[offset + k] = mask[k]``.
    family : str or None
        The family's name, or None for a bare mask.
    parameters : mapping of str to Fraction
        The family's parameters by name.

    Examples
    --------
    >>> import quatsubdiv as qs
    >>> cubic = qs.scheme("b_spline")
    >>> cubic.arity, cubic.offset, [str(a) for a in cubic.mask]
    (2, -2, ['1/8', '1/2', '3/4', '1/2', '1/8'])
    """

    arity: int
    mask: tuple[Fraction, ...]
    offset: int
    family: str | None = field(default=None, compare=False)
    _parameters: tuple[tuple[str, Fraction], ...] = field(default=(), compare=False)
    _rounding: Rounding | None = field(default=None, compare=False)

    @staticmethod
    def from_mask(mask: Iterable[Number] | Mapping[int, Number], arity: int = 2) -> Scheme:
        """The scheme with these coefficients.

        Parameters
        ----------
        mask : sequence of numbers, or dict of int to number
            A sequence is centred on its middle entry. A dict gives coefficients by index, as
            `Analysis.symbol` does. To have a limit, the mask must sum to the arity. Entries may
            be ints, fractions, floats, strings such as ``"1/8"`` or SymPy numbers.
        arity : int, default 2
            From 2 to 256.

        Returns
        -------
        Scheme
            Floats and decimals are moved to meet as many sum rules as their rounding
            allows. The report of `analyze` says so. Ints and fractions never move.

        Raises
        ------
        SubdivisionError
            If an entry is not a finite real number, all are zero, or the mask is wider than 64
            spans.

        Examples
        --------
        >>> Scheme.from_mask([1/8, 1/2, 3/4, 1/2, 1/8]).offset
        -2
        >>> quadratic = Scheme.from_mask([0.111, 0.333, 0.667, 0.778, 0.667, 0.333, 0.111], arity=3)
        >>> quadratic.mask[:3]
        (Fraction(1, 9), Fraction(1, 3), Fraction(2, 3))
        """
        arity = checked_arity(arity)
        given, offset = _listed(mask, arity)
        exact, rounding = unrounded(given, arity)
        return replace(trimmed_scheme(arity, exact, offset), _rounding=rounding)

    @property
    def parameters(self) -> Mapping[str, Fraction]:
        """The family's parameters by name; empty for a bare mask."""
        return MappingProxyType(dict(self._parameters))

    def reversed(self) -> Scheme:
        """The scheme that refines a curve as this one refines the reversed curve."""
        mirrored = Scheme(self.arity, self.mask[::-1], 1 - self.offset - len(self.mask))
        return replace(self) if mirrored == self else replace(mirrored, _rounding=self._rounding)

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


def _listed(mask: object, arity: int) -> tuple[list[object], int]:
    """The entries of a sequence or dict in order, and the index of the first."""
    longest = WIDEST_SUPPORT * (arity - 1) + 1
    too_long = SubdivisionError(
        f"The mask is too long; at arity {arity} give at most {longest} coefficients."
    )
    if isinstance(mask, Mapping):
        for key in mask:
            if not isinstance(key, numbers.Integral) or abs(int(key)) > longest:
                raise SubdivisionError(
                    f"The mask has the key {key!r:.40}; key its coefficients by whole numbers "
                    f"from {-longest} to {longest}, or give them as a list."
                )
        indices = range(min(mask, default=0), max(mask, default=0) + 1)
        if len(indices) > longest:
            raise too_long
        return [mask.get(index, 0) for index in indices], indices.start
    if isinstance(mask, str | bytes | Set) or not isinstance(mask, Iterable):
        raise SubdivisionError("The mask is not a list; give its coefficients as a list.")
    given = list(islice(mask, longest + 1))
    if len(given) > longest:
        raise too_long
    return given, -(len(given) // 2)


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


def rounding_of(scheme: Scheme) -> Rounding | None:
    """None for a mask that was given exactly."""
    return scheme._rounding


def shift_of(scheme: Scheme) -> Fraction:
    """τ = a′(1)/a(1). The limit reached from index i lies at parameter i − τ/(arity − 1)."""
    total = sum(scheme.mask)
    moment = sum((scheme.offset + k) * a for k, a in enumerate(scheme.mask))
    return Fraction(moment) / total if total else Fraction(0)


def is_symmetric(scheme: Scheme) -> bool:
    """Whether a reversed curve refines to the same shape."""
    return scheme.mask == scheme.mask[::-1]


# A Fraction, a SymPy expression or a node socket: anything with +, −, × and ÷.
Scalar = Any
Row = Sequence[Scalar]


@dataclass(frozen=True)
class Parameter:
    """A number that a family's `row` takes by `name`. `description` is its slider's tooltip."""

    name: str
    label: str
    description: str
    default: Fraction
    # The slider's soft range: where the family is smooth enough to be of use.
    useful: tuple[float, float]
    is_whole: bool = False


@dataclass(frozen=True, kw_only=True)
class Family:
    """Schemes that share one formula. docs/adding-a-family.md shows how to write one.

    A step of arity n makes n new points for each old point f[i]. `p`, from 0 to n − 1, says which
    of them is meant, and `row(p, **parameters)` gives its weights, or taps. They apply to old
    points in a row, starting at f[i + first_tap]. The 4-point scheme, with first_tap = −1:

                           f[i−1]   f[i]   f[i+1]   f[i+2]
        p = 0: new[2i]        0       1       0        0
        p = 1: new[2i+1]    −1/16   9/16    9/16     −1/16

    All rows have the same length. In Blender `p` and the parameters are node sockets, whose
    values are not known yet: so `row` may use +, −, × and ÷, but chooses with `pick`, not `if`.
    """

    name: str
    label: str
    description: str
    citation: str
    parameters: tuple[Parameter, ...]
    row: Callable[..., Row]
    # None where the arity is itself a parameter, named "arity".
    fixed_arity: int | None
    first_tap: int = -1
    # Where a family has a direction: the parameters that, set from the others, take it away.
    symmetric_ties: Callable[..., Mapping[str, Scalar]] | None = None

    @property
    def shape_parameters(self) -> tuple[Parameter, ...]:
        return tuple(parameter for parameter in self.parameters if not parameter.is_whole)

    def made_symmetric(self, values: Mapping[str, Scalar]) -> dict[str, Scalar]:
        return {**values, **(self.symmetric_ties(**values) if self.symmetric_ties else {})}

    def arity(self, values: Mapping[str, Scalar]) -> Scalar:
        return self.fixed_arity or values["arity"]

    def mask(self, values: Mapping[str, Scalar]) -> tuple[list[Scalar], int]:
        """The coefficients of the symbol, lowest power first, and that power."""
        arity = int(self.arity(values))
        rows = [self.row(p, **values) for p in range(arity)]
        taps = len(rows[0])
        if any(len(row) != taps for row in rows):
            raise SubdivisionError(f"The rows of {self.name} differ in length; pad them with 0.")
        coefficients = [row[tap] for tap in reversed(range(taps)) for row in rows]
        return coefficients, -arity * (self.first_tap + taps - 1)


@singledispatch
def pick(index: Any, rows: Sequence[Row]) -> Row:
    """`rows[index]` for an index that may be a node socket, which registers its own version.

    An index past the end gives the last row, so one formula in p can serve all later rows.
    """
    return rows[min(int(index), len(rows) - 1)]
