"""Uneven spacing, sharpness and fit."""

from fractions import Fraction as F

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline

import quatsubdiv as qs

UNEVEN = ["centripetal", "chordal"]
BOTH_MODES = [(qs.limit_curve, 6), (qs.refine_curve, 2)]
TIGHT_BEND = [(0, 0), (4, 0), (4.1, 0.02), (4.2, 0.1), (4.2, 3), (8, 3)]
POINTS = np.random.default_rng(0).normal(size=(8, 3))


def doubles_back(curve, points, resolution):
    """Whether some step runs against the edge that it belongs to."""
    edges = np.repeat(np.diff(points, axis=0), resolution, axis=0)
    return ((np.diff(curve, axis=0) * edges).sum(axis=1) < 0).any()


def test_the_tight_bend_ties_no_knot():
    def is_knotted(spacing):
        curve = qs.limit_curve(TIGHT_BEND, resolution=50, pass_through=True, spacing=spacing)
        assert_allclose(curve[::50], TIGHT_BEND, atol=1e-9)
        return doubles_back(curve, TIGHT_BEND, 50)

    assert [is_knotted(each) for each in ("uniform", *UNEVEN)] == [True, False, False]


@pytest.mark.parametrize("preset", ["smooth", "smoothest", "close_fit", "through_points"])
def test_no_unevenly_sampled_arc_doubles_back(preset):
    random, failures = np.random.default_rng(1), dict.fromkeys(("uniform", *UNEVEN), 0)
    for _ in range(40):
        steps = 30 ** random.random(random.integers(4, 12))
        angles = np.append(0, steps.cumsum()) / steps.sum() * random.uniform(1, 4)
        arc = np.column_stack([np.cos(angles), np.sin(angles)])
        for spacing in failures:
            x, y = qs.limit_curve(arc, preset, 24, pass_through=True, spacing=spacing).T
            failures[spacing] += np.diff(np.unwrap(np.arctan2(y, x))).min() < 0
    assert failures["uniform"] > 10
    assert (failures["centripetal"], failures["chordal"]) == (0, 0)


@pytest.mark.parametrize(("refine", "density"), BOTH_MODES)
@pytest.mark.parametrize(("count", "closed"), [(2, False), (3, False), (3, True), (8, False)])
def test_the_least_sharpness_gives_the_scheme_itself(any_scheme, refine, density, count, closed):
    """This holds the sum of roundings against the table of weights, open ends included."""
    points = POINTS[:count]
    actual = refine(points, any_scheme, density, closed, sharpness=1e-13)
    assert_allclose(actual, refine(points, any_scheme, density, closed), atol=1e-9)


@pytest.mark.parametrize("spacing", UNEVEN)
def test_equal_edges_give_the_uniform_result(any_scheme, spacing):
    walk = 3 * np.cumsum(POINTS / np.linalg.norm(POINTS, axis=1, keepdims=True), axis=0)
    expected = qs.limit_curve(walk, any_scheme)
    assert_allclose(qs.limit_curve(walk, any_scheme, spacing=spacing), expected, atol=1e-12)


def test_a_closed_curve_is_the_formula_with_scipys_b_spline():
    """Edges of 3, 4 and 5 in turn. The cubic B-spline rounds a kink by (1 − |x|)³/6."""
    points = np.array([(0, 0), (3, 0), (3, 4)])
    sharpness, knots = np.array([0, 0.5, 0.25]), np.array([0, 3, 7, 12])
    slopes = (np.roll(points, -1, axis=0) - points) / np.diff(knots)[:, None]
    widths = np.array([F(15, 4), F(24, 7), F(40, 9)], float) * (1 - sharpness)
    t = np.interp(np.arange(30) / 10, range(4), knots)
    expected = np.column_stack([np.interp(t, knots[:3], axis, period=12) for axis in points.T])
    hat = BSpline.basis_element([-1, 0, 1], extrapolate=False).antiderivative(2)
    for knot, width, kink in zip(knots, widths, slopes - np.roll(slopes, 1, axis=0), strict=False):
        x = np.clip(((t - knot + 6) % 12 - 6) / width, -1, 1)
        expected += np.outer(width * (hat(x) - np.maximum(x, 0)), kink)
    actual = qs.limit_curve(points, "b_spline", 10, True, spacing="chordal", sharpness=sharpness)
    assert_allclose(actual, expected, atol=1e-12)


@pytest.mark.parametrize("spacing", UNEVEN)
@pytest.mark.parametrize("closed", [False, True])
def test_pins_corners_and_ends_are_hit(any_scheme, spacing, closed):
    options = {"spacing": spacing, "sharpness": np.linspace(0, 0.9, 8), "corners": [5]}
    curve = qs.limit_curve(POINTS, any_scheme, 4, closed, pins=[2, 3], fit=0.3, **options)
    hit = [2, 3, 5] + [0, 7] * (not closed)
    assert_allclose(curve[::4][hit], POINTS[hit], atol=1e-9)


