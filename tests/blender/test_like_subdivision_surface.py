"""In a scene the modifier behaves as Subdivision Surface does, or the sidebar says why not."""

import math

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from cages import CUBE_FACES, CUBE_POINTS
from numpy.testing import assert_allclose, assert_array_equal
from shapes import assert_same_points, bumpy_net, grid_faces, shuffled

import quatsubdiv as qs

BUTTONS = {"caps": "NONE", "fit_by": "FACES", "smooth_uvs": True, "spacing": "centripetal"}
LOPSIDED = qs.scheme("relaxed_quaternary", alpha=-0.3, beta=0.5)


def with_uneven_uvs(obj):
    x, y, z = scene.points(obj)[scene.values(obj.data.loops, "vertex_index")].T
    obj.data.uv_layers.new().uv.foreach_set("vector", np.stack([x + z * z, y], axis=1).ravel())
    return obj


def islands(seed, *kinds):
    """One mesh of these kinds of island, with their vertices, edges and faces shuffled."""
    rng, points, faces, wires, loops = np.random.default_rng(seed), [], [], [], []
    for number, kind in enumerate(kinds):
        first, own_faces, own_wires = len(points), [], []
        if kind == "box":
            own, own_faces = CUBE_POINTS, CUBE_FACES
        elif kind in ("chain", "ring", "stray"):
            own = rng.normal(size=(1 if kind == "stray" else 5, 3))
            own_wires = [(k, (k + 1) % 5) for k in range(len(own) - (kind != "ring"))]
        else:
            closed = kind in ("tube", "torus"), kind == "torus"
            own, own_faces = (
                bumpy_net(7, 6, closed, number).reshape(-1, 3),
                grid_faces(7, 6, closed),
            )
            if kind == "flipped":
                own_faces = [face[:: rng.choice([1, -1])] for face in own_faces]
            if kind == "creased":
                loops += [(first + 18 + k, first + 19 + k) for k in range(5)]
        points += (own + 9 * number).tolist()
        faces += [[first + k for k in face] for face in own_faces]
        wires += [[first + k for k in edge] for edge in own_wires]
    is_on_loop = np.isin(np.arange(len(points)), loops)
    rows, renumbered = shuffled(np.column_stack([points, is_on_loop]), faces + wires, rng)
    faces, wires = ([each for each in renumbered if (len(each) > 2) == k] for k in (True, False))
    obj = scene.mesh(rows[:, :3], faces, wires)
    if loops:
        ends = scene.values(obj.data.edges, "vertices")
        scene.set_values(obj, "crease_edge", "EDGE", rows[ends, 3].min(axis=1))
    scene.set_values(
        obj, "quatsubdiv_pin", "POINT", (rng.random(len(rows)) < 0.05 * (seed % 2)) * 1.0
    )
    return with_uneven_uvs(obj) if faces else obj


def arrays(mesh):
    found = []
    for items, name, width, dtype in (
        (mesh.edges, "vertices", 2, np.int32),
        (mesh.polygons, "loop_start", 1, np.int32),
        (mesh.loops, "vertex_index", 1, np.int32),
        (mesh.vertices, "co", 3, np.float32),
    ):
        found.append(np.empty((len(items), width), dtype))
        items.foreach_get(name, found[-1].ravel())
    return found


def with_subsurf(obj, levels=2):
    modifier = obj.modifiers.new("Subdivision", "SUBSURF")
    modifier.levels, modifier.boundary_smooth = levels, "PRESERVE_CORNERS"
    return modifier


def assert_in_subdivision_surfaces_order(obj, levels):
    peer = scene.add(obj.data.copy())
    with_subsurf(peer, levels)
    ours, theirs = (arrays(scene.evaluated(each).data) for each in (obj, peer))
    assert len(ours[3]) == len(theirs[3])
    for own, expected in zip(ours[:3], theirs[:3], strict=True):
        assert_array_equal(own, expected)


def corners_and_edges(obj):
    """Each corner's position with its UV, and each edge's middle: the same in any order."""
    edges, _, vertices, points = arrays(obj.data)
    uvs = [scene.values(layer.uv, "vector") for layer in obj.data.uv_layers]
    return np.hstack([points[vertices[:, 0]], *uvs]), points[edges].mean(axis=1)


MIXES = [
    ("sheet",),
    ("torus", "tube", "sheet"),
    ("creased", "flipped"),
    ("chain", "ring"),
    ("stray", "chain"),
    ("stray", "tube"),
    ("box", "creased", "chain", "stray", "torus", "ring"),
]


