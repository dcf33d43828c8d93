"""The modifier across files, libraries, families and kinds of object."""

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

ROOT = Path(__file__).parents[2]
POLYGON = np.random.default_rng(0).normal(size=(6, 3))


def test_appended_groups_are_shared_unless_edited(addon, tmp_path):
    obj = scene.curve(POLYGON)
    group = addon.add_modifier(obj, resolution=3).node_group
    group.use_fake_user = False
    bpy.data.libraries.write(str(tmp_path / "plain.blend"), {obj})
    count, expected = len(bpy.data.node_groups), scene.evaluated_points(obj)
    bpy.ops.ed.undo_push()
    scene.append(tmp_path / "plain.blend", "Curve")
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    obj, arrived = bpy.data.objects
    group = obj.modifiers[0].node_group
    assert (len(bpy.data.node_groups), arrived.modifiers[0].node_group) == (count, group)
    assert_allclose(scene.evaluated_points(arrived), expected)
    helper = bpy.data.node_groups[".QuatSubdiv Round Profile"]
    next(n for n in helper.nodes if n.type == "CURVE_PRIMITIVE_CIRCLE").mute = True
    arrived = scene.append(tmp_path / "plain.blend", "Curve")
    # The edited group, and the three that contain it.
    assert len(bpy.data.node_groups) == count + 4
    assert arrived.modifiers[0].node_group != group
    obj.modifiers[0].node_group = own = group.copy()
    scene.update()
    assert obj.modifiers[0].node_group == own


def test_an_override_keeps_its_inputs_across_a_switch_of_family(addon, tmp_path):
    obj = scene.curve(POLYGON)
    addon.add_modifier(obj)
    obj = scene.overridden(obj, tmp_path / "library.blend")
    scene.set_input(obj.modifiers[0], "Resolution", 3)
    bpy.ops.quatsubdiv.set_scheme(scheme="close_fit")
    scene.set_input(obj.modifiers.active, "Mu", 0.5)
    scene.reopen(tmp_path / "user.blend")
    expected = qs.limit_curve(POLYGON, qs.scheme("five_point", arity=3, mu=0.5), 3)
    assert_allclose(scene.evaluated_points(bpy.context.object), expected, atol=1e-5)


def reading(obj, modifier, name):
    """Drives the object's X by an input of the modifier."""
    reader = obj.driver_add("location", 0).driver
    reader.type, target = "SUM", reader.variables.new().targets[0]
    target.id, target.data_path = modifier.id_data, scene.input_path(modifier, name)


@pytest.mark.parametrize("is_read", [False, True], ids=["driven", "read by a driver"])
def test_an_override_keeps_its_librarys_driver_by_refusing_a_switch(addon, tmp_path, is_read):
    obj = scene.curve(POLYGON)
    modifier = addon.add_modifier(obj, resolution=3, fit=0.5 * is_read)
    if is_read:
        reading(obj, modifier, "Fit")
    else:
        owner, path = scene.slider(modifier, "Fit")
        owner.driver_add(path).driver.expression = "frame / 4"
    scene.overridden(obj, tmp_path / "library.blend")
    with pytest.raises(RuntimeError, match="drivers are in a library"):
        bpy.ops.quatsubdiv.set_scheme(scheme="close_fit")
    scene.reopen(tmp_path / "user.blend")
    bpy.context.scene.frame_set(2)
    obj, expected = bpy.context.object, qs.limit_curve(POLYGON, resolution=3, fit=0.5)
    assert (len(obj.modifiers), obj.location.x) == (1, pytest.approx(0.5 * is_read))
    assert_allclose(scene.evaluated_points(obj), expected, atol=1e-4)


def test_drivers_live_again_after_a_switch_of_family_and_back(addon):
    lamp, obj = scene.add(None), scene.curve(POLYGON)
    owner, path = scene.slider(addon.add_modifier(obj, "five_point", 3), "Mu")
    owner.driver_add(path).driver.expression = "frame / 8"
    reading(lamp, obj.modifiers[0], "Arity")
    for frame, family in ((2, "relaxed_quaternary"), (4, "five_point")):
        bpy.ops.quatsubdiv.set_scheme(scheme=family)
        bpy.context.scene.frame_set(frame)
    expected = qs.limit_curve(POLYGON, qs.scheme("five_point", mu=0.5), 3)
    assert_allclose(scene.evaluated_points(obj), expected, atol=1e-5)
    assert lamp.location.x == qs.scheme("five_point").arity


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
    timer = inner("_modifier.sync").check_cages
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


def test_blender_exits_after_loading_a_file_with_the_add_on_on():
    script = """
import bpy, quatsubdiv_addon
quatsubdiv_addon.register()
bpy.ops.wm.read_homefile(use_empty=True)
quatsubdiv_addon.unregister()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, timeout=90)
    assert done.returncode == 0
