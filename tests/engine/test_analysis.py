"""Reference values, recomputed from the papers' masks; docs/schemes.md lists the corrections."""

import itertools
import math
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import published
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline, RegularGridInterpolator
from shapes import PRESETS, bumpy_net

import quatsubdiv as qs
from quatsubdiv._analysis.analysis import smoothness_line


def relaxed(alpha, beta):
    return qs.scheme("relaxed_quaternary", alpha=alpha, beta=beta)


def four_point(omega):
    return qs.scheme("four_point_quaternary", omega=omega)


def combined(t):
    return qs.scheme("combined_quaternary", alpha=t, beta=0)


def binary(alpha, beta):
    return qs.scheme("combined_binary", alpha=alpha, beta=beta)


def five_point(arity, mu):
    return qs.scheme("five_point", arity=arity, mu=mu)


@pytest.mark.parametrize(
    ("scheme", "exponent", "continuity"),
    [
        (relaxed("-2/15", "4/3"), 3.79248, 3),
        (relaxed(0, 0), 3, 2),
        (relaxed(1, -10), 1.70752, 1),
        (four_point("3/4"), 4, 3),
        (four_point(np.float32(0.75)), 4, 3),
        (binary(0, "-1/16"), 2, 1),
        (binary("3/16", "1/26"), 5, 4),
        (binary(np.float32(3 / 16), np.float32(1 / 26)), 5, 4),
        (five_point(3, 0), 1.81734, 1),
        (five_point(3, 0.683), 3.0531, 3),
        (combined("1/2"), 2.2703, 2),
        (combined("8/5"), 1.9312, 1),
        (qs.Scheme.from_mask([1 / 8, 1 / 2, 3 / 4, 1 / 2, 1 / 8]), 3, 2),
        (
            qs.Scheme.from_mask([F(k, 256) for k in (3, 0, -25, 0, 150, 256, 150, 0, -25, 0, 3)]),
            2.8301,
            2,
        ),
    ],
    ids=str,
)
def test_holder_exponents(scheme, exponent, continuity):
    analysis = qs.analyze(scheme)
    lower, upper = analysis.holder
    assert lower - 1e-4 <= exponent <= upper + 1e-4
    assert upper - lower <= 1e-3
    assert analysis.continuity == continuity
    assert [analysis.verdict(continuity + k) for k in (0, 1)] == ["proved", "disproved"]


def test_bashirs_exponent_of_2_888_is_too_high():
    lower, upper = qs.analyze(five_point(4, 0.633)).holder
    assert 2.826 <= lower <= upper <= 2.838
    assert upper - lower <= 1e-3


@pytest.mark.parametrize("name", PRESETS)
def test_presets_have_tight_bounds(name):
    lower, upper = qs.analyze(name).holder
    assert 0 <= upper - lower <= 1e-3


def test_the_quintic_is_at_one_twenty_sixth_and_not_one_sixteenth():
    assert qs.analyze(binary("3/16", "1/16")).verdict(4) == "disproved"


def test_a_setting_too_near_a_border_is_undecided_and_its_bounds_straddle_it():
    smooth, rough = F(-19, 100), F(-20, 100)
    for _ in range(40):
        middle = (smooth + rough) / 2
        analysis = qs.analyze(binary(0, middle))
        if analysis.verdict(1) == "undecided":
            break
        smooth, rough = (middle, rough) if analysis.verdict(1) == "proved" else (smooth, middle)
    # The known end of the 4-point scheme's C¹ range.
    assert float(middle) == pytest.approx(-0.19273, abs=1e-4)
    assert (analysis.verdict(1), analysis.continuity) == ("undecided", 0)
    assert analysis.holder[0] <= 1 <= analysis.holder[1]
    assert "C¹ undecided" in str(analysis)


@pytest.mark.parametrize(
    "scheme",
    [four_point(100), binary(0, -0.5), qs.Scheme.from_mask([1, 1]), qs.Scheme.from_mask([1, 2, 1])],
    ids=str,
)
def test_divergence(scheme):
    analysis = qs.analyze(scheme)
    assert (analysis.continuity, analysis.verdict(0)) == (-1, "disproved")
    assert analysis.limit_stencil is None
    assert "diverges" in str(analysis)
    assert smoothness_line(scheme).startswith("Diverges")


