"""Meshes with poles, triangles, n-gons and creases, through Refine and through the modifier."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from cages import CUBE_FACES, CUBE_POINTS, box_modelled, damaged, edges_of, poked, random_creases
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from shapes import PRESETS, SETTINGS, assert_same_points, bumpy_net, grid_faces

import quatsubdiv as qs


def creased(points, faces, creases=None, wires=(), pins=()):
    obj = scene.mesh(points, faces, wires)
    edges = [tuple(sorted(edge.vertices)) for edge in obj.data.edges]
    for name, domain, keys, values in (
        ("crease_edge", "EDGE", edges, creases),
        ("crease_vert", "POINT", range(len(points)), creases),
        ("quatsubdiv_pin", "POINT", range(len(points)), dict.fromkeys(pins, 1)),
    ):
        if values:
            layer = obj.data.attributes.new(name, "FLOAT", domain)
            layer.data.foreach_set("value", [values.get(key, 0) for key in keys])
    return obj


def with_subsurf(obj, levels):
    modifier = obj.modifiers.new("Subdivision", "SUBSURF")
    modifier.levels, modifier.quality = levels, max(levels, 3)
    modifier.boundary_smooth = "PRESERVE_CORNERS"
    return obj


def random_cage(rng, kind):
    """Points, faces, creases and loose edges."""
    points, faces = box_modelled(rng)
    if kind == "damaged":
        points, faces, wires = damaged(rng, points, faces)
        return points, faces, None, wires
    creases = random_creases(rng, points, faces) if kind == "creased" else {}
    # Blender's surface has a spike where a full crease ends in a vertex of two edges.
    valence = np.bincount(np.ravel(edges_of(faces)))
    return points, faces, {k: c for k, c in creases.items() if np.min(valence[np.r_[k]]) > 2}, ()


def distances(points, surface):
    return KDTree(surface).query(points)[0]


def corners_of(obj):
    """Each corner's position and UV."""
    positions = scene.points(obj)[scene.values(obj.data.loops, "vertex_index")]
    return np.hstack([positions, scene.values(obj.data.uv_layers[0].uv, "vector")])


@pytest.mark.parametrize("kind", ["plain", "creased", "damaged"])
def test_the_b_spline_is_subdivision_surface(result_of, kind):
    for seed in range(8):
        cage, levels = random_cage(np.random.default_rng(seed), kind), 1 + seed % 4
        peer = scene.baked(with_subsurf(creased(*cage), levels))
        result = result_of(creased(*cage), "b_spline", 2**levels, caps="NONE")
        assert not result.data.validate()
        assert len(result.data.edges) == len(peer.data.edges)
        assert_same_points(scene.points(result), scene.points(peer), 2e-5)


@pytest.mark.parametrize("name", ["monkey", "uv_sphere", "cylinder", "ico_sphere"])
def test_and_on_the_add_menus_shapes(result_of, name):
    peer = scene.baked(with_subsurf(scene.primitive(name), 2))
    result = result_of(scene.primitive(name), "b_spline", 4, caps="NONE")
    assert_same_points(scene.points(result), scene.points(peer), 1e-5)


@pytest.mark.parametrize("kind", ["plain", "creased", "damaged", "poked"])
def test_the_modifier_is_the_engine(addon, kind):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        if kind == "poked":
            closed = (bool(seed % 2), seed % 4 == 1)
            net, faces = bumpy_net(12, 12, closed), grid_faces(12, 12, closed)
            cage = *poked(net.reshape(-1, 3), faces, 30), {(100, 101): 0.5 * (seed % 3)}, ()
        else:
            cage = random_cage(rng, kind)
        scheme = (
            qs.scheme(SETTINGS[seed % 3][0], **SETTINGS[seed % 3][1]) if seed > 3 else PRESETS[seed]
        )
        pins = rng.choice(len(cage[0]), seed % 3).tolist()
        options = {"resolution": 2 ** (seed % 4), "fit": float(rng.choice([0, 0.4, 1]))}
        obj = creased(*cage, pins)
        expected = scene.points(addon.refine(obj, scheme, copy=True, caps="AUTO", **options))
        if not cage[3]:
            bare = qs.limit_mesh(
                *cage[:2], scheme, creases=cage[2], pins=pins, caps="AUTO", **options
            )
            assert_same_points(expected, bare[0], 1e-4)
        addon.add_modifier(obj, scheme, caps="AUTO", **options)
        live = scene.evaluated_points(obj)
        assert_same_points(live, expected, 1e-4)
        hit = cage[0] if options["fit"] == 1 else cage[0][pins]
        assert distances(hit, live).max(initial=0) < 2e-5


