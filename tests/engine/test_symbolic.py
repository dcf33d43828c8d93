import itertools

import pytest
import sympy
from sympy import Interval, Rational, S, oo, sqrt

import quatsubdiv as qs

alpha, beta, omega = sympy.symbols("alpha beta omega")
CONTRACTION_RANGES = [
    ("four_point_quaternary", {}, 1, ["-31/4, 8", "-15/4, 17/4", "-3/2, 5/2", "0, 3/2"]),
    ("combined_quaternary", {"beta": 0}, 1, ["-23/10, 41/10", "-2/15, 2", "1/3, 10/7", "10/13, 1"]),
    (
        "combined_binary_alpha",
        {},
        2,
        [
            "7/16 - sqrt(137)/16, 5/24 + sqrt(91)/12",
            "5/16 - sqrt(33)/16, 5/16 + sqrt(33)/16",
            "0, 1/2",
            "1/8, 3/16 + sqrt(5)/16",
        ],
    ),
    (
        "combined_binary_interpolating",
        {},
        2,
        ["1/8 - sqrt(13)/8, 3/8", "1/8 - sqrt(5)/8, 0", "", ""],
    ),
    ("combined_binary_approximating", {}, 2, ["-1/4, 3/4", "0, 1/8 + sqrt(5)/8"]),
]


@pytest.mark.parametrize(("family", "fixed", "steps", "ranges"), CONTRACTION_RANGES)
def test_contraction_ranges(family, fixed, steps, ranges):
    analysis = qs.analyze_family(family, **fixed)
    for k, ends in enumerate(ranges):
        expected = Interval.open(*S(ends)) if ends else S.EmptySet
        assert analysis.contraction_range(k, steps) == expected


def test_ranges_of_single_points_and_of_two_pieces():
    assert qs.analyze_family("combined_binary_alpha").contraction_range(4) == {Rational(3, 16)}
    assert qs.analyze_family("combined_binary_approximating").contraction_range(2) == {
        Rational(1, 8)
    }
    # Theorem 7 of Mustafa et al. 2020 gives −4.416 < β < −0.187 instead.
    pieces = Interval.open(-oo, -67 - 7 * sqrt(91)) | Interval.open((sqrt(137) - 13) / 8, oo)
    assert qs.analyze_family("combined_binary_beta").contraction_range(0, 2) == pieces


def test_exact_ranges_in_one_parameter():
    assert qs.analyze_family("four_point_quaternary").continuity_range(3) == Interval.open(
        0, S(3) / 2
    )
    assert qs.analyze_family("four_point_quaternary").continuity_range(4) == S.EmptySet
    combined = qs.analyze_family("combined_quaternary", beta=0)
    assert combined.continuity_range(3) == Interval.open(S(10) / 13, 1)
    assert combined.continuity_range(2) == Interval.open(S(4) / 13, S(20) / 13)
    five_point = qs.analyze_family("five_point", arity=3)
    assert five_point.contraction_range(3) == Interval.open(S(2) / 3, S(7) / 10)


def test_exact_range_in_two_parameters():
    condition = qs.analyze_family("relaxed_quaternary").continuity_range(3)
    for a, b in itertools.product([S(k) / 5 for k in range(-3, 4)], range(-5, 6)):
        expected = bool(abs(a) < S(2) / 5 and abs(b) < 4 and -8 < 10 * a - b < 0)
        assert bool(condition.subs({alpha: a, beta: b})) == expected
        scheme = qs.scheme("relaxed_quaternary", alpha=a, beta=b)
        assert (qs.analyze(scheme).continuity >= 3) == expected


@pytest.mark.parametrize(
    ("family", "weights", "total"),
    [
        (
            "four_point_quaternary",
            [11 - 8 * omega, 49 + 8 * omega, 49 + 8 * omega, 11 - 8 * omega],
            120,
        ),
        (
            "combined_binary",
            [
                2 * alpha * beta,
                2 * alpha,
                4 * alpha * beta - 2 * beta + 1,
                2 * alpha,
                2 * alpha * beta,
            ],
            8 * alpha * beta + 4 * alpha - 2 * beta + 1,
        ),
    ],
)
def test_limit_stencils(family, weights, total):
    for actual, weight in zip(qs.analyze_family(family).limit_stencil, weights, strict=True):
        assert sympy.cancel(actual - weight / total) == 0


def test_limit_stencil_starts_with_tariqs_y41():
    y41 = (10 * alpha + beta) ** 3 + 13200 * alpha**2 + 3360 * alpha * beta + 204 * beta**2
    y41 = (y41 + 24720 * alpha + 4488 * beta + 8960) / 181440
    assert sympy.expand(qs.analyze_family("relaxed_quaternary").limit_stencil[0] - y41) == 0


def test_symbol_sums_to_the_arity():
    analysis = qs.analyze_family("five_point", arity=4)
    assert list(analysis.symbols) == ["mu"]
    assert sympy.simplify(analysis.symbol.subs("z", 1)) == 4


def test_a_family_without_exact_ranges_says_so():
    with pytest.raises(qs.SubdivisionError, match="use contraction_range"):
        qs.analyze_family("combined_binary").continuity_range(1)


@pytest.mark.parametrize(("family", "k"), [("combined_binary_alpha", 3), ("five_point", 2)])
def test_the_longest_ranges_end_where_the_exact_contraction_passes_one(family, k):
    fixed, steps = ({"arity": 4}, 3) if family == "five_point" else ({}, 6)
    analysis = qs.analyze_family(family, **fixed)
    found, (name,) = analysis.contraction_range(k, steps), analysis.symbols
    for end, inwards in ((found.start, 1), (found.end, -1)):
        near = Rational(str(end.n(20)))
        inside, outside = (
            qs.analyze(qs.scheme(family, **fixed, **{name: near + side * S(inwards) / 10**12}))
            for side in (1, -1)
        )
        assert inside.contraction(k, steps) < 1 <= outside.contraction(k, steps)


def test_a_long_condition_in_two_parameters():
    condition = qs.analyze_family("combined_binary").contraction_range(1, 4)
    answers = []
    for a, b in [(0, S(-1) / 16), (0, S(-1) / 5), (S(1) / 8, 0), (S(1) / 2, S(1) / 4)]:
        exact = qs.analyze(qs.scheme("combined_binary", alpha=a, beta=b)).contraction(1, 4)
        assert bool(condition.subs({alpha: a, beta: b})) == (exact < 1)
        answers.append(exact < 1)
    assert set(answers) == {True, False}


def test_the_symbol_at_the_highest_arity():
    symbol = qs.analyze_family("five_point", arity=256).symbol
    expected = qs.analyze(qs.scheme("five_point", arity=256, mu="1/3")).symbol
    assert symbol.subs({"mu": S(1) / 3, "z": 2}) == sum(a * S(2) ** k for k, a in expected.items())


@pytest.mark.parametrize(
    ("fixed", "steps", "message"), [(0, 7, "7 steps are too many"), (1e-300, 6, "too many digits")]
)
def test_ranges_that_would_take_long_are_refused(fixed, steps, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        qs.analyze_family("combined_binary", alpha=fixed).contraction_range(0, steps)
