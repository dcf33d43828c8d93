"""Everything the engine can compute about one scheme."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import SubdivisionError
from .._refine.basis import limit_weights, support_of
from .._refine.validation import limit_sampling, require_size, whole_number
from .._schemes.scheme import Scheme, is_symmetric, shift_of
from .._smoothness.continuity import THOROUGH, converges, require_convergence, smoothness_of
from .._smoothness.difference_scheme import Verdict
from .._smoothness.symbol import factorise
from . import algebra
from .error_bounds import Closed, levels_for, resolution_for

_HOLDER_GAP = 9e-4


class SchemeProperties:
    """The numbers behind `Analysis`, each computed when it is read."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme

    @property
    def scheme(self) -> Scheme:
        """The scheme that is analysed."""
        return self._scheme

    @property
    def symbol(self) -> dict[int, Fraction]:
        """The coefficients of a(z) by power."""
        return dict(enumerate(self._scheme.mask, start=self._scheme.offset))

    @property
    def factorisation(self) -> tuple[int, tuple[Fraction, ...]]:
        """(m, k) with a(z) = ((1 + z + … + zⁿ⁻¹)/n)^m · k(z), up to a power of z."""
        factors = factorise(self._scheme)
        return factors.order, factors.remainder

    def difference_mask(self, order: int) -> tuple[Fraction, ...]:
        """The mask of the scheme that refines divided differences of this order.

        Raises
        ------
        SubdivisionError
            If `order` exceeds the m of `factorisation`.
        """
        factors = factorise(self._scheme)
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
        rows = algebra.contraction_rows(mask, self._scheme.arity, steps, most=2**16)
        return Fraction(max(sum(map(abs, row)) for row in rows))

    @property
    def continuity(self) -> int:
        """The largest k for which Cᵏ is proved, or −1. `verdict` tells whether more may hold."""
        return smoothness_of(self._scheme).continuity()

    def verdict(self, k: int) -> Verdict:
        """Whether the scheme converges to limits with k continuous derivatives.

        Returns
        -------
        {"proved", "disproved", "undecided"}
            The first two rest on exact arithmetic. The last is for a setting very near a border,
            and for a rounded mask whose digits do not settle the question.
        """
        return smoothness_of(self._scheme).verdict(whole_number(k, "k", 0))

    @cached_property
    def holder(self) -> tuple[float, float]:
        """Lower and upper bounds on the Hölder exponent; zero for a divergent scheme."""
        return smoothness_of(self._scheme).holder(_HOLDER_GAP, THOROUGH)

    @property
    def generation_degree(self) -> int:
        """Polynomials up to this degree are among the limits."""
        return algebra.generation_degree(self._scheme)

    @property
    def reproduction_degree(self) -> int:
        """Samples of a polynomial up to this degree give back that polynomial."""
        return algebra.reproduction_degree(self._scheme)

    @property
    def approximation_order(self) -> int:
        """The power of the spacing by which the error falls; zero without convergence."""
        return self.reproduction_degree + 1 if converges(self._scheme) else 0

    @property
    def shift(self) -> Fraction:
        """τ = a′(1)/n. The limit reached from index i lies at parameter i − τ/(n − 1)."""
        return shift_of(self._scheme)

    @property
    def support(self) -> Fraction:
        """The number of spans that one control point affects."""
        start, end = support_of(self._scheme)
        return end - start

    @property
    def is_symmetric(self) -> bool:
        """Whether a reversed curve refines to the same shape."""
        return is_symmetric(self._scheme)

    @property
    def is_interpolatory(self) -> bool:
        """Whether each step keeps the old points."""
        return algebra.is_interpolatory(self._scheme)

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
        return tuple(algebra.fixed_row(self._local_step[0])) if converges(self._scheme) else None

    @property
    def stencil_points(self) -> range:
        """The control points that `subdivision_matrix` and `limit_stencil` act on."""
        return self._local_step[1]

    @property
    def stencil_parameter(self) -> Fraction:
        """Where `limit_stencil` gives the limit, in spans from control point 0."""
        return (self._local_step[2] - self.shift) / (self._scheme.arity - 1)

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
        require_convergence(self._scheme)
        per_span = limit_sampling(self._scheme, resolution).per_span
        start, end = support_of(self._scheme)
        require_size(float(end - start) * per_span, 10_000_000)
        places = np.arange(math.floor(start * per_span), math.ceil(end * per_span) + 1) / per_span
        return np.column_stack([places, limit_weights(self._scheme, places, range(1))])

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
        return levels_for(self._scheme, points, tolerance, closed)

    def resolution_for(self, points: ArrayLike, tolerance: float, closed: Closed = False) -> int:
        """A resolution whose straight edges provably stay this near to the limit.

        The parameters and errors are those of `levels_for`.
        """
        return resolution_for(self._scheme, points, tolerance, closed)

    @cached_property
    def _local_step(self) -> tuple[list[list[Fraction]], range, int]:
        return algebra.subdivision_matrix(
            self._scheme.mask, self._scheme.offset, self._scheme.arity
        )
