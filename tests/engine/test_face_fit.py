"""Fit by faces. B-Spline without Fit is Subdivision Surface, as the tests in Blender show."""

import itertools

import numpy as np
import pytest
from cages import box_modelled, damaged, edges_of, random_creases
from hard_surfaces import (
    box,
    fold_count,
    hollow,
    looped_box,
    radii,
    turned,
    turned_part,
    uv_sphere,
    with_support,
)
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import quatsubdiv as qs

SCHEMES = ["smooth", "smoothest", "b_spline"]
CUBE = box([(-1, -0.95, 0.95, 1)] * 3)
CYLINDER = turned([(1, -1), (1, 1)], 8)
RIMS = {(ring + k, ring + (k + 1) % 8): 1 for ring in (0, 8) for k in range(8)}


def fitted(cage, scheme="smooth", fit=1, resolution=8, **options):
    options = {"fit_by": "FACES", "caps": "NONE"} | options
    return qs.limit_mesh(*cage, scheme, resolution, fit=fit, **options)[0]


def subdivision_surface(cage, resolution=8):
    return qs.limit_mesh(*cage, "b_spline", resolution, caps="NONE")


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    "make", [looped_box, lambda rng: turned_part(rng, 3)], ids=["box", "shaft"]
)
def test_it_adds_no_fold(make, scheme):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        cage = make(rng)
        reference = subdivision_surface(cage)
        for fit in (rng.random(), 1):
            assert fold_count(fitted(cage, scheme, fit), *reference) == 0, seed


def test_fit_by_points_does_fold_and_hollow_these_and_stays_the_default():
    surface = qs.limit_mesh(*CUBE, "smooth", 8, fit=1, caps="NONE")[0]
    assert_allclose(surface[: len(CUBE[0])], CUBE[0], atol=1e-12)
    assert fold_count(surface, *subdivision_surface(CUBE)) > 100
    assert hollow(surface) > 0.01


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("make", [looped_box, lambda rng: turned_part(rng, 1)], ids=["box", "can"])
def test_it_adds_no_hollow_to_a_convex_model(make, scheme):
    for seed in range(10):
        cage = make(np.random.default_rng(seed))
        before, *after = (hollow(fitted(cage, scheme, fit, 4)) for fit in (0, 0.5, 1))
        assert max(after) < before + (1e-4 if scheme == "b_spline" else 5e-4), seed


@pytest.mark.parametrize("make", [looped_box, lambda rng: turned_part(rng, 1)], ids=["box", "can"])
def test_flat_stays_flat_and_straight_stays_straight(make):
    """The outermost samples along an axis make up a panel, or a line up a wall."""
    compared = 0
    for seed in range(10):
        cage = make(np.random.default_rng(seed))
        before, after = subdivision_surface(cage)[0], fitted(cage, "b_spline")
        for axis, extreme in itertools.product(range(3), (np.min, np.max)):
            is_outermost = np.abs(before[:, axis] - extreme(before[:, axis])) < 1e-9
            assert np.ptp(after[is_outermost, axis]) < 1e-3 * np.ptp(before, axis=0).max()
            compared += is_outermost.sum() > 8
    assert compared > 20


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("width", [0.02, 0.1])
@pytest.mark.parametrize(
    "corners", [[(0, -1), (1, -1), (1, 1), (0, 1)], [(1, -1), (2, -1), (2, 1), (1, 1), (1, -1)]]
)
def test_cylinders_and_holes_get_their_true_radius(corners, width, scheme):
    cage = turned(with_support(corners, itertools.repeat(width)), 8)
    for surface, radius in ((subdivision_surface(cage)[0], 0.902), (fitted(cage, scheme), 1)):
        wall = radii(surface)[(np.abs(surface[:, 2]) < 0.4) & (radii(surface) < 1.5)]
        assert_allclose(wall, radius, rtol=0.003)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("rims", [{"creases": RIMS}, {"caps": "AUTO"}], ids=["creases", "caps"])
def test_crisp_rims_are_true_to_size(scheme, rims):
    surface = fitted(CYLINDER, scheme, **rims)
    assert_allclose(radii(surface)[np.abs(surface[:, 2]) < 0.99], 1, rtol=0.003)
    assert_allclose([surface[:, 2].min(), surface[:, 2].max()], [-1, 1], atol=1e-9)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_sphere_becomes_round(scheme):
    assert_allclose(np.linalg.norm(fitted(uv_sphere(12, 8), scheme), axis=1), 1, rtol=0.006)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_it_closes_the_gap_to_points_on_a_smooth_shape(scheme):
    cage = subdivision_surface(box_modelled(np.random.default_rng(1)), 4)

    def gap(surface, quads):
        normals = np.cross(*(surface[quads[:, k + 2]] - surface[quads[:, k]] for k in (0, 1)))
        centres = surface[quads].mean(axis=1)
        near = KDTree(centres).query(cage[0])[1]
        heights = ((cage[0] - centres[near]) * normals[near]).sum(axis=1)
        return np.abs(heights / np.linalg.norm(normals[near], axis=1)).mean()

    plain, quads = subdivision_surface(cage, 16)
    assert gap(fitted(cage, scheme, resolution=16), quads) < gap(plain, quads) / 4


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("crease", [0, 0.3, 1])
def test_a_border_depends_only_on_border_points(scheme, crease):
    points, faces = turned([(1, 0), (1.2, 1), (0.5, 1.7), (0, 2)], 6)
    faces, creases = faces[:-1], {(0, 6): crease}
    inside = np.random.default_rng(0).normal(0, 0.1, points.shape) * (points[:, 2:] > 0)
    one, other = (fitted((points + k * inside, faces), scheme, creases=creases) for k in (0, 1))
    on_plane = np.abs(one[:, 2]) < 1e-12
    assert on_plane.sum() == 6 * 8
    assert_allclose(one[on_plane], other[on_plane], atol=1e-12)
    # Without Fit a hexagon shrinks to 5/6.
    assert radii(one[[3]]) == pytest.approx(1, abs=0.06 if crease else 0.003)


