"""Spacing, sharpness and fit on curves, chains, hair and strokes, in Refine and the modifier."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points

import quatsubdiv as qs

RANDOM = np.random.default_rng(3)
POLYGON = np.cumsum(RANDOM.normal(size=(9, 3)) * RANDOM.random((9, 1)) ** 2, axis=0)
TIGHT_BEND = np.array([(0, 0, 0), (4, 0, 0), (4.1, 0.02, 0), (4.2, 0.1, 0), (4.2, 3, 0), (8, 3, 0)])
LOPSIDED = qs.scheme("relaxed_quaternary", alpha=-0.25, beta=0.5)


def chain(points, closed=False):
    return scene.mesh(
        points, edges=[(k, (k + 1) % len(points)) for k in range(len(points) - 1 + closed)]
    )


def on_selected(obj, chosen, operator, **settings):
    scene.edit(obj, chosen)
    operator(**settings)
    bpy.ops.object.mode_set(mode="OBJECT")


@pytest.mark.parametrize(
    ("kind", "closed", "scheme", "options"),
    [
        ("CURVE", False, LOPSIDED, {"spacing": "centripetal"}),
        ("CURVE", True, "close_fit", {"spacing": "chordal", "fit": 0.4}),
        ("CURVE", False, "through_points", {}),
        ("CURVE", True, "smoothest", {"spacing": "centripetal", "pass_through": True}),
        ("MESH", True, LOPSIDED, {"spacing": "chordal", "flip_u": True}),
        ("MESH", False, "smooth", {"spacing": "centripetal", "fit": 0.7}),
    ],
)
def test_marks_and_options_give_the_engines_curve(result_of, kind, closed, scheme, options):
    obj = chain(POLYGON, closed) if kind == "MESH" else scene.curve(POLYGON, closed=closed)
    on_selected(obj, [1, 6], bpy.ops.quatsubdiv.mark, kind="PIN")
    for chosen, value in (([2, 6], 0.625), ([4], 1)):
        on_selected(obj, chosen, bpy.ops.quatsubdiv.set_sharpness, sharpness=value)
    actual = scene.points(result_of(obj, scheme, **options))
    plain = {name: value for name, value in options.items() if name != "flip_u"}
    rule = scheme.reversed() if "flip_u" in options else scheme
    sharpness = [0, 0, 0.625, 0, 1, 0, 0.625, 0, 0]
    expected = qs.limit_curve(POLYGON, rule, 3, closed, pins=[1, 6], sharpness=sharpness, **plain)
    assert_same_points(actual, expected, 2e-4)


@pytest.mark.parametrize("spacing", ["centripetal", "chordal"])
def test_tight_bends_repeated_points_and_short_curves(result_of, spacing):
    polygons = TIGHT_BEND, POLYGON[[0, 0, 1, 2, 2, 2, 3, 4]], POLYGON[:2], POLYGON[3:6]
    options = {"spacing": spacing, "pass_through": True}
    actual = scene.points(result_of(scene.curve(*polygons), resolution=5, **options))
    expected = [qs.limit_curve(each, resolution=5, **options) for each in polygons]
    assert_allclose(actual, np.concatenate(expected), atol=2e-4)


def test_fit_on_even_curves(result_of):
    actual = scene.points(result_of(scene.curve(POLYGON), LOPSIDED, fit=0.5))
    assert_allclose(actual, qs.limit_curve(POLYGON, LOPSIDED, 3, fit=0.5), atol=1e-4)


def test_hair_and_its_radius_share_their_knots(addon):
    obj, radii = scene.hair(TIGHT_BEND), np.linspace(1, 2, 6) ** 2
    obj.data.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", radii)
    obj.data.attributes.new(".selection", "BOOLEAN", "POINT").data[4].value = True
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.quatsubdiv.set_sharpness(sharpness=0.5)
    bpy.ops.object.mode_set(mode="OBJECT")
    addon.add_modifier(obj, resolution=4, spacing="centripetal", fit=0.25)
    # A fourth coordinate this small leaves the edges' lengths as they are.
    points, sharpness = np.column_stack([TIGHT_BEND, 1e-9 * radii]), [0, 0, 0, 0, 0.5, 0]
    expected = qs.limit_curve(
        points, "smooth", 4, spacing="centripetal", fit=0.25, sharpness=sharpness
    )
    assert_allclose(scene.evaluated_points(obj), expected[:, :3], atol=2e-4)
    attributes = scene.evaluated(obj).data.attributes
    assert_allclose(
        scene.values(attributes["radius"].data, "value"), 1e9 * expected[:, 3], atol=1e-3
    )
    assert np.flatnonzero(scene.values(attributes["quatsubdiv_sharpness"].data, "value")) == [16]


def test_a_repeated_end_hands_its_mark_to_the_first_point(result_of):
    obj = scene.curve(POLYGON[[0, 1, 2, 3, 0]], closed=True)
    on_selected(obj, [4], bpy.ops.quatsubdiv.mark, kind="CORNER")
    expected = qs.limit_curve(POLYGON[:4], "smooth", 3, True, corners=[0])
    assert_allclose(scene.points(result_of(obj)), expected, atol=1e-4)


def test_sharpness_needs_a_selected_point_without_faces():
    scene.edit(scene.primitive("plane"), [0, 1])
    with pytest.raises(RuntimeError, match="No point of a curve or edge chain is selected"):
        bpy.ops.quatsubdiv.set_sharpness(sharpness=0.5)


@pytest.mark.parametrize("resolution", [1, 2, 3, 7])
def test_skin_after_the_modifier_on_a_chain(addon, inner, resolution):
    obj = chain([(0, 0, 0), (1, 0, 0), (2, 0.5, 0)])
    addon.add_modifier(obj, resolution=resolution)
    bpy.ops.object.modifier_add(type="SKIN")
    obj.data.skin_vertices[0].data[2].radius = (0.4, 0.4)
    notes = [note.text for note in inner("_ui.modifier_notes").notes(obj, obj.modifiers[0])]
    if bpy.app.version >= (5,) and resolution in (3, 7):
        assert notes == ["Blender 5 spoils Skin radii here; use a resolution of 2, 4, 8, 16…"]
        return
    assert notes == []
    result = scene.baked(obj)
    assert len(result.data.polygons) >= 4 * 2 * resolution + 2
    assert scene.points(result)[:, 2].max() == pytest.approx(0.4, abs=0.01)


def test_a_chain_at_the_highest_resolution(addon):
    obj = chain(POLYGON[:3])
    addon.add_modifier(obj, resolution=4096)
    assert_same_points(
        scene.evaluated_points(obj), qs.limit_curve(POLYGON[:3], "smooth", 4096), 1e-4
    )


@pytest.mark.parametrize(
    "scheme", ["smooth", "smoothest", LOPSIDED, qs.scheme("five_point", arity=2)]
)
def test_radius_and_tilt_follow_the_scheme(addon, scheme):
    obj = scene.hair(POLYGON, POLYGON[:2])
    values = {"radius": 2 + np.sin(range(11)), "tilt": np.cos(range(11))}
    for name, own in values.items():
        obj.data.attributes.new(name, "FLOAT", "POINT").data.foreach_set("value", own)
    addon.add_modifier(obj, scheme, 5)
    for name, own in values.items():
        expected = np.concatenate([qs.limit_curve(run, scheme, 5) for run in (own[:9], own[9:])])
        actual = scene.values(scene.evaluated(obj).data.attributes[name].data, "value")
        assert_allclose(actual, expected, atol=1e-4)


@pytest.mark.parametrize("resolution", [3, 4, 6])
def test_a_chain_carries_what_its_vertices_and_edges_hold(result_of, resolution):
    obj = scene.mesh([(k, 0, 0) for k in (2, 0, 3, 1)], edges=[(1, 3), (0, 3), (2, 0)])
    x = scene.points(obj)[:, 0]
    obj.data.attributes.new("along", "FLOAT", "POINT").data.foreach_set("value", x)
    obj.data.attributes.new("crease_edge", "FLOAT", "EDGE").data[1].value = 0.5
    obj.data.edges[2].use_seam = True
    obj.vertex_groups.new(name="Tip").add([2], 1, "REPLACE")
    mesh = result_of(obj, resolution=resolution).data
    x = scene.values(mesh.vertices, "co")[:, 0]
    assert_allclose(np.sort(x), np.arange(3 * resolution + 1) / resolution, atol=1e-5)
    assert_allclose(scene.values(mesh.attributes["along"].data, "value"), x, atol=1e-5)
    weights = [sum(group.weight for group in vertex.groups) for vertex in mesh.vertices]
    assert_allclose(weights, np.maximum(x - 2, 0), atol=1e-5)
    span = np.floor(x[scene.values(mesh.edges, "vertices")].mean(axis=1))
    assert len(span) == 3 * resolution
    assert_allclose(scene.values(mesh.attributes["crease_edge"].data, "value"), (span == 1) / 2)
    assert_allclose(scene.values(mesh.edges, "use_seam"), span == 2)
