"""Modifiers that another release made: Update, and what it must not break."""

from pathlib import Path

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import layouts
import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points

import quatsubdiv as qs

pytestmark = pytest.mark.new_file

DATA = Path(__file__).parents[1] / "data"
POLYGON = np.random.default_rng(0).normal(size=(6, 3))


@pytest.fixture
def open_release_file(installed):
    def run(name, *kinds):
        bpy.ops.wm.open_mainfile(filepath=str(DATA / name), load_ui=False)
        # The present groups take seconds to build.
        with bpy.data.libraries.load(str(installed.template)) as (found, wanted):
            wanted.node_groups = [each for each in found.node_groups if each.endswith(kinds)]

    return run


def formats():
    return {group["quatsubdiv_format"] for group in bpy.data.node_groups}


def test_update_keeps_results_keyframes_and_drivers(inner, open_release_file):
    def results():
        found = []
        for frame in (1, 3):
            bpy.context.scene.frame_set(frame)
            found += [*map(scene.evaluated_points, (tube, twin, cable)), np.array([lamp.location])]
        return found

    open_release_file("format-1.blend", "(Mesh)", "(Curve)")
    tube, cable, lamp = bpy.data.objects["Mesh"], bpy.data.objects["Curve"], scene.add(None)
    scene.keyed(*scene.slider(cable.modifiers[0], "Bevel Depth"), {1: 0.125, 3: 0.25})
    owner, path = scene.slider(cable.modifiers[0], "Alpha")
    owner.driver_add(path).driver.expression = "-frame / 10"
    reader = lamp.driver_add("location", 0).driver
    reader.type, target = "SUM", reader.variables.new().targets[0]
    target.id, target.data_path = (
        tube,
        tube.animation_data.action.layers[0].strips[0].channelbags[0].fcurves[0].data_path,
    )
    twin = tube.copy()
    bpy.context.collection.objects.link(twin)
    scene.select(cable)
    bpy.ops.quatsubdiv.set_scheme(scheme="relaxed_quaternary")
    assert cable.modifiers[0].node_group["quatsubdiv_format"] == 1
    assert next(inner("_ui.modifier_notes").notes(cable, cable.modifiers[0])).button
    before = results()
    assert before[3][0, 0] != before[7][0, 0]
    for chosen, left in (((cable, tube), {1, 3}), ((twin,), {3})):
        scene.select(*chosen)
        bpy.ops.quatsubdiv.update_modifier()
        assert formats() == left
        for found, expected in zip(results(), before, strict=True):
            assert_same_points(found, expected, 1e-4)
    scene.update()
    cable.modifiers.clear()
    scene.update()
    assert cable.data.bevel_depth == 0.25


def test_format_1_across_a_switch_of_family_and_a_deletion(open_release_file):
    open_release_file("format-1.blend", "(Mesh)")
    tube, cable = bpy.data.objects["Mesh"], bpy.data.objects["Curve"]
    bpy.context.scene.frame_set(3)
    before = scene.evaluated_points(tube)
    scene.select(tube)
    scene.set_input(tube.modifiers[0], "Extrude", 0.5)
    with pytest.raises(RuntimeError, match="would lose its faces"):
        bpy.ops.quatsubdiv.update_modifier()
    scene.set_input(tube.modifiers[0], "Extrude", 0.0)
    for family in ("relaxed_quaternary", "four_point_quaternary"):
        bpy.ops.quatsubdiv.set_scheme(scheme=family)
    for frame, is_same in ((1, False), (3, True)):
        bpy.context.scene.frame_set(frame)
        assert np.allclose(scene.evaluated_points(tube), before, atol=1e-4) == is_same
    scene.set_input(cable.modifiers[0], "Bevel Depth", 0.5)
    scene.update()
    cable.modifiers.clear()
    scene.update()
    assert cable.data.bevel_depth == 0.5


def with_saved_modifier(obj, resolution):
    """That of the saved file's tube, whose scheme has no direction."""
    scene.link_modifiers(bpy.data.objects["Mesh"], obj)
    scene.set_input(obj.modifiers[0], "Resolution", resolution)
    scene.select(obj)
    return obj


