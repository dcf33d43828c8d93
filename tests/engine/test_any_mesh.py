"""`limit_mesh` on meshes with poles, triangles, n-gons and creases."""

import numpy as np
import pytest
from cages import CUBE_FACES, CUBE_POINTS, box_modelled, damaged, edges_of, poked, random_creases
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from shapes import (
    PRESETS,
    assert_same_points,
    bumpy_net,
    capped_tube,
    grid_faces,
    moebius_faces,
    torus_net,
)

import quatsubdiv as qs

SKEWED_CUBE = CUBE_POINTS + np.outer(np.arange(8) == 7, (0.6, 0.4, 0.9))


def distances(points, surface):
    return KDTree(np.reshape(surface, (-1, 3))).query(points)[0]


def largest_fold(points, quads):
    """The largest angle between the normals of two neighbouring quads."""
    a, b, c, d = points[quads.T]
    normals = np.cross(c - a, d - b)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    keys = np.sort(np.stack([quads, np.roll(quads, 1, 1)], -1)).reshape(-1, 2) @ [len(points), 1]
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    return np.linalg.norm(
        normals[order[shared] // 4] - normals[order[shared + 1] // 4], axis=1
    ).max()


def test_the_b_spline_on_a_cube_has_the_catmull_clark_limit_points():
    points, quads = qs.limit_mesh(CUBE_POINTS, CUBE_FACES, "b_spline", 2, caps="AUTO")
    assert quads.shape == (24, 4)
    # After one step a corner is at 5/9, an edge point at 3/4 and a face point at 1.
    assert_allclose(points[:8], CUBE_POINTS / 2, atol=1e-14)
    assert np.abs(points).max() == pytest.approx((16 + 4 * 4 * 3 / 4 + 4 * 5 / 9) / 36)


@pytest.mark.parametrize("closed", [(True, True), (False, False)])
@pytest.mark.parametrize("options", [{}, {"pins": [(11, 12)]}], ids=["plain", "pinned"])
@pytest.mark.parametrize("preset", PRESETS)
def test_far_from_a_poked_face_it_is_the_schemes_own_surface(preset, options, closed):
    net = bumpy_net(16, 16, closed)
    points, faces = poked(net.reshape(-1, 3), grid_faces(16, 16, closed), 4 * (15 + closed[1]) + 4)
    pins = [16 * u + v for u, v in options.get("pins", [])]
    surface = qs.limit_mesh(points, faces, preset, 4, pins=pins)[0]
    own = qs.limit_grid(net, preset, 4, closed, **options)
    assert distances(own[36:61].reshape(-1, 3), surface).max() < 1e-9
    assert distances(own[16:21, 16:21].reshape(-1, 3), surface).max() > 1e-4


def test_a_direction_is_averaged_away_and_twisted_grids_are_accepted():
    lopsided = qs.scheme("relaxed_quaternary", alpha=-0.3, beta=0.5)
    points = np.random.default_rng(0).normal(size=(24, 3))
    one, other = (
        qs.limit_mesh(points, moebius_faces(), s)[0] for s in (lopsided, lopsided.reversed())
    )
    assert_allclose(one, other, atol=1e-12)


@pytest.mark.parametrize("pass_through", [False, True])
@pytest.mark.parametrize("preset", PRESETS)
def test_folds_shrink_with_the_resolution_so_the_surface_has_no_kink(preset, pass_through):
    torus = poked(torus_net(9, 9).reshape(-1, 3), grid_faces(9, 9, (True, True)), 0)
    for cage in (SKEWED_CUBE, CUBE_FACES), torus:
        coarse, fine = (
            largest_fold(*qs.limit_mesh(*cage, preset, n, caps="NONE", pass_through=pass_through))
            for n in (8, 32)
        )
        assert fine < 0.65 * coarse


@pytest.mark.parametrize("seed", range(12))
def test_pins_and_pass_through_hit_their_points(seed, any_scheme):
    rng = np.random.default_rng(seed)
    points, faces = (SKEWED_CUBE, CUBE_FACES) if seed == 0 else box_modelled(rng)
    options = {"creases": random_creases(rng, points, faces) if seed % 2 else None, "caps": "NONE"}
    pinned = qs.limit_mesh(points, faces, any_scheme, 2, pins=[1, 7], fit=0.3, **options)[0]
    assert distances(points[[1, 7]], pinned).max() < 1e-9
    through = qs.limit_mesh(points, faces, any_scheme, 4, pass_through=True, **options)[0]
    assert distances(points, through).max() < 1e-9
    assert np.abs(through).max() < 2 * np.abs(points).max()


def test_fit_mixes_the_loose_and_the_tight_surface():
    points, faces = box_modelled(np.random.default_rng(1))
    loose, part, tight = (qs.limit_mesh(points, faces, fit=fit)[0] for fit in (0, 0.25, 1))
    assert_allclose(part, 0.75 * loose + 0.25 * tight, atol=1e-12)
    assert_allclose(tight, qs.limit_mesh(points, faces, pass_through=True)[0])


def ridge(crease, scheme="b_spline", resolution=4):
    points = [(u, v, u == 2) for u in range(5) for v in range(4)]
    creases = dict.fromkeys([(8, 9), (9, 10), (10, 11)], crease)
    return qs.limit_mesh(points, grid_faces(5, 4), scheme, resolution, creases=creases)[0]


@pytest.mark.parametrize(("steps", "height"), [(0, 2 / 3), (1, 5 / 6), (1.5, 7 / 8), (3, 23 / 24)])
def test_each_sharp_step_halves_a_ridges_rounding(steps, height):
    assert ridge((steps / 10) ** 0.5)[:, 2].max() == pytest.approx(height)


@pytest.mark.parametrize("preset", PRESETS)
def test_a_full_crease_keeps_the_ridge_and_any_resolution(preset):
    surface = ridge(1, preset, 3)
    assert len(surface) == 13 * 10
    assert_allclose(surface[np.isclose(surface[:, 0], 2), 2], [1] * 10)


def test_only_other_islands_round_the_resolution_up():
    net = bumpy_net(3, 3)
    points = np.vstack([CUBE_POINTS + 10, net.reshape(-1, 3), [(7, 7, 7)]])
    faces = CUBE_FACES + (np.array(grid_faces(3, 3)) + 8).tolist()
    surface, quads = qs.limit_mesh(points, faces, resolution=3, caps="AUTO")
    assert len(quads) == 6 * 16 + 4 * 9
    assert_same_points(surface[surface[:, 0] < 5], qs.limit_grid(net, resolution=3))
    assert [7, 7, 7] in surface.tolist()


@pytest.mark.parametrize(
    ("ring", "caps", "has_caps"),
    [(4, "ALL", True), (4, "AUTO", False), (6, "AUTO", True), (6, "NONE", False)],
)
def test_caps(ring, caps, has_caps):
    points, faces = capped_tube(ring, 3, ("cap", "cap"))
    surface, polygons = qs.limit_mesh(points, faces, resolution=2, caps=caps)
    assert np.isclose(surface[:, 2].max(), points[:, 2].max()) == has_caps
    assert {len(face) for face in polygons} == ({4, 2 * ring} if has_caps else {4})
    assert polygons.tolist()[-1] == list(polygons[-1])


def test_a_creased_tube_keeps_its_rims():
    points, faces = capped_tube(6, 3, ("cap", "cap"))
    surface = qs.limit_mesh(points, faces, creases={(0, 1): 0.3})[0]
    assert np.isclose(surface[:, 2], points[:, 2].max()).sum() > 6 * 4


@pytest.mark.parametrize("seed", range(10))
def test_damaged_meshes_keep_their_euler_number(seed):
    rng = np.random.default_rng(seed)
    points, faces, _ = damaged(rng, *box_modelled(rng))
    surface, quads = qs.limit_mesh(points, faces, resolution=4, caps="NONE")
    assert np.isfinite(surface).all()
    before = len(points) - len(edges_of(faces)) + len(faces)
    assert len(surface) - len(edges_of(quads.tolist())) + len(quads) == before


def test_a_lone_n_gon_keeps_its_outline():
    angles = np.arange(5) * 2 * np.pi / 5
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    surface, quads = qs.limit_mesh(points, [range(5)], resolution=8)
    sides = surface[np.roll(quads, 1, 1)], surface[quads]
    area = (sides[0][..., 0] * sides[1][..., 1] - sides[0][..., 1] * sides[1][..., 0]).sum() / 2
    assert area == pytest.approx(2.5 * np.sin(2 * np.pi / 5))


@pytest.mark.parametrize(
    ("faces", "options", "message"),
    [
        ([], {}, "no faces"),
        (3, {}, "not lists of vertex numbers"),
        ([[0.5, 1, 2]], {}, "not lists of vertex numbers"),
        ([[0, 1, 2], [0, 1]], {}, "Face 1 has fewer than three"),
        ([[0, 1, 8]], {}, "Face 0 names a vertex that is not among the 8"),
        ([[0, 1, 2], [0, 1, 2, 1]], {}, "Face 1 has a vertex twice"),
        (CUBE_FACES, {"creases": {(0, 7): 1}}, r"\(0, 7\), but no edge"),
        (CUBE_FACES, {"creases": {(0, 1): 2}}, "give 0 to 1"),
        (CUBE_FACES, {"creases": {9: 1}}, "give a vertex or a pair"),
        (CUBE_FACES, {"creases": [(0, 1)]}, "not a dict"),
        (CUBE_FACES, {"caps": "some"}, "give one of 'ALL'"),
        (CUBE_FACES, {"fit": 2}, "from 0 to 1"),
        (CUBE_FACES, {"resolution": 5, "caps": "NONE", "max_points": 385}, "386 points"),
    ],
)
def test_mistakes(faces, options, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        qs.limit_mesh(CUBE_POINTS, faces, **options)


def test_a_large_mesh_is_the_same_as_its_parts():
    points, faces = box_modelled(np.random.default_rng(2))
    count = 9000 // len(faces)
    many = [[vertex + k * len(points) for vertex in face] for face in faces for k in range(count)]
    one = qs.limit_mesh(points, faces, resolution=2)[0]
    surface = qs.limit_mesh(np.tile(points, (count, 1)), many, resolution=2)[0]
    assert len(surface) == count * len(one)
    assert distances(surface, one).max() < 1e-12