def test_pass_through_on_a_cube_with_one_corner_moved(result_of):
    points = CUBE_POINTS + np.outer(np.arange(8) == 7, (0.6, 0.4, 0.9))
    result = result_of(scene.mesh(points, CUBE_FACES), resolution=8, caps="AUTO", pass_through=True)
    assert distances(points, scene.points(result)).max() < 1e-5
    assert scene.is_watertight(result)


@pytest.mark.parametrize("resolution", [3, 4])
@pytest.mark.parametrize("pins", [[], [6]])
def test_fit_on_grids(result_of, resolution, pins):
    net = bumpy_net(5, 4)
    loose, tight = (
        qs.limit_grid(net, resolution=resolution, **options)
        for options in ({"pins": [divmod(pin, 4) for pin in pins]}, {"pass_through": True})
    )
    result = result_of(
        creased(net.reshape(-1, 3), grid_faces(5, 4), pins=pins), resolution=resolution, fit=0.3
    )
    assert_same_points(scene.points(result), 0.7 * loose + 0.3 * tight, 2e-5)


def ridge(crease):
    points = [(u, v, u == 2) for u in range(5) for v in range(4)]
    return creased(points, grid_faces(5, 4), dict.fromkeys([(8, 9), (9, 10), (10, 11)], crease))


def test_a_creased_ridge_keeps_its_height_its_crease_and_any_resolution(result_of):
    result = result_of(ridge(1), resolution=3)
    assert len(result.data.vertices) == 13 * 10
    assert scene.points(result)[:, 2].max() == pytest.approx(1, abs=1e-6)
    partly = result_of(ridge(0.4), "b_spline", 4)
    # 1.6 sharp steps leave 0.35 of the rounding, which is 1/3.
    assert scene.points(partly)[:, 2].max() == pytest.approx(1 - 0.35 / 3, abs=1e-5)
    creases = scene.values(partly.data.attributes["crease_edge"].data, "value")
    assert_allclose(np.sort(creases)[-13:], [0] + [0.4] * 12, atol=1e-6)
    assert not [name for name in partly.data.attributes.keys() if name.startswith("qs")]  # noqa: SIM118


@pytest.mark.parametrize(("caps", "height"), [("ALL", 1), ("AUTO", 68 / 81), ("NONE", 68 / 81)])
def test_the_cube_is_a_ball_unless_all_caps_are_kept(result_of, caps, height):
    result = result_of(scene.primitive("cube"), "b_spline", 4, caps=caps)
    assert scene.points(result)[:, 2].max() == pytest.approx(height, abs=1e-5)


@pytest.mark.parametrize("name", ["cylinder", "uv_sphere"])
def test_auto_keeps_crisp_rims_and_round_poles(result_of, name):
    auto, released = (result_of(scene.primitive(name), caps=caps) for caps in ("AUTO", "ALL"))
    assert_same_points(scene.points(auto), scene.points(released), 0)


def test_a_cylinder_with_a_partial_crease_keeps_its_rims(result_of):
    obj = scene.primitive("cylinder", vertices=6)
    upright = next(e for e in obj.data.edges if np.ptp(scene.points(obj)[[*e.vertices], 2]) > 1)
    obj.data.attributes.new("crease_edge", "FLOAT", "EDGE").data[upright.index].value = 0.3
    points = scene.points(result_of(obj, resolution=4, caps="AUTO"))
    assert np.hypot(*points[points[:, 2] > 1 - 1e-6, :2].T).max() > 0.8


def test_the_modifier_says_that_it_rounds_up_and_counts_the_real_vertices(addon):
    obj = scene.primitive("cube")
    modifier = addon.add_modifier(obj, resolution=5, caps="AUTO", max_vertices=386)
    assert ["rounded up" in text for text in scene.warnings(modifier)] == [True]
    assert len(scene.evaluated_points(obj)) == 386
    scene.set_input(modifier, "Max Vertices", 385)
    assert any("Too many vertices" in text for text in scene.warnings(modifier))
    assert len(scene.evaluated_points(obj)) == 8


