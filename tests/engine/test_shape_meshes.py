"""Folds, dents and bulges against counts and hulls that share no code with the check."""

import pickle
from collections import Counter

import numpy as np
import pytest
from hard_surfaces import box, fold_count, hollow, looped_box, turned, turned_part, uv_sphere
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation
from shapes import PRESETS, grid_faces, shuffled

import quatsubdiv as qs
from quatsubdiv._mesh.api import checked_mesh
from quatsubdiv._models.feedback import Subject
from quatsubdiv._models.shape_keeping import Allowed, cure_faults
from quatsubdiv._refine.options import Options

LOOPED_CUBE = box([(-1, -0.95, 0.95, 1)] * 3)
TUBE = box([(-1, 1), (-1, 1), (-1, -0.8, 0.8, 1)])


def measured(cage, scheme="smooth", **options):
    """The number of folds, and the depth of the deepest hollow in tolerances."""
    points, quads = qs.limit_mesh(*cage, scheme, 8, caps="NONE", **options)
    reference = qs.limit_mesh(*cage, "b_spline", 8, caps="NONE", creases=options.get("creases"))[0]
    own, usual = (
        np.cross(p[quads[:, 2]] - p[quads[:, 0]], p[quads[:, 3]] - p[quads[:, 1]])
        for p in (points, reference)
    )
    folds = ((own * usual).sum(axis=1) < 0).sum() + fold_count(points, reference, quads)
    depth = hollow(points) * np.linalg.norm(np.ptp(points, axis=0))
    return folds, depth / (0.002 * pdist(cage[0]).max())


def faults_of(cage, scheme="smooth", **options):
    return qs.check_mesh_shape(*cage, scheme, **{"caps": "NONE"} | options).faults


def kinds_of(*arguments, **options):
    return {fault.kind for fault in faults_of(*arguments, **options)}


def random_case(rng):
    cage = looped_box(rng) if rng.random() < 0.7 else turned_part(rng, 1)
    return cage, {
        "scheme": rng.choice([*PRESETS, "smooth", "b_spline"]),
        "fit": rng.choice([0, 0, 0.05, 0.2, 0.5, 1]),
        "fit_by": rng.choice(["POINTS", "FACES"]),
        "pins": rng.random(len(cage[0])) < rng.choice([0, 0, 0.03, 0.3]),
    }


def cure(cage, scheme="smooth", fit=0.0, pins=None, allowed=None, **options):
    options = Options(qs.scheme(scheme), caps="NONE", tolerance=0.002, symmetric=True, **options)
    mesh = checked_mesh(*cage, options, None, pins, fit)
    subjects = [Subject(mesh.net, np.ones(3))]
    return cure_faults(subjects, mesh.options, allowed or Allowed(), lambda _: None, str)


def test_random_looped_parts_none_missed_and_no_false_alarm():
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(60):
        cage, options = random_case(rng)
        (folds, depth), faults = measured(cage, **options), faults_of(cage, **options)
        assert any(fault.kind == "fold" for fault in faults) == (folds > 0), (cage, options)
        dents = [f.size / (0.002 * pdist(cage[0]).max()) for f in faults if f.kind == "dent"]
        assert not dents or depth > 0.9, (cage, options)
        if not folds and depth > 1.3:
            assert max(dents, default=0) == pytest.approx(depth, rel=0.3), (cage, options)
        seen["fold" if folds else "dent" if dents else "sound"] += 1
    assert min(seen["fold"], seen["dent"], seen["sound"]) >= 7


@pytest.mark.parametrize(("fit", "has_kinks"), [(0.6, True), (1, False)])
def test_a_fold_may_be_a_kink_or_a_lip_that_has_rolled_over(fit, has_kinks):
    cage = box([(-1, 1), (-1, 1), (-1, -0.95, 0.95, 1)])
    points, quads = qs.limit_mesh(*cage, resolution=8, caps="NONE", fit=fit)
    kinks = fold_count(points, qs.limit_mesh(*cage, "b_spline", 8, caps="NONE")[0], quads)
    assert (kinks > 0, measured(cage, fit=fit)[0] > kinks) == (has_kinks, not has_kinks)
    assert "fold" in kinds_of(cage, fit=fit)