@pytest.mark.parametrize(
    ("scheme", "taps"),
    [
        (relaxed("1/7", "1/3"), [F(-10, 7), F(10, 7) - F(1, 3) + 4, F(1, 3)]),
        (four_point("1/3"), [F(8, 3), F(-2, 3), F(-2, 3), F(8, 3)]),
        (combined("1/3"), [F(14, 3) - 10, 24 - F(26, 3), F(8, 3) - 10, F(4, 3)]),
    ],
    ids=str,
)
def test_factorisation(scheme, taps):
    analysis = qs.analyze(scheme)
    order, remainder = analysis.factorisation
    assert order == 4
    assert list(remainder) in (taps, taps[::-1])
    assert analysis.holder[0] == pytest.approx(4 - math.log(max(map(abs, taps)), 4))


@pytest.mark.parametrize(
    ("scheme", "support", "generated", "reproduced", "shift"),
    [
        (relaxed("1/7", "1/3"), F(14, 3), 3, 1, F(5, 14) + F(1, 12)),
        (relaxed(1, -10), F(14, 3), 3, 3, 0),
        (four_point("1/3"), 5, 3, 1, F(-1, 2)),
        (four_point("3/4"), 5, 4, 1, F(-1, 2)),
        (combined("1/3"), 5, 3, 1, F(-1, 6)),
        (combined(0), F(14, 3), 3, 3, 0),
        (binary("1/7", "1/9"), 6, 1, 1, 0),
        *[(five_point(n, "1/3"), F(4 * n, n - 1), 3, 3, 0) for n in (2, 3, 4, 5, 9)],
    ],
    ids=str,
)
def test_support_degrees_and_shift(scheme, support, generated, reproduced, shift):
    analysis = qs.analyze(scheme)
    assert (analysis.support, analysis.shift) == (support, shift)
    assert (analysis.generation_degree, analysis.reproduction_degree) == (generated, reproduced)
    assert analysis.approximation_order == reproduced + 1


@pytest.mark.parametrize("scheme", [combined(0), combined("1/2"), four_point("3/4")], ids=str)
def test_approximation_order_is_the_measured_one(scheme):
    def error(count):
        curve = qs.limit_curve(np.sin(2 * np.pi * np.arange(count) / count), scheme, 4, closed=True)
        return np.abs(curve - np.sin(2 * np.pi * np.arange(4 * count) / (4 * count))).max()

    order = qs.analyze(scheme).approximation_order
    assert math.log2(error(64) / error(128)) == pytest.approx(order, abs=0.05)


def test_symmetry_and_interpolation():
    symmetric = [relaxed("1/5", -2), combined(0), combined(1), four_point(2), five_point(3, 1)]
    assert all(qs.analyze(scheme).is_symmetric for scheme in symmetric)
    assert not any(qs.analyze(s).is_symmetric for s in (relaxed("1/5", 1), combined("1/2")))
    through = [combined(0), binary(0, "1/9"), five_point(4, 0)]
    assert all(qs.analyze(scheme).is_interpolatory for scheme in through)
    assert not any(qs.analyze(s).is_interpolatory for s in (combined("1/9"), five_point(4, 1)))


def test_difference_masks_refine_differences():
    values, scheme = [F(k) for k in (3, -1, 4, 1, -5, 9, 2)], binary("1/7", "1/9")
    rows = published.rows(scheme.family, **scheme.parameters)
    refined = np.array(published.closed_step(values, rows))
    differences = qs.Scheme.from_mask(qs.analyze(scheme).difference_mask(2))
    bends = np.roll(values, 1) - 2 * np.array(values) + np.roll(values, -1)
    expected = 4 * (np.roll(refined, 1) - 2 * refined + np.roll(refined, -1))
    assert_allclose(
        qs.refine_curve(bends, differences, 1, True), expected.astype(float), atol=1e-12
    )


def test_contraction_is_exactly_one_on_the_border_of_a_range():
    assert qs.analyze(four_point("17/4")).contraction(1) == 1
    assert qs.analyze(binary(0, "3/8")).contraction(0, steps=2) == 1
    assert qs.analyze(binary(0, "-1/16")).contraction(1, steps=2) == F(3, 4)


