"""From names and parameter values to schemes."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from .._errors import SubdivisionError
from .families import DEFAULT_PRESET, FAMILIES, PRESETS
from .rounding import Number, format_number, to_fraction
from .scheme import Family, Scheme, checked_arity, trimmed_scheme

SchemeLike = Scheme | str


def scheme(name: str = DEFAULT_PRESET, /, **parameters: Number) -> Scheme:
    """A family's scheme at the given parameters, or a preset.

    Parameters
    ----------
    name : str, default "smooth"
        A preset: "smooth", "smoothest", "close_fit", "through_points" or "b_spline". Or a family,
        here with its parameters:

        - "relaxed_quaternary", "combined_quaternary", "combined_binary": alpha, beta
        - "four_point_quaternary": omega
        - "combined_binary_alpha", "combined_binary_approximating": alpha
        - "combined_binary_beta", "combined_binary_interpolating": beta
        - "five_point": arity, mu
    **parameters : int, float, Fraction, str or SymPy number
        One that is left out takes its default, or the preset's value. Floats are read as the
        fraction they were rounded from, so ``1/26`` and ``"1/26"`` give the same exact mask.

    Returns
    -------
    Scheme
        It need not converge; `analyze` tells.

    Raises
    ------
    SubdivisionError
        If the name or a parameter is unknown, a value is not a finite number, or the family's
        formula divides by zero there.

    Examples
    --------
    >>> scheme("relaxed_quaternary", alpha=-0.1, beta=0)
    <Scheme relaxed_quaternary(alpha=-0.1, beta=0)>
    >>> scheme("smoothest")
    <Scheme combined_binary(alpha=3/16, beta=1/26)>
    """
    family, values = _family_and_defaults(name)
    for key in parameters:
        if key not in values:
            raise SubdivisionError(
                f"{family.name} has no parameter {key!r}; use {' or '.join(values)}."
            )
    values |= {key: to_fraction(value, f"Parameter {key}") for key, value in parameters.items()}
    return _member(family.name, tuple((p.name, values[p.name]) for p in family.parameters))


def _family_and_defaults(name: object) -> tuple[Family, dict[str, Fraction]]:
    key = name.strip().lower().replace("-", "_").replace(" ", "_") if isinstance(name, str) else ""
    if key in PRESETS:
        return FAMILIES[PRESETS[key].family], dict(PRESETS[key].values)
    if key in FAMILIES:
        return FAMILIES[key], {p.name: p.default for p in FAMILIES[key].parameters}
    raise SubdivisionError(
        f"There is no scheme {name!r:.60}; choose a preset ({', '.join(PRESETS)}) "
        f"or a family ({', '.join(FAMILIES)})."
    )


@lru_cache(maxsize=256)
def _member(name: str, values: tuple[tuple[str, Fraction], ...]) -> Scheme:
    family = FAMILIES[name]
    arity = checked_arity(family.arity(dict(values)))
    try:
        mask, offset = family.mask(dict(values))
    except ZeroDivisionError:
        setting = ", ".join(f"{key} = {format_number(value)}" for key, value in values)
        raise SubdivisionError(
            f"{name} is singular at {setting} (its formula divides by zero); choose another value."
        ) from None
    bare = trimmed_scheme(arity, [Fraction(a) for a in mask], offset)
    return replace(bare, family=name, _parameters=values)


def as_scheme(value: Any) -> Scheme:
    """A scheme from a scheme or a name."""
    if isinstance(value, Scheme):
        return value
    if isinstance(value, str):
        return scheme(value)
    if type(value).__name__ == "Scheme":
        # From a second copy of the engine: one installed by pip, one bundled in the add-on.
        parameters = tuple(value.parameters.items())
        rounding = getattr(value, "_rounding", None)
        return Scheme(value.arity, value.mask, value.offset, value.family, parameters, rounding)
    raise SubdivisionError(
        f"{value!r:.60} is not a scheme; pass a preset's name or the result of scheme(...)."
    )
