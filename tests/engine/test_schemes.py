from dataclasses import FrozenInstanceError
from fractions import Fraction as F

import numpy as np
import published
import pytest

import quatsubdiv as qs
from quatsubdiv._schemes.families import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_masks_are_exactly_the_published_rows(family):
    rng = np.random.default_rng(1)
    for arity in (2, 3, 4, 5):
        values = {
            p.name: F(arity) if p.is_whole else F(int(rng.integers(-40, 40)), 97)
            for p in FAMILIES[family].parameters
        }
        scheme, rows = qs.scheme(family, **values), published.rows(family, **values)
        expected = {
            p - len(rows) * (j - 2): weight
            for p, row in enumerate(rows)
            for j, weight in enumerate(row)
            if weight
        }
        assert {scheme.offset + k: a for k, a in enumerate(scheme.mask) if a} == expected


@pytest.mark.parametrize("beta", [F(1, 26), "1/26", 1 / 26, np.float32(1 / 26), " 1 / 26 "])
def test_every_spelling_of_a_number_gives_the_exact_mask(beta):
    quintic = qs.Scheme.from_mask([F(k, 32) for k in (1, 6, 15, 20, 15, 6, 1)])
    assert qs.scheme("combined_binary", alpha=0.1875, beta=beta) == quintic


def test_a_float_that_is_no_simple_fraction_keeps_its_digits():
    assert qs.scheme("five_point", mu=0.123456789012).parameters["mu"] == F("0.123456789012")


def test_default_is_the_smooth_preset():
    assert qs.scheme() == qs.scheme("relaxed_quaternary", alpha="-2/15", beta="4/3")
    assert qs.scheme("Close Fit") == qs.scheme("close_fit")


def test_schemes_are_immutable():
    scheme = qs.scheme()
    with pytest.raises(FrozenInstanceError):
        scheme.arity = 3
    with pytest.raises(TypeError):
        scheme.parameters["alpha"] = 0


def test_an_even_mask_is_centred_like_chaikins():
    chaikin = qs.Scheme.from_mask([1 / 4, 3 / 4, 3 / 4, 1 / 4])
    assert qs.refine_curve([0, 4, 12], chaikin, 1, closed=True).tolist() == [1, 3, 6, 10, 9, 3]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qs.scheme("loop"), "no scheme 'loop'.*smooth.*five_point"),
        (lambda: qs.scheme("five_point", omega=1), "no parameter 'omega'; use arity or mu"),
        (lambda: qs.scheme("combined_binary_alpha", alpha=1), "singular at alpha = 1"),
        (lambda: qs.scheme("combined_binary_beta", beta=-0.5), "singular at beta = -0.5"),
        (lambda: qs.scheme("five_point", mu=float("nan")), "mu is nan; give a finite number"),
        (lambda: qs.scheme("five_point", mu="1/0"), "give a finite number"),
        (lambda: qs.scheme("five_point", mu="1e999999999"), "give a finite number"),
        (lambda: qs.scheme("five_point", mu=1e300), "too large"),
        (lambda: qs.scheme("five_point", arity=2.5), "whole number from 2"),
        (lambda: qs.scheme("five_point", arity=10**8), "whole number from 2 to 256"),
        (lambda: qs.Scheme.from_mask([]), "empty or all zero"),
        (lambda: qs.Scheme.from_mask(range(10**12)), "too long"),
        (lambda: qs.Scheme.from_mask(3), "not a list"),
    ],
)
def test_bad_schemes_name_the_cause(make, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        make()
