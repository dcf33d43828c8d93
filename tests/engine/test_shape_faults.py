"""What a modeller is shown, and Keep Shape."""

import numpy as np
import pytest
from cages import box_modelled, damaged
from scipy.spatial.transform import Rotation
from shapes import grid_faces

import quatsubdiv as qs

STEP = np.column_stack([np.arange(6), [0, 0, 0, 1, 1, 1]]).astype(float)
KNOT = np.array([(0, 0), (4, 0), (4.1, 0.02), (4.2, 0.1), (4.2, 3), (8, 3)])
TURNS = Rotation.random(3, random_state=0).as_matrix()
THROUGH = {"pass_through": True, "tolerance": 0.002}


def in_space(points):
    return np.pad(points, ((0, 0), (0, 1)))


def lathe(profile, count=12):
    radius, height = np.array(profile, float).T[:, :, None]
    angles = np.arange(count) * 2 * np.pi / count
    return np.dstack([radius * np.cos(angles), radius * np.sin(angles), height + 0 * angles])


def assert_alike(faults, others, within=1e-3):
    assert [(f.kind, f.points) for f in faults] == [(f.kind, f.points) for f in others]
    assert [f.size for f in faults] == pytest.approx([f.size for f in others], rel=within)


def mesh_faults(points, faces, fit=0.0):
    return qs.check_mesh_shape(points, faces, fit=fit, caps="AUTO").faults


def test_the_tolerance_is_a_share_of_the_size():
    size, dip = np.hypot(5, 1), qs.check_shape(STEP, "through_points").warnings[0].size
    for share, count in ((0.99, 2), (1.01, 0)):
        report = qs.check_shape(STEP * 40, "through_points", tolerance=share * dip / size)
        assert (len(report.faults), bool(report.warnings)) == (count, bool(count))


@pytest.mark.parametrize("name", ["smooth", "close_fit", "through_points"])
def test_a_square_and_a_good_vase_have_no_fault(name):
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    report = qs.check_shape(square, name, closed=True, **THROUGH)
    assert (report.warnings, report.faults) == ([], [])
    vase = lathe([(0.6, 0), (1, 0.7), (1.05, 1.4), (0.6, 2.1), (0.4, 2.7), (0.6, 3.3)])
    for turn in TURNS:
        assert qs.check_grid_shape(vase @ turn, name, (False, True), **THROUGH).faults == []


def test_a_ring_round_a_vase_is_one_message_and_red_only_there():
    vase = lathe([(1, 0), (1, 1), (1, 2), (1, 3), (1, 4), (0.3, 4.5), (0.1, 5.5)])
    (fault,) = qs.check_grid_shape(vase, closed=(False, True), **THROUGH).faults
    assert {v for _, v in fault.points} == set(range(12))
    assert 1.5 < fault.trace[..., 2].min() < fault.trace[..., 2].max() < 3.5
    for turn in TURNS:
        turned = qs.check_grid_shape(vase @ turn + 7, closed=(False, True), **THROUGH).faults
        assert_alike(turned, [fault])


def test_red_covers_the_dip_and_not_its_spans():
    first, _ = qs.check_shape(STEP, "through_points", tolerance=0.002).faults
    assert str(first) == "Y dips by 0.075 between points 0 and 2"
    lowest = qs.limit_curve(STEP, "through_points", 256)
    assert first.trace[..., 0].max() == pytest.approx(lowest[lowest[:, 1].argmin(), 0], abs=0.25)


def test_a_knot_is_a_loop_in_a_plane_and_out_of_it():
    bent = np.column_stack([KNOT, [0, 0, 0.01, 0.03, 1, -1]])
    for points in (KNOT, *(bent @ turn for turn in TURNS)):
        assert qs.check_shape(points, **THROUGH).faults[0].kind == "loop"
        loose = qs.check_shape(points, spacing="centripetal", **THROUGH).faults
        assert "loop" not in [fault.kind for fault in loose]


def test_a_straight_run_before_a_bend_ripples():
    elbow = [(0, y) for y in range(7)] + [(3, 6)]
    (fault,) = qs.check_shape(elbow, pass_through=True, tolerance=0.001).faults
    assert (fault.kind, max(fault.points)) == ("ripple", 6)


def test_turning_a_cable_changes_no_fault():
    rng, seen = np.random.default_rng(0), 0
    for _ in range(25):
        steps = np.repeat(rng.normal(size=(5, 3)), rng.integers(1, 4, 5), axis=0)
        cable, corners = np.cumsum(steps, axis=0), rng.integers(0, 5, rng.integers(2))
        first, *others = (
            qs.check_shape(cable @ turn, corners=corners, **THROUGH).faults for turn in TURNS
        )
        for other in others:
            assert_alike(other, first)
        assert qs.check_shape(cable, corners=corners, tolerance=0.002).faults == []
        seen += bool(first)
    assert seen > 10