def bound_to(target):
    rider = scene.primitive("ico_sphere", radius=0.1, location=(1, 0, 0.3))
    rider.modifiers.new("Ride", "SURFACE_DEFORM").target = target
    bpy.ops.object.surfacedeform_bind(modifier="Ride")
    scene.select(target)
    assert rider.modifiers[0].is_bound
    return rider


@pytest.mark.parametrize("saved", ["format-1.blend", "format-2.blend"])
def test_update_is_refused_just_where_a_bound_object_would_jump(open_release_file, saved):
    open_release_file(saved, "(Mesh)")
    outcomes = set()
    for segments, resolution in ((6, 2), (6, 3), (48, 8)):
        torus = scene.primitive("torus", major_segments=segments, minor_segments=12)
        rider = bound_to(with_saved_modifier(torus, resolution))
        before, is_refused = scene.evaluated_points(rider), False
        try:
            bpy.ops.quatsubdiv.update_modifier()
        except RuntimeError as error:
            is_refused = f"Ride on {rider.name}" in str(error)
            assert_allclose(scene.evaluated_points(rider), before, atol=1e-5)
            scene.press("update_modifier", shift=True)
        assert torus.modifiers[0].node_group["quatsubdiv_format"] == 3
        assert is_refused != np.allclose(scene.evaluated_points(rider), before, atol=1e-3)
        outcomes.add(is_refused)
    assert outcomes == {True, False}
    assert not [each for each in (*bpy.data.scenes, *bpy.data.objects) if "Temporary" in each.name]


def hair(obj):
    obj.modifiers.new("Fur", "PARTICLE_SYSTEM").particle_system.settings.type = "HAIR"


def cloth(obj):
    cache = obj.modifiers.new("Flag", "CLOTH").point_cache
    cache.frame_end = 2
    with bpy.context.temp_override(point_cache=cache):
        bpy.ops.ptcache.bake(bake=True)


def smoothing(obj):
    obj.modifiers.new("Relax", "CORRECTIVE_SMOOTH").rest_source = "BIND"
    bpy.ops.object.correctivesmooth_bind(modifier="Relax")


def hook(obj):
    obj.modifiers.new("Pull", "HOOK").vertex_indices_set([1])
    obj.modifiers.move(obj.modifiers.find("Pull"), 1)


def child(obj):
    button = scene.add(None, "Button")
    button.parent, button.parent_type = obj, "VERTEX"


def copied_weights(obj):
    transfer = scene.primitive("cube").modifiers.new("Copy", "DATA_TRANSFER")
    transfer.object, transfer.use_vert_data, transfer.vert_mapping = obj, True, "TOPOLOGY"


def test_a_refusal_names_what_depends_on_the_order_and_changes_no_object(open_release_file):
    open_release_file("format-1.blend", "(Mesh)")
    dependents = {
        "Fur": hair,
        "Flag": cloth,
        "Relax": smoothing,
        "vertex parent of Button": child,
        "Copy on Cube": copied_weights,
        "Pull": hook,
    }
    free = with_saved_modifier(scene.primitive("torus", major_segments=5, minor_segments=4), 2)
    free.modifiers.new("Not bound", "SURFACE_DEFORM")
    free.modifiers.new("Not baked", "CLOTH")
    for name, attach in dependents.items():
        torus = with_saved_modifier(scene.primitive("torus", major_segments=5, minor_segments=4), 2)
        attach(torus)
        scene.select(free, torus)
        with pytest.raises(RuntimeError, match=f"{torus.name}: .* renumber .*{name}"):
            bpy.ops.quatsubdiv.update_modifier()
        with pytest.raises(RuntimeError, match=name):
            scene.press("set_scheme", scheme="smooth")
        assert {obj.modifiers[0].node_group["quatsubdiv_format"] for obj in (free, torus)} == {1}
    scene.edit(torus)
    with pytest.raises(RuntimeError, match="Pull"):
        bpy.ops.quatsubdiv.set_scheme(scheme="smooth")
    bpy.ops.object.mode_set(mode="OBJECT")
    scene.select(free)
    bpy.ops.quatsubdiv.update_modifier()
    assert free.modifiers[0].node_group["quatsubdiv_format"] == 3


def test_update_leaves_format_2_fitted_by_points(open_release_file):
    open_release_file("format-2.blend", "(Mesh)")
    box = bpy.data.objects["Box"]
    before = scene.evaluated_points(box)
    scene.select(box)
    scene.press("update_modifier")
    assert box.modifiers[0].node_group["quatsubdiv_format"] == 3
    assert_same_points(scene.evaluated_points(box), before, 1e-3)


