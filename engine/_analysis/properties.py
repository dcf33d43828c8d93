"""Everything the engine can compute about one scheme, and the same in words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import SubdivisionError
from .._refine.table import limit_weights, support_of
from .._refine.validation import limit_sampling, require_size, whole_number
from .._schemes.families import FAMILIES
from .._schemes.rounding import format_number
from .._schemes.scheme import Scheme, is_symmetric, rounding_of, shift_of
from .._smoothness.continuity import (
    THOROUGH,
    continuity_class,
    converges,
    first_rule_fault,
    reduced,
    require_convergence,
    smoothness_of,
)
from .._smoothness.difference_scheme import Verdict
from .._smoothness.symbol import contraction_rows, factorise, fixed_row, subdivision_matrix
from .error_bounds import Closed, error_bounds_of

_HOLDER_GAP = 9e-4


@dataclass(frozen=True, repr=False, eq=False)
class Analysis:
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
    >>> import quatsubdiv as qs
    >>> analysis = qs.analyze("through_points")
    >>> analysis.verdict(1), analysis.verdict(2)
    ('proved', 'disproved')
    >>> print(*repr(analysis).splitlines()[:3], sep="\\n")
    combined_binary(alpha=0, beta=-1/16)
      Continuity             C¹ proved, C² disproved
      Hölder exponent        between 2.0000 and 2.0000
    """

    scheme: Scheme

    @property
    def symbol(self) -> dict[int, Fraction]:
        """The coefficients of a(z) by power."""
        return dict(enumerate(self.scheme.mask, start=self.scheme.offset))

    @property
    def factorisation(self) -> tuple[int, tuple[Fraction, ...]]:
        """(m, k) with a(z) = ((1 + z + … + zⁿ⁻¹)/n)^m · k(z), up to a power of z."""
        factors = factorise(self.scheme)
        return factors.order, factors.remainder

    def difference_mask(self, order: int) -> tuple[Fraction, ...]:
        """The mask of the scheme that refines divided differences of this order.

        Raises
        ------
        SubdivisionError
            If `order` exceeds the m of `factorisation`.
        """
        factors = factorise(self.scheme)
        if whole_number(order, "The order", 0) > factors.order:
            raise SubdivisionError(
                f"The scheme has no difference scheme of order {order}; ask for at most "
                f"{factors.order}."
            )
        return factors.quotients[order]

    def contraction(self, k: int, steps: int = 1) -> Fraction:
        """‖(Sₖ₊₁/n)^steps‖∞, where Sₖ₊₁ refines differences. A value below 1 proves Cᵏ.

        Raises
        ------
        SubdivisionError
            If there is no such difference scheme, or arity^steps exceeds 65,536.
        """
        mask = self.difference_mask(whole_number(k, "k", 0) + 1)
        steps = whole_number(steps, "The number of steps", 1)
        rows = contraction_rows(mask, self.scheme.arity, steps, most=2**16)
        return Fraction(max(sum(map(abs, row)) for row in rows))

    @property
    def continuity(self) -> int:
        """The largest k for which Cᵏ is proved, or −1. `verdict` tells whether more may hold."""
        return smoothness_of(self.scheme).continuity()

    def verdict(self, k: int) -> Verdict:
        """Whether the scheme converges to limits with k continuous derivatives.

        Returns
        -------
        {"proved", "disproved", "undecided"}
            The first two rest on exact arithmetic. The last is for a setting very near a border,
            and for a rounded mask whose digits do not settle the question.
        """
        return smoothness_of(self.scheme).verdict(whole_number(k, "k", 0))

    @cached_property
    def holder(self) -> tuple[float, float]:
        """Lower and upper bounds on the Hölder exponent; zero for a divergent scheme."""
        return smoothness_of(self.scheme).holder(_HOLDER_GAP, THOROUGH)

    @property
    def generation_degree(self) -> int:
        """Polynomials up to this degree are among the limits."""
        if sum(self.scheme.mask) != self.scheme.arity:
            return -1
        return factorise(reduced(self.scheme) if converges(self.scheme) else self.scheme).order - 1

    @property
    def reproduction_degree(self) -> int:
        """Samples of a polynomial up to this degree give back that polynomial."""
        shift, generated = self.shift, self.generation_degree
        # That holds as far as the mask's moments are the powers of τ.
        for degree in range(1, generated + 1):
            if sum(a * (power - shift) ** degree for power, a in self.symbol.items()):
                return degree - 1
        return generated

    @property
    def approximation_order(self) -> int:
        """The power of the spacing by which the error falls; zero without convergence."""
        return self.reproduction_degree + 1 if converges(self.scheme) else 0

    @property
    def shift(self) -> Fraction:
        """τ = a′(1)/n. The limit reached from index i lies at parameter i − τ/(n − 1)."""
        return shift_of(self.scheme)

    @property
    def support(self) -> Fraction:
        """The number of spans that one control point affects."""
        start, end = support_of(self.scheme)
        return end - start

    @property
    def is_symmetric(self) -> bool:
        """Whether a reversed curve refines to the same shape."""
        return is_symmetric(self.scheme)

    @property
    def is_interpolatory(self) -> bool:
        """Whether each step keeps the old points."""
        old_point = {k: a for k, a in self.symbol.items() if a and k % self.scheme.arity == 0}
        return old_point == {0: 1}

    @property
    def subdivision_matrix(self) -> tuple[tuple[Fraction, ...], ...]:
        """One step, on the control points `stencil_points`."""
        return tuple(map(tuple, self._local_step[0]))

    @property
    def eigenvalues(self) -> tuple[complex, ...]:
        """Those of the subdivision matrix, largest first. Real ones are floats."""
        found = np.linalg.eigvals(np.array(self.subdivision_matrix, dtype=np.float64)).tolist()
        tidy = [z.real if abs(z.imag) < 1e-7 else z for z in found]
        return tuple(sorted(tidy, key=lambda z: -abs(z)))

    @cached_property
    def limit_stencil(self) -> tuple[Fraction, ...] | None:
        """The weights of `stencil_points` in the limit at `stencil_parameter`, if there is one."""
        return tuple(fixed_row(self._local_step[0])) if converges(self.scheme) else None

    @property
    def stencil_points(self) -> range:
        """The control points that `subdivision_matrix` and `limit_stencil` act on."""
        return self._local_step[1]

    @property
    def stencil_parameter(self) -> Fraction:
        """Where `limit_stencil` gives the limit, in spans from control point 0."""
        return (self._local_step[2] - self.shift) / (self.scheme.arity - 1)

    def basis_function(self, resolution: int = 32) -> Floats:
        """Rows (t, φ(t)) across the support: the limit of a single 1 at t = 0 among zeros.

        Parameters
        ----------
        resolution : int, default 32
            Samples a span.

        Raises
        ------
        SubdivisionError
            If the scheme is not proved to converge.
        """
        require_convergence(self.scheme)
        per_span = limit_sampling(self.scheme, resolution).per_span
        start, end = support_of(self.scheme)
        require_size(float(end - start) * per_span, 10_000_000)
        places = np.arange(math.floor(start * per_span), math.ceil(end * per_span) + 1) / per_span
        return np.column_stack([places, limit_weights(self.scheme, places, range(1))])

    def levels_for(self, points: ArrayLike, tolerance: float, closed: Closed = False) -> int:
        """A number of steps that provably brings a curve or grid this near to its limit.

        Parameters
        ----------
        points : array_like, shape (n, d) or (nu, nv, d)
            The control points of a curve or a grid.
        tolerance : float
            The largest distance allowed, in the points' units.
        closed : bool or pair of bool, default False
            Whether the curve, or each direction of the grid, is a loop.

        Raises
        ------
        SubdivisionError
            If the scheme converges too slowly for a bound, or no usable density is enough.
        """
        return error_bounds_of(self.scheme).levels_for(points, tolerance, closed)

    def resolution_for(self, points: ArrayLike, tolerance: float, closed: Closed = False) -> int:
        """A resolution whose straight edges provably stay this near to the limit.

        The parameters and errors are those of `levels_for`.
        """
        return error_bounds_of(self.scheme).resolution_for(points, tolerance, closed)

    def __repr__(self) -> str:
        return _report(self)

    @cached_property
    def _local_step(self) -> tuple[list[list[Fraction]], range, int]:
        return subdivision_matrix(self.scheme.mask, self.scheme.offset, self.scheme.arity)


def _report(analysis: Analysis) -> str:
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