@pytest.mark.parametrize("spacing", UNEVEN)
def test_an_interpolating_scheme_still_interpolates(spacing):
    curve = qs.limit_curve(TIGHT_BEND, "through_points", 5, spacing=spacing, sharpness=0.3)
    assert_allclose(curve[::5], TIGHT_BEND, atol=1e-9)


@pytest.mark.parametrize("spacing", UNEVEN)
def test_turning_scaling_and_reversing_commute(any_scheme, spacing):
    turn = 1e-3 * np.linalg.qr(POINTS[:3])[0]
    curve = qs.limit_curve(POINTS, any_scheme, spacing=spacing)
    other = qs.limit_curve(POINTS[::-1] @ turn, any_scheme.reversed(), spacing=spacing)
    assert_allclose(other[::-1], curve @ turn, atol=1e-11)


@pytest.mark.parametrize("spacing", UNEVEN)
@pytest.mark.parametrize("pass_through", [False, True])
def test_repeated_points_make_a_corner(any_scheme, spacing, pass_through):
    points = [(0, 0), (0, 0), (1, 0), (1, 0), (1, 0), (1, 2)]
    curve = qs.limit_curve(points, any_scheme, 2, spacing=spacing, pass_through=pass_through)
    assert_allclose(curve[::2], points, atol=1e-9)
    assert_allclose(curve[[5, 9]], [(1, 0), (1, 1)], atol=1e-9)
    assert_allclose(qs.limit_curve(np.ones((4, 2)), any_scheme, 1, spacing=spacing), 1)


def test_sharpness_one_is_a_corner(any_scheme):
    actual = qs.limit_curve(POINTS, any_scheme, closed=True, sharpness=np.arange(8) == 3)
    assert_array_equal(actual, qs.limit_curve(POINTS, any_scheme, closed=True, corners=[3]))


def test_a_partly_sharp_uneven_curve_has_three_continuous_derivatives():
    """A jump in the third derivative would not shrink as the samples grow denser."""

    def largest_jump(scheme, resolution):
        # Chordal spacing along x makes the knots whole numbers, so samples can be even in t.
        points = np.column_stack([[0, 1, 3, 4, 6], 1e-8 * np.array([0, 1, -1, 2, 0])])
        options = {"spacing": "chordal", "sharpness": [0, 0.5, 0, 0.6, 0]}
        x, y = qs.limit_curve(points, scheme, resolution, **options).T
        even = y[np.abs(x * resolution / 2 - np.rint(x * resolution / 2)) < 1e-6]
        return np.abs(np.diff(even, 4)).max() * resolution**3

    assert largest_jump("smooth", 800) < 0.5 * largest_jump("smooth", 200)
    assert largest_jump("b_spline", 800) > 0.8 * largest_jump("b_spline", 200)


@pytest.mark.parametrize(("refine", "density"), BOTH_MODES)
def test_fit_lies_between_the_scheme_and_pass_through(refine, density):
    net = np.random.default_rng(2).normal(size=(5, 4, 3))
    on_grid = qs.limit_grid if refine is qs.limit_curve else qs.refine_grid
    for function, points in ((refine, POINTS), (on_grid, net)):
        loose, tight = (function(points, "smooth", density, pass_through=on) for on in (0, 1))
        assert_allclose(function(points, "smooth", density, fit=0.25), (3 * loose + tight) / 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spacing": "even"}, "spacing is 'even'; give one of 'uniform', 'centripetal'"),
        ({"sharpness": [0, 1]}, "one for each of the 8 points"),
        ({"sharpness": "1"}, "one for each of the 8 points"),
        ({"sharpness": [0] * 7 + [1.5]}, "Point 7 has the sharpness 1.5"),
        ({"sharpness": np.nan}, "Point 0 has the sharpness nan"),
        ({"fit": 2}, "fit is 2; give a number from 0 to 1"),
        ({"fit": None}, "fit is None"),
        (
            {"scheme": qs.Scheme.from_mask([1 / 4, 1 / 2, 3 / 4, 1 / 2]), "spacing": "chordal"},
            "does not keep straight lines straight",
        ),
    ],
)
def test_bad_options_name_the_cause(options, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        qs.limit_curve(POINTS, **options)


@pytest.mark.parametrize(
    "call",
    [
        lambda: qs.limit_curve(np.zeros((4, 10_000)), resolution=10**6),
        lambda: qs.limit_grid(np.zeros((2, 2, 10_000)), resolution=2000),
        lambda: qs.refine_interproximate(np.zeros((4, 10_000)), np.zeros((4, 2)), levels=20),
    ],
)
def test_the_size_limit_counts_the_dimension(call):
    with pytest.raises(qs.SubdivisionError, match="points of 10,000 coordinates"):
        call()


@pytest.mark.parametrize("scheme", ["smooth", "smoothest", "close_fit"])
def test_a_dense_curve_holds_the_samples_of_a_coarse_one(scheme):
    """Its weights come from products of several digits' matrices."""
    dense = qs.limit_curve(POINTS[:4], scheme, 7 * 2**13)
    assert_allclose(dense[:: 2**13], qs.limit_curve(POINTS[:4], scheme, 7), atol=1e-12)
