"""Pins, corners and passing through the points."""

from fractions import Fraction as F

import numpy as np
import published
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import make_interp_spline
from shapes import bumpy_net

import quatsubdiv as qs

POINTS = np.random.default_rng(2).normal(size=(14, 3))
HEXAGON = [(5, 0), (10, 0), (20, 10), (10, 20), (5, 20), (-5, 10)]
SOFT, PINNED = (F(1, 12), F(-1, 44)), (0, F(-3, 50))


@pytest.mark.parametrize(
    ("name", "degree", "closed", "ends"),
    [
        ("b_spline", 3, False, "natural"),
        ("b_spline", 3, True, "periodic"),
        ("smoothest", 5, True, "periodic"),
    ],
)
def test_passing_through_equals_scipys_interpolating_spline(name, degree, closed, ends):
    data = np.vstack([POINTS, POINTS[:1]]) if closed else POINTS
    spline = make_interp_spline(np.arange(len(data)), data, degree, bc_type=ends)
    curve = qs.limit_curve(POINTS, name, 5, closed, pass_through=True)
    assert_allclose(curve, spline(np.arange(len(curve)) / 5), atol=1e-10)


@pytest.mark.parametrize("closed", [False, True])
def test_every_scheme_passes_through(any_scheme, closed):
    curve = qs.limit_curve(POINTS, any_scheme, 4, closed, pass_through=True, corners=[5])
    assert_allclose(curve[::4], POINTS, atol=1e-10)
    net = bumpy_net(9, 7, (closed, False))
    surface = qs.limit_grid(net, any_scheme, 3, (closed, False), pass_through=True)
    assert_allclose(surface[::3, ::3], net, atol=1e-10)


def test_a_singular_system_is_reported():
    # The limit stencil (1, 2, 1)/4 wipes out a zigzag.
    scheme = qs.scheme("combined_binary", alpha=0.25, beta=0)
    with pytest.raises(qs.SubdivisionError, match="singular"):
        qs.limit_curve(POINTS, scheme, closed=True, pass_through=True)


def test_a_pin_is_hit_smoothly_and_changes_nothing_far_away(any_scheme):
    free = qs.limit_curve(POINTS, any_scheme, 500, closed=True)
    pinned = qs.limit_curve(POINTS, any_scheme, 500, closed=True, pins=[4, 5])
    assert_allclose(pinned[[2000, 2500]], POINTS[4:6], atol=1e-10)
    assert_allclose(pinned[4500:], free[4500:], atol=1e-12)
    assert np.abs(np.diff(pinned, 2, axis=0)).max() < 100 / 500**2


def test_pins_on_a_grid_and_in_steps():
    net = bumpy_net(6, 6)
    assert_allclose(qs.limit_grid(net, resolution=4, pins=[(2, 3)])[8, 12], net[2, 3], atol=1e-10)
    assert_allclose(qs.refine_grid(net, levels=1, pins=[(2, 3)])[8, 12], net[2, 3], atol=1e-10)


@pytest.mark.parametrize(("refine", "density"), [(qs.limit_curve, 4), (qs.refine_curve, 1)])
def test_a_corner_joins_two_open_curves(any_scheme, refine, density):
    pieces = [refine(POINTS[a:b], any_scheme, density) for a, b in ((0, 4), (3, 5), (4, 14))]
    expected = np.vstack([pieces[0], pieces[1][1:], pieces[2][1:]])
    assert_allclose(refine(POINTS, any_scheme, density, corners=[3, 4]), expected, atol=1e-12)


def test_one_corner_on_a_loop(any_scheme):
    opened = qs.limit_curve(POINTS[np.arange(5, 20) % 14], any_scheme, 4)
    actual = qs.limit_curve(POINTS, any_scheme, 4, closed=True, corners=[5])
    assert_allclose(actual, np.roll(opened[:-1], 20, axis=0), atol=1e-12)


def test_a_sharp_loop_joins_two_grids(any_scheme):
    net = bumpy_net(7, 5)
    halves = qs.limit_grid(net[:4], any_scheme, 3), qs.limit_grid(net[3:], any_scheme, 3)[1:]
    assert_allclose(
        qs.limit_grid(net, any_scheme, 3, sharp=([3], [])), np.vstack(halves), atol=1e-12
    )


@pytest.mark.parametrize(
    "settings",
    [
        pytest.param([SOFT, SOFT, SOFT, PINNED, PINNED, SOFT], id="example 27"),
        pytest.param([PINNED, PINNED, (F(1, 8), 0)] * 2, id="example 28"),
    ],
)
def test_interproximate_examples_of_mustafa_2020(settings):
    actual = qs.refine_interproximate(HEXAGON, settings, levels=3, closed=True)
    is_hit = (actual[::8] == HEXAGON).all(axis=1)
    assert is_hit.tolist() == [alpha == 0 for alpha, _ in settings]
    points = np.array(HEXAGON, dtype=object)
    for _ in range(3):
        means = (np.array(settings) + np.roll(np.array(settings), -1, axis=0)) * F(1, 2)
        settings = [each for pair in zip(settings, means, strict=True) for each in pair]
        points = [
            np.dot(published.binary_rows(*own)[m % 2], np.roll(points, 1 - m // 2, axis=0)[:4])
            for m, own in enumerate(settings)
        ]
    assert_allclose(actual, np.array(points, float), atol=1e-12)


@pytest.mark.parametrize("closed", [False, True])
def test_equal_parameters_everywhere_are_the_plain_scheme(closed):
    plain = qs.refine_curve(
        HEXAGON, qs.scheme("combined_binary", alpha=SOFT[0], beta=SOFT[1]), 3, closed
    )
    assert_allclose(qs.refine_interproximate(HEXAGON, [SOFT] * 6, 3, closed), plain, atol=1e-12)


def test_interproximate_needs_a_pair_for_each_point():
    with pytest.raises(qs.SubdivisionError, match="give 6 finite"):
        qs.refine_interproximate(HEXAGON, [SOFT] * 5)
