"""How fast a mask shrinks the highest differences that it has a scheme for.

With a(z) = ((1 + … + zⁿ⁻¹)/n)^m · k(z) and ρ the joint spectral radius of k's transition
matrices, the exponent is m − logₙ ρ, and the j-th divided differences converge exactly when
ρ < n^(m − j).
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._schemes.scheme import Scheme
from .joint_radius import (
    ShortProducts,
    Word,
    central_radius,
    grow_product_tree,
    search_short_products,
)
from .symbol import factorise, transition_matrices

# Arrays of Python's unbounded integers.
Exact = NDArray[Any]


class ExactMatrices:
    """A mask's transition matrices, as integers over one denominator."""

    def __init__(self, mask: Sequence[Fraction], arity: int) -> None:
        self._denominator = math.lcm(*(a.denominator for a in mask))
        whole = [int(a * self._denominator) for a in mask]
        self._matrices: Exact = np.array(transition_matrices(whole, arity), dtype=object)
        self._identity: Exact = np.eye(self._matrices.shape[1], dtype=int).astype(object)
        self._products: dict[Word, Exact] = {(): self._identity}

    def all_grow_slower(self, words: Sequence[Word], rate: int, gram: Floats) -> bool:
        """Whether all long products grow slower than `rate`, shown by those of `words`.

        Each long product must start with a word, and each word's product W must have
        ‖W‖ < rate^length in the norm √(xᵀ·gram·x).
        """
        norm: Exact = np.rint(gram * 2**48).astype(np.int64).astype(object)
        if not _leaves_no_gap(words, len(self._matrices)) or not _is_positive_definite(norm):
            return False
        for word in words:
            product, bound = self._product(word), (rate * self._denominator) ** len(word)
            if not _is_positive_definite(bound * bound * norm - product.T @ norm @ product):
                return False
        return True

    def grows_at_least(self, word: Word, rate: int) -> bool:
        """Whether the word's product has an eigenvalue of size rate^length or more."""
        bound = (rate * self._denominator) ** len(word)
        coefficients = self._characteristic_polynomial(self._product(word))
        return not _has_all_roots_inside([c * bound**k for k, c in enumerate(coefficients)])

    def _product(self, word: Word) -> Exact:
        for length in range(1, len(word) + 1):
            if word[:length] not in self._products:
                shorter = self._products[word[: length - 1]]
                self._products[word[:length]] = shorter @ self._matrices[word[length - 1]]
        return self._products[word]

    def _characteristic_polynomial(self, matrix: Exact) -> list[int]:
        """By Faddeev and LeVerrier; lowest power first."""
        coefficients, running = [1], self._identity
        for k in range(1, len(matrix) + 1):
            running = matrix @ running
            coefficients.append(-int(np.trace(running)) // k)
            running = running + coefficients[-1] * self._identity
        return coefficients[::-1]


def _leaves_no_gap(words: Sequence[Word], digits: int) -> bool:
    """Whether every endless row of digits starts with exactly one of the words."""
    if any(later[: len(word)] == word for word, later in pairwise(sorted(words))):
        return False
    return sum(Fraction(1, digits ** len(word)) for word in words) == 1


def _is_positive_definite(matrix: Exact) -> bool:
    """Sylvester's criterion, with the minors from fraction-free elimination."""
    previous = 1
    while len(matrix):
        pivot = matrix[0, 0]
        if pivot <= 0:
            return False
        matrix = (pivot * matrix[1:, 1:] - matrix[1:, :1] * matrix[:1, 1:]) // previous
        previous = pivot
    return True


def _has_all_roots_inside(coefficients: list[int]) -> bool:
    """The Schur–Cohn test for roots strictly inside the unit circle."""
    while len(coefficients) > 1:
        low, high = coefficients[0], coefficients[-1]
        if abs(low) >= abs(high):
            return False
        pairs = zip(coefficients[1:], coefficients[-2::-1], strict=True)
        coefficients = [high * a - low * mirrored for a, mirrored in pairs]
        common = math.gcd(*coefficients)
        coefficients = [c // common for c in coefficients]
    return True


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
        return np.array(transition_matrices([float(a) for a in self._remainder], self._arity))

    @cached_property
    def _short_products(self) -> ShortProducts:
        return search_short_products(self._matrices)

    @cached_property
    def _exact(self) -> ExactMatrices:
        return ExactMatrices(self._remainder, self._arity)