@pytest.mark.parametrize(
    ("name", "caps", "message"),
    [("monkey", "ALL", "Steps need a grid, and the mesh is not"), ("cube", "AUTO", "set Caps to")],
)
def test_steps_on_other_meshes_say_what_to_do(addon, name, caps, message):
    with pytest.raises(addon.engine.SubdivisionError, match=message):
        addon.refine(scene.primitive(name), levels=1, caps=caps)


def uneven_sheet(is_poked):
    points = np.array([(x, y, 0) for x in (0, 0.9, 0.95, 1) for y in (0, 0.1, 0.3, 0.8, 1)])
    points, faces = poked(points, grid_faces(4, 5), 1) if is_poked else (points, grid_faces(4, 5))
    obj = scene.mesh(points, faces)
    obj.data.uv_layers.new(name="Map").uv.foreach_set(
        "vector", points[np.hstack(faces), :2].ravel()
    )
    return obj


@pytest.mark.parametrize(("is_poked", "resolution"), [(False, 3), (False, 4), (True, 4)])
@pytest.mark.parametrize(("scheme", "fit"), [("smooth", 0), ("smooth", 1), ("close_fit", 0.5)])
def test_textures_do_not_slide(result_of, is_poked, resolution, scheme, fit):
    def slide(**options):
        corners = corners_of(
            result_of(uneven_sheet(is_poked), scheme, resolution, fit=fit, **options)
        )
        return np.abs(corners[:, :2] - corners[:, 3:]).max()

    assert slide(smooth_uvs=True) < 1e-5
    assert slide() > 0.02


def uv_area(obj):
    uvs = corners_of(obj)[:, 3:] @ [1, 1j]
    starts, sizes = (scene.values(obj.data.polygons, name) for name in ("loop_start", "loop_total"))
    following = np.arange(1, len(uvs) + 1)
    following[starts + sizes - 1] = starts
    return (uvs.conj() * uvs[following]).imag.sum() / 2


@pytest.mark.parametrize("name", ["monkey", "cube", "torus", "uv_sphere"])
def test_uv_borders_stay_put_and_both_ways_agree(addon, name):
    obj = scene.primitive(name)
    uvs = corners_of(obj)[:, 3:]
    obj.data.uv_layers[0].uv.foreach_set("vector", (uvs + 0.3 * uvs[:, ::-1] ** 2).ravel())
    options = {"resolution": 2, "caps": "AUTO", "smooth_uvs": True, "fit": 0.5}
    refined = addon.refine(obj, copy=True, **options)
    assert uv_area(refined) == pytest.approx(uv_area(obj), rel=1e-4)
    addon.add_modifier(obj, **options)
    assert_same_points(corners_of(scene.baked(obj)), corners_of(refined), 1e-4)


@pytest.mark.parametrize("wires", [[], [(0, 50), (50, 51)]])
def test_strays_beside_several_uv_maps(addon, wires):
    """These are subdivided side by side, which could corrupt Blender's memory."""
    rng, faces = np.random.default_rng(0), grid_faces(7, 7)
    points = [*bumpy_net(7, 7).reshape(-1, 3), *rng.normal(size=(9, 3))]
    for _ in range(8):
        obj = scene.mesh(points, faces[:14] + faces[15:], wires)
        for name in "ABC":
            obj.data.uv_layers.new(name=name).uv.foreach_set("vector", rng.random(8 * 35))
        refined = addon.refine(obj, resolution=2, smooth_uvs=True, copy=True)
        addon.add_modifier(obj, resolution=2, smooth_uvs=True)
        assert_same_points(corners_of(scene.baked(obj)), corners_of(refined), 1e-4)


def test_inside_an_island_the_b_splines_uvs_are_those_of_subdivision_surface(result_of):
    peer = corners_of(scene.baked(with_subsurf(scene.primitive("monkey"), 2)))
    options = {"caps": "NONE", "smooth_uvs": True}
    ours = corners_of(result_of(scene.primitive("monkey"), "b_spline", 4, **options))
    assert np.mean(distances(ours, peer) < 1e-5) > 0.9


