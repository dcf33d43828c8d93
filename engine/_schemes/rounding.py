"""The exact number that a caller means, and the exact mask that rounded coefficients stand for.

Smoothness rests on equations among the coefficients, which rounding breaks: 0.333, 0.333, 0.333
does not sum to 1, and a mask with that row diverges. So a mask of floats or decimals is moved,
by about its rounding, to meet as many of the sum rules as it can.

Group a mask's coefficients a[k] by k mod n. The first sum rule is that each group sums to 1, and
rule j + 1 is that Σ kʲ·a[k] is the same in every group. A mask needs m of them to be Cᵐ⁻¹, and
each gives its symbol one factor 1 + z + … + zⁿ⁻¹.
"""

import math
import numbers
import re
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat, cast

import numpy as np

from .._errors import SubdivisionError

Number = int | float | Fraction | str

LARGEST_MAGNITUDE = 10**9
_LARGEST_DENOMINATOR_BITS = 1100  # Room for every float64.
_HUGE_EXPONENT = re.compile(r"[eE][+-]?\d{4,}")


def to_fraction(value: object, name: str) -> Fraction:
    """`value` as a fraction. `name` is what an error message calls it."""
    try:
        if isinstance(value, numbers.Rational):
            exact = Fraction(int(value.numerator), int(value.denominator))
        elif isinstance(value, numbers.Real | Decimal) or _is_sympy_number(value):
            exact = _simplest_fraction(float(cast(SupportsFloat, value)))
        elif isinstance(value, str) and not _HUGE_EXPONENT.search(value):
            exact = Fraction(value.replace("\N{MINUS SIGN}", "-").replace(" ", ""))
        else:
            raise ValueError(value)
    except (ValueError, TypeError, ZeroDivisionError, OverflowError):
        raise SubdivisionError(
            f"{name} is {value!r:.40}; give a finite number such as 0.25 or '1/26'."
        ) from None
    if abs(exact) > LARGEST_MAGNITUDE:
        raise SubdivisionError(f"{name} is too large; keep it within ±{LARGEST_MAGNITUDE:,}.")
    if exact.denominator.bit_length() > _LARGEST_DENOMINATOR_BITS:
        raise SubdivisionError(f"{name} has too many digits; round it.")
    return exact


def _is_sympy_number(value: object) -> bool:
    """Such as sqrt(3), told without importing SymPy."""
    return getattr(value, "is_number", False) is True


def _simplest_fraction(value: float) -> Fraction:
    """Undo the rounding that turned 1/26 into a float64, or into a slider's float32."""
    exact = Fraction(value)
    if exact.denominator <= 2**16:
        return exact
    near = exact.limit_denominator(10**6)
    if math.isclose(near, value, rel_tol=4e-16):
        return near
    if _as_float32(value) == value:
        for largest_denominator in (100, 1000, 10_000):
            near = exact.limit_denominator(largest_denominator)
            if _as_float32(float(near)) == value:
                return near
    return Fraction(repr(value))


def _as_float32(value: float) -> float:
    return float(struct.unpack("f", struct.pack("f", value))[0])


def format_number(value: Fraction) -> str:
    """A short fraction as it is, anything else as a decimal."""
    is_short = value.denominator <= 256 and 1000 % value.denominator != 0
    return str(value) if is_short else f"{float(value):.6g}"


# A sparse vector: values by coefficient number.
_Vector = dict[int, Fraction]


@dataclass(frozen=True)
class NearestMask:
    rules: int
    mask: list[Fraction]
    # Any mask that meets these rules moves some coefficient by at least this many of its errors.
    distance: Fraction


def rules_met(mask: Sequence[Fraction], arity: int) -> int:
    """How many sum rules hold exactly."""
    rules = 0
    while not any(miss for _, miss in _equations(mask, arity, rules)):
        rules += 1
    return rules


