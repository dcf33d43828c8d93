"""Guarantees that must not be given, and faults that must not be missed."""

import pickle
from fractions import Fraction as F

import numpy as np
import pytest

import quatsubdiv as qs
from quatsubdiv._smoothness.continuity import converges

STEP = np.column_stack([np.arange(6), [0, 0, 0, 1, 1, 1]]).astype(float)


def guaranteed(report):
    return {(f.property, f.axis, f.sign) for f in report.findings if f.status == "guaranteed"}


def fall(values, axis=0):
    return (np.maximum.accumulate(values, axis) - values).max()


def with_differences(weights, order):
    """The binary scheme whose difference scheme of that order has these weights, scaled."""
    mask = np.array([F(each, sum(weights[k % 2 :: 2])) for k, each in enumerate(weights)])
    for _ in range(order):
        mask = np.convolve(mask, np.array([F(1, 2), F(1, 2)]))
    return qs.Scheme.from_mask(mask.tolist())


@pytest.mark.parametrize("kind", [int, np.float64, np.float32])
def test_a_fall_far_from_the_origin_grounds_no_guarantee(kind):
    values = (np.array([0, 1, 2, 1, 2, 3, 10]) + 5_000_000).astype(kind)
    report = qs.check_shape(values)
    assert guaranteed(report) == set()
    assert guaranteed(qs.check_grid_shape(np.tile(values, (6, 1)))) == set()
    sees_the_fall = any((f.property, f.sign) == ("monotone", -1) for f in report.findings)
    assert sees_the_fall == (kind != np.float32)


def test_a_bend_lost_in_the_noise_grounds_no_guarantee():
    x = np.arange(7.0)
    values = np.array([0, 0, 1e-9, 0, 1, 3, 6])
    assert ("convex", 1, 1) in guaranteed(qs.check_shape(np.column_stack([x, values.round()])))
    assert ("convex", 1, 1) not in guaranteed(qs.check_shape(np.column_stack([x, values])))
    assert guaranteed(qs.check_grid_shape(np.tile(values, (6, 1)))) == set()
    # Straight over x that is only nearly even, the result wavers.
    x[2] += 1e-7
    assert ("convex", 1, 1) not in guaranteed(
        qs.check_shape(np.column_stack([x, [0, 1, 2, 3, 4, 6, 9]]))
    )


def test_x_that_is_slightly_uneven_is_measured():
    x = np.array([0, 1, 2.001, 3, 4])
    assert ("convex", 1, 1) not in guaranteed(qs.check_shape(np.column_stack([x, x**2])))


def test_rounding_in_x_does_not_cost_a_clear_guarantee():
    x = np.linspace(0, 1, 11)
    assert ("convex", 1, 1) in guaranteed(qs.check_shape(np.column_stack([x, x**2])))


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_step_high_up_still_dips(kind):
    heights = np.outer(STEP[:, 1], np.ones(5))
    expected = fall(qs.limit_grid(heights, resolution=64, pass_through=True))
    worst = qs.check_grid_shape((heights + 2000).astype(kind), pass_through=True).warnings[0]
    assert (worst.property, worst.size) == ("monotone", pytest.approx(expected, rel=0.01))
    assert expected == pytest.approx(0.16, abs=0.01)


def test_a_mask_that_bends_straight_lines_is_measured():
    scheme = qs.Scheme.from_mask([1 / 4, 1 / 2, 3 / 4, 1 / 2])
    assert qs.limit_curve([0, 1], scheme, 256).max() > 1.003
    assert [f.status for f in qs.check_shape([0, 1], scheme).findings] == ["broken"]


@pytest.mark.parametrize(
    ("weights", "smoothing", "order"),
    [([20, 20, 1, 0, 5, 0, 5], 1, 1), ([1, 1, 0, 0, 5, 5], 1, 2), ([5, 2, 1, 1, 2, 5], 3, 2)],
)
def test_a_non_negative_mask_that_fails_at_the_ends(weights, smoothing, order):
    scheme = with_differences(weights, smoothing)
    assert np.diff(qs.limit_curve([0, 0, 1], scheme, 16), order).min() < -1e-4
    name = ["monotone", "convex"][order - 1]
    assert [f.status for f in qs.check_shape([0, 0, 1], scheme).findings if f.property == name] == [
        "broken"
    ]


