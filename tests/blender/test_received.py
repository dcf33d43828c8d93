"""The check after other modifiers, for Fit Subdivision Surface, and of several objects."""

import pytest

bpy = pytest.importorskip("bpy")

import bmesh
import layouts
import numpy as np
import scene
from hard_surfaces import box, turned
from scipy.spatial import KDTree
from shapes import assert_same_points

import quatsubdiv as qs

LOOPED_CUBE = box([(-1, -0.95, 0.95, 1)] * 3)
ALL_CLEAR = "No fold, dent or bulge found"


@pytest.fixture(autouse=True)
def without_simplify():
    yield
    bpy.context.scene.render.use_simplify = False


@pytest.fixture
def sidebar(inner):
    return lambda: layouts.settled(inner("_ui.live"), bpy.types.QUATSUBDIV_PT_main.draw).text


@pytest.fixture
def reading(inner):
    def read():
        bpy.context.view_layer.update()
        return inner("_ui.live").current_reading(bpy.context)

    return read


def bevelled_cube():
    obj = scene.primitive("cube")
    obj.modifiers.new("Bevel", "BEVEL").width = 0.05
    return obj


def rigged(obj):
    """The upper half is turned by a bone that has a keyframe, and has been posed further since."""
    bpy.ops.object.armature_add()
    rig, bone = bpy.context.object, bpy.context.object.pose.bones[0]
    bone.keyframe_insert("location")
    scene.update()
    bone.location = (0.5, 0.2, 0)
    upper = [vertex.index for vertex in obj.data.vertices if vertex.co.z > 0]
    obj.vertex_groups.new(name=bone.name).add(upper, 1, "REPLACE")
    armature = obj.modifiers.new("Armature", "ARMATURE")
    armature.object, armature.show_in_editmode = rig, True


def drilled(obj):
    cutter = scene.primitive("cylinder", vertices=8, radius=0.4, depth=3)
    boolean = obj.modifiers.new("Boolean", "BOOLEAN")
    boolean.object, boolean.show_in_editmode = cutter, True


def keyed(obj):
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[0].co.z -= 1
    key.value, obj.use_shape_key_edit_mode = 0.5, True


def mirrored(obj):
    pivot, mirror = scene.add(None), obj.modifiers.new("Mirror", "MIRROR")
    pivot.location, pivot.rotation_euler = (-0.5, 2, 0), (0.3, 0.2, 0.1)
    mirror.mirror_object, mirror.use_axis[1], mirror.use_bisect_axis[0] = pivot, True, True


def simplified(obj):
    obj.modifiers.new("Subdivision", "SUBSURF").levels = 3
    render = bpy.context.scene.render
    render.use_simplify, render.simplify_subdivision = True, 1


def waved(obj):
    obj.modifiers.new("Wave", "WAVE").show_in_editmode = True
    bpy.context.scene.frame_set(7)


EARLIER = [rigged, drilled, keyed, mirrored, simplified, waved]
EARLIER += [lambda obj, kind=kind: obj.modifiers.new(kind, kind) for kind in ("BEVEL", "SOLIDIFY")]


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("prepare", EARLIER)
def test_the_check_gets_the_mesh_that_the_modifier_gets(addon, reading, prepare, mode):
    obj = scene.primitive("cube")
    prepare(obj)
    scene.select(obj)
    handed_on = scene.evaluated_points(obj)
    addon.add_modifier(obj, resolution=2)
    result = scene.evaluated_points(obj)
    bpy.ops.object.mode_set(mode=mode)
    found = reading()
    assert_same_points(found.subject.net.positions, handed_on, 1e-5)
    assert (found.feedback.unchecked, found.feedback.vertex_count) == ("", len(result))
    bpy.ops.object.mode_set(mode="OBJECT")
    for each in bpy.data.objects:
        each.update_tag()
    assert scene.evaluated_points(obj) == pytest.approx(result, abs=1e-6)


def test_a_library_override_in_a_file_with_a_linked_scene(addon, reading, tmp_path):
    obj = bevelled_cube()
    addon.add_modifier(obj, pass_through=True)
    path, other = str(tmp_path / "library.blend"), bpy.data.scenes.new("Other")
    other.frame_current = 9
    bpy.data.libraries.write(path, {obj, other})
    bpy.data.batch_remove([obj, other])
    with bpy.data.libraries.load(path, link=True) as (source, target):
        target.objects, target.scenes = source.objects, source.scenes
    for linked in (target.objects[0], target.objects[0].override_create()):
        bpy.context.collection.objects.link(linked)
        scene.select(linked)
        assert reading().feedback.faults[0].kind == "fold"
    assert target.scenes[0].frame_current == 9


