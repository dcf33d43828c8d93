from fractions import Fraction as F

import numpy as np
import published
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline

import quatsubdiv as qs

VALUES = [3, -1, 4, 1, -5, 9, 2]
SHIFTS = {
    "relaxed_quaternary": lambda alpha, beta: 5 * alpha / 2 + beta / 4,
    "four_point_quaternary": lambda omega: F(-1, 2),
    "combined_quaternary": lambda alpha, beta: (beta - alpha) / 2,
}
BOTH_MODES = [(qs.limit_curve, 5), (qs.refine_curve, 2)]


def random_points(count, seed=0, dimension=3):
    return np.random.default_rng(seed).normal(size=(count, dimension))


def test_closed_steps_are_the_published_rows_in_order(any_scheme):
    expected, rows = VALUES, published.rows(any_scheme.family, **any_scheme.parameters)
    for levels in range(4):
        actual = qs.refine_curve(VALUES, any_scheme, levels, closed=True)
        assert_allclose(actual, np.array(expected, float), atol=1e-13)
        expected = published.closed_step(expected, rows)


@pytest.mark.parametrize("name", ["smooth", "smoothest", "close_fit", "through_points"])
def test_open_steps_of_symmetric_schemes_follow_the_papers_end_rule(name):
    scheme = qs.scheme(name)
    expected, rows = VALUES, published.rows(scheme.family, **scheme.parameters)
    for levels in (1, 2, 3):
        expected = published.open_step(expected, rows)
        assert_allclose(
            qs.refine_curve(VALUES, scheme, levels), np.array(expected, float), atol=1e-13
        )


def test_open_steps_of_the_dual_scheme_are_the_papers_points_between_the_two_ends():
    inner = published.open_step(VALUES, published.rows("four_point_quaternary", omega=F(3, 4)))[:-1]
    expected = np.array([VALUES[0], *inner, VALUES[-1]], float)
    assert_allclose(qs.refine_curve(VALUES, "four_point_quaternary", 1), expected, atol=1e-13)


@pytest.mark.parametrize("resolution", [1, 7, 12])
@pytest.mark.parametrize(
    ("scheme", "degree"),
    [
        (qs.scheme("b_spline"), 3),
        (qs.scheme("relaxed_quaternary", alpha=0, beta=0), 3),
        (qs.scheme("smoothest"), 5),
        (qs.scheme("four_point_quaternary", omega=0.75), 4),
        (qs.Scheme.from_mask([1 / 4, 3 / 4, 3 / 4, 1 / 4]), 2),
    ],
)
def test_limit_equals_scipys_b_splines(scheme, degree, resolution):
    points = random_points(9)
    knots = np.arange(-9, 18 + degree + 1) - (degree + 1) / 2
    spline = BSpline(knots, np.tile(points, (3, 1)), degree)
    expected = spline(np.arange(9 * resolution) / resolution)
    assert_allclose(qs.limit_curve(points, scheme, resolution, closed=True), expected, atol=1e-12)


