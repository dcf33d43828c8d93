"""The public analysis of one scheme, and the same in words."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from .._schemes.exact import format_number
from .._schemes.families import FAMILIES
from .._schemes.lookup import SchemeLike, as_scheme
from .._schemes.scheme import Scheme, rounding_of
from .._smoothness.continuity import QUICK, Smoothness, first_rule_fault, smoothness_of
from .._smoothness.stability import reduced
from .properties import SchemeProperties

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def continuity_class(k: int) -> str:
    return "C" + str(k).translate(_SUPERSCRIPTS)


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


def analysis_report(analysis: SchemeProperties) -> str:
    scheme, k = analysis.scheme, analysis.continuity
    order, remainder = analysis.factorisation
    box = " + ".join(["1", "z", "z²", "z³"][: scheme.arity])
    box = box if scheme.arity <= 4 else f"1 + … + z^{scheme.arity - 1}"
    above = f"{continuity_class(k + 1)} {analysis.verdict(k + 1)}"
    below = f"{continuity_class(k)} proved, " if k >= 0 else ""
    points = analysis.stencil_points
    rows = {
        "Continuity": below + above + " (it diverges)" * (above == "C⁰ disproved"),
        "Hölder exponent": "between {:.4f} and {:.4f}".format(*analysis.holder),
        "Mask": f"{_numbers(scheme.mask)}, from z^{scheme.offset}",
        "Sum rules": first_rule_fault(scheme),
        "Rounding": _rounding_note(scheme),
        "Reduced mask": _reduction_note(scheme) if k >= 0 else None,
        "Symbol": f"(({box})/{scheme.arity})^{order} · k(z), k = {_numbers(remainder)}",
        "Contraction in 1 step": ", ".join(
            f"{continuity_class(j)} {float(analysis.contraction(j)):.4g}" for j in range(order)
        ),
        "Generates degree": analysis.generation_degree,
        "Reproduces degree": analysis.reproduction_degree,
        "Approximation order": analysis.approximation_order,
        "Support": f"{format_number(analysis.support)} spans",
        "Shift": format_number(analysis.shift),
        "Symmetric": "yes" if analysis.is_symmetric else "no: reversing a curve changes it",
        "Interpolatory": "yes" if analysis.is_interpolatory else "no",
        "Eigenvalues": ", ".join(f"{value:.5g}" for value in analysis.eigenvalues),
        "Limit stencil": analysis.limit_stencil
        and f"{_numbers(analysis.limit_stencil)} on points {points[0]} to {points[-1]}, "
        f"at parameter {format_number(analysis.stencil_parameter)}",
        "Published in": scheme.family and FAMILIES[scheme.family].citation,
    }
    lines = (f"  {label:<22} {text}" for label, text in rows.items() if text not in (None, ""))
    return "\n".join([str(scheme), *lines])


def _rounding_note(scheme: Scheme) -> str:
    rounding, notes = rounding_of(scheme), []
    if rounding and rounding.change:
        notes.append(
            f"restored {rounding.rules} sum rule{'s' * (rounding.rules > 1)} by moving rounded "
            f"coefficients by up to {rounding.change:.1g}; this report is about the restored mask"
        )
    if rounding and rounding.is_next_rule_in_doubt and rounding.rules:
        notes.append(f"sum rule {rounding.rules + 1} may hold; give exact fractions to settle it")
    return "; ".join(notes)


def _reduction_note(scheme: Scheme) -> str | None:
    shortest = reduced(scheme)
    if shortest == scheme:
        return None
    return f"{_numbers(shortest.mask)}: the limits are sums of its limits, and as smooth"


def _numbers(values: Iterable[Fraction]) -> str:
    return "(" + ", ".join(map(format_number, values)) + ")"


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


class Analysis(SchemeProperties):
    """The result of `analyze`. It shows itself as a report.

    Attributes
    ----------
    continuity, holder, verdict(k)
        How smooth the limits are.
    symbol, factorisation, difference_mask(order), contraction(k, steps)
        The algebra of the mask.
    generation_degree, reproduction_degree, approximation_order
        What becomes of polynomials.
    scheme, support, shift, is_symmetric, is_interpolatory, basis_function(resolution)
        What one control point does.
    subdivision_matrix, eigenvalues, limit_stencil, stencil_points, stencil_parameter
        One step near one point, and its limit.
    levels_for(points, tolerance), resolution_for(points, tolerance)
        How densely given points need to be refined.

    Examples
    --------
    >>> analysis = analyze("through_points")
    >>> analysis.verdict(1), analysis.verdict(2)
    ('proved', 'disproved')
    >>> print(*repr(analysis).splitlines()[:3], sep="\\n")
    combined_binary(alpha=0, beta=-1/16)
      Continuity             C¹ proved, C² disproved
      Hölder exponent        between 2.0000 and 2.0000
    """

    def __repr__(self) -> str:
        return analysis_report(self)