def test_a_mesh_with_poles_has_the_fault_of_its_grid():
    vase = lathe([(1, 0), (1, 1), (1, 2), (1, 3), (1, 4), (0.3, 4.5), (0.1, 5.5)])
    points, faces = vase.reshape(-1, 3), grid_faces(7, 12, (False, True))
    (as_grid,) = mesh_faults(points, faces, fit=1)
    last = faces.pop()
    (with_poles,) = mesh_faults(points, [*faces, last[:3], [last[0], *last[2:]]], fit=1)
    assert with_poles.size == pytest.approx(as_grid.size, rel=0.2)
    assert set(range(24, 48)) <= set(with_poles.points)


def test_box_modelling_seldom_has_a_fault_without_fit():
    rng = np.random.default_rng(0)
    assert sum(bool(mesh_faults(*box_modelled(rng))) for _ in range(20)) <= 1


@pytest.mark.parametrize(
    ("scheme", "options"), [("smooth", {"pass_through": True}), ("through_points", {})]
)
def test_sharpness_cures_a_step_and_keeps_its_points(scheme, options):
    sharpness = qs.keep_shape_locally(STEP, scheme, tolerance=0.002, **options)
    assert np.flatnonzero(sharpness).tolist() == [2, 3]
    assert sharpness.max() < 1

    def dip(values):
        curve = qs.limit_curve(STEP, scheme, 500, sharpness=values, **options)
        assert curve[::500] == pytest.approx(STEP)
        return (np.maximum.accumulate(curve[:, 1]) - curve[:, 1]).max() / np.hypot(5, 1)

    assert dip(sharpness) <= 0.002 < dip(np.where(sharpness > 0, 1 - 1.2 * (1 - sharpness), 0))


def test_keep_shape_locally_lowers_nothing_and_counts_a_repeated_point():
    ring = [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (2, 3), (0, 0)]
    given = [0, 0, 0.3, 0, 0, 0.5, 0]
    found = qs.keep_shape_locally(ring, closed=True, sharpness=given, **THROUGH)
    assert (found >= given).all()
    assert found[0] == found[-1] > 0
    assert qs.check_shape(ring, closed=True, sharpness=found, **THROUGH).warnings == []
    assert qs.keep_shape_locally(STEP, sharpness=0.25).tolist() == [0.25] * 6


def test_keep_shape_takes_the_marks_and_options_of_the_check():
    through = qs.scheme("through_points")
    assert qs.keep_shape(STEP, through, corners=[2, 3]) == through
    assert qs.keep_shape(STEP, through, tolerance=0.02) == through
    heights = np.outer(STEP[:, 1], np.ones(4))
    assert qs.keep_shape(heights, through, sharp=([2, 3], None)) == through
    kept = qs.keep_shape(STEP, through, spacing="chordal", tolerance=0.002)
    assert qs.check_shape(STEP, kept, spacing="chordal", tolerance=0.002).warnings == []
    with pytest.raises(qs.SubdivisionError, match="keep_shape_locally") as refusal:
        qs.keep_shape(STEP, "close_fit", tolerance=0.002)
    assert "Smooth" not in str(refusal.value)


def test_a_height_field_is_not_taken_for_a_curve_without_a_word():
    with pytest.warns(UserWarning, match="height field"):
        qs.keep_shape(np.outer(np.ones(4), STEP[:, 1]), "through_points")


def test_damaged_meshes_and_degenerate_curves_are_checked_without_error():
    rng = np.random.default_rng(5)
    for _ in range(30):
        points, faces = damaged(rng, *box_modelled(rng))[:2]
        faults = mesh_faults(np.round(points), faces, fit=rng.choice([0, 1]))
        assert all(max(fault.points) < len(points) and len(fault.trace) for fault in faults)
    for _ in range(100):
        count, closed = rng.integers(3, 7), bool(rng.integers(2))
        points = rng.integers(0, 2, (count, rng.integers(1, 5))) * rng.choice([1e-30, 1, 1e30])
        options = [{}, {"spacing": "chordal"}, {"levels": 1}, {"corners": [1]}][rng.integers(4)]
        report = qs.check_shape(points, closed=closed, pass_through=True, **options)
        assert all(0 < fault.size < np.inf and len(fault.trace) for fault in report.faults)
        assert "nan" not in f"{report}{report.faults}"


@pytest.mark.parametrize("scheme", ["through_points", "four_point_quaternary"])
def test_a_grid_in_steps_is_judged_by_its_steps(scheme):
    """Before any step it is its own cage, and a scheme without a limit has steps too."""
    can = lathe([(0.2, 0), (1, 0), (1, 0.2), (1, 2), (1, 2.2), (0.2, 2.2)], 8)

    def kinds(rule, levels, **options):
        report = qs.check_grid_shape(
            can, rule, (False, True), levels=levels, tolerance=0.002, **options
        )
        return {fault.kind for fault in report.faults}

    assert kinds(scheme, 0) == set()
    assert "dent" in kinds(scheme, 2, pass_through=True) & kinds(scheme, None, pass_through=True)
    assert kinds(qs.scheme("combined_binary", alpha=0, beta=-0.9), 2)
