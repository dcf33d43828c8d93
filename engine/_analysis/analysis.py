"""The public analysis of one scheme: its properties, which print as a report."""

from __future__ import annotations

from .._schemes.lookup import SchemeLike, as_scheme
from .properties import SchemeProperties
from .report import analysis_report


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
