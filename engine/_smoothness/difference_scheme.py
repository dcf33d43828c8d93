"""How fast a mask shrinks the highest differences that it has a scheme for.

With a(z) = ((1 + … + zⁿ⁻¹)/n)^m · k(z) and ρ the joint spectral radius of k's transition
matrices, the exponent is m − logₙ ρ, and the j-th divided differences converge exactly when
ρ < n^(m − j).
"""

import math
from functools import cached_property
from typing import Literal

import numpy as np

from .._arrays import Floats
from .._schemes.scheme import Scheme
from .certificates import ExactMatrices
from .joint_radius import ShortProducts, central_radius, grow_product_tree, search_short_products
from .symbol import factorise, transition_matrices

Verdict = Literal["proved", "disproved", "undecided"]

_LARGEST_PROOF = 8_000


class DifferenceScheme:
    def __init__(self, scheme: Scheme) -> None:
        factors = factorise(scheme)
        self._arity, self._remainder = scheme.arity, factors.remainder
        # The number of sum rules. The first of them includes summing to the arity.
        self.order = factors.order if sum(scheme.mask) == scheme.arity else 0
        self._verdicts: dict[tuple[int, int], Verdict] = {}

    @property
    def is_b_spline(self) -> bool:
        return len(self._remainder) == 1

    def verdict(self, k: int, budget: int) -> Verdict:
        """Whether the k-th divided differences converge to a continuous function."""
        key = k, min(budget, _LARGEST_PROOF)
        if key not in self._verdicts:
            self._verdicts[key] = self._decide(*key)
        return self._verdicts[key]

    def exponent_bounds(self, gap: float, budget: int) -> tuple[float, float]:
        if self.order == 0 or self._is_scalar:
            return self.estimated_exponent(), self.estimated_exponent()
        if radius := central_radius(np.array(self._remainder, float), self._arity):
            return self._exponent(radius), self._exponent(radius)
        slack, short = self._arity**gap, self._short_products
        tree = grow_product_tree(self._matrices, short, short.lower * slack, budget, slack=slack)
        return self._exponent(tree.upper), self._exponent(tree.lower)

    def estimated_exponent(self) -> float:
        if self.order == 0:
            return 0.0
        if self._is_scalar:
            return self._exponent(float(max(map(abs, self._remainder))))
        return self._exponent(self._short_products.lower)

    def _decide(self, k: int, budget: int) -> Verdict:
        if k >= self.order:
            return "disproved"
        rate = self._arity ** (self.order - k)
        if self._is_scalar:
            return "proved" if max(map(abs, self._remainder)) < rate else "disproved"
        short = self._short_products
        if short.lower > rate * (1 - 1e-6) and self._exact.grows_at_least(short.word, rate):
            return "disproved"
        tree = grow_product_tree(self._matrices, short, rate * (1 - 1e-9), budget)
        if tree.is_complete and self._exact.all_grow_slower(tree.words, rate, short.gram):
            return "proved"
        return "undecided"

    def _exponent(self, radius: float) -> float:
        return self.order - math.log2(radius) / math.log2(self._arity)

    @property
    def _is_scalar(self) -> bool:
        """The matrices are then 1×1, and the largest is the radius."""
        return len(self._remainder) <= self._arity

    @cached_property
    def _matrices(self) -> Floats:
        return np.array(transition_matrices([float(a) for a in self._remainder], self._arity, 0.0))

    @cached_property
    def _short_products(self) -> ShortProducts:
        return search_short_products(self._matrices)

    @cached_property
    def _exact(self) -> ExactMatrices:
        return ExactMatrices(self._remainder, self._arity)