def test_a_fold_is_reported_whatever_the_tolerance_and_first():
    assert kinds_of(LOOPED_CUBE, fit=0.5, tolerance=1) == {"fold"}
    assert faults_of(TUBE, pass_through=True)[0].kind == "fold"


@pytest.mark.parametrize(
    ("options", "caps"),
    [({"fit": 0.8}, "NONE"), *(({"pins": TUBE[0][:, 2] == 1}, caps) for caps in ("NONE", "ALL"))],
)
def test_a_spool_and_a_flowerpot_are_as_hollow_as_their_hulls(options, caps):
    points = qs.limit_mesh(*TUBE, resolution=8, caps=caps, **options)[0]
    depth = hollow(points) * np.linalg.norm(np.ptp(points, axis=0))
    dents = [fault for fault in faults_of(TUBE, caps=caps, **options) if fault.kind == "dent"]
    assert dents[0].size == pytest.approx(depth, rel=0.1)


@pytest.mark.parametrize("caps", ["NONE", "AUTO"])
def test_a_dimple_at_a_pole(caps):
    cage = turned([(0, -1), (0.7, -0.7), (1, 0), (0.9, 0.6), (0.5, 1), (0, 1)], 16)
    ring = np.isclose(np.hypot(*cage[0][:, :2].T), 0.5)
    points = qs.limit_mesh(*cage, "b_spline", 8, caps=caps, pins=ring)[0]
    dimple = points[:, 2].max() - points[np.hypot(*points[:, :2].T) < 1e-9, 2].max()
    (fault,) = [f for f in faults_of(cage, "b_spline", caps=caps, pins=ring) if f.kind == "dent"]
    assert fault.size == pytest.approx(dimple, rel=0.05)
    assert len(cage[0]) - 1 in fault.points


def test_a_pillow_is_a_bulge_from_the_tolerance_up_however_the_mesh_is_wound():
    points = qs.limit_mesh(*LOOPED_CUBE, resolution=8, fit=0.15)[0]
    heights = points[(np.abs(points[:, :2]).max(axis=1) < 0.96) & (points[:, 2] > 0), 2]
    found = faults_of(LOOPED_CUBE, fit=0.15)
    assert [fault.kind for fault in found] == ["bulge"] * 6
    assert found[0].size == pytest.approx(np.ptp(heights), rel=0.3)
    assert faults_of(LOOPED_CUBE, fit=0.15, tolerance=np.ptp(heights) / 2) == []
    inside_out = LOOPED_CUBE[0], [face[::-1] for face in LOOPED_CUBE[1]]
    assert kinds_of(inside_out, fit=0.15) == {"bulge"}


def test_a_spool_beside_a_flange_is_a_dent_and_the_flange_is_none():
    wall = [(1, 0.3), (1, 0.45), (1, 2.8), (1, 3)]
    cage = turned([(2, 0), (2, 0.3), (1.2, 0.3), *wall], 8)
    assert faults_of(cage, "b_spline", fit=1, fit_by="FACES") == []
    dents = [f for f in faults_of(cage, "b_spline", pins=cage[0][:, 2] == 3) if f.kind == "dent"]
    assert 0.45 <= dents[0].trace[..., 2].mean() <= 2.8


def test_nothing_that_subdivision_surface_has_too():
    rng = np.random.default_rng(1)
    points, faces = LOOPED_CUBE
    crumpled = points + rng.normal(0, 0.3, points.shape), faces
    assert faults_of(crumpled, "b_spline", tolerance=0) == []
    for cage in (uv_sphere(12, 8), *(turned_part(rng, 3) for _ in range(5))):
        assert faults_of(cage, "b_spline", fit=1, fit_by="FACES") == []


def test_faults_do_not_depend_on_rotation_scale_or_numbering():
    turn, rng = Rotation.random(random_state=0).as_matrix(), np.random.default_rng(0)
    moved = shuffled((TUBE[0] @ turn * 1e3 + 1e5).astype(np.float32), TUBE[1], rng)
    here, there = (faults_of(cage, fit=0.6) for cage in (TUBE, moved))
    assert [f.kind for f in here] == [f.kind for f in there] != []
    assert [1e3 * f.size for f in here] == pytest.approx([f.size for f in there], rel=0.01)