def test_matrix_eigenvalues_and_stencil():
    analysis = qs.analyze(four_point("1/3"))
    rows = published.rows("four_point_quaternary", omega=F(1, 3))
    assert analysis.subdivision_matrix == tuple(tuple(row[1:]) for row in rows)
    assert_allclose(analysis.eigenvalues, [1, 1 / 4, 1 / 16, 1 / 64])
    assert analysis.limit_stencil == (F(25, 360), F(155, 360), F(155, 360), F(25, 360))
    assert qs.analyze("b_spline").limit_stencil == (F(1, 6), F(2, 3), F(1, 6))


def test_the_stencil_gives_the_limit_where_it_says(any_scheme):
    analysis, values = qs.analyze(any_scheme), np.random.default_rng(0).normal(size=9)
    sample, resolution = analysis.stencil_parameter.as_integer_ratio()
    expected = qs.limit_curve(values, any_scheme, resolution, closed=True)[sample]
    assert np.dot(analysis.limit_stencil, values[analysis.stencil_points]) == pytest.approx(
        expected
    )


def test_basis_function_of_the_quintic():
    places, values = qs.analyze("smoothest").basis_function(10).T
    assert (places[0], places[-1]) == (-3, 3)
    assert_allclose(values, BSpline.basis_element(np.arange(-3, 4))(places), atol=1e-12)


@pytest.mark.parametrize("closed", [False, True])
def test_densities_for_a_tolerance_are_enough_and_not_wasteful(any_scheme, closed):
    analysis, fine = qs.analyze(any_scheme), 1999
    for seed, tolerance in enumerate([0.3, 0.01, 0.001]):
        points = np.random.default_rng(seed).normal(size=(3 + 2 * seed, 2))
        limit = qs.limit_curve(points, any_scheme, fine, closed)

        period = len(points) if closed else None

        def error(polygon, places, limit=limit, period=period):
            at = np.arange(len(limit)) / fine
            traced = [np.interp(at, places, column, period=period) for column in polygon.T]
            return np.linalg.norm(limit - np.transpose(traced), axis=1).max()

        resolution = analysis.resolution_for(points, tolerance, closed)
        polygon = qs.limit_curve(points, any_scheme, resolution, closed)
        assert tolerance / 50 < error(polygon, np.arange(len(polygon)) / resolution) <= tolerance
        levels = analysis.levels_for(points, tolerance, closed)
        polygon, density = (
            qs.refine_curve(points, any_scheme, levels, closed),
            any_scheme.arity**levels,
        )
        phase = -analysis.shift * (density - 1) / (any_scheme.arity - 1)
        phase -= 0 if closed else math.floor(phase + F(1, 2))
        places = (np.arange(len(polygon)) + float(phase)) / density
        if not closed:
            places[[0, -1]] = 0, len(points) - 1
        assert error(polygon, places) <= tolerance


@pytest.mark.parametrize("name", PRESETS)
def test_resolution_for_a_grid(name):
    net = bumpy_net(4, 5)
    resolution = qs.analyze(name).resolution_for(net, 0.01)
    surface = qs.limit_grid(net, name, resolution)
    places = [np.arange(count) / resolution for count in surface.shape[:2]]
    finer = list(itertools.product(np.arange(3 * 37 + 1) / 37, np.arange(4 * 37 + 1) / 37))
    gaps = RegularGridInterpolator(places, surface)(finer) - qs.limit_grid(net, name, 37).reshape(
        -1, 3
    )
    assert 1e-4 < np.linalg.norm(gaps, axis=1).max() <= 0.01


def test_reports():
    assert smoothness_line(qs.scheme()) == "C³, exponent 3.79"
    report = str(qs.analyze("smooth"))
    assert "C³ proved, C⁴ disproved" in report
    assert "Tariq" in report


def test_numeric_work_never_imports_sympy():
    program = (
        "import sys, quatsubdiv as qs; str(qs.analyze('close_fit')); qs.keep_shape([0, 0, 1, 1]);"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: a.difference_mask(9), "at most 4"),
        (lambda a: a.contraction(0, steps=10**9), "too many"),
        (lambda a: a.levels_for([0, 1, 0], 0), "positive distance"),
        (lambda a: a.resolution_for([0, 1, 0], 1e-300), "allow a larger one"),
    ],
)
def test_bad_questions_name_the_cause(call, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        call(qs.analyze("smooth"))