def test_what_rides_along_is_interpolated_as_subdivision_surface_does(result_of):
    def painted():
        obj, rng = scene.primitive("monkey"), np.random.default_rng(0)
        for name, domain in (
            ("Weight", "POINT"),
            ("Dirt", "CORNER"),
            ("Tile", "FACE"),
            ("Wear", "EDGE"),
        ):
            layer = obj.data.attributes.new(name, "FLOAT", domain).data
            layer.foreach_set("value", rng.random(len(layer)))
        return obj

    def rows(obj):
        mesh = obj.data
        vertices, edges = (scene.values(mesh.loops, f"{name}_index") for name in ("vertex", "edge"))
        read = {
            n: scene.values(mesh.attributes[n].data, "value")
            for n in ("Weight", "Dirt", "Tile", "Wear")
        }
        columns = (
            read["Weight"][vertices],
            read["Dirt"],
            read["Tile"].repeat(4),
            read["Wear"][edges],
        )
        return np.column_stack([scene.points(obj)[vertices], *columns])

    result = result_of(painted(), "b_spline", 4, caps="NONE")
    assert_same_points(rows(result), rows(scene.baked(with_subsurf(painted(), 2))), 1e-4)


@pytest.mark.parametrize("name", ["monkey", "cylinder", "torus"])
def test_subdivision_surface_after_the_cage_comes_close(addon, name):
    options = {"resolution": 4, "caps": "AUTO", "pass_through": True}
    ours = scene.points(addon.refine(scene.primitive(name), **options))
    obj = scene.primitive(name)
    plain = scene.evaluated_points(with_subsurf(scene.primitive(name), 4))
    addon.add_modifier(obj, as_cage=True, **options)
    cage = scene.baked(obj)
    assert [tuple(f.vertices) for f in cage.data.polygons] == [
        tuple(f.vertices) for f in obj.data.polygons
    ]
    faces = [tuple(face.vertices) for face in obj.data.polygons]
    bare = qs.limit_mesh(scene.points(obj), faces, as_cage=True, **options)[0]
    assert_allclose(scene.points(cage), bare, atol=1e-4)
    fitted = with_subsurf(cage, 4)
    sides = ours[np.abs(ours[:, 2]) < 0.999]
    assert distances(scene.points(obj), scene.evaluated_points(fitted)).max() < 0.01
    assert (
        distances(sides, scene.evaluated_points(fitted)).mean() < distances(sides, plain).mean() / 3
    )


def test_a_cage_keeps_a_faint_crease_and_gains_that_of_a_corner(addon):
    obj = creased(CUBE_POINTS, CUBE_FACES, {(0, 1): 0.25})
    obj.data.attributes.new("quatsubdiv_corner", "FLOAT", "POINT").data[7].value = 1
    addon.add_modifier(obj, as_cage=True, caps="AUTO")
    attributes = scene.baked(obj).data.attributes
    assert sorted(each.value for each in attributes["crease_edge"].data) == [0] * 11 + [0.25]
    assert [each.value for each in attributes["crease_vert"].data] == [0] * 7 + [1]


def mark_corner(obj, chosen):
    scene.edit(obj, chosen)
    bpy.ops.quatsubdiv.mark(kind="CORNER")
    bpy.ops.object.mode_set(mode="OBJECT")


@pytest.mark.parametrize("chosen", [[9], [9, 10]], ids=["vertex", "edge"])
def test_the_corner_button_needs_no_whole_loop(result_of, chosen):
    obj, peer = ridge(0), ridge(0)
    mark_corner(obj, chosen)
    if len(chosen) == 1:
        peer.data.attributes["crease_vert"].data[9].value = 1
    else:
        edge = next(edge for edge in peer.data.edges if sorted(edge.vertices) == chosen)
        peer.data.attributes["crease_edge"].data[edge.index].value = 1
    expected = scene.evaluated_points(with_subsurf(peer, 2))
    assert_same_points(scene.points(result_of(obj, "b_spline", 4)), expected, 1e-5)


def test_pressing_corner_again_clears_only_the_selection():
    obj = ridge(0.5)
    for _ in range(2):
        mark_corner(obj, [9, 10])
    creases = scene.values(obj.data.attributes["crease_edge"].data, "value")
    assert creases[creases > 0].tolist() == [0.5, 0.5]