def test_a_lopsided_scheme_across_a_grid_guarantees_nothing():
    schemes = "b_spline", with_differences([1, 1, 3], 0)
    heights = np.outer(np.arange(3), [0, 0, 1, 0])
    assert fall(qs.limit_grid(heights, schemes, 32)) > 0.05
    assert guaranteed(qs.check_grid_shape(heights, schemes)) == set()


@pytest.mark.parametrize(
    ("weights", "smoothing", "order"),
    [([9, 1, 0, 9, 0, 1, 0, 9], 2, 1), ([9, 4, 0, 0, 0, 1], 3, 2)],
)
def test_a_mask_that_reaches_too_far_or_fails_at_one_end_only(weights, smoothing, order):
    scheme, name, worst = with_differences(weights, smoothing), ["monotone", "convex"][order - 1], 0
    for count in (3, 4, 7):
        for values in np.eye(count - order):
            for _ in range(order):
                values = np.append(0, np.cumsum(values))
            loss = -np.diff(qs.limit_curve(values, scheme, 16), order).min()
            assert loss < 1e-11 or (name, 0, 1) not in guaranteed(qs.check_shape(values, scheme))
            worst = max(worst, loss)
    assert worst > 1e-5


@pytest.mark.parametrize(
    ("across", "rows", "closed"),
    [
        (qs.scheme("through_points"), 6, True),
        (with_differences([2, 3, 1, 2, 1, 3, 2], 0), 3, False),
        (with_differences([16, 1, 1, 0, 1, 1, 16], 0), 4, False),
    ],
    ids=["round a tube", "ends that overlap", "an image that outweighs"],
)
def test_negative_weights_across_a_grid_guarantee_nothing(across, rows, closed):
    schemes, options, falls = ("b_spline", across), {"closed": (False, closed)}, []
    for row in np.eye(rows):
        heights = np.outer(np.arange(3), row)
        falls.append(fall(qs.limit_grid(heights, schemes, 16, **options)))
        found = qs.check_grid_shape(heights, schemes, **options).findings
        assert ("U", "guaranteed") not in [(each.direction, each.status) for each in found]
    assert max(falls) > 1e-4


def test_a_scheme_with_a_direction_is_proved_only_without_corners():
    scheme = qs.scheme("relaxed_quaternary", alpha=-0.1, beta=0)
    assert ("monotone", 1, 1) in guaranteed(qs.check_shape(STEP, scheme))
    assert guaranteed(qs.check_shape(STEP, scheme, corners=[2])) == set()


def test_no_bare_mask_gets_a_false_guarantee():
    """Lopsided non-negative masks pass every test on signs, and only their ends give them away."""
    rng, given = np.random.default_rng(0), 0
    for _ in range(40):
        weights = rng.integers(1, 4, rng.integers(2, 7)) ** rng.integers(1, 5)
        weights = np.maximum(weights, weights[::-1] * rng.integers(0, 2))
        scheme = with_differences(weights.tolist(), rng.integers(0, 3))
        if not converges(scheme):
            continue
        for spans in (1, 2, 3, 6):
            for order in (1, 2):
                values = np.eye(spans)[rng.choice([0, 1 % spans, -1])] + 1e-3 * rng.integers(2)
                for _ in range(order):
                    values = np.append(0, np.cumsum(values))
                key = (["monotone", "convex"][order - 1], 0, 1)
                if key in guaranteed(qs.check_shape(values, scheme)):
                    given += 1
                    dense = qs.limit_curve(values, scheme, 32)
                    assert np.diff(dense, order).min() > -1e-11, (scheme.mask, values)
            heights = np.outer(np.arange(3), np.eye(spans + 1)[rng.integers(spans + 1)])
            report = qs.check_grid_shape(heights, ("b_spline", scheme))
            if any((f.direction, f.status) == ("U", "guaranteed") for f in report.findings):
                dense = qs.limit_grid(heights, ("b_spline", scheme), (1, 32))
                assert np.diff(dense, axis=0).min() > -1e-11, (scheme.mask, heights)
    assert given > 30


@pytest.mark.parametrize(
    "options",
    [{"fit": 0.1}, {"pins": [2]}, {"spacing": "centripetal"}, {"sharpness": 0.3}, {"levels": 2}],
    ids=str,
)
def test_only_the_schemes_own_limit_is_guaranteed(options):
    assert guaranteed(qs.check_shape(STEP))
    assert guaranteed(qs.check_shape(STEP, **options)) == set()


