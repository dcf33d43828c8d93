"""The modifier across files, libraries, formats and kinds of object."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points, bumpy_net

import quatsubdiv as qs

pytestmark = pytest.mark.new_file

DATA = Path(__file__).parents[1] / "data"
POLYGON = np.random.default_rng(0).normal(size=(6, 3))


def append(path, name):
    bpy.ops.wm.append(True, directory=f"{path}/Object/", filename=name)
    return bpy.context.selected_objects[0]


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


def test_appended_groups_are_shared_unless_edited(addon, tmp_path):
    obj = scene.curve(POLYGON)
    group = addon.add_modifier(obj, resolution=3).node_group
    group.use_fake_user = False
    bpy.data.libraries.write(str(tmp_path / "plain.blend"), {obj})
    count, expected = len(bpy.data.node_groups), scene.evaluated_points(obj)
    bpy.ops.ed.undo_push()
    append(tmp_path / "plain.blend", "Curve")
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    obj, arrived = bpy.data.objects
    group = obj.modifiers[0].node_group
    assert (len(bpy.data.node_groups), arrived.modifiers[0].node_group) == (count, group)
    assert_allclose(scene.evaluated_points(arrived), expected)
    helper = bpy.data.node_groups[".QuatSubdiv Round Profile"]
    next(n for n in helper.nodes if n.type == "CURVE_PRIMITIVE_CIRCLE").mute = True
    arrived = append(tmp_path / "plain.blend", "Curve")
    # The edited group, and the three that contain it.
    assert len(bpy.data.node_groups) == count + 4
    assert arrived.modifiers[0].node_group != group
    obj.modifiers[0].node_group = own = group.copy()
    scene.update()
    assert obj.modifiers[0].node_group == own


def test_an_override_keeps_its_inputs_across_a_switch_of_family(addon, tmp_path):
    obj = scene.curve(POLYGON)
    addon.add_modifier(obj)
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {obj})
    bpy.data.objects.remove(obj)
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.objects = ["Curve"]
    bpy.context.collection.objects.link(wanted.objects[0])
    place = bpy.context.scene, bpy.context.view_layer
    obj = wanted.objects[0].override_hierarchy_create(*place, do_fully_editable=True)
    scene.select(obj)
    scene.set_input(obj.modifiers[0], "Resolution", 3)
    bpy.ops.quatsubdiv.set_scheme(scheme="close_fit")
    scene.set_input(obj.modifiers.active, "Mu", 0.5)
    scene.reopen(tmp_path / "user.blend")
    expected = qs.limit_curve(POLYGON, qs.scheme("five_point", arity=3, mu=0.5), 3)
    assert_allclose(scene.evaluated_points(bpy.context.object), expected, atol=1e-5)


def test_what_changed_while_the_add_on_was_off_is_seen_on_opening(addon, tmp_path):
    obj = scene.primitive("cylinder")
    addon.add_modifier(obj, resolution=3)
    addon.unregister()
    obj.data.uv_layers[0].name = "Renamed"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    addon.register()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"), load_ui=False)
    assert scene.evaluated(bpy.context.object).data.uv_layers.keys() == ["Renamed"]


def test_a_pin_that_moves_in_a_library_moves_here(addon, tmp_path):
    def write_library(pin):
        obj = scene.curve(POLYGON)
        scene.edit(obj, [pin])
        bpy.ops.quatsubdiv.mark(kind="PIN")
        bpy.ops.object.mode_set(mode="OBJECT")
        obj.data.name = "Shared"
        bpy.data.libraries.write(str(tmp_path / "new.blend"), {obj.data})
        bpy.data.curves.remove(obj.data)
        (tmp_path / "new.blend").replace(tmp_path / "library.blend")

    write_library(1)
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.curves = ["Shared"]
    addon.add_modifier(scene.add(wanted.curves[0], "User"), resolution=3)
    write_library(4)
    scene.reopen(tmp_path / "user.blend")
    expected = qs.limit_curve(POLYGON, resolution=3, pins=[4])
    assert_allclose(scene.evaluated_points(bpy.data.objects["User"]), expected, atol=1e-4)


def test_an_object_that_is_disabled_in_viewports_renders_its_new_colours(addon):
    obj = scene.primitive("cylinder")
    modifier = addon.add_modifier(obj, resolution=3)
    obj.hide_viewport = True
    scene.update()
    obj.data.color_attributes.new("Late", "FLOAT_COLOR", "POINT")
    scene.update()
    assert "Late" in scene.get_input(modifier, "Attributes")
    assert scene.rendered(lambda graph: obj.evaluated_get(graph).data.color_attributes.keys()) == [
        "Late"
    ]


def test_on_cage_stays_on_only_where_it_shows_the_vertices(addon, inner):
    cases = [("cylinder", False), ("cylinder", True), ("cube", False)]
    modifiers = [addon.add_modifier(scene.primitive(n), caps="AUTO", as_cage=k) for n, k in cases]
    for modifier in modifiers:
        modifier.show_on_cage = True
    scene.update()
    # Timers run only in a window.
    timer = inner("_modifier.watching").check_cages
    assert bpy.app.timers.is_registered(timer)
    timer()
    assert [modifier.show_on_cage for modifier in modifiers] == [False, True, True]
    assert scene.warnings(modifiers[0]) == []
    modifiers[0].id_data.modifiers.new("Later", "SMOOTH").show_on_cage = True
    scene.update()
    assert scene.warnings(modifiers[0]) == ["On Cage hides the vertices"]


def test_inputs_can_be_renamed_and_deleted(addon):
    obj = scene.curve(POLYGON)
    obj.data.bevel_depth = 0.25
    interface = addon.add_modifier(obj, resolution=3).node_group.interface
    for name in ("Flip V", "Material 16", "Fill Caps"):
        interface.remove(interface.items_tree[name])
    for item in interface.items_tree:
        item.name = f"My {item.name}"
    bpy.ops.quatsubdiv.set_scheme(scheme=qs.scheme("smooth").family)
    bpy.ops.quatsubdiv.apply_modifier()
    assert_allclose(scene.points(obj), qs.limit_curve(POLYGON, resolution=3), atol=1e-5)
    assert obj.data.bevel_depth == 0.25


def test_a_modifier_linked_to_another_kind_of_object_gets_its_group(addon):
    net = bumpy_net(3, 3)
    sheet, curve, other = scene.grid(net), scene.curve(POLYGON), scene.grid(net)
    rule = qs.scheme("relaxed_quaternary", alpha=-0.25, beta=0.5)
    addon.add_modifier(sheet, rule, 3, smooth_uvs=True)
    scene.link_modifiers(sheet, curve)
    assert_allclose(scene.evaluated_points(curve), qs.limit_curve(POLYGON, rule, 3), atol=1e-5)
    scene.link_modifiers(curve, other)
    assert_same_points(*map(scene.evaluated_points, (other, sheet)), 1e-5)


def test_switching_family_and_back_keeps_the_tuned_values(addon):
    modifier = addon.add_modifier(scene.curve(POLYGON), qs.scheme("five_point", arity=4, mu=0.5))
    bpy.ops.quatsubdiv.set_scheme(scheme="relaxed_quaternary")
    for name, value in (("Alpha", 0.25), ("Symmetric", True)):
        scene.set_input(modifier, name, value)
    bpy.ops.quatsubdiv.set_scheme(scheme="b_spline")
    for family, tuned in (
        ("five_point", {"Arity": 4, "Mu": 0.5}),
        ("relaxed_quaternary", {"Alpha": 0.25, "Symmetric": True}),
    ):
        bpy.ops.quatsubdiv.set_scheme(scheme=family)
        assert {name: scene.get_input(modifier, name) for name in tuned} == tuned


def test_the_symmetric_lock_gives_way_to_a_scheme_that_it_would_alter(addon, inner):
    obj = scene.curve(POLYGON)
    modifier = addon.add_modifier(obj, resolution=3)
    scene.set_input(modifier, "Symmetric", True)
    bpy.ops.quatsubdiv.set_scheme(scheme="smooth")
    assert scene.get_input(modifier, "Symmetric")
    lopsided = addon.engine.scheme("relaxed_quaternary", alpha=-0.25, beta=0.5)
    inner("_modifier.stack").set_scheme(modifier, lopsided)
    expected = addon.engine.limit_curve(POLYGON, lopsided, 3)
    assert_allclose(scene.evaluated_points(obj), expected, atol=1e-5)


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


def test_blender_exits_after_loading_a_file_with_the_add_on_on():
    script = """
import bpy, quatsubdiv_addon
quatsubdiv_addon.register()
bpy.ops.wm.read_homefile(use_empty=True)
quatsubdiv_addon.unregister()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=DATA.parents[1], timeout=90)
    assert done.returncode == 0
