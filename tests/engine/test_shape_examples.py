"""The papers' data, and the counterexamples to their theorems."""

from fractions import Fraction as F

import numpy as np
import published
import pytest

import quatsubdiv as qs


def graph(values, x=None):
    return np.column_stack([np.arange(len(values)) if x is None else x, values]).astype(float)


def summed(differences, times):
    for _ in range(times):
        differences = np.append(0, np.cumsum(differences))
    return differences


def finding(report, name, axis=1):
    (found,) = [f for f in report.findings if (f.property, f.axis) == (name, axis)]
    return found


@pytest.mark.parametrize(
    ("scheme", "order", "differences", "steps", "least"),
    [
        (
            qs.scheme("combined_quaternary", alpha="1/5"),
            2,
            [2, 3, 2, 3, 2, 3, 2],
            3,
            F(-17803, 16000),
        ),
        (qs.scheme("combined_quaternary", alpha="1/5"), 1, [100, 10, 1, 10, 100], 1, F(-199, 80)),
        (qs.scheme("five_point", arity=3, mu="3/10"), 2, [3, 1, 3, 1, 3, 1, 3], 1, F(-11, 45)),
    ],
    ids=["Iqbal 4.5", "Iqbal 4.10", "Bashir 3.5"],
)
def test_counterexamples_are_broken(scheme, order, differences, steps, least):
    values = exact = summed(differences, order).tolist()
    rows = published.rows(scheme.family, **scheme.parameters)
    for _ in range(steps):
        exact = published.closed_step(exact, rows)[len(rows) + (scheme.arity == 3) : -2 * len(rows)]
    assert min(np.diff(exact, order)) * scheme.arity ** (order * steps) == least
    name = ["monotone", "convex"][order - 1]
    assert finding(qs.check_shape(graph(values), scheme), name).status == "broken"
    mirrored = finding(
        qs.check_shape(graph(-np.array(values)), scheme), name.replace("vex", "cave")
    )
    assert mirrored.status == "broken"


@pytest.mark.parametrize(("arity", "slope"), [(3, -0.47), (4, -0.66)])
def test_bashirs_table_1_dips_after_its_second_point(arity, slope):
    scheme = qs.scheme("five_point", arity=arity, mu=0.5)
    points = graph([10, 11, 15, 50, 85], x=[5, 7, 11, 12, 16])
    dip = finding(qs.check_shape(points, scheme), "monotone")
    heights = qs.limit_curve(points, scheme, 4096)[:, 1]
    assert (dip.status, 1 in dip.spans) == ("broken", True)
    assert np.diff(heights).min() * 4096 == pytest.approx(slope, abs=0.03)
    assert dip.size == pytest.approx((np.maximum.accumulate(heights) - heights).max(), rel=0.01)
    assert str(dip).startswith("Y dips between points")


@pytest.mark.parametrize("arity", [3, 4])
def test_bashirs_tables_2_and_3(arity):
    scheme = qs.scheme("five_point", arity=arity, mu=0.5)
    dent = finding(qs.check_shape(graph([9, 5, 3, 2.4, 2.2, 2.15, 2.1]), scheme), "convex")
    assert dent.status == "broken"
    assert set(dent.spans) & {2, 3, 4}
    logarithms = graph([0, 0.301, 0.477, 0.602, 0.698, 0.778, 0.845, 0.903, 0.954])
    is_concave = np.diff(qs.limit_curve(logarithms, scheme, arity**4)[:, 1], 2).max() < 1e-12
    report = qs.check_shape(logarithms, scheme)
    assert finding(report, "concave").status == ("holds" if is_concave else "broken")
    assert finding(report, "monotone").status == "guaranteed"


def test_tariqs_examples_hold_for_any_data():
    rising = graph([-7 / 4, 0, 9 / 4, 20, 297 / 4, 192])
    report = qs.check_shape(rising, qs.scheme("relaxed_quaternary", alpha=-0.1, beta=0))
    assert finding(report, "monotone").reason == "the first-difference mask is non-negative"
    bowl = graph([274, 92, 22, 4, 2, 4, 22, 92, 274])
    report = qs.check_shape(bowl, qs.scheme("relaxed_quaternary", alpha=0, beta=2))
    assert finding(report, "convex").status == "guaranteed"


def test_tariqs_jumps_do_not_ring():
    outlier = [0, 1.04, 1.55, 2.05, 2.56, 3.1, 4.71, 4.34, 5.03, 5.78, 6.58, 7.43, 8.34, 9.3, 10.31]
    x = np.linspace(0, 1, 41)
    middle = 3 - 3 * x - np.sin((x - 0.3) * np.pi / 0.2)
    jumps = np.select([x <= 0.3, x <= 0.7], [2 - 3 * x, middle], x / 2 + 1.55)
    for points, alpha in ((graph(outlier), -0.31), (graph(jumps, x), -0.32)):
        report = qs.check_shape(points, qs.scheme("relaxed_quaternary", alpha=alpha, beta=2))
        assert [w for w in report.warnings if w.property == "monotone"] == []


@pytest.mark.parametrize(
    ("points", "scheme"),
    [
        (
            [(5, 0), (10, 0), (20, 10), (10, 20), (5, 20), (-5, 10)],
            qs.scheme("combined_binary", **values),
        )
        for values in ({"alpha": 0, "beta": -0.05}, {"alpha": "1/12", "beta": "-1/44"})
    ]
    + [
        ([(0, 0), (1, 0), (1, 1), (0, 1)], qs.scheme("four_point_quaternary", omega=omega))
        for omega in (0.02, 0.75)
    ],
)
def test_closed_polygons_of_the_mustafa_papers(points, scheme):
    curve = qs.limit_curve(points, scheme, 256, closed=True) @ [1, 1j]
    edges = np.roll(curve, -1) - curve
    is_convex = np.angle(np.roll(edges, -1) / edges).min() > -1e-9
    outcome = finding(qs.check_shape(points, scheme, closed=True), "convex", axis=None)
    assert outcome.status == ("holds" if is_convex else "broken")


@pytest.mark.parametrize(
    ("scheme", "ceiling"),
    [(qs.scheme("combined_quaternary", alpha=0), 5.82), (qs.scheme("five_point", mu=0.5), 6.86)],
    ids=str,
)
def test_ratio_certificates_stay_below_what_is_possible(scheme, ceiling):
    gentle = finding(qs.check_shape(graph(summed([4, 2, 1, 2, 4], 1)), scheme), "monotone")
    assert gentle.status == "guaranteed"
    assert 2 <= float(gentle.reason.split("ratio of ")[1].split(",")[0]) <= ceiling
    steep = summed((1.05 * ceiling) ** np.array([3, 2, 1, 0, 1, 2, 3]), 1)
    assert finding(qs.check_shape(graph(steep), scheme), "monotone").status != "guaranteed"


@pytest.mark.parametrize(
    ("scheme", "order", "ceiling"),
    [
        (qs.scheme("combined_quaternary", alpha=0), 2, 1.04),
        (qs.scheme("five_point", mu=0.5), 2, 2.02),
        (qs.scheme("combined_quaternary", alpha=0.5), 1, 15.2),
        (qs.scheme("combined_quaternary", alpha=0.5), 2, 2.11),
    ],
    ids=str,
)
def test_nothing_is_guaranteed_above_the_other_ceilings(scheme, order, ceiling):
    values = summed((1.05 * ceiling) ** np.array([2, 1, 0, 1, 2, 1, 2]), order)
    name = ["monotone", "convex"][order - 1]
    assert finding(qs.check_shape(graph(values), scheme), name).status != "guaranteed"
