from collections import Counter

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from shapes import PRESETS, torus_net

import quatsubdiv as qs
from quatsubdiv._schemes.families import FAMILIES

STEP = np.column_stack([np.arange(6), [0, 0, 0, 1, 1, 1]]).astype(float)
# Convex, but with a flat side that a scheme through the points must dent.
D_SHAPE = np.array([(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (3.5, 2), (2, 3), (0.5, 2)], float)
TILT = Rotation.from_rotvec([0.4, -0.9, 0.3]).as_matrix()


def kinds(report):
    return {(warning.property, warning.axis) for warning in report.warnings}


def random_schemes(rng, count):
    while count:
        family = FAMILIES[rng.choice(list(FAMILIES))]
        # Half are near the default, where most guarantees are found.
        reach = rng.choice([0.15, 1])
        values = {
            p.name: int(rng.integers(2, 6))
            if p.is_whole
            else round(float(p.default) + reach * (rng.uniform(*p.useful) - float(p.default)), 3)
            for p in family.parameters
        }
        scheme = qs.scheme(family.name, **values)
        if qs.analyze(scheme).continuity >= 0:
            count -= 1
            yield scheme


def random_differences(rng, size):
    differences = np.exp(rng.normal(0, rng.choice([0.2, 1, 3]), size))
    return differences * (rng.random(size) > rng.choice([0, 0, 0.6]))


def test_an_overshooting_step_is_a_warning_with_its_spans_and_size():
    (dip,) = [
        w for w in qs.check_shape(STEP, "through_points").warnings if w.property == "monotone"
    ]
    assert {1, 3} <= set(dip.spans)
    assert 2 not in dip.spans
    heights = qs.limit_curve(STEP, "through_points", 999)[:, 1]
    assert dip.size == pytest.approx((np.maximum.accumulate(heights) - heights).max(), rel=0.01)
    assert qs.check_shape(STEP, "smooth").warnings == []


def test_a_fault_is_found_in_a_stretch_of_a_curve_that_is_not_monotone():
    heights = [9, 6, 3, 0, 0.05, 0.1, 3, 6, 9, 6, 3]
    (dip,) = [w for w in qs.check_shape(heights, "close_fit").warnings if w.property == "monotone"]
    assert (dip.is_whole, dip.sign) == (False, 1)
    assert set(dip.spans) <= {3, 4, 5}


@pytest.mark.parametrize("name", ["b_spline", "smoothest"])
@pytest.mark.parametrize("closed", [False, True])
def test_b_splines_add_no_peak_so_a_moved_one_is_no_fault(name, closed):
    rng = np.random.default_rng(0)
    for _ in range(60):
        values = np.cumsum(random_differences(rng, 12) * rng.choice([-1, 1], 12))
        assert qs.check_shape(values, name, closed).warnings == []


def test_b_splines_raise_no_warning_on_pipework():
    rng = np.random.default_rng(0)
    for _ in range(60):
        steps = np.repeat(np.eye(3)[rng.integers(3, size=14)], rng.integers(1, 4, 14), axis=0)
        pipe = np.cumsum(steps * rng.choice([-1, 1], 3), axis=0) @ TILT
        assert qs.check_shape(pipe, "b_spline").warnings == []
        assert qs.check_shape(pipe, "smooth").warnings == []


def test_uneven_x_is_measured_and_never_guaranteed():
    x = np.array([0, 0.1, 0.3, 2, 2.2, 5])
    report = qs.check_shape(np.column_stack([x, x**2]), "smooth")
    assert [f.status for f in report.findings if f.property == "convex"] == ["holds"]
    report = qs.check_shape(np.column_stack([x, -(x**2)])[::-1], "through_points")
    assert ("concave", 1) in kinds(report)


@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_a_convex_polygon_in_any_plane(dimension):
    frame = np.linalg.qr(np.random.default_rng(1).normal(size=(dimension, dimension)))[0][:2]
    for points in (D_SHAPE @ frame + 5, (D_SHAPE @ frame)[::-1]):
        assert ("convex", None) in kinds(qs.check_shape(points, "through_points", closed=True))
        smooth = qs.check_shape(points, "b_spline", closed=True)
        assert [f.status for f in smooth.findings if f.property == "convex"] == ["holds"]


def test_a_flat_stretch_of_a_space_curve():
    flat = np.column_stack([np.roll(D_SHAPE, 3, axis=0), np.zeros(8)])
    points = np.vstack([[(5, 5, 3), (4, 3, 1)], flat, [(6, 1, 2), (3, 5, -4)]]) @ TILT
    dents = [w for w in qs.check_shape(points, "through_points").warnings if w.property == "convex"]
    assert {span for dent in dents for span in dent.spans} & {5, 6, 7}


@pytest.mark.parametrize(
    ("scale", "distance"), [(1e-6, 0), (1e6, 0), (1, 1e2), (1e-6, 1e4), (1e6, 1e4), (1, 1e6)]
)
@pytest.mark.parametrize("name", PRESETS)
def test_float32_noise_is_no_warning(name, scale, distance):
    line = np.outer(np.linspace(0, 1, 40), [1, 0, 0]) @ TILT
    sheet = line[:, None] + np.outer(np.arange(5), [0, 0.1, 0]) @ TILT
    angles = np.arange(3000) * 2 * np.pi / 3000
    circle = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]) @ TILT

    def stored(points):
        return ((points + distance) * scale).astype(np.float32)

    assert qs.check_shape(stored(line), name).warnings == []
    assert qs.check_shape(stored(circle), name, closed=True).warnings == []
    assert qs.check_grid_shape(stored(sheet), name).warnings == []


