"""Exact proofs that products of rational matrices grow slower than a rate, or do not."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .joint_radius import Word
from .symbol import transition_matrices

# Arrays of Python's unbounded integers.
Exact = NDArray[Any]


class ExactMatrices:
    """A mask's transition matrices, as integers over one denominator."""

    def __init__(self, mask: Sequence[Fraction], arity: int) -> None:
        self._denominator = math.lcm(*(a.denominator for a in mask))
        whole = [int(a * self._denominator) for a in mask]
        self._matrices: Exact = np.array(transition_matrices(whole, arity, 0), dtype=object)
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
