"""Adding and removing the modifier leaves a curve's bevel and fill as the user last set them."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points

import quatsubdiv as qs

BENT = np.array([(0, 0, 0), (2, 0, 0), (3, 2, 1), (6, 2, 1)], float)
STRAIGHT = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (6, 0, 0)]
SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)


def configured(obj, **settings):
    for name, value in settings.items():
        setattr(obj.data, name, value)
    return obj


def cable(depth=0.125, points=BENT, kind="POLY", **settings):
    return configured(scene.curve(points, kind=kind), bevel_depth=depth, **settings)


def logo(*outlines, **settings):
    return configured(scene.curve(*outlines, closed=True), dimensions="2D", **settings)


def clear(obj):
    scene.update()
    obj.modifiers.clear()
    scene.update()


def thickness(obj):
    """Of a cable along X."""
    return np.hypot(*scene.evaluated_points(obj)[:, 1:].T).max()


def notes(inner, obj):
    scene.update()
    return [note.text for note in inner("_ui.modifier_notes").notes(obj, obj.modifiers[0])]


def test_fill_never_flattens_a_curve(addon):
    obj = scene.curve(BENT, closed=True)
    scene.set_input(addon.add_modifier(obj), "Fill", True)
    with pytest.raises(RuntimeError, match="untick Fill"):
        bpy.ops.quatsubdiv.apply_modifier()
    clear(obj)
    assert (obj.data.dimensions, scene.points(obj).tolist()) == ("3D", BENT.tolist())
    flat = scene.curve(SQUARE, closed=True)
    scene.set_input(addon.add_modifier(flat), "Fill", True)
    bpy.ops.quatsubdiv.apply_modifier()
    assert len(scene.baked(flat).data.polygons) == 30


def test_two_modifiers_make_one_bevel_and_give_it_back(addon):
    for ending in ("first, second", "second, first", "apply"):
        obj = cable()
        first, second = (addon.add_modifier(obj, resolution=2) for _ in range(2))
        axis = qs.limit_curve(qs.limit_curve(BENT, resolution=2), resolution=2)
        assert_allclose(
            scene.evaluated_points(obj).reshape(13, 12, 3).mean(axis=1), axis, atol=1e-5
        )
        if ending == "apply":
            obj.modifiers.active = first
            bpy.ops.quatsubdiv.apply_modifier()
        else:
            obj.modifiers.remove(first if ending == "first, second" else second)
        assert len(scene.evaluated_points(obj)) == 12 * (13 if ending == "apply" else 7)
        clear(obj)
        assert (obj.data.bevel_depth, list(obj.data.keys())) == (0.125, [])


def test_linked_modifiers_bring_no_edits(addon):
    source = cable()
    addon.add_modifier(source)
    own, moved, plain = cable(0.5), cable(0.5), cable(0)
    addon.add_modifier(moved)
    for target, depth in ((own, 0.5), (moved, 0.5), (plain, 0)):
        scene.link_modifiers(source, target)
        clear(target)
        assert target.data.bevel_depth == depth


def test_later_settings_on_the_curve_win(addon):
    obj = cable(points=STRAIGHT, extrude=0.25)
    modifier = addon.add_modifier(obj)
    configured(obj, bevel_resolution=1, use_fill_caps=True)
    scene.update()
    assert scene.get_input(modifier, "Bevel Resolution") == 1
    obj.data.bevel_depth = 0.5
    clear(obj)
    data = obj.data
    assert (data.bevel_depth, data.extrude, data.bevel_resolution) == (0.5, 0.25, 1)
    assert data.use_fill_caps


def test_a_profile_object_comes_back_whether_or_not_it_is_in_use(addon):
    profile = scene.curve(SQUARE, closed=True)
    for mode in ("ROUND", "OBJECT"):
        obj = cable(bevel_object=profile, bevel_mode=mode)
        addon.add_modifier(obj)
        clear(obj)
        assert (obj.data.bevel_object, obj.data.bevel_mode) == (profile, mode)


def test_linked_duplicates_keep_their_bevel_and_become_linked_again(addon):
    obj = cable(points=STRAIGHT)
    twin = scene.add(obj.data)
    for order in ((obj, twin), (twin, obj)):
        addon.add_modifier(obj)
        addon.add_modifier(twin)
        for each in order:
            clear(each)
            assert [thickness(obj), thickness(twin)] == pytest.approx([0.125, 0.125])
        assert obj.data == twin.data == bpy.data.curves["Curve"]
    addon.add_modifier(obj)
    twin.data.splines[0].points[0].co.x = -1
    clear(obj)
    assert (scene.points(obj)[0, 0], scene.points(twin)[0, 0]) == (0, -1)


def test_hiding_the_modifier_leaves_the_cable_as_it_was(addon):
    obj = cable(kind="BEZIER")
    obj.data.materials.append(bpy.data.materials.new("Rubber"))
    before = scene.evaluated_points(obj)
    modifier = addon.add_modifier(obj, resolution=2)
    modifier.show_viewport = False
    hidden = scene.evaluated_points(obj)
    assert_allclose(*(p.reshape(-1, 12, 3).mean(axis=1) for p in (hidden, before)), atol=1e-4)
    assert set(scene.face_materials(obj)) == {"Rubber"}

    def count(graph):
        return len(obj.evaluated_get(graph).to_mesh().vertices)

    assert scene.rendered(count) == 7 * 12
    modifier.show_viewport, modifier.show_render = True, False
    assert (len(scene.evaluated_points(obj)), scene.rendered(count)) == (7 * 12, len(before))
    modifier.show_render = True
    scene.update()
    assert obj.modifiers[:] == [modifier]
    modifier.show_viewport = False
    scene.update()
    obj.modifiers.remove(modifier)
    scene.update()
    assert (len(obj.modifiers), obj.data.bevel_depth) == (0, 0.125)


def test_an_animated_depth_stays_animated(addon, tmp_path):
    def depths(obj):
        return [bpy.context.scene.frame_set(frame) or thickness(obj) for frame in (1, 3, 2)]

    keyed, driven, by_slider = (cable(0, STRAIGHT) for _ in range(3))
    scene.keyed(keyed.data, "bevel_depth", {3: 0.5, 1: 0.0})
    driven.data.driver_add("bevel_depth").driver.expression = "(frame - 1) / 4"
    twin = scene.add(keyed.data)
    scene.keyed(*scene.slider(addon.add_modifier(by_slider), "Bevel Depth"), {1: 0.0, 3: 0.5})
    names = [obj.name for obj in (keyed, driven, by_slider, twin)]
    modifiers = [addon.add_modifier(obj) for obj in (keyed, driven)]
    expected = pytest.approx([0, 0.5, 0.25], abs=1e-5)
    assert [depths(obj) for obj in (keyed, driven, twin)] == [expected] * 3
    assert [scene.warnings(modifier) for modifier in modifiers] == [[], []]
    for obj in (keyed, by_slider):
        obj.modifiers[0].show_viewport = False
    scene.reopen(tmp_path / "saved.blend")
    objects = [bpy.data.objects[name] for name in names]
    assert [depths(obj) for obj in objects] == [expected] * 4
    for obj in objects[:2]:
        clear(obj)
        assert depths(obj) == expected
        assert not obj.data.keys()
        assert not obj.animation_data.drivers


def test_a_driver_that_reads_the_depth_goes_on_reading_it(addon):
    obj, lamp = cable(points=STRAIGHT), scene.add(None)
    driver = lamp.driver_add("location", 0).driver
    driver.type, target = "SUM", driver.variables.new().targets[0]
    target.id_type, target.id, target.data_path = "CURVE", obj.data, "bevel_depth"
    addon.add_modifier(obj)
    scene.update()
    assert (thickness(obj), scene.evaluated(lamp).location.x) == pytest.approx((0.125, 0.125))
    clear(obj)
    assert (target.data_path, obj.data.bevel_depth) == ("bevel_depth", 0.125)


def test_a_cable_goes_on_growing(addon):
    obj = cable(points=STRAIGHT)
    scene.keyed(obj.data, "bevel_factor_end", {1: 0.25, 3: 1.0})
    expected = addon.refine(obj, resolution=4, copy=True)
    addon.add_modifier(obj, resolution=4)
    for mapping, start in (("RESOLUTION", 0), ("SPLINE", 0.1), ("SEGMENTS", 0.9)):
        for each in (obj, expected):
            configured(each, bevel_factor_mapping_end=mapping, bevel_factor_start=start)
        scene.update()
        for frame in (1, 2, 3):
            bpy.context.scene.frame_set(frame)
            ours, blenders = (scene.evaluated_points(each)[:, 0] for each in (obj, expected))
            assert_allclose([ours.min(), ours.max()], [blenders.min(), blenders.max()], atol=1e-4)


def test_partial_profiles_and_fills_are_blenders(addon):
    for mode in ("FRONT", "BACK", "HALF"):
        obj = cable(points=STRAIGHT, extrude=0.25, fill_mode=mode)
        expected = addon.refine(obj, copy=True)
        addon.add_modifier(obj)
        assert obj.data.bevel_depth == 0
        assert_same_points(*map(scene.evaluated_points, (obj, expected)), 1e-4)
    for mode, depth in (("FRONT", 0), ("BACK", 0), ("FRONT", 0.05), ("BACK", 0.05)):
        obj = logo(SQUARE, fill_mode=mode, extrude=0.25, bevel_depth=depth)
        expected = addon.refine(obj, copy=True)
        addon.add_modifier(obj)
        faces = [scene.baked(each).data.polygons for each in (obj, expected)]
        moments = [sum(f.area * np.array([1, f.center.z]) for f in each) for each in faces]
        assert_allclose(*moments, rtol=5e-3)
        clear(obj)
        assert obj.data.fill_mode == mode


def test_the_fill_rule_is_blenders(addon):
    rules = [{"fill_solver": "CDT", "fill_rule": "NONZERO"}, {"fill_rule": "NONZERO"}]
    for rule in rules if bpy.app.version >= (5, 2) else [{}]:
        obj = logo(2 * SQUARE, SQUARE, fill_mode="BOTH", **rule)
        expected = addon.refine(obj, copy=True)
        addon.add_modifier(obj)
        areas = [sum(f.area for f in scene.baked(each).data.polygons) for each in (obj, expected)]
        assert areas[0] == pytest.approx(areas[1], rel=1e-4)


def test_what_cannot_move_stays_and_is_named(addon, inner):
    obj = cable(taper_object=scene.curve(BENT))
    before = scene.evaluated_points(obj)
    addon.add_modifier(obj)
    assert_allclose(scene.evaluated_points(obj), before)
    assert "taper object; clear it" in notes(inner, obj)[0]
    with pytest.raises(RuntimeError, match="taper object"):
        bpy.ops.quatsubdiv.take_over_bevel()
    obj.data.taper_object = None
    bpy.ops.quatsubdiv.take_over_bevel()
    assert notes(inner, obj) == []
    obj.data.offset = 0.5
    assert "an offset" in notes(inner, obj)[0]


def test_materials_linked_to_the_object(addon):
    obj = configured(scene.curve(BENT, BENT + 1), bevel_depth=0.1)
    for k, name in enumerate("AB"):
        obj.data.materials.append(None)
        obj.material_slots[k].link = "OBJECT"
        obj.material_slots[k].material = bpy.data.materials.new(name)
    obj.data.splines[0].material_index = 1
    addon.add_modifier(obj, resolution=1)
    assert scene.face_materials(obj) == ["B"] * 36 + ["A"] * 36


def test_undoing_a_deletion_leaves_the_cable_refined():
    cable()
    bpy.ops.ed.undo_push()
    bpy.ops.quatsubdiv.add_modifier("EXEC_DEFAULT", True, resolution=2)
    bpy.ops.object.modifier_remove("EXEC_DEFAULT", True, modifier="QuatSubdiv")
    assert bpy.context.object.data.bevel_depth == 0.125
    bpy.ops.ed.undo()
    assert len(scene.evaluated_points(bpy.context.object)) == 7 * 12
    bpy.ops.ed.redo()
    assert bpy.context.object.data.bevel_depth == 0.125
