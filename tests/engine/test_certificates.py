"""The exact proofs must reject what is false, whatever the floating-point search proposes."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

import quatsubdiv as qs
from quatsubdiv._smoothness import difference_scheme
from quatsubdiv._smoothness.continuity import Smoothness
from quatsubdiv._smoothness.difference_scheme import ExactMatrices, ProductTree

DIGITS, PLAIN = [(0,), (1,)], np.eye(2)


def exact(*mask):
    """For (a, b, c) the matrices are [[a, 0], [c, b]] and [[b, a], [0, c]]."""
    return ExactMatrices([F(a) for a in mask], 2)


def test_slow_growth_is_confirmed_only_above_the_norms():
    # The larger norm is the golden ratio times 3, or 4.854.
    assert exact(3, 3, 3).all_grow_slower(DIGITS, 5, PLAIN)
    assert not exact(3, 3, 3).all_grow_slower(DIGITS, 4, PLAIN)
    assert exact("3/2", "3/2", "3/2").all_grow_slower(DIGITS, 3, PLAIN)
    assert not exact("3/2", "3/2", "3/2").all_grow_slower(DIGITS, 2, PLAIN)


@pytest.mark.parametrize("mask", [(2, 1), (1, 2), (1, -2)])
def test_growth_at_exactly_the_rate_is_not_slower(mask):
    assert not exact(*mask).all_grow_slower(DIGITS, 2, np.eye(1))
    assert exact(*mask).all_grow_slower([(0, 0), (0, 1), (1,)], 3, np.eye(1))


@pytest.mark.parametrize(
    "words", [[], [(0,)], [(0,), (0,)], [(0,), (1, 0)], [(0,), (0, 0), (0, 1)]]
)
def test_words_that_leave_out_a_growing_product_prove_nothing(words):
    assert not exact(0.5, 3).all_grow_slower(words, 2, np.eye(1))


def test_a_form_that_is_no_norm_proves_nothing():
    assert not exact(3, 3).all_grow_slower(DIGITS, 2, -np.eye(1))


def test_fast_growth_is_confirmed_only_up_to_the_eigenvalue():
    # The 4-point scheme: each matrix has the eigenvalues 4 and −1.
    matrices = exact(-1, 4, -1)
    assert [matrices.grows_at_least((0,), rate) for rate in (3, 4, 5)] == [True, True, False]
    assert not exact(-1, 4 - F(1, 10**40), -1).grows_at_least((0,), 4)


def test_both_proofs_agree_with_numpy_on_random_products():
    rng, words = np.random.default_rng(0), [(0, 0), (0, 1), (1, 0, 0), (1, 0, 1), (1, 1)]
    for _ in range(40):
        mask, basis = rng.integers(-999, 1000, 4), np.eye(3) + rng.uniform(-0.3, 0.3, (3, 3))
        a, b, c, d = mask
        pair = np.array([[[a, 0, 0], [c, b, a], [0, d, c]], [[b, a, 0], [d, c, b], [0, 0, d]]])
        products = {word: np.linalg.multi_dot(pair[list(word)]) for word in words}
        radius = np.abs(np.linalg.eigvals(products[0, 1])).max() ** (1 / 2)
        norm = max(
            np.linalg.norm(basis @ product @ np.linalg.inv(basis), 2) ** (1 / len(word))
            for word, product in products.items()
        )
        matrices, gram = exact(*mask.tolist()), basis.T @ basis
        assert matrices.grows_at_least((0, 1), int(radius) - 1)
        assert not matrices.grows_at_least((0, 1), int(radius) + 2)
        assert not matrices.all_grow_slower(words, int(norm) - 1, gram)
        assert matrices.all_grow_slower(words, int(norm) + 2, gram)


def test_a_search_that_sees_growth_where_there_is_none_disproves_nothing(monkeypatch):
    honest = difference_scheme.search_short_products
    monkeypatch.setattr(
        difference_scheme, "search_short_products", lambda each: replace(honest(each), lower=1e3)
    )
    assert Smoothness(qs.scheme("through_points")).verdict(1) == "proved"


def test_a_search_that_overlooks_growth_proves_nothing(monkeypatch):
    honest = difference_scheme.search_short_products
    monkeypatch.setattr(
        difference_scheme, "search_short_products", lambda each: replace(honest(each), lower=0.1)
    )
    monkeypatch.setattr(
        difference_scheme, "grow_product_tree", lambda *_: ProductTree(0.1, 0.1, DIGITS, True)
    )
    assert Smoothness(qs.scheme("through_points")).verdict(2) == "undecided"
