"""Masks as people bring them: rounded, symbolic, keyed, long, or with dependent shifts."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import published
import pytest
import sympy
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline

import quatsubdiv as qs
from quatsubdiv._analysis.analysis import smoothness_line

from_mask = qs.Scheme.from_mask
POINTS = np.random.default_rng(0).normal(size=(9, 2))


def daubechies(taps):
    """By spectral factorisation, in floats."""
    half = taps // 2
    cosines = 1 - 2 * np.roots([math.comb(half - 1 + k, k) for k in reversed(range(half))]) + 0j
    roots = cosines + np.sqrt(cosines**2 - 1)
    mask = np.poly([*np.where(abs(roots) < 1, roots, 1 / roots), *[-1] * half]).real
    return 2 * mask / mask.sum()


def four_point(w):
    return [-w, 0, 0.5 + w, 1, 0.5 + w, 0, -w]


def assert_exponent(scheme, exponent, continuity, within=1e-4):
    analysis = qs.analyze(scheme)
    assert (analysis.continuity, analysis.verdict(continuity + 1)) == (continuity, "disproved")
    lower, upper = analysis.holder
    assert lower - within <= exponent <= upper + within
    assert upper - lower <= 1e-3


def test_the_four_point_scheme_is_c1_for_any_float_tension():
    for w in np.random.default_rng(0).uniform(0.01, 0.18, 100):
        analysis = qs.analyze(from_mask(four_point(w)))
        assert (analysis.continuity, analysis.is_symmetric, analysis.is_interpolatory) == (1, 1, 1)


@pytest.mark.parametrize(
    "written",
    [
        lambda mask: mask,
        lambda mask: mask.astype(np.float32),
        lambda mask: mask.astype(np.float32).tolist(),
        *(lambda mask, places=places: mask.round(places) for places in (3, 4, 5, 7, 10, 13)),
        lambda mask: [f"{a:.5g}" for a in mask],
        lambda mask: [Decimal(f"{a:.6f}") for a in mask],
    ],
)
@pytest.mark.parametrize(
    ("taps", "exponent", "continuity"), [(4, 0.5500, 0), (6, 1.0878, 1), (8, 1.6179, 1)]
)
def test_daubechies_masks_however_they_are_written(written, taps, exponent, continuity):
    scheme = from_mask(written(daubechies(taps)))
    assert_exponent(scheme, exponent, continuity, within=2e-3)
    assert qs.analyze(scheme).generation_degree == taps // 2 - 1


def test_sympy_numbers():
    root = sympy.sqrt(3)
    assert_exponent(
        from_mask([(k + s * root) / 4 for k, s in [(1, 1), (3, 1), (3, -1), (1, -1)]]), 0.55, 0
    )
    assert float(qs.scheme("five_point", mu=root / 3).parameters["mu"]) == pytest.approx(3**-0.5)


@pytest.mark.parametrize(("arity", "degree"), [(2, 20), (2, 27), (3, 14)])
def test_b_splines_in_floats(arity, degree):
    mask = np.polynomial.polynomial.polypow(np.ones(arity) / arity, degree + 1) * arity
    assert_exponent(from_mask(mask, arity), degree, degree - 1)


def test_a_rounded_mask_refines_like_the_one_it_stands_for():
    scheme = from_mask([0.037, 0.148, 0.37, 0.593, 0.704, 0.593, 0.37, 0.148, 0.037], arity=3)
    spline = BSpline(np.arange(-3.0, 13), POINTS[np.arange(-1, 11) % 9], 3)
    assert_allclose(qs.limit_curve(POINTS, scheme, 5, True), spline(np.arange(45) / 5), atol=1e-12)
    ends = qs.limit_curve(POINTS, from_mask(daubechies(6)))[[0, -1]]
    assert_allclose(ends, POINTS[[0, -1]], atol=1e-9)


def test_the_report_says_what_was_restored():
    scheme = from_mask(daubechies(6).round(4))
    assert np.abs(np.array(scheme.mask, float) - daubechies(6).round(4)).max() <= 5e-5
    for same in (scheme, scheme.reversed(), pickle.loads(pickle.dumps(scheme))):
        assert "restored 3 sum rules" in str(qs.analyze(same))
    assert "restored" not in str(qs.analyze(from_mask(scheme.mask)))


@pytest.mark.parametrize("w", ["0.06", "0.062", "0.063", "0.0626", "0.1", "0.03125"])
def test_a_chosen_tension_is_not_taken_for_a_rounded_sixteenth(w):
    scheme = from_mask(four_point(float(w)))
    assert scheme == qs.scheme("combined_binary", alpha=0, beta=-F(w))
    assert qs.analyze(scheme).verdict(2) == "disproved"


def test_fractions_never_move():
    mask = [F(1, 2), 1, F(1, 2) + F(1, 10**15)]
    assert from_mask(mask).mask == tuple(mask)
    assert qs.analyze(from_mask(mask)).verdict(0) == "disproved"


def test_a_miss_that_the_digits_do_not_explain_is_undecided():
    # Eight right digits, written as sixteen.
    scheme = from_mask((daubechies(6) / math.sqrt(2)).round(8) * math.sqrt(2))
    analysis = qs.analyze(scheme)
    assert [analysis.verdict(k) for k in (0, 1)] == ["undecided"] * 2
    assert analysis.holder[0] <= 1.0878 <= analysis.holder[1]
    with pytest.raises(qs.SubdivisionError, match=r"may diverge.*only the digits that are right"):
        qs.limit_curve(POINTS, scheme)
    assert qs.analyze(from_mask(scheme.mask)).verdict(0) == "disproved"
    assert smoothness_line(scheme) != smoothness_line(from_mask(scheme.mask))


def test_a_later_rule_that_is_narrowly_missed_is_undecided():
    alpha = 1 / 8 + 1e-9 * math.pi
    analysis = qs.analyze(from_mask([alpha, 0.5, 1 - 2 * alpha, 0.5, alpha]))
    assert [analysis.verdict(k) for k in (1, 2)] == ["proved", "undecided"]
    assert "sum rule 3 may hold" in str(analysis)


@pytest.mark.parametrize(
    ("mask", "cause"),
    [
        (
            np.array([1, 4, 6, 4, 1]) / 16,
            "sums to 1, but must sum to the arity, 2; multiply it by 2",
        ),
        (daubechies(4) / math.sqrt(2), "must sum to the arity, 2; multiply it by 1.41421"),
        ([0.5, 1, 0.6], "sums to 2.1, but must sum to the arity"),
        ([0.3, 0.9, 0.6, 0.2], "2 apart in the mask, sum to (0.9|1.1); they must sum to 1"),
    ],
)
def test_weights_that_do_not_sum_to_one_are_named(mask, cause):
    assert qs.analyze(from_mask(mask)).verdict(0) == "disproved"
    with pytest.raises(qs.SubdivisionError, match=cause) as refusal:
        qs.limit_curve(POINTS, from_mask(mask))
    assert str(refusal.value).partition(": ")[2][:-1] in str(qs.analyze(from_mask(mask)))


def test_a_dict_gives_coefficients_by_index(any_scheme):
    by_index = {k: a for k, a in reversed(qs.analyze(any_scheme).symbol.items()) if a}
    assert from_mask(by_index, any_scheme.arity) == any_scheme


def test_a_dict_that_starts_at_zero_has_the_same_limit():
    scheme = from_mask(dict(enumerate([1 / 8, 1 / 2, 3 / 4, 1 / 2, 1 / 8])))
    assert scheme.offset == 0
    assert_allclose(qs.limit_curve(POINTS, scheme), qs.limit_curve(POINTS, "b_spline"), atol=1e-12)


@pytest.mark.parametrize(
    ("mask", "message"),
    [
        ({"a": 1, "b": 1}, "the key 'a'"),
        ({0.5: 1}, "the key 0.5"),
        ({0: 1, 10**12: 1}, "the key 1000000000000"),
        ({-60: 1, 60: 1}, "too long"),
        ({}, "empty"),
        ({0.5, 1}, "not a list"),
        ([sympy.Symbol("w"), 1], "coefficient 0 is w"),
        ([1, sympy.sqrt(-3)], "coefficient 1 is sqrt"),
        ([1, sympy.oo], "coefficient 1 is oo"),
    ],
    ids=str,
)
def test_bad_masks_name_the_cause(mask, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        from_mask(mask)


@pytest.mark.parametrize("number", [F, float])
@pytest.mark.parametrize(("points", "exponent"), [(18, 6.3233), (20, 6.8054)])
def test_long_dubuc_deslauriers_masks(number, points, exponent):
    scheme = from_mask([number(a) for a in published.dubuc_deslauriers(points)])
    assert_exponent(scheme, exponent, 6)
    assert_allclose(qs.limit_curve(POINTS, scheme, 3, closed=True)[::3], POINTS, atol=1e-9)


def test_a_sum_of_shifted_cubic_b_splines_is_c2():
    scheme = qs.scheme("combined_binary", alpha=1 / 4, beta=1 / 6)
    places, values = qs.analyze(scheme).basis_function(8).T
    cubic = BSpline(np.arange(-5, 6), [0, 0, 1 / 4, 1 / 2, 1 / 4, 0, 0], 3)
    inner = np.abs(places) <= 2
    assert_allclose(values[inner], cubic(places[inner]), atol=1e-12)
    assert_exponent(scheme, 3, 2)
    assert qs.analyze(scheme).generation_degree == 3
    assert smoothness_line(scheme) == "C², exponent 3.00"
    assert "Reduced mask           (0.125, 0.5, 0.75, 0.5, 0.125)" in str(qs.analyze(scheme))


@pytest.mark.parametrize(
    ("arity", "degree", "weights"),
    [
        (2, 3, "(1 + z)**3"),
        (2, 4, "(1 + z)*(1 + z**2)"),
        (2, 3, "(1 + z)**2*(1 + z + z**2)"),
        (3, 3, "(1 + z + z**2)**2"),
        (4, 3, "(1 + z)**2"),
        # Roots that z → zⁿ permutes.
        (2, 4, "1 + z + z**2"),
        (3, 3, "1 + z"),
    ],
)
def test_sums_of_shifted_b_splines_are_as_smooth_as_one(arity, degree, weights):
    z, c = sympy.Symbol("z"), sympy.S(weights)
    spline = arity * ((1 - z**arity) / (arity * (1 - z))) ** (degree + 1)
    mask = sympy.Poly(sympy.cancel(spline * c.subs(z, z**arity) / c), z).all_coeffs()
    assert_exponent(from_mask(mask, arity), degree, degree - 1)


def test_a_continuous_basis_function_does_not_make_the_steps_converge():
    # The hat function, three times as wide. Two in three of the new points stay 0 for ever.
    analysis = qs.analyze(from_mask([0.5, 0, 0, 1, 0, 0, 0.5]))
    assert (analysis.verdict(0), analysis.verdict(1), analysis.holder) == (
        "disproved",
        "disproved",
        (0, 0),
    )


def test_a_rounded_mask_that_may_have_dependent_shifts_is_not_disproved():
    w = math.pi / 30
    spread = np.convolve([w, 0.5, 1 - 2 * w, 0.5, w], [1 / 6, 0, 1 / 3, 0, 1 / 3, 0, 1 / 6])
    exact = [F(w), F(1, 2), 1 - 2 * F(w), F(1, 2), F(w)]
    exact = np.convolve(exact, [F(k, 6) for k in (1, 0, 2, 0, 2, 0, 1)])
    assert qs.analyze(from_mask(exact)).verdict(2) == "proved"
    assert qs.analyze(from_mask(spread)).verdict(2) == "undecided"