@pytest.mark.new_file
def test_simulations_and_sculpted_detail_are_left_alone(addon, reading):
    cloth = scene.primitive("grid", location=(5, 0, 0)).modifiers.new("Cloth", "CLOTH")
    objects = bevelled_cube(), bevelled_cube()
    bpy.ops.rigidbody.object_add()
    for obj in objects:
        addon.add_modifier(obj, resolution=1)
    scene.select(objects[0])
    detail = objects[0].modifiers.new("Multires", "MULTIRES")
    bpy.ops.object.multires_subdivide(modifier="Multires")
    for frame in (1, 2, 3):
        bpy.context.scene.frame_set(frame)
    assert reading().feedback.unchecked == ""
    scene.select(objects[1])
    assert "rigid body" in reading().feedback.unchecked
    scene.update()
    caches = cloth.point_cache, bpy.context.scene.rigidbody_world.point_cache
    assert ([cache.is_outdated for cache in caches], detail.total_levels) == ([False, False], 1)
    bpy.ops.rigidbody.world_remove()
    bpy.context.scene.frame_set(1)


def test_it_sees_what_is_being_edited(addon, reading):
    obj = bevelled_cube()
    addon.add_modifier(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    edited = bmesh.from_edit_mesh(obj.data)
    bmesh.ops.scale(edited, vec=(1, 1, 3), verts=edited.verts)
    bmesh.update_edit_mesh(obj.data)
    assert reading().subject.net.positions[:, 2].max() == pytest.approx(3)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_it_waits_for_a_pause_and_leaves_no_trace(addon, inner, sidebar, mode):
    obj, live = bevelled_cube(), inner("_ui.live")
    addon.add_modifier(obj, pass_through=True)
    obj.modifiers.new("Skin", "SKIN").show_viewport = False
    bpy.ops.object.mode_set(mode=mode)
    scene.update()

    def state():
        blocks = bpy.data.user_map()
        changes = sum(watch.changes for watch in live._watches.values())
        return {(each.name, each.users) for each in blocks}, bpy.data.is_dirty, changes

    before = state()
    live.reading(bpy.context)
    live.refresh()
    assert live.reading(bpy.context).feedback.unchecked == "Checking…"
    assert "Fold of" in sidebar()
    scene.update()
    assert state() == before
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(obj.data.skin_vertices) == 1


def test_the_button_selects_the_nearest_own_points_in_any_pose(addon):
    obj = scene.mesh(*box([(-1, 1), (-1, 1), (-6, -3, -1, 1, 3, 6)]))
    is_top = scene.points(obj)[:, 2] == 6
    obj.vertex_groups.new(name="Top").add(np.flatnonzero(is_top).tolist(), 1, "REPLACE")
    bevel = obj.modifiers.new("Bevel", "BEVEL")
    bevel.limit_method, bevel.vertex_group, bevel.width = "VGROUP", "Top", 0.05
    push = obj.modifiers.new("Displace", "DISPLACE")
    push.direction, push.mid_level, push.strength = "Z", 0, -12
    addon.add_modifier(obj, pass_through=True, caps="NONE")
    bpy.ops.quatsubdiv.select_place()
    bpy.ops.object.mode_set(mode="OBJECT")
    is_selected = scene.values(obj.data.vertices, "select")
    assert is_selected[is_top].all()
    assert scene.points(obj)[is_selected, 2].min() >= 3


def test_keep_shape_cures_all_selected_objects_and_names_the_one_it_cannot(addon, sidebar, capfd):
    objects = [bevelled_cube(), scene.mesh(*LOOPED_CUBE), scene.mesh(*LOOPED_CUBE, name="Off")]
    modifiers = [addon.add_modifier(obj, pass_through=True, caps="NONE") for obj in objects]
    modifiers[2].show_viewport = False
    scene.select(*objects)
    bpy.ops.quatsubdiv.keep_shape()
    assert "Off: Shape is not checked: the modifier is turned off" in capfd.readouterr().out
    assert [scene.get_input(each, "Pass Through") for each in modifiers] == [False, False, True]
    for obj in objects[:2]:
        scene.select(obj)
        assert ALL_CLEAR in sidebar()


@pytest.mark.parametrize(("has_modifier", "fit"), [(False, 1), (True, 1), (True, 0)])
def test_the_check_weighs_fit_by_its_group(addon, reading, has_modifier, fit):
    obj, settings = scene.mesh(*LOOPED_CUBE), bpy.context.scene.quatsubdiv
    obj.vertex_groups.new(name="Fit").add([3, 4], 0.25, "REPLACE")
    if has_modifier:
        addon.add_modifier(obj, fit=fit, fit_by="FACES", fit_group="Fit")
    else:
        settings.fit, settings.fit_group = 1, "Fit"
    assert reading().subject.net.fit_weights.tolist() == [0, 0, 0, 0.25, 0.25] + [0] * 51
    obj.vertex_groups.clear()
    # Blender 4.5 does not evaluate the mesh again after a script has done that.
    obj.data.update_tag()
    obj.update_tag()
    found = reading().feedback
    (message,) = found.alerts or [found.refusal]
    assert "o vertex group 'Fit'" in message


def test_fit_tells_how_far_subdivision_surface_is_from_the_points(addon, reading, sidebar):
    obj = scene.mesh(*turned([(1, -1), (1.3, 0), (1, 1)], 8))
    obj.modifiers.new("Subdivision", "SUBSURF").levels = 6
    surfaces = [scene.evaluated_points(obj)]
    addon.add_fit(obj)
    surfaces.insert(0, scene.evaluated_points(obj))
    for found, surface in zip(reading().feedback.gaps, surfaces, strict=True):
        distances = KDTree(surface).query(scene.points(obj))[0]
        assert found == pytest.approx((distances.mean(), distances.max()), abs=0.004)
    text = sidebar()
    assert ("With Fit" in text, "Without" in text, ALL_CLEAR in text) == (True, True, True)
    assert not any(word in text for word in ("C²", "Scheme", "exponent", "vertices"))


def test_keep_shape_lowers_fit_of_subdivision_surface_or_blames_its_pins(addon, reading):
    obj = scene.mesh(*turned([(1, 0), (1, 1), (1, 2), (1, 3)], 5))
    obj.vertex_groups.new(name="Ends").add([*range(5), *range(15, 20)], 1, "REPLACE")
    obj.vertex_groups["Ends"].add([5, 6, 7, 8, 9], 1, "REPLACE")
    modifier = addon.add_fit(obj, fit_group="Ends")
    assert [fault.kind for fault in reading().feedback.faults] == ["dent"]
    bpy.ops.quatsubdiv.keep_shape()
    fit = scene.get_input(modifier, "Fit")
    assert (0 < fit < 1, reading().feedback.faults) == (True, ())
    scene.set_input(modifier, "Fit", fit + 0.02)
    assert reading().feedback.faults

    obj = scene.mesh(*LOOPED_CUBE)
    obj.data.attributes.new("quatsubdiv_pin", "FLOAT", "POINT").data[1].value = 1
    modifier = addon.add_fit(obj)
    with pytest.raises(RuntimeError, match="clear the pins"):
        bpy.ops.quatsubdiv.keep_shape()
    assert scene.get_input(modifier, "Fit") == 1


@pytest.mark.parametrize("add", ["add_modifier", "add_fit"])
def test_a_newer_modifier_is_neither_checked_nor_changed(addon, inner, add):
    modifier = getattr(addon, add)(scene.mesh(*LOOPED_CUBE), fit=1)
    modifier.node_group = modifier.node_group.copy()
    modifier.node_group["quatsubdiv_format"] += 1
    assert "made by a newer QuatSubdiv" in inner("_ui.live").reading(bpy.context).feedback.refusal
    with pytest.raises(RuntimeError, match="made by a newer QuatSubdiv"):
        bpy.ops.quatsubdiv.keep_shape()
    assert scene.get_input(modifier, "Fit") == 1


def test_the_count_follows_simplify(addon, reading):
    obj = scene.mesh(*LOOPED_CUBE)
    addon.add_modifier(obj, resolution=8, caps="NONE")
    render = bpy.context.scene.render
    render.use_simplify, render.simplify_subdivision = True, 1
    assert reading().feedback.vertex_count == len(scene.evaluated_points(obj))


def test_parts_that_meet_unjoined_are_told_to_merge(sidebar):
    obj = scene.primitive("uv_sphere", segments=8, ring_count=4)
    assert "Merge by Distance" not in sidebar()
    obj.modifiers.new("Split", "EDGE_SPLIT").split_angle = 0.1
    bpy.ops.object.modifier_apply(modifier="Split")
    assert "Parts meet in 26 places" in sidebar()
    assert "Merge by Distance" in sidebar()


@pytest.mark.parametrize(
    ("kind", "warning"),
    [("MIRROR", "its seam may show"), ("BEVEL", "may not be as expected"), ("UV_WARP", None)],
)
def test_refine_warns_of_the_modifiers_that_it_comes_before(capfd, kind, warning):
    scene.primitive("cube").modifiers.new("Other", kind)
    bpy.ops.quatsubdiv.refine()
    said = capfd.readouterr().out
    assert (warning in said) if warning else ("Warning" not in said)


def test_refine_cures_a_pinned_box():
    obj = scene.mesh(*LOOPED_CUBE)
    is_top = LOOPED_CUBE[0][:, 2] == 1
    obj.data.attributes.new("quatsubdiv_pin", "FLOAT", "POINT").data.foreach_set("value", is_top)
    assert qs.check_mesh_shape(*LOOPED_CUBE, pins=is_top).faults
    bpy.ops.quatsubdiv.refine(keep_shape=True, tolerance=0.002)
    assert KDTree(scene.points(obj)).query(LOOPED_CUBE[0][is_top])[0].max() < 1e-5
    assert np.abs(scene.points(obj)).max() < 1.01


@pytest.mark.parametrize("button", ["add_modifier", "add_fit"])
def test_the_hollows_of_suzannes_own_face_are_no_dents(reading, button):
    """Subdivision Surface has them too, beside her nose and eyes."""
    scene.primitive("monkey")
    options = {"caps": "NONE"} if button == "add_modifier" else {}
    getattr(bpy.ops.quatsubdiv, button)(**options)
    found = reading().feedback
    assert (found.unchecked, found.refusal, found.faults) == ("", None, ())
