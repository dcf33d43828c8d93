"""Analysis of a whole family rather than of one setting."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .._schemes.exact import Number, to_fraction
from .._schemes.family import Family
from .._schemes.lookup import check_parameter_names, family_and_defaults, member
from .._smoothness.continuity import Smoothness

if TYPE_CHECKING:
    from .symbolic import FamilyAnalysis


def analyze_family(name: str, /, **fixed: Number) -> FamilyAnalysis:
    """A family's properties as SymPy formulas in the parameters that are left free.

    Parameters
    ----------
    name : str
        A family, as `scheme` lists them.
    **fixed : int, float, Fraction or str
        Values for some of its parameters. The arity is always fixed, at its default if not given.

    Returns
    -------
    FamilyAnalysis
        It has `symbols`, `symbol`, `limit_stencil`, ``continuity_range(k)`` and
        ``contraction_range(k, steps)``. A range is a SymPy set where one parameter is free, and a
        condition where two are.

    Raises
    ------
    SubdivisionError
        If the name or a parameter is unknown, no parameter is left free, or SymPy is missing.

    See Also
    --------
    analyze : The properties of one setting, without SymPy.

    Examples
    --------
    >>> analyze_family("combined_quaternary", beta=0)
    <FamilyAnalysis combined_quaternary(alpha, beta=0)>
    >>> analyze_family("four_point_quaternary").continuity_range(3)
    Interval.open(0, 3/2)
    """
    family, defaults = family_and_defaults(name)
    check_parameter_names(family, fixed)
    values = {p.name: defaults[p.name] for p in family.parameters if p.is_whole}
    values |= {key: to_fraction(value, f"Parameter {key}") for key, value in fixed.items()}
    member(family, defaults | values)
    try:
        from .symbolic import FamilyAnalysis
    except ModuleNotFoundError as error:
        raise SubdivisionError(f"Symbolic analysis needs {error.name}; install SymPy.") from error
    return FamilyAnalysis(family, values)


def exponent_map_rows(
    family: Family, values: Mapping[str, Fraction], size: int
) -> Iterator[Floats]:
    """Estimated exponents across the useful ranges, a row at a time so that callers can pause.

    The first shape parameter runs along each row, and the second, if any, from row to row.
    """
    across, *others = family.shape_parameters

    def settings(low: float, high: float) -> list[Fraction]:
        return [Fraction(round(x * 4096), 4096) for x in low + (high - low) * centres]

    centres = (np.arange(size) + 0.5) / size
    rows = [{other.name: y} for other in others for y in settings(*other.useful)] or [{}]
    for row in rows:
        members = (
            member(family, {**values, **row, across.name: x}) for x in settings(*across.useful)
        )
        yield np.array([Smoothness(scheme).estimated_exponent() for scheme in members])