@pytest.mark.parametrize("tag", [("quatsubdiv_format", 99), ("quatsubdiv_family", "future")])
@pytest.mark.parametrize("kind", ["mesh", "curve", "fit"])
def test_a_newer_group_is_named_and_left_alone(addon, inner, tmp_path, kind, tag):
    def state():
        modifier = obj.modifiers[0]
        names = [s.name for s in modifier.node_group.interface.items_tree if s.item_type != "PANEL"]
        values = [scene.get_input(modifier, name) for name in names if name != "Geometry"]
        return values, modifier.node_group, len(obj.modifiers), len(scene.evaluated_points(obj))

    obj = scene.curve(POLYGON) if kind == "curve" else scene.primitive("cube")
    if kind == "curve":
        obj.data.bevel_depth = 0.1
    group = (
        addon.add_fit(obj) if kind == "fit" else addon.add_modifier(obj, resolution=2)
    ).node_group
    group.use_fake_user, group[tag[0]] = False, tag[1]
    del group["quatsubdiv_inputs"]
    before = state()
    obj.data.materials.append(bpy.data.materials.new("New"))
    if kind == "fit":
        obj.modifiers[1].boundary_smooth = "PRESERVE_CORNERS"
    bpy.context.scene.render.use_simplify = True
    names = ["add_modifier", "set_scheme", "update_modifier", "apply_modifier", "back_to_subsurf"]
    for name in ["refine", *names] + ["add_fit", "apply_fit", "remove_fit"] * (kind == "fit"):
        with pytest.raises(RuntimeError, match="made by a newer QuatSubdiv"):
            getattr(bpy.ops.quatsubdiv, name)()
    for function in (addon.add_modifier, addon.add_fit):
        with pytest.raises(ValueError, match="made by a newer QuatSubdiv"):
            function(obj)
    for draw in (bpy.types.QUATSUBDIV_PT_main.draw, inner("_ui.menus")._above_the_stack):
        layout = layouts.draw(draw)
        assert ("made by a newer QuatSubdiv" in layout.text, layout.drawn) == (True, [])
    bpy.data.libraries.write(str(tmp_path / "newer.blend"), {obj})
    arrived = scene.append(tmp_path / "newer.blend", obj.name)
    scene.update()
    assert (state(), arrived.modifiers[0].node_group != group) == (before, True)


def test_a_pasted_face_cache_evaluates_and_goes_with_update(open_release_file):
    """Release 1.0.0 made the file: a bump at resolution 128, appended with the add-on off."""
    open_release_file("face-cache-1.blend", "(Mesh)")
    obj = bpy.data.objects["Grid"]
    expected = qs.limit_grid(scene.points(obj).reshape(5, 5, 3), resolution=128)

    def assert_refined():
        points = np.empty((513 * 513, 3), np.float32)
        scene.evaluated(obj).data.vertices.foreach_get("co", points.ravel())
        assert_allclose(np.sort(points[:, 2]), np.sort(expected[..., 2].ravel()), atol=1e-4)

    assert len(bpy.data.objects) == 2
    assert_refined()
    scene.select(obj)
    bpy.ops.quatsubdiv.update_modifier()
    assert (bpy.data.objects[:], len(bpy.data.hair_curves), formats()) == ([obj], 0, {3})
    assert_refined()


def test_inputs_keep_the_identifiers_of_format_2(inner, request):
    def identifiers(group):
        items = group.interface.items_tree
        return {s.name: s.identifier for s in items if getattr(s, "in_out", "") == "INPUT"}

    path = request.config.rootpath / "tests/data/format-2.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False)
    graphs = inner("_graphs.modifier")
    saved = {obj.modifiers[0].node_group: obj.type for obj in bpy.data.objects if obj.modifiers}
    assert set(saved.values()) == {"MESH", "CURVE"}
    for old, object_type in saved.items():
        new = graphs.modifier_group(graphs.FAMILIES[old["quatsubdiv_family"]], object_type)
        assert (old["quatsubdiv_format"], new["quatsubdiv_format"]) == (2, 3)
        assert identifiers(old).items() <= identifiers(new).items()
