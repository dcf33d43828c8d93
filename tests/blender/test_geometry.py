"""Shapes from the operator and from the modifier, which must be the same."""

import itertools

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points, bumpy_net, capped_tube, grid_faces, shuffled

import quatsubdiv as qs

CLOSURES = list(itertools.product([False, True], repeat=2))
LOPSIDED = qs.scheme("relaxed_quaternary", alpha=-0.3, beta=0.5)
POLYGONS = [
    np.random.default_rng(k).normal(size=(count, 3)) for k, count in enumerate((2, 3, 3, 6, 9))
]
CLOSED = [False, False, True, True, False]


def test_the_b_spline_is_blenders_subdivision_surface(result_of):
    net = bumpy_net(7, 5, (True, True))
    peer = scene.grid(net, (True, True))
    subsurf = peer.modifiers.new("Subdivision", "SUBSURF")
    subsurf.levels, subsurf.quality = 3, 6
    result = result_of(scene.grid(net, (True, True)), "b_spline", 8)
    assert_same_points(scene.points(result), scene.points(scene.baked(peer)), 1e-5)


@pytest.mark.parametrize("closed", [(False, False), (True, False), (True, True)])
def test_grids_equal_the_engine_in_any_vertex_order(result_of, any_scheme, closed):
    net = bumpy_net(5, 4, closed)
    mesh = shuffled(net.reshape(-1, 3), grid_faces(5, 4, closed), np.random.default_rng(0), False)
    result = result_of(scene.mesh(*mesh), any_scheme, 5)
    assert_same_points(scene.points(result), qs.limit_grid(net, any_scheme, 5, closed), 2e-5)
    assert not result.data.validate()


@pytest.mark.parametrize(("flip_u", "flip_v"), CLOSURES)
def test_flips(result_of, flip_u, flip_v):
    net = bumpy_net(5, 4)
    u, v = (slice(None, None, -1 if flip else 1) for flip in (flip_u, flip_v))
    result = result_of(scene.grid(net), LOPSIDED, flip_u=flip_u, flip_v=flip_v)
    assert_same_points(scene.points(result), qs.limit_grid(net[u, v], LOPSIDED, 3), 1e-5)


def assert_curves_equal_the_engine(result_of, scheme, kind):
    result = result_of(scene.curve(*POLYGONS, kind=kind, closed=CLOSED), scheme, 7)
    expected = [qs.limit_curve(p, scheme, 7, c) for p, c in zip(POLYGONS, CLOSED, strict=True)]
    assert_allclose(scene.points(result), np.concatenate(expected), atol=1e-5)


def test_curves_equal_the_engine(result_of, any_scheme):
    assert_curves_equal_the_engine(result_of, any_scheme, "POLY")


@pytest.mark.parametrize("kind", ["BEZIER", "NURBS"])
def test_without_use_handles_the_control_points_are_the_polygon(result_of, kind):
    assert_curves_equal_the_engine(result_of, LOPSIDED, kind)


@pytest.mark.parametrize("seed", range(4))
def test_edge_chains_run_the_way_their_first_edge_points(result_of, seed):
    rng, edges, first = np.random.default_rng(seed), [], 0
    for polygon, closed in zip(POLYGONS, CLOSED, strict=True):
        chain = [
            (first + k, first + (k + 1) % len(polygon)) for k in range(len(polygon) - (not closed))
        ]
        chain = [chain[k] for k in rng.permutation(len(chain))]
        edges += [chain[0], *(edge[:: rng.choice([1, -1])] for edge in chain[1:])]
        first += len(polygon)
    points, edges = shuffled(np.concatenate(POLYGONS), edges, rng, faces_too=False)
    result = result_of(scene.mesh(points, edges=edges), LOPSIDED)
    expected = [qs.limit_curve(p, LOPSIDED, 3, c) for p, c in zip(POLYGONS, CLOSED, strict=True)]
    assert_same_points(scene.points(result), np.concatenate(expected), 1e-5)
    assert len(result.data.edges) == 3 * len(edges)


@pytest.mark.parametrize("resolution", [4, 7])
@pytest.mark.parametrize(
    ("alpha", "beta"), [("9/16", "-3/32"), ("-1/16", "13/64"), ("-3/32", "3/16")]
)
def test_fractal_settings(result_of, alpha, beta, resolution):
    scheme = qs.scheme("combined_binary", alpha=alpha, beta=beta)
    assert qs.analyze(scheme).holder[1] < 0.7
    result = result_of(scene.curve(POLYGONS[4]), scheme, resolution)
    expected = qs.limit_curve(POLYGONS[4], scheme, resolution)
    assert_allclose(scene.points(result), expected, atol=1e-4 * np.ptp(expected))


def test_islands_of_all_kinds_in_one_mesh(result_of):
    rng, points, faces, expected = np.random.default_rng(1), [], [], []
    for seed, closed in enumerate(CLOSURES * 2):
        net = bumpy_net(3 + seed % 3, 4, closed, seed)
        faces += (np.array(grid_faces(*net.shape[:2], closed)) + len(points)).tolist()
        points += net.reshape(-1, 3).tolist()
        expected += qs.limit_grid(net, resolution=3, closed=closed).reshape(-1, 3).tolist()
    chain = [(len(points) + k, len(points) + k + 1) for k in range(5)]
    expected += [*qs.limit_curve(POLYGONS[3], resolution=3), (9, 9, 9)]
    faces = [faces[k] for k in rng.permutation(len(faces))]
    result = result_of(scene.mesh([*points, *POLYGONS[3], (9, 9, 9)], faces, chain))
    assert_same_points(scene.points(result), expected, 1e-5)
    assert not result.data.validate()


