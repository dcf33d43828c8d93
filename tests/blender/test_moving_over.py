"""From Subdivision Surface to our modifier and back, on one object and on many."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import layouts
import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points


def subdivided(name="cube", before=(), after=(), **settings):
    obj = scene.primitive(name)
    for kind in (*before, "SUBSURF", *after):
        obj.modifiers.new(kind.title(), kind)
    for key, value in settings.items():
        setattr(obj.modifiers["Subsurf"], key, value)
    return obj


def names(obj):
    return [modifier.name for modifier in obj.modifiers]


def resolutions(obj):
    return [scene.get_input(obj.modifiers["QuatSubdiv"], f"{k}Resolution") for k in ("", "Render ")]


def settings_of(modifier):
    own = {"persistent_uid", "execution_time", "rna_type", "is_active"}
    return {key: getattr(modifier, key) for key in set(modifier.bl_rna.properties.keys()) - own}


def test_the_button_takes_each_ones_place_levels_and_visibility_and_gives_them_back():
    objects = [
        subdivided(before=["MIRROR"], after=["WELD"], levels=2, render_levels=3, quality=5),
        subdivided("monkey", levels=1, render_levels=1, show_render=False, show_on_cage=True),
        subdivided("plane", levels=3, show_in_editmode=False, show_only_control_edges=False),
        subdivided(levels=0, show_viewport=False, use_pin_to_last=True),
    ]
    counts = list(map(scene.vertex_count, objects))
    stacks = [(names(obj), settings_of(obj.modifiers["Subsurf"])) for obj in objects]
    scene.select(*objects)
    scene.press("add_modifier")
    assert list(map(names, objects)) == [["Mirror", "QuatSubdiv", "Weld"], *[["QuatSubdiv"]] * 3]
    assert list(map(resolutions, objects)) == [[4, 8], [2, 2], [8, 4], [1, 4]]
    assert list(map(scene.vertex_count, objects)) == counts
    bpy.ops.quatsubdiv.back_to_subsurf()
    assert [(names(obj), settings_of(obj.modifiers["Subsurf"])) for obj in objects] == stacks


def test_scripts_and_the_redo_panel_can_keep_it_and_the_sidebar_then_warns():
    for add in (
        lambda: bpy.ops.quatsubdiv.add_modifier(resolution=2),
        lambda: scene.press("add_modifier", replace_subsurf=False, resolution=2),
    ):
        obj = subdivided()
        add()
        assert (names(obj), resolutions(obj)) == (["Subsurf", "QuatSubdiv"], [2, 2])
        assert "Surface is on as well" in layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).text
    scene.set_input(obj.modifiers[1], "As Cage", True)
    assert "as well" not in layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).text
    bpy.ops.quatsubdiv.back_to_subsurf()
    assert (names(obj), obj.modifiers[0].levels) == (["Subsurf"], 1)


def test_simple_subdivision_and_a_curves_stay():
    curve = scene.curve(np.eye(3))
    curve.modifiers.new("Subsurf", "SUBSURF")
    for obj in (curve, subdivided(subdivision_type="SIMPLE")):
        scene.select(obj)
        scene.press("add_modifier")
        assert names(obj) == ["Subsurf", "QuatSubdiv"]
        assert "as well" not in layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).text


def test_a_fit_comes_along_both_ways_with_its_keyframes(addon):
    def shapes():
        return [
            bpy.context.scene.frame_set(frame) or scene.evaluated_points(obj) for frame in (3, 5)
        ]

    obj = subdivided("monkey", levels=2, boundary_smooth="PRESERVE_CORNERS")
    obj.vertex_groups.new(name="Half").add(range(250), 1, "REPLACE")
    scene.keyed(*scene.slider(addon.add_fit(obj, 1, "Half"), "Fit"), {3: 0.25, 5: 1.0})
    before = shapes()
    assert np.abs(before[0] - before[1]).max() > 0.01
    bpy.context.scene.quatsubdiv.preset = "b_spline"
    for button, stack in (
        ("add_modifier", ["QuatSubdiv"]),
        ("back_to_subsurf", ["Fit", "Subsurf"]),
    ):
        scene.press(button)
        assert names(obj) == stack
        for found, expected in zip(shapes(), before, strict=True):
            assert_same_points(found, expected, 2e-3)


def test_keyed_visibility_moves_and_keyed_levels_are_kept_switched_off():
    hidden, growing = subdivided(levels=2), subdivided()
    scene.keyed(hidden.modifiers[0], "show_viewport", {1: True, 3: False})
    scene.keyed(growing.modifiers[0], "levels", {1: 1, 3: 2})
    bpy.context.scene.frame_set(1)
    scene.select(hidden, growing)
    for button, stacks, counts in (
        ("add_modifier", [["QuatSubdiv"], ["Subsurf", "QuatSubdiv"]], [8, 26]),
        ("back_to_subsurf", [["Subsurf"], ["Subsurf"]], [8, 98]),
    ):
        scene.press(button)
        bpy.context.scene.frame_set(3)
        assert [names(hidden), names(growing)] == stacks
        assert [scene.vertex_count(hidden), scene.vertex_count(growing)] == counts


@pytest.mark.new_file
def test_on_an_override_the_librarys_is_switched_off_and_on_again(tmp_path):
    scene.overridden(subdivided(after=["TRIANGULATE"], levels=2), tmp_path / "library.blend")
    for button, shown in (
        ("add_modifier", {"Subsurf": False, "QuatSubdiv": True, "Triangulate": True}),
        ("back_to_subsurf", {"Subsurf": True, "Triangulate": True}),
    ):
        scene.press(button)
        scene.reopen(tmp_path / "user.blend")
        obj = bpy.context.object
        assert [(each.name, each.show_viewport) for each in obj.modifiers] == list(shown.items())
        assert scene.vertex_count(obj) == 98


def test_going_back_without_one_to_remember(addon):
    obj = scene.primitive("grid", x_subdivisions=2, y_subdivisions=2)
    obj.data.vertices[4].co.z = 1
    addon.add_modifier(obj, "b_spline", 4, render_resolution=5, caps="NONE")
    before = scene.evaluated_points(obj)
    bpy.ops.quatsubdiv.back_to_subsurf()
    assert [(each.levels, each.render_levels) for each in obj.modifiers] == [(2, 3)]
    assert_same_points(scene.evaluated_points(obj), before, 1e-4)


def test_the_button_suits_the_resolution_to_what_the_modifier_receives():
    small, arrayed = scene.primitive("cube"), scene.primitive("cube")
    arrayed.modifiers.new("Array", "ARRAY").count = 400
    dense = scene.primitive("grid", x_subdivisions=90, y_subdivisions=90)
    scene.select(small, arrayed, dense)
    scene.press("add_modifier")
    assert list(map(resolutions, (small, arrayed, dense))) == [[8, 8], [4, 4], [2, 2]]
    scene.select(dense)
    bpy.context.scene.quatsubdiv.resolution = 3
    for add, wanted in ((scene.press, 3), (lambda _: bpy.ops.quatsubdiv.add_modifier(), 8)):
        dense.modifiers.clear()
        add("add_modifier")
        assert resolutions(dense) == [wanted] * 2
    dense.modifiers.clear()


def test_presets_and_apply_act_on_all_selected_unless_a_script_calls(addon):
    polygon = np.random.default_rng(0).normal(size=(5, 3))
    objects = [scene.curve(polygon), scene.curve(polygon), scene.primitive("cube")]
    for obj in objects:
        addon.add_modifier(obj, resolution=2, caps="NONE")
    twin = objects[2].copy()
    bpy.context.collection.objects.link(twin)
    scene.select(*objects, twin, scene.add(None))
    bpy.ops.quatsubdiv.set_scheme(scheme="b_spline")
    assert objects[0].modifiers[0].node_group != objects[1].modifiers[0].node_group
    scene.press("set_scheme", scheme="through_points")
    bpy.ops.quatsubdiv.apply_modifier()
    assert [len(obj.modifiers) for obj in objects] == [0, 1, 1]
    bpy.context.view_layer.objects.active = objects[1]
    scene.press("apply_modifier")
    for obj in objects[:2]:
        assert_allclose(scene.points(obj)[::2], polygon, atol=1e-5)
    for obj in (objects[2], twin):
        assert (len(obj.modifiers), len(obj.data.vertices)) == (0, 26)
        assert_allclose(np.abs(scene.points(obj)[:8]), 1, atol=1e-4)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda m: scene.set_input(m, "Alpha", 90.0), "diverge"),
        (lambda m: scene.set_input(m, "Max Vertices", 2), "above the limit"),
        (lambda m: m.id_data.modifiers.move(0, 1), "move it to the top"),
    ],
)
def test_apply_changes_none_if_one_is_refused(addon, spoil, cause):
    objects = [scene.primitive("cube"), scene.curve(np.eye(3))]
    modifiers = [addon.add_modifier(obj, resolution=2) for obj in objects]
    objects[1].modifiers.new("Later", "WELD")
    spoil(modifiers[1])
    scene.select(*objects)
    before = list(map(scene.fingerprint, objects))
    with pytest.raises(RuntimeError, match=cause):
        scene.press("apply_modifier")
    assert list(map(scene.fingerprint, objects)) == before


@pytest.mark.new_file
def test_apply_copies_linked_data_and_leaves_other_objects_alone(addon, tmp_path):
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {scene.primitive("cube").data})
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.meshes = ["Cube"]
    other, obj = scene.primitive("cube"), scene.add(wanted.meshes[0], "User")
    for each in (other, obj):
        addon.add_modifier(each, resolution=2, caps="NONE")
    scene.select(obj, other)
    bpy.ops.quatsubdiv.apply_modifier()
    assert (obj.data.library, len(obj.data.vertices), names(other)) == (None, 26, ["QuatSubdiv"])
