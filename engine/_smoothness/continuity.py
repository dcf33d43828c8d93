"""Continuity and Hölder exponent of a scheme.

With a(z) = ((1 + … + zⁿ⁻¹)/n)^m · k(z) and ρ the joint spectral radius of k's transition
matrices, the exponent is m − logₙ ρ, and the scheme is Cʲ exactly when ρ < n^(m − j).
"""

import math
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .._schemes.scheme import Scheme
from .certificates import ExactMatrices
from .joint_radius import Survey, cover, survey
from .symbol import factorise, transition_matrices

Verdict = Literal["proved", "disproved", "undecided"]

# Search budgets in matrix products: one for a moving slider, one for a report.
QUICK = 500
THOROUGH = 200_000
_LARGEST_PROOF = 8_000


class Smoothness:
    """Answers about one scheme, each computed when first asked for."""

    def __init__(self, scheme: Scheme) -> None:
        factors = factorise(scheme)
        self._arity = scheme.arity
        self._order = factors.order
        self._remainder = factors.remainder
        self._keeps_constants = factors.order > 0 and sum(scheme.mask) == scheme.arity
        floats = [float(a) for a in factors.remainder]
        self._matrices: Floats = np.array(transition_matrices(floats, scheme.arity, 0.0))
        self._verdicts: dict[tuple[int, int], Verdict] = {}

    def verdict(self, k: int, budget: int = THOROUGH) -> Verdict:
        """Whether the scheme is Cᵏ."""
        if (k, budget) not in self._verdicts:
            self._verdicts[k, budget] = self._decide(k, min(budget, _LARGEST_PROOF))
        return self._verdicts[k, budget]

    def continuity(self, budget: int = THOROUGH) -> int:
        """The largest k for which Cᵏ is proved, or −1."""
        candidates = reversed(range(self._order))
        return next((k for k in candidates if self.verdict(k, budget) == "proved"), -1)

    def holder(self, gap: float, budget: int) -> tuple[float, float]:
        """Bounds on the exponent, `gap` apart unless the budget runs out first."""
        if not self._keeps_constants:
            return 0.0, 0.0
        if self._is_scalar:
            exponent = self._exponent(float(max(map(abs, self._remainder))))
            return max(exponent, 0.0), max(exponent, 0.0)
        slack = self._arity**gap
        found = cover(self._matrices, self._survey, self._survey.lower * slack, budget, slack=slack)
        low, high = self._exponent(found.upper), self._exponent(found.lower)
        # Exact verdicts outrank rounding in the last digits.
        k = self.continuity(budget)
        if self.verdict(k + 1, budget) == "disproved":
            low, high = min(low, k + 1), min(high, k + 1)
        return float(max(low, k, 0)), float(max(high, k, 0))

    def estimated_exponent(self) -> float:
        """An upper bound from short products alone, which is nearly always the exponent."""
        if not self._keeps_constants:
            return 0.0
        scalar = float(np.abs(self._matrices).max())
        return self._exponent(scalar if self._is_scalar else self._survey.lower)

    def _decide(self, k: int, budget: int) -> Verdict:
        if not self._keeps_constants or k >= self._order:
            return "disproved"
        rate = self._arity ** (self._order - k)
        if self._is_scalar:
            return "proved" if max(map(abs, self._remainder)) < rate else "disproved"
        first = self._survey
        if first.lower > rate * (1 - 1e-6) and self._exact.grows_at_least(first.word, rate):
            return "disproved"
        found = cover(self._matrices, first, rate * (1 - 1e-9), budget)
        if found.is_complete and self._exact.all_grow_slower(found.words, rate, first.gram):
            return "proved"
        return "undecided"

    def _exponent(self, radius: float) -> float:
        return self._order - math.log2(radius) / math.log2(self._arity)

    @property
    def _is_scalar(self) -> bool:
        return len(self._remainder) <= self._arity

    @cached_property
    def _survey(self) -> Survey:
        return survey(self._matrices)

    @cached_property
    def _exact(self) -> ExactMatrices:
        return ExactMatrices(self._remainder, self._arity)


@lru_cache(maxsize=256)
def smoothness_of(scheme: Scheme) -> Smoothness:
    return Smoothness(scheme)


def converges(scheme: Scheme) -> bool:
    return smoothness_of(scheme).verdict(0) == "proved"


def require_convergence(scheme: Scheme) -> None:
    if not converges(scheme):
        is_certain = smoothness_of(scheme).verdict(0) == "disproved"
        state = "diverges, so it has" if is_certain else "is on the edge of diverging and may have"
        raise SubdivisionError(
            f"The scheme {scheme} {state} no limit shape; move its parameters back towards a "
            "preset, or take a fixed number of steps."
        )