def test_repeated_points_and_strays(result_of):
    loop, stutter = POLYGONS[3], POLYGONS[4][[0, 0, 1, 2, 2, 2, 3]]
    obj = scene.curve(
        [*loop, loop[0]], [(5, 5, 5)], stutter, POLYGONS[0], closed=[True, False, False, True]
    )
    expected = [
        qs.limit_curve(loop, resolution=3, closed=True),
        [(5, 5, 5)],
        qs.limit_curve(stutter, resolution=3),
        POLYGONS[0],
    ]
    assert_allclose(scene.points(result_of(obj)), np.concatenate(expected), atol=1e-5)


@pytest.mark.parametrize(
    ("name", "settings", "is_solid"),
    [
        ("plane", {}, False),
        ("grid", {}, False),
        ("circle", {}, False),
        ("circle", {"fill_type": "TRIFAN"}, False),
        ("torus", {}, True),
        ("cube", {}, True),
        ("cylinder", {}, True),
        ("cylinder", {"vertices": 3}, True),
        ("cylinder", {"end_fill_type": "TRIFAN"}, True),
        ("cone", {}, True),
        ("cone", {"vertices": 4}, True),
        ("cone", {"end_fill_type": "TRIFAN"}, True),
        ("uv_sphere", {}, True),
    ],
)
def test_the_add_menus_shapes(addon, result_of, name, settings, is_solid):
    obj = scene.primitive(name, **settings)
    reference = addon.refine(obj, LOPSIDED, 3, copy=True)
    size = np.ptp(scene.points(obj), axis=0).max()
    before = len(obj.data.edges), scene.volume(obj) if is_solid else 0
    result = result_of(obj, LOPSIDED)
    assert not result.data.validate()
    assert len(result.data.edges) >= 3 * before[0]
    assert_same_points(scene.points(result), scene.points(reference), 1e-5 * size)
    if is_solid:
        assert scene.is_watertight(result)
        assert 0.25 * before[1] < scene.volume(result) < before[1]


def test_a_spheres_poles_stay_round(result_of):
    points = scene.points(result_of(scene.primitive("uv_sphere"), resolution=8))
    near_poles = np.linalg.norm(points[np.abs(points[:, 2]) > 0.9], axis=1)
    assert np.ptp(near_poles) < 2e-3
    top = points[points[:, 2].argmax()]
    ring = points[np.argsort(np.linalg.norm(points - top, axis=1))[1]]
    assert top[2] - ring[2] < 0.02 * np.linalg.norm(ring[:2])


def test_a_cone_keeps_its_tip_and_a_cube_stands_upright(result_of):
    cone = scene.points(result_of(scene.primitive("cone")))
    assert_allclose(np.hypot(cone[:, 0], cone[:, 1]), (1 - cone[:, 2]) / 2, atol=0.01)
    assert cone[:, 2].max() == pytest.approx(1)
    assert np.ptp(scene.points(result_of(scene.primitive("cube"))), axis=0)[2] == pytest.approx(2)


def test_a_box_extruded_along_x(result_of):
    obj = scene.primitive("cube")
    scene.edit(obj, [v.index for v in obj.data.vertices if v.co.x > 0])
    for _ in range(2):
        bpy.ops.mesh.extrude_region_move(TRANSFORM_OT_translate={"value": (1, 0, 0)})
    bpy.ops.object.mode_set(mode="OBJECT")
    result = result_of(obj)
    assert scene.is_watertight(result)
    assert np.ptp(scene.points(result)[:, 0]) == pytest.approx(4)


@pytest.mark.parametrize("ends", list(itertools.product(["open", "cap", "pole"], repeat=2)))
@pytest.mark.parametrize("ring", [4, 5])
def test_every_pair_of_tube_ends(addon, ends, ring):
    obj = scene.mesh(*shuffled(*capped_tube(ring, 3, ends), np.random.default_rng(ring)))
    reference = addon.refine(obj, LOPSIDED, 2, copy=True)
    addon.add_modifier(obj, LOPSIDED, 2)
    result = scene.baked(obj)

    def faces(obj):
        return np.hstack([scene.values(obj.data.polygons, name) for name in ("center", "normal")])

    assert_same_points(faces(result), faces(reference), 1e-4)
    assert not result.data.validate()


def test_passing_through(result_of, any_scheme):
    net = bumpy_net(6, 5, (True, False))
    surface = result_of(scene.grid(net, (True, False)), any_scheme, pass_through=True)
    expected = qs.limit_grid(net, any_scheme, 3, (True, False), pass_through=True)
    assert_same_points(scene.points(surface), expected, 1e-4)
    curve = result_of(scene.curve(POLYGONS[4]), any_scheme, pass_through=True)
    assert_allclose(scene.points(curve)[::3], POLYGONS[4], atol=1e-4)


def test_a_sphere_that_passes_through_does_not_shrink(result_of):
    sphere = result_of(scene.primitive("uv_sphere", segments=12, ring_count=6), pass_through=True)
    assert_allclose(np.linalg.norm(scene.points(sphere), axis=1), 1, atol=1e-3)
