"""The rational number that a caller means by an int, a float or a string."""

import math
import numbers
import re
import struct
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat, cast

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