@pytest.mark.parametrize("kinds", MIXES, ids="-".join)
def test_the_order_is_subdivision_surfaces_and_the_shape_is_refines(addon, kinds):
    for seed, (scheme, levels, options) in enumerate(
        (
            ("smooth", 2, {"fit": 0.5}),
            ("close_fit", 1, {}),
            (LOPSIDED, 2, {"flip_v": True}),
            ("smoothest", 3, {"fit": 0.5, "fit_by": "POINTS"}),
            ("smooth", 0, {"pass_through": True}),
        )
    ):
        obj, options = islands(seed, *kinds), BUTTONS | options | {"resolution": 2**levels}
        expected = addon.refine(obj, scheme, copy=True, **options)
        modifier = addon.add_modifier(obj, scheme, **options)
        assert scene.warnings(modifier) == []
        assert_in_subdivision_surfaces_order(obj, levels)
        result = scene.baked(obj)
        assert not [name for name in result.data.attributes.keys() if name.startswith("qs")]  # noqa: SIM118
        for found, wanted in zip(*map(corners_and_edges, (result, expected)), strict=True):
            if len(wanted):
                assert_same_points(found, wanted, 1e-3)


@pytest.mark.parametrize(
    ("name", "levels"), [("torus", 3), ("monkey", 2), ("uv_sphere", 2), ("cone", 2), ("grid", 5)]
)
def test_the_buttons_rebuild_nothing_at_any_size(addon, name, levels):
    obj = scene.primitive(name)
    addon.add_modifier(obj, resolution=2**levels, **BUTTONS)
    assert_in_subdivision_surfaces_order(obj, levels)


def with_particles(obj, kind):
    obj.modifiers.new("Particles", "PARTICLE_SYSTEM")
    settings = obj.particle_systems[0].settings
    settings.type, settings.count, settings.physics_type = kind, 60, "NO"
    settings.frame_start = settings.frame_end = 1
    return obj


def roots(obj):
    bpy.context.scene.frame_set(1)
    particles = scene.evaluated(obj).particle_systems[0].particles
    return np.array([each.location for each in particles])


@pytest.mark.parametrize("kind", ["EMITTER", "HAIR"])
@pytest.mark.parametrize(("name", "levels"), [("uv_sphere", 2), ("monkey", 2), ("torus", 3)])
def test_particles_land_where_they_do_under_subdivision_surface(addon, name, levels, kind):
    obj, peer = scene.primitive(name), scene.primitive(name)
    addon.add_modifier(obj, "b_spline", 2**levels, **BUTTONS)
    with_subsurf(peer, levels)
    expected = roots(with_particles(peer, kind))
    assert np.linalg.norm(expected, axis=1).min() > 0.1
    assert_allclose(roots(with_particles(obj, kind)), expected, atol=2e-3)


def shown_on_cage(obj, modifier):
    """Whether the toggle stays on."""
    modifier.show_on_cage = True
    for _ in range(2):
        scene.update()
        obj.data.update_tag()
    scene.update()
    return modifier.show_on_cage


@pytest.mark.parametrize("kinds", [MIXES[1], MIXES[2], MIXES[3], MIXES[-1]], ids="-".join)
def test_on_cage_springs_back_only_on_a_rebuilt_mesh(addon, kinds):
    obj = islands(0, *kinds)
    modifier = addon.add_modifier(obj, resolution=8, **BUTTONS)
    assert shown_on_cage(obj, modifier)
    assert scene.warnings(modifier) == []
    scene.set_input(modifier, "Resolution", 3)
    assert not shown_on_cage(obj, modifier)


def with_bent_normals(obj):
    obj.data.shade_smooth()
    bent = scene.values(obj.data.corner_normals, "vector") + np.array([0, 0, 0.7])
    obj.data.normals_split_custom_set(bent / np.linalg.norm(bent, axis=1, keepdims=True))
    return obj


@pytest.mark.parametrize("name", ["torus", "monkey"])
def test_custom_normals_go_as_in_subdivision_surface_and_it_says_so(addon, inner, name):
    obj, peer = (with_bent_normals(scene.primitive(name)) for _ in range(2))
    modifier = addon.add_modifier(obj, "b_spline", 4, **BUTTONS)
    with_subsurf(peer)
    ours, theirs = (scene.evaluated(each).data for each in (obj, peer))
    assert ours.has_custom_normals == theirs.has_custom_normals
    found, expected = (scene.values(each.corner_normals, "vector") for each in (ours, theirs))
    assert np.quantile(np.abs(found - expected), 0.99) < 2e-3
    (note,) = inner("_ui.modifier_notes").notes(obj, modifier)
    assert note.text.startswith("Custom normals are lost")
    scene.select(obj)
    bpy.ops.quatsubdiv.apply_modifier()
    assert obj.data.has_custom_normals


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("cylinder", {"resolution": 4, "caps": "AUTO"}, "Caps rebuilds"),
        ("torus", {"resolution": 3, "caps": "ALL"}, "Resolution 3 rebuilds"),
        ("torus", {"resolution": 4, "render_resolution": 6}, "Render Resolution 6 rebuilds"),
        ("torus", {"resolution": 4, "caps": "ALL"}, None),
        ("cylinder", {"resolution": 3}, None),
    ],
)
@pytest.mark.parametrize("loss", ["particles", "Small"])
def test_the_sidebar_names_the_cause_only_of_a_loss(addon, inner, name, options, cause, loss):
    def notes():
        obj.data.update_tag()
        scene.update()
        return [note.text for note in inner("_ui.modifier_notes").notes(obj, modifier)]

    obj = scene.primitive(name)
    modifier = addon.add_modifier(obj, **BUTTONS | options)
    assert notes() == []
    if loss == "particles":
        with_particles(obj, "HAIR")
    else:
        obj.data.attributes.new(loss, "INT8", "POINT")
    if cause is None:
        assert notes() == []
        return
    first, second = notes()
    assert first.startswith(cause)
    assert first.count("rebuilds") == 1
    assert loss in second
    if loss == "particles":
        # Renders evaluate the object by themselves, so the viewport shows nothing of their loss.
        assert "render_resolution" in options or not roots(obj).any()
        obj.particle_systems[0].settings.use_modifier_stack = True
        assert notes() == []
        assert np.linalg.norm(roots(obj), axis=1).min() > 0.5