@pytest.mark.parametrize(("scale", "distance"), [(1e-6, 0), (1e6, 0), (1, 1e3)])
def test_a_real_fault_is_found_at_any_scale(scale, distance):
    points = ((STEP + distance) * scale).astype(np.float32)
    assert ("monotone", 1) in kinds(qs.check_shape(points, "through_points"))


@pytest.mark.parametrize("order", [1, 2])
def test_no_false_guarantee_and_no_unreported_fault(order):
    rng, seen = np.random.default_rng(order), Counter()
    for scheme in random_schemes(rng, 150):
        for _ in range(3):
            values = random_differences(rng, int(rng.integers(1, 9)))
            for _ in range(order):
                values = np.append(0, np.cumsum(values))
            if not values.any():
                continue
            report = qs.check_shape(np.column_stack([np.arange(len(values)), values]), scheme)
            name = ["monotone", "convex"][order - 1]
            found = [f for f in report.findings if (f.property, f.axis) == (name, 1)]
            dense = qs.limit_curve(values / values.max(), scheme, 300)
            worst = -np.diff(dense, order).min() * 300**order
            # A fault that can be seen is still there among 12 samples a span.
            is_visible = -np.diff(dense[::25], order).min() > 1e-4
            for each in found:
                assert each.status != "guaranteed" or worst < 1e-8, (scheme, values)
                assert each.status != "broken" or worst > 0, (scheme, values)
                seen[each.status] += 1
            assert not is_visible or [f.status for f in found] == ["broken"], (scheme, values)
    assert min(seen[status] for status in ("guaranteed", "holds", "broken")) >= 10


def test_convex_polygons_are_reported_as_dense_refinement_finds_them():
    rng, seen = np.random.default_rng(5), Counter()
    for scheme in random_schemes(rng, 100):
        corners = np.exp(1j * np.sort(rng.uniform(0, 2 * np.pi, rng.integers(3, 10))))
        points = np.column_stack([2 * corners.real, corners.imag])
        curve = qs.limit_curve(points, scheme, 16, closed=True) @ [1, 1j]
        edges = np.roll(curve, -1) - curve
        is_dented = (np.roll(edges, -1) * edges.conj()).imag.min() < -1e-5
        is_reported = ("convex", None) in kinds(qs.check_shape(points, scheme, closed=True))
        assert is_reported or not is_dented, (scheme, points)
        seen[is_reported] += 1
    assert min(seen[True], seen[False]) >= 10


def test_grid_guarantees_and_warnings_agree_with_the_dense_surface():
    rng, seen = np.random.default_rng(7), Counter()
    for scheme in random_schemes(rng, 80):
        heights = np.cumsum(
            random_differences(rng, (rng.integers(3, 7), rng.integers(2, 7))), axis=0
        )
        report = qs.check_grid_shape(heights, scheme)
        worst = -np.diff(qs.limit_grid(heights, scheme, 12), axis=0).min() / heights.max()
        for found in report.findings:
            if (found.property, found.direction) == ("monotone", "U"):
                assert found.status != "guaranteed" or worst < 1e-12, (scheme, heights)
                assert found.status == "broken" or worst < 1e-4, (scheme, heights)
                seen[found.status] += 1
    assert min(seen["guaranteed"], seen["broken"]) >= 5


def test_a_terrace_dips_along_its_own_direction_only():
    u, v = np.meshgrid(np.arange(6), np.arange(4), indexing="ij")
    terrace = np.stack([u, v, u >= 3], axis=-1)
    for points, direction, span in ((terrace, "U", (1, 2)), (terrace.swapaxes(0, 1), "V", (2, 1))):
        warnings = qs.check_grid_shape(points, "through_points").warnings
        assert {warning.direction for warning in warnings} == {direction}
        assert span in warnings[0].spans
        assert str(warnings[0]).startswith(f"Z dips along {direction} between points")


@pytest.mark.parametrize("name", ["smooth", "smoothest", "b_spline", "close_fit"])
def test_a_torus_raises_no_warning(name):
    assert qs.check_grid_shape(torus_net(12, 8) @ TILT, name, closed=True).warnings == []


def test_marks_are_part_of_the_shape():
    assert ("monotone", 1) in kinds(qs.check_shape(STEP, "smooth", pass_through=True))
    assert qs.check_shape(STEP, "through_points", corners=[2, 3]).warnings == []


def test_steps_are_measured_even_without_a_limit():
    wild = qs.scheme("four_point_quaternary", omega=100)
    assert ("monotone", 1) in kinds(qs.check_shape(STEP, wild, levels=1))
    assert qs.check_shape(D_SHAPE, "four_point_quaternary", closed=True, levels=2).warnings == []
    with pytest.raises(qs.SubdivisionError, match="no limit"):
        qs.check_shape(STEP, wild)


@pytest.mark.parametrize(
    "scheme",
    [
        qs.scheme("through_points"),
        qs.scheme("relaxed_quaternary", alpha=0.5, beta=-5),
        qs.scheme("combined_quaternary", alpha=0.2),
        qs.scheme("four_point_quaternary", omega=100),
    ],
    ids=str,
)
def test_keep_shape_finds_a_near_setting_that_keeps_it(scheme):
    kept = qs.keep_shape(STEP, scheme)
    heights = qs.limit_curve(STEP, kept, 64)[:, 1]
    assert kept.family == scheme.family
    assert np.diff(heights).min() > -1e-7
    back = {k: v + (scheme.parameters[k] - v) / 20 for k, v in kept.parameters.items()}
    assert qs.check_shape(STEP, qs.scheme(scheme.family, **back)).warnings


def test_keep_shape_leaves_a_good_setting_and_admits_defeat():
    assert qs.keep_shape(STEP, "smooth") == qs.scheme("smooth")
    with pytest.raises(qs.SubdivisionError, match="No setting of five_point"):
        qs.keep_shape(STEP, "close_fit")