@pytest.mark.parametrize("seed", range(6))
def test_rotation_scale_numbering_and_winding_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    points, faces = box_modelled(rng)
    creases = random_creases(rng, points, faces)
    turn, order = Rotation.random(random_state=seed), rng.permutation(len(points))
    number, scale = np.argsort(order).tolist(), 10.0 ** (2 * seed - 5)
    other_faces = [[number[v] for v in np.roll(face, k)[::-1]] for k, face in enumerate(faces)]
    other_creases = {frozenset(number[v] for v in np.ravel(k)): c for k, c in creases.items()}
    moved = (turn.apply(points[order]) + 7) * scale, other_faces[::-1]
    expected = fitted((points, faces), resolution=1, creases=creases)[order]
    found = fitted(moved, resolution=1, creases=other_creases)
    assert_allclose(turn.inv().apply(found / scale - 7), expected, atol=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_a_small_change_of_pose_makes_a_small_change(seed):
    rng = np.random.default_rng(seed)
    points, faces = looped_box(rng) if seed % 2 else box_modelled(rng)
    bend = np.sin(points[:, ::-1] + rng.random(3))
    poses = [fitted((points + t * bend, faces), resolution=1) for t in np.linspace(0, 0.05, 26)]
    assert np.abs(np.diff(poses, axis=0)).max() < 6 * 0.002


@pytest.mark.parametrize("seed", range(12))
def test_damaged_meshes_stay_near_their_points(seed):
    rng = np.random.default_rng(seed)
    points, faces, _ = damaged(rng, *box_modelled(rng))
    for one, other in rng.permutation(edges_of(faces))[:3]:
        points[one] = points[other]
    points[faces[0]] = points[faces[0]].mean(axis=0)
    cage = fitted((points, faces), "b_spline", as_cage=True)
    assert np.abs(cage - points).max() < np.ptp(points, axis=0).max() / 2
    unused = np.setdiff1d(np.arange(len(points)), np.concatenate(faces))
    assert_allclose(cage[unused], points[unused], atol=1e-12)


def test_faces_without_area_do_not_hold_their_neighbours_to_a_direction():
    doubled = turned([(1, -1), (1, -0.9), (1, 0), (1, 0), (1, 0.9), (1, 1)], 8)
    turn = Rotation.random(random_state=0)
    found = fitted((turn.apply(doubled[0]).astype(np.float32), doubled[1]), resolution=1)
    assert_allclose(turn.inv().apply(found), fitted(doubled, resolution=1), atol=1e-4)


@pytest.mark.parametrize("caps", ["NONE", "ALL"])
def test_pins_and_pass_through_stay_exact(caps):
    cage = turned([(1, -1), (1.2, 0), (1, 1)], 8)
    for options, hit in (({"pins": [3, 9]}, [3, 9]), ({"pass_through": True}, slice(None))):
        surface = fitted(cage, fit=0.7, caps=caps, **options)
        assert KDTree(surface).query(cage[0][hit])[0].max() < 1e-9


def test_weights_scale_it_at_each_vertex():
    points, _ = cage = uv_sphere(12, 8)
    weights = np.random.default_rng(0).random(len(points))
    whole, painted = (fitted(cage, "b_spline", fit, as_cage=True) for fit in (1, weights))
    assert np.abs(whole - points).max() > 0.05
    assert_allclose(painted - points, weights[:, None] * (whole - points), atol=1e-12)


def test_a_flat_model_needs_only_two_coordinates():
    points, faces = turned([(0.5, 0), (1, 0), (2, 0)], 8)
    ring = points, faces[:-2]
    assert_allclose(fitted((points[:, :2], ring[1])), fitted(ring)[:, :2], atol=1e-12)
    assert radii(fitted(ring)).max() == pytest.approx(2, rel=0.003)


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        (CYLINDER[0], {"fit_by": "EDGES"}, "fit_by is 'EDGES'; give one of 'POINTS', 'FACES'"),
        (CYLINDER[0], {"fit": [1, 0]}, "one for each of the 16 points"),
        (CYLINDER[0], {"fit": np.arange(16)}, "Point 2 has the fit 2.0"),
        (CYLINDER[0], {"fit": np.ones(16), "fit_by": "POINTS"}, 'needs fit_by="FACES"'),
        (np.tile(CYLINDER[0], 2), {}, "these have 6 coordinates"),
    ],
)
def test_bad_input_names_its_cause(points, options, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        fitted((points, CYLINDER[1]), **options)