def test_a_keyed_beta_renumbers_nothing(addon):
    obj = scene.primitive("torus", major_segments=8, minor_segments=6)
    modifier = addon.add_modifier(obj, "smooth", 4, **BUTTONS)
    symmetric = scene.get_input(modifier, "Beta")
    scene.keyed(*scene.slider(modifier, "Beta"), {1: symmetric, 2: symmetric - 0.3})
    frames = []
    for frame in (1, 2):
        bpy.context.scene.frame_set(frame)
        assert_in_subdivision_surfaces_order(obj, 2)
        frames.append(scene.evaluated_points(obj))
    assert 1e-5 < np.abs(frames[1] - frames[0]).max() < 0.02


@pytest.mark.parametrize("bad", [math.nan, math.inf])
@pytest.mark.parametrize(
    "options",
    [{}, {"fit": 1}, {"fit": 0.5, "fit_by": "POINTS"}, {"resolution": 3, "pass_through": True}],
    ids=str,
)
@pytest.mark.parametrize("name", ["torus", "monkey", "circle", "curve"])
def test_one_point_that_is_no_number_spoils_nothing_else(addon, name, options, bad):
    ring = np.exp(2j * np.pi * np.arange(32) / 32)
    if name == "curve":
        obj = scene.curve(np.column_stack([ring.real, ring.imag, 0 * ring.real]), closed=True)
    else:
        obj = scene.primitive(name)
    modifier = addon.add_modifier(obj, **BUTTONS | {"resolution": 2} | options)
    expected, place = scene.evaluated_points(obj), scene.points(obj)[0]
    (obj.data.splines[0].points if name == "curve" else obj.data.vertices)[0].co.y = bad
    obj.data.update_tag()
    assert sum("NaN" in text for text in scene.warnings(modifier)) == 1
    found, is_far = scene.evaluated_points(obj), np.linalg.norm(expected - place, axis=1) > 1
    assert_allclose(found[is_far], expected[is_far], atol=1e-3)
    assert np.abs(found - expected).max() < 0.2


@pytest.mark.parametrize("count", [1, 3])
def test_smooth_uvs_keep_the_maps_in_order(addon, count):
    def maps(mesh):
        return [(layer.name, layer.active, layer.active_render) for layer in mesh.uv_layers]

    obj = scene.primitive("monkey")
    for name in "ZA"[: count - 1]:
        obj.data.uv_layers.new(name=name).active = True
    addon.add_modifier(obj, resolution=2, **BUTTONS)
    assert maps(scene.evaluated(obj).data) == maps(obj.data)


@pytest.mark.parametrize("levels", [0, 1, 4])
def test_corners_on_a_border_are_those_of_subdivision_surface(addon, levels):
    rng = np.random.default_rng(levels)
    obj = scene.mesh(*shuffled(bumpy_net(6, 5).reshape(-1, 3), grid_faces(6, 5)[1:], rng))
    scene.set_values(obj, "crease_vert", "POINT", (rng.random(30) < 0.6) * 1.0)
    peer = scene.add(obj.data.copy())
    with_subsurf(peer, max(levels, 1)).quality = 4
    addon.add_modifier(obj, "b_spline", 2**levels, **BUTTONS)
    found = scene.evaluated_points(obj)
    assert_allclose(found, scene.evaluated_points(peer)[: len(found)], atol=2e-5)


def test_apply_keeps_the_order_and_attributes_of_a_mesh_that_is_not_rebuilt(addon):
    obj = scene.primitive("monkey")
    obj.data.attributes.new("Small", "INT8", "POINT")
    addon.add_modifier(obj, resolution=4, caps="NONE")
    shown = scene.evaluated_points(obj)
    bpy.ops.quatsubdiv.apply_modifier()
    assert_allclose(scene.points(obj), shown, atol=1e-6)
    assert "Small" in obj.data.attributes