def test_a_flat_sheet_folds_in_its_own_plane_and_a_grid_calls_that_a_loop():
    net = np.dstack(np.meshgrid([0, 0.02, 1, 1.02, 2], np.arange(3.0), indexing="ij"))
    (fault,) = faults_of((net.reshape(-1, 2), grid_faces(5, 3)), pass_through=True)[:1]
    assert (fault.kind, fault.trace.shape[1:]) == ("fold", (2, 2))
    assert qs.check_grid_shape(net, pass_through=True).faults[0].kind == "loop"


def test_the_report_prints_pickles_and_refuses_other_dimensions():
    report = qs.check_mesh_shape(*LOOPED_CUBE, fit=0.5)
    assert str(pickle.loads(pickle.dumps(report))) == str(report)
    assert str(report).startswith("Fold of")
    with pytest.raises(qs.SubdivisionError, match="4 coordinates"):
        qs.check_mesh_shape(np.pad(TUBE[0], ((0, 0), (0, 1))), TUBE[1])


def test_smooth_overshoots_only_with_uneven_spacing_or_beside_poles():
    rng = np.random.default_rng(3)
    for _ in range(30):
        heights = rng.integers(0, 2, rng.integers(2, 8, 2))
        assert qs.limit_curve(heights[0], "smooth", 16).max() <= heights[0].max() + 1e-12
        assert qs.limit_grid(heights, "smooth", 8).max() <= heights.max() + 1e-12
    points = [(0, 1), (5, 0), (5.35, 1), (5.36, 1), (9, 1), (11.5, 0)]
    tops = [
        qs.limit_curve(points, "smooth", 200, spacing=spacing)[:, 1].max()
        for spacing in ("uniform", "centripetal", "chordal")
    ]
    assert tops == pytest.approx([1, 1.008, 1.037], abs=5e-4)
    assert qs.limit_mesh(*LOOPED_CUBE, "smooth", 16)[0].max() == pytest.approx(1.006, abs=5e-4)


def test_keep_shape_cures_every_random_part():
    rng, said = np.random.default_rng(2), ""
    for _ in range(10):
        cage, options = random_case(rng)
        found = cure(cage, **options)
        net, new = found.subjects[0].net, found.options
        corners = dict.fromkeys(np.flatnonzero(net.sharpness == 1).tolist(), 1)
        assert (net.pins | (net.sharpness == 1)).tolist() == options["pins"].tolist()
        folds, depth = measured(
            cage, new.scheme, fit=new.fit, fit_by=new.fit_by, pins=net.pins, creases=corners
        )
        # A corner is a peak, beside which Subdivision Surface is hollow too.
        assert (folds, depth < 1.3 or bool(corners)) == (0, True), (cage, options)
        said += found.message.lower()
    assert all(words in said for words in ("by faces", "into corners", "switched to", "moved"))


def test_keep_shape_gives_the_distance_to_the_surface_and_not_to_a_sample():
    found = cure(LOOPED_CUBE, "b_spline", pass_through=True)
    assert (found.options.fit, found.options.fit_by) == (1, "FACES")
    dense = qs.limit_mesh(*LOOPED_CUBE, "b_spline", 64, fit=1, fit_by="FACES")[0]
    miss = float(found.message.rpartition("up to ")[2])
    assert miss == pytest.approx(KDTree(dense).query(LOOPED_CUBE[0])[0].max(), rel=0.02)


def test_without_fit_by_faces_keep_shape_lowers_fit_no_more_than_it_must():
    found = cure(TUBE, pass_through=True, allowed=Allowed(fit_by=False))
    depths = [measured(TUBE, fit=found.options.fit + more)[1] for more in (0, 0.01)]
    assert (depths[0] < 1.05, depths[1] > 0.95) == (True, True)
    assert found.options.fit_by == "POINTS"
    assert f"set Fit to {found.options.fit:.2g}. " in found.message
