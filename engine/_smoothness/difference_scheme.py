"""How fast a mask shrinks the highest differences that it has a scheme for.

With a(z) = ((1 + … + zⁿ⁻¹)/n)^m · k(z) and ρ the joint spectral radius of k's transition
matrices, the exponent is m − logₙ ρ, and the j-th divided differences converge exactly when
ρ < n^(m − j).

Floating-point bounds on ρ come from Gripenberg's branch and bound, in an ellipsoidal norm fitted to
the matrices. That search only proposes: `ExactMatrices` confirms its findings in exact arithmetic.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._schemes.scheme import Scheme
from .symbol import factorise, transition_matrices

Word = tuple[int, ...]

_BEAM_WIDTH = 12
_BEAM_DEPTH = 8
_TINY = 1e-300


@dataclass(frozen=True)
class ShortProducts:
    """The fastest-growing short product found, and a norm in which growth shows early.

    `word` lists that product's matrices, and `lower` is its growth for each of them.
    """

    lower: float
    word: Word
    gram: Floats


@dataclass(frozen=True)
class ProductTree:
    """Products that were extended, a matrix at a time, until each grew slowly enough.

    If it is complete, every long product starts with one of its leaves, `words`, such as
    0, 10 and 11 for two matrices. None of them grows faster than `upper`, so no product does.
    """

    lower: float
    upper: float
    words: list[Word]
    is_complete: bool


def central_radius(mask: Floats, arity: int) -> float | None:
    """The radius itself, for a symmetric mask whose cosine series is positive; otherwise None.

    The series of any number of steps is then positive too, so their largest coefficient is the
    central one, and one matrix gives its growth. The Dubuc–Deslauriers schemes are of this kind.
    """
    centre = len(mask) // 2
    if len(mask) % 2 == 0 or (mask != mask[::-1]).any():
        return None
    series = np.polynomial.Chebyshev(np.append(mask[centre], 2 * mask[centre + 1 :]))
    turning_points = np.clip(series.deriv().roots().real, -1, 1)
    if series(np.append(turning_points, (-1, 1))).min() <= 1e-14 * np.abs(mask).sum():
        return None
    near = np.arange(-(centre // (arity - 1)), centre // (arity - 1) + 1)
    distances = np.abs(arity * near[:, None] - near)
    matrix = np.append(mask[centre:], 0)[np.minimum(distances, centre + 1)]
    return float(_spectral_radii(matrix[None])[0])


def search_short_products(matrices: Floats) -> ShortProducts:
    count, size, _ = matrices.shape
    scale = float(np.abs(matrices).max())
    products = np.eye(size)[None]
    words: list[Word] = [()]
    lower, layers = 0.0, list[Floats]()
    found: Word = (0,)
    for length in range(1, _BEAM_DEPTH + 1):
        products = _extend(products, matrices / scale)
        kept = np.argsort(-np.square(products).sum(axis=(1, 2)), kind="stable")[:_BEAM_WIDTH]
        products = products[kept]
        words = [(*words[k // count], k % count) for k in kept.tolist()]
        rates = _spectral_radii(products) ** (1 / length)
        if rates.max() > lower * (1 + 1e-12):
            lower, found = float(rates.max()), words[int(rates.argmax())]
        layers.append(products)
    gram = np.eye(size) * 1e-2
    for length, layer in enumerate(layers, start=1):
        grown = layer / max(lower, 1e-9) ** length
        gram += np.einsum("pki,pkj->ij", grown, grown) / len(layer)
    gram = (gram + gram.T) / np.trace(gram) + 1e-9 * np.eye(size)
    return ShortProducts(lower * scale, found, gram)


def grow_product_tree(
    matrices: Floats,
    short: ShortProducts,
    target: float,
    budget: int,
    *,
    slack: float | None = None,
) -> ProductTree:
    """Extend products until each grows slower than `target`, or `budget` products are spent.

    With `slack` the target rises to stay that factor above the best lower bound found, and the
    words are not collected.
    """
    count, size, _ = matrices.shape
    # The budget is in products of small matrices.
    budget //= max(size // 6, 1) ** 2
    basis = np.linalg.cholesky(short.gram).T
    scale = target
    scaled = basis @ matrices @ np.linalg.inv(basis) / scale
    products, best_rates = np.eye(size)[None], np.array([np.inf])
    lower, upper, length = short.lower, 0.0, 0
    words: list[Word] = [()]
    finished: list[Word] = []
    while len(products) and (length == 0 or len(products) * count <= budget):
        products = _extend(products, scaled)
        # A round has a fixed cost of about a dozen products.
        budget -= len(products) + 12
        length += 1
        norms = np.linalg.svd(products, compute_uv=False)[:, 0]
        best_rates = np.minimum(np.repeat(best_rates, count), scale * norms ** (1 / length))
        if slack is not None and length <= 40:
            leaders = products[np.argsort(-norms)[:_BEAM_WIDTH]]
            lower = max(lower, scale * float(_spectral_radii(leaders).max()) ** (1 / length))
            target = lower * slack
        is_open = best_rates >= target
        upper = max(upper, float(best_rates[~is_open].max(initial=0.0)))
        if slack is None:
            words = [(*word, digit) for word in words for digit in range(count)]
            finished += [word for word, going in zip(words, is_open, strict=True) if not going]
            words = [word for word, going in zip(words, is_open, strict=True) if going]
        products, best_rates = products[is_open], best_rates[is_open]
        if norms.max() > 1e100:
            break
    upper = max(upper, float(best_rates.max(initial=0.0)), lower)
    return ProductTree(lower, upper, finished, is_complete=not len(products))


def _extend(products: Floats, matrices: Floats) -> Floats:
    return (products[:, None] @ matrices[None]).reshape(-1, *matrices.shape[1:])


def _spectral_radii(products: Floats) -> Floats:
    return np.asarray(np.maximum(np.abs(np.linalg.eigvals(products)).max(axis=1), _TINY))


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
        self.is_b_spline = len(self._remainder) == 1
        # The matrices are then 1×1, and the largest is the radius.
        self._is_scalar = len(self._remainder) <= self._arity
        self._verdicts: dict[tuple[int, int], Verdict] = {}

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

    @cached_property
    def _matrices(self) -> Floats:
        return np.array(transition_matrices([float(a) for a in self._remainder], self._arity))

    @cached_property
    def _short_products(self) -> ShortProducts:
        return search_short_products(self._matrices)

    @cached_property
    def _exact(self) -> ExactMatrices:
        return ExactMatrices(self._remainder, self._arity)