def nearest_masks(
    mask: Sequence[Fraction], errors: Sequence[Fraction], arity: int
) -> Iterator[NearestMask]:
    """For 1, 2, … rules, the least change in the sum of squares of change/error.

    A coefficient whose error is 0 stays. The iteration ends where the others no longer suffice.
    """
    # Gram–Schmidt on the equations, so that meeting a new one leaves the earlier ones met.
    earlier: list[tuple[_Vector, Fraction, Fraction]] = []
    changes = [Fraction(0)] * len(mask)
    for power in range((len(mask) - 1) // (arity - 1)):
        for weights, miss in _equations(mask, arity, power):
            vector = {k: weight * errors[k] for k, weight in weights.items() if errors[k]}
            for other, other_square, other_miss in earlier:
                if share := _dot(vector, other) / other_square:
                    vector |= {k: vector.get(k, 0) - share * value for k, value in other.items()}
                    miss -= share * other_miss
            if square := _dot(vector, vector):
                earlier.append((vector, square, miss))
                for k, value in vector.items():
                    changes[k] += value * miss / square
            elif miss:
                return
        # Every solution x has x·changes = changes·changes, which bounds its largest entry.
        distance = sum(x * x for x in changes) / (sum(map(abs, changes)) or Fraction(1))
        moved = [a + x * error for a, x, error in zip(mask, changes, errors, strict=True)]
        yield NearestMask(power + 1, moved, Fraction(distance))


def _equations(
    mask: Sequence[Fraction], arity: int, power: int
) -> Iterator[tuple[_Vector, Fraction]]:
    """Rule `power` + 1 as linear equations: their weights, and what the mask lacks in each."""
    groups = [{k: Fraction(k**power) for k in range(r, len(mask), arity)} for r in range(arity)]
    if power:
        groups = [group | {k: -weight for k, weight in groups[0].items()} for group in groups[1:]]
    for weights in groups:
        yield weights, Fraction(power == 0) - sum(w * mask[k] for k, w in weights.items())


def _dot(one: _Vector, other: _Vector) -> Fraction:
    return sum((value * other[k] for k, value in one.items() if k in other), Fraction(0))


# Relative to the largest coefficient. Computed masks, and tables of them, lose a few digits.
_FLOAT64_ERROR, _FLOAT32_ERROR = Fraction(1, 10**11), Fraction(1, 2**22)
_FEWEST_DECIMALS = 2
_THREE_DECIMALS = Fraction(1, 2000)
# A miss this small may be an error that the digits do not show.
_NEAR_FIRST_RULE, _NEAR_LATER_RULE = 1e-3, 1e-6
_MOST_EQUATIONS = 80


@dataclass(frozen=True)
class Rounding:
    """What is known of a mask that was given in rounded numbers."""

    # The most by which a given coefficient may be off.
    error: float
    # The most by which one was moved, to meet `rules` sum rules.
    change: float
    rules: int
    # One more rule is missed by more than the rounding, but too narrowly to rule it out.
    is_next_rule_in_doubt: bool


def unrounded(given: Sequence[object], arity: int) -> tuple[list[Fraction], Rounding | None]:
    """The exact coefficients, and None beside them if they are taken to be exact as given."""
    read = [to_fraction(value, f"Mask coefficient {k}") for k, value in enumerate(given)]
    rounded = {k: value for k, value in enumerate(given) if _may_be_rounded(value, read[k])}
    if not rounded:
        return read, None
    met = rules_met(read, arity)
    if met and all(
        100 % read[k].denominator == 0 or 2**16 % read[k].denominator == 0 for k in rounded
    ):
        # Such as a tension of 0.06, which is a choice and no rounded 1/16.
        return read, None
    values, errors = list(read), [Fraction(0)] * len(read)
    for k, (value, error) in zip(rounded, _with_errors(list(rounded.values())), strict=True):
        values[k], errors[k] = value, error
    error, best, is_in_doubt = max(errors), (met, read), False
    for nearest in nearest_masks(_symmetrised(values, errors), errors, arity):
        # Likewise 0.062 and 0.063, which are both as near to 1/16 as three decimals get.
        is_chosen = met > 0 and error >= _THREE_DECIMALS and nearest.distance == 1
        if nearest.distance > 1 or is_chosen:
            near = _NEAR_LATER_RULE if nearest.rules > 1 else _NEAR_FIRST_RULE
            # Digits that were cut off are out by twice as much as rounded ones.
            may_be_cut = nearest.distance < 2 and (not met or error < _THREE_DECIMALS)
            is_in_doubt = nearest.rules > met and (may_be_cut or nearest.distance * error <= near)
            break
        if nearest.rules > met:
            best = nearest.rules, nearest.mask
        if (nearest.rules + 1) * (arity - 1) > _MOST_EQUATIONS:
            is_in_doubt = nearest.rules >= met
            break
    rules, mask = best
    change = max(abs(new - old) for new, old in zip(mask, values, strict=True)) * (rules > met)
    return mask, Rounding(float(error), float(change), rules, is_in_doubt)


def _may_be_rounded(value: object, read: Fraction) -> bool:
    """Whole numbers count as exact, which keeps an interpolatory mask interpolatory."""
    is_fraction = isinstance(value, numbers.Rational) or (isinstance(value, str) and "/" in value)
    return not is_fraction and read.denominator > 1


def _with_errors(given: Sequence[object]) -> list[tuple[Fraction, Fraction]]:
    """Each value, and half a unit of the last digit that the mask as a whole was written to.

    In 0.5, 1.141, 0.0498 that is the fourth decimal or the fourth digit, whichever is coarser.
    """
    values = [float(to_fraction(v, "") if isinstance(v, str) else v) for v in given]  # type: ignore[arg-type]
    is_single = all(float(np.float32(value)) == value for value in values)
    written = [Decimal(str(np.float32(v)) if is_single else repr(v)).normalize() for v in values]
    decimals = max(len(w.as_tuple().digits) - 1 - w.adjusted() for w in written)
    digits = max(len(w.as_tuple().digits) for w in written)
    largest = Fraction(10) ** max(w.adjusted() for w in written)
    least = (_FLOAT32_ERROR if is_single else _FLOAT64_ERROR) * max(largest, Fraction(1))
    places = [max(min(decimals, digits - 1 - w.adjusted()), _FEWEST_DECIMALS) for w in written]
    errors = [Fraction(1, 2 * 10**place) for place in places]
    return [
        (Fraction(text), error) if error > least else (Fraction(value), least)
        for value, text, error in zip(values, written, errors, strict=True)
    ]


def _symmetrised(values: list[Fraction], errors: list[Fraction]) -> list[Fraction]:
    """A mask that is symmetric but for the last bits of its floats, made so."""
    used = [k for k, value in enumerate(values) if value]
    mirrored = list(values)
    mirrored[used[0] : used[-1] + 1] = reversed(values[used[0] : used[-1] + 1])
    pairs = list(zip(values, mirrored, strict=True))
    if all(abs(a - b) <= error for (a, b), error in zip(pairs, errors, strict=True)):
        return [(a + b) / 2 for a, b in pairs]
    return values
