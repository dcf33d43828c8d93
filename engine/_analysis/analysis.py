"""The ways into the analysis of one scheme, and of a whole family."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .._schemes.families import FAMILIES
from .._schemes.lookup import SchemeLike, as_scheme, scheme
from .._schemes.rounding import Number
from .._schemes.scheme import Family, Scheme
from .._smoothness.continuity import QUICK, Smoothness, continuity_class, smoothness_of
from .properties import Analysis

if TYPE_CHECKING:
    from .symbolic import FamilyAnalysis


def smoothness_line(scheme: Scheme) -> str:
    """Such as "C³, exponent 3.79", from a search short enough for a moving slider."""
    return _smoothness_line(smoothness_of(scheme))


@lru_cache(maxsize=256)
def _smoothness_line(smoothness: Smoothness) -> str:
    k = smoothness.continuity(QUICK)
    is_open = smoothness.verdict(k + 1, QUICK) == "undecided"
    if k < 0:
        return "On the edge of diverging" if is_open else "Diverges: no limit shape"
    low, high = (f"{bound:.2f}" for bound in smoothness.holder(0.004, QUICK))
    exponent = low if low == high else f"{low} to {high}"
    return f"{'At least ' * is_open}{continuity_class(k)}, exponent {exponent}"


def analyze(scheme: SchemeLike) -> Analysis:
    """Smoothness and the other properties of a scheme, computed from its mask.

    Parameters
    ----------
    scheme : Scheme or str
        A scheme, or the name of a preset or a family. It need not converge.

    Returns
    -------
    Analysis
        Each property is computed when it is read. Print it for a report.

    Raises
    ------
    SubdivisionError
        If `scheme` is neither a scheme nor the name of one.

    See Also
    --------
    analyze_family : The same questions as formulas in a family's parameters.

    Examples
    --------
    >>> analysis = analyze("b_spline")
    >>> analysis.continuity, analysis.holder, analysis.support
    (2, (3.0, 3.0), Fraction(4, 1))
    """
    return Analysis(as_scheme(scheme))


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
    setting = scheme(name, **fixed)
    family = FAMILIES[str(setting.family)]
    whole = [parameter.name for parameter in family.parameters if parameter.is_whole]
    try:
        from .symbolic import FamilyAnalysis
    except ModuleNotFoundError as error:
        raise SubdivisionError(f"Symbolic analysis needs {error.name}; install SymPy.") from error
    return FamilyAnalysis(family, {key: setting.parameters[key] for key in (*whole, *fixed)})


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
            scheme(family.name, **{**values, **row, across.name: x})
            for x in settings(*across.useful)
        )
        yield np.array([Smoothness(each).estimated_exponent() for each in members])