def test_limit_is_where_the_published_steps_lead_once_the_shift_is_removed(any_scheme):
    rows = np.array(published.rows(any_scheme.family, **any_scheme.parameters), float)
    arity, polygon = len(rows), np.array(VALUES, float)
    while len(polygon) < 1_000_000:
        polygon = (np.stack([np.roll(polygon, 2 - j) for j in range(5)], axis=1) @ rows.T).ravel()
    density = len(polygon) // len(VALUES)
    tau = float(SHIFTS.get(any_scheme.family, lambda **_: 0)(**any_scheme.parameters))
    places = (np.arange(len(polygon)) - tau * (density - 1) / (arity - 1)) / density
    expected = np.interp(np.arange(49) / 7, places, polygon, period=len(VALUES))
    assert_allclose(qs.limit_curve(VALUES, any_scheme, 7, closed=True), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(("refine", "density"), BOTH_MODES)
@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_open_curves_end_on_their_end_points(any_scheme, refine, density, count):
    points = random_points(count)
    assert_array_equal(refine(points, any_scheme, density)[[0, -1]], points[[0, -1]])


@pytest.mark.parametrize("count", [3, 4, 9])
def test_open_ends_have_no_jump_or_kink(any_scheme, count):
    curve = qs.limit_curve(random_points(count), any_scheme, 2000)
    assert np.abs(np.diff(curve, 2, axis=0)).max() < 100 / 2000**2


@pytest.mark.parametrize("count", [2, 3, 8])
def test_even_points_on_a_line_stay_even(any_scheme, count):
    line = np.outer(np.arange(count), [1, -2, 0.5]) + 3
    expected = np.linspace(line[0], line[-1], 7 * (count - 1) + 1)
    assert_allclose(qs.limit_curve(line, any_scheme, 7), expected, atol=1e-12)


@pytest.mark.parametrize(("refine", "density"), [(qs.limit_curve, 50), (qs.refine_curve, 3)])
@pytest.mark.parametrize("alpha", [-0.3, -0.1, 0])
def test_a_short_end_span_does_not_fold_back(refine, density, alpha):
    scheme = qs.scheme("relaxed_quaternary", alpha=alpha, beta=0.5)
    assert np.diff(refine([0, 0.001, 5, 9.999, 10], scheme, density)).min() > 0


@pytest.mark.parametrize(("refine", "density"), BOTH_MODES)
@pytest.mark.parametrize("closed", [False, True])
def test_affine_invariance(any_scheme, refine, density, closed):
    for seed in range(5):
        points, matrix = random_points(3 + seed, seed), random_points(3, seed + 9, dimension=5)
        moved = refine(points @ matrix + 7, any_scheme, density, closed)
        assert_allclose(moved, refine(points, any_scheme, density, closed) @ matrix + 7, atol=1e-11)


@pytest.mark.parametrize(("refine", "density"), BOTH_MODES)
def test_reversing_the_points_is_reversing_the_scheme(any_scheme, refine, density):
    points = random_points(8)
    backwards = refine(points[::-1], any_scheme, density)[::-1]
    assert_allclose(refine(points, any_scheme.reversed(), density), backwards, atol=1e-11)
    is_symmetric = any_scheme.mask == any_scheme.mask[::-1]
    assert np.allclose(refine(points, any_scheme, density), backwards) == is_symmetric


@pytest.mark.parametrize("refine", [qs.limit_curve, qs.refine_curve])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(("count", "dimension"), [(20_000, 3), (103, 600)])
def test_a_long_curve_matches_its_own_stretches(any_scheme, refine, closed, count, dimension):
    points = random_points(count, dimension=dimension)
    whole, middle = refine(points, any_scheme, 1, closed), count // 2
    ends = refine(np.vstack([points[:10], points[-10:]]), any_scheme, 1, closed)
    stretch, per_span = (
        refine(points[middle - 8 : middle + 8], any_scheme, 1, closed),
        len(whole) // (count - 1),
    )
    near = np.arange(-3 * per_span, 3 * per_span)
    assert_allclose(whole[near], ends[near], atol=1e-12)
    assert_allclose(whole[middle * per_span + near], stretch[8 * per_span + near], atol=1e-12)


def test_a_repeated_first_point_is_not_a_second_point():
    angles = np.linspace(0, 2 * np.pi, 7)
    ring = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    assert_array_equal(qs.limit_curve(ring, closed=True), qs.limit_curve(ring[:-1], closed=True))


def test_repeated_points_count_as_points():
    assert_allclose(qs.limit_curve(np.ones((4, 2)), resolution=3, closed=True), np.ones((12, 2)))


def test_a_divergent_scheme_has_steps_but_no_limit():
    wild = qs.scheme("four_point_quaternary", omega=100)
    assert len(qs.refine_curve(VALUES, wild, 2, closed=True)) == 16 * len(VALUES)
    with pytest.raises(qs.SubdivisionError, match="diverges, so it has no limit"):
        qs.limit_curve(VALUES, wild)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qs.limit_curve([[0, 0], [1, np.nan]]), "Point 1 has the coordinate nan"),
        (lambda: qs.limit_curve([[np.inf, 0], [1, 1]]), "Point 0 has the coordinate inf"),
        (lambda: qs.limit_curve([[0, 0]]), "open curve needs at least 2 points"),
        (lambda: qs.limit_curve([]), "needs at least 2 points and this one has 0"),
        (lambda: qs.limit_curve([[0, 0], [1, 1]], closed=True), "closed curve needs at least 3"),
        (lambda: qs.limit_curve([[0, 0], [1]]), "not an array of real numbers"),
        (lambda: qs.limit_curve([1j, 2]), "not an array of real numbers"),
        (lambda: qs.limit_curve(np.zeros((3, 3, 3))), r"give shape \(n, d\)"),
        (lambda: qs.limit_curve(VALUES, 4), "not a scheme"),
        (lambda: qs.limit_curve(VALUES, resolution=0), "whole number from 1"),
        (lambda: qs.limit_curve(VALUES, resolution=2.5), "whole number from 1"),
        (lambda: qs.limit_curve(VALUES, closed=(True, False)), "give True or False"),
        (lambda: qs.refine_curve(VALUES, levels=-1), "whole number from 0"),
        (lambda: qs.refine_curve(VALUES * 2, levels=11), "above the limit of 50,000,000"),
        (lambda: qs.limit_curve(VALUES, max_points=72), "73 points, above the limit of 72"),
        (lambda: qs.limit_curve(VALUES, pins=[7]), "pins names point 7, but there are only 7"),
        (lambda: qs.limit_curve(VALUES, corners=[0.5]), "corners must be a list of indices"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        call()