@pytest.mark.parametrize("options", [{"fit": 0.1}, {"pins": [(2, 1)]}, {"levels": 2}], ids=str)
def test_likewise_on_a_grid(options):
    heights = np.outer(STEP[:, 1], np.ones(4))
    assert guaranteed(qs.check_grid_shape(heights))
    assert guaranteed(qs.check_grid_shape(heights, **options)) == set()


def test_data_may_not_go_past_a_highest_or_lowest_point():
    points = np.column_stack([np.arange(4), [10, 0, 1, 0.9]])
    dense = qs.limit_curve(points, resolution=300, pass_through=True)[:, 1]
    low, high = (
        w for w in qs.check_shape(points, pass_through=True).warnings if w.property == "bounded"
    )
    assert (low.sign, low.spans, high.sign, high.spans) == (-1, (1,), 1, (2,))
    assert low.size == pytest.approx(-dense.min(), rel=1e-3)
    assert high.size == pytest.approx(dense[600:].max() - 1, rel=1e-3)
    assert str(low) == "Y goes past a lowest point between points 1 and 2, by up to 0.513"


def test_nor_may_a_height_field():
    hill = np.outer([0, 0.7, 1, 0.95, 0], [0, 0.95, 1, 0.5])
    field = np.dstack([*np.indices(hill.shape), hill])
    top = qs.limit_grid(hill, resolution=32, pass_through=True).max()
    report = qs.check_grid_shape(field, pass_through=True, tolerance=0.002)
    (found,) = [w for w in report.warnings if w.property == "bounded"]
    assert found.size == pytest.approx(top - 1, rel=0.05)
    assert report.faults[0].kind == "overshoot"


def test_a_corner_that_turns_into_a_notch():
    points = [(3, 5), (0, 0), (5, 0), (5, 1)]
    report = qs.check_shape(points, closed=True, corners=[3], pass_through=True, tolerance=0.002)
    (warning,), (fault,) = report.warnings, report.faults
    assert (warning.property, fault.kind, 3 in fault.points) == ("convex", "dent", True)
    assert [warning.size, fault.size] == pytest.approx([0.63, 0.63], abs=0.01)


@pytest.mark.parametrize("closed", [False, True])
def test_the_two_sides_of_a_thin_tail_cross(closed):
    upper = [(1, 0), (0.8, 0.002), (0.6, 0.1), (0.2, 0.12), (0, 0)]
    wing = np.array([*upper, *((x, -y) for x, y in upper[-2::-1])])
    options = {"closed": closed, "corners": [0], "pass_through": True}
    upper_side = qs.limit_curve(wing, resolution=200, **options)[:400, 1]
    report = qs.check_shape(wing, tolerance=0.002, **options)
    (crossing,) = [w for w in report.warnings if w.property == "simple"]
    assert crossing.size == pytest.approx(-2 * upper_side.min(), rel=0.4)
    assert report.faults[0].kind == "loop"


def test_a_crossing_of_the_polygon_is_no_fault():
    angles = np.arange(12) * np.pi / 6
    for shift in (0, 0.2):
        eight = np.column_stack([np.sin(angles + shift), np.sin(2 * (angles + shift))])
        assert qs.check_shape(eight, closed=True, tolerance=0.002).faults == []


@pytest.mark.parametrize("size", [10, 100, 200])
def test_a_fall_between_the_rows_is_found_at_any_size(size):
    slopes = np.full(size, 0.7)
    slopes[size // 2 : size // 2 + 2] = 6.3, 0.1
    report = qs.check_grid_shape(np.outer(np.arange(size), slopes), "through_points")
    (rise,) = [f for f in report.findings if (f.property, f.direction) == ("monotone", "U")]
    assert rise.status == "broken"
    assert {v for _, v in rise.spans} == {size // 2 + 1}


@pytest.mark.parametrize("check", [qs.check_shape, qs.check_grid_shape])
def test_reports_pickle(check):
    points = STEP if check is qs.check_shape else np.outer(STEP[:, 1], np.ones(3))
    report = check(points, "through_points")
    again = pickle.loads(pickle.dumps(report))
    assert (str(again), str(again.faults)) == (str(report), str(report.faults))
    assert [f.spans for f in again.findings] == [f.spans for f in report.findings]
    assert again.faults


@pytest.mark.parametrize("tolerance", [-0.1, 2, np.nan, "small", None, True])
def test_a_bad_tolerance_is_named(tolerance):
    with pytest.raises(qs.SubdivisionError, match="tolerance is"):
        qs.check_shape(STEP, tolerance=tolerance)
