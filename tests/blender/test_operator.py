import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points, bumpy_net, grid_faces, moebius_faces

import quatsubdiv as qs

POLYGON = np.random.default_rng(0).normal(size=(6, 3))
STEP = [(x, 0, z) for x, z in enumerate([0, 0, 0, 1, 1, 1])]


def refusal(message):
    return pytest.raises(RuntimeError, match=message)


def test_all_selected_objects_are_refined_and_undone_together():
    net = bumpy_net(4, 3)
    objects = scene.grid(net), scene.curve(POLYGON), scene.add(None, "Empty")
    scene.select(*objects)
    bpy.ops.ed.undo_push()
    assert bpy.ops.quatsubdiv.refine("EXEC_DEFAULT", True, preset="close_fit", resolution=5) == {
        "FINISHED"
    }
    assert_same_points(scene.points(objects[0]), qs.limit_grid(net, "close_fit", 5), 1e-5)
    assert_allclose(scene.points(objects[1]), qs.limit_curve(POLYGON, "close_fit", 5), atol=1e-5)
    bpy.ops.ed.undo()
    assert [len(scene.points(bpy.data.objects[name])) for name in ("Mesh", "Curve")] == [12, 6]
    bpy.ops.ed.redo()
    assert [len(scene.points(bpy.data.objects[name])) for name in ("Mesh", "Curve")] == [176, 26]


def test_sliders_and_steps():
    obj = scene.curve(POLYGON, closed=True)
    bpy.ops.quatsubdiv.refine(
        family="four_point_quaternary", four_point_quaternary_omega=1.25, mode="STEPS", levels=2
    )
    expected = qs.refine_curve(
        POLYGON, qs.scheme("four_point_quaternary", omega=1.25), 2, closed=True
    )
    assert_allclose(scene.points(obj), expected, atol=1e-5)


def test_the_sidebars_preset_follows_its_sliders():
    settings = bpy.context.scene.quatsubdiv
    assert settings.preset == "smooth"
    settings.preset = "smoothest"
    assert (settings.family, settings.combined_binary_alpha) == ("combined_binary", 3 / 16)
    settings.combined_binary_alpha = 0.2
    assert settings.preset == "custom"


def test_on_a_copy():
    obj = scene.grid(bumpy_net(3, 3))
    before = scene.fingerprint(obj)
    bpy.ops.quatsubdiv.refine(on_copy=True, resolution=2)
    assert scene.fingerprint(obj) == before
    assert bpy.context.selected_objects == [bpy.context.object] != [obj]
    assert len(bpy.context.object.data.vertices) == 25


def test_other_users_of_the_data_are_unaffected(addon):
    for obj in (scene.grid(bumpy_net(3, 3)), scene.curve(POLYGON)):
        twin = scene.add(obj.data)
        before = scene.fingerprint(twin)
        addon.refine(obj)
        assert scene.fingerprint(twin) == before
        assert len(scene.points(obj)) > len(scene.points(twin))


def test_modifiers_parents_and_hooks_stay(addon):
    parent, child, hook = (scene.add(None) for _ in range(3))
    obj = scene.grid(bumpy_net(4, 4))
    data, corner = obj.data, scene.points(obj)[15]
    obj.parent, child.parent, child.parent_type = parent, obj, "VERTEX"
    child.parent_vertices = [15] * 3
    obj.modifiers.new("Hook", "HOOK").object = hook
    obj.modifiers["Hook"].vertex_indices_set([15])
    obj.modifiers.new("Solidify", "SOLIDIFY")
    addon.refine(obj)
    assert (obj.data, obj.parent, obj.modifiers.keys()) == (data, parent, ["Hook", "Solidify"])
    for vertex in (child.parent_vertices[0], *obj.modifiers["Hook"].vertex_indices):
        assert_allclose(scene.points(obj)[vertex], corner)


def test_spline_and_curve_settings_stay(addon):
    obj = scene.curve(POLYGON, POLYGON, kind=["NURBS", "BEZIER"], closed=[True, False])
    obj.data.bevel_depth, obj.data.extrude, obj.data.fill_mode = 0.25, 0.5, "HALF"
    spline = obj.data.splines[1]
    spline.use_smooth, spline.material_index, spline.tilt_interpolation = False, 0, "EASE"
    spline.bezier_points.foreach_set("weight_softbody", [0.5] * 6)
    addon.refine(obj)
    assert (obj.data.bevel_depth, obj.data.extrude, obj.data.fill_mode) == (0.25, 0.5, "HALF")
    found = [(s.type, s.use_cyclic_u, s.use_smooth, s.tilt_interpolation) for s in obj.data.splines]
    assert found == [("POLY", True, True, "LINEAR"), ("POLY", False, False, "EASE")]
    assert_allclose(scene.values(obj.data.splines[1].points, "weight_softbody"), 0.5)


@pytest.mark.parametrize("kind", ["MESH", "POLY", "BEZIER"])
def test_shape_keys_with_their_animation(addon, kind):
    obj = (
        scene.mesh(POLYGON, edges=[(k, k + 1) for k in range(5)])
        if kind == "MESH"
        else scene.curve(POLYGON, kind=kind)
    )
    obj.shape_key_add(name="Basis")
    for name, factor in (("Keyed", 2), ("Driven", -1)):
        obj.shape_key_add(name=name).data.foreach_set("co", (factor * POLYGON).ravel())
    blocks = obj.data.shape_keys.key_blocks
    blocks["Keyed"].slider_max = 3
    for frame, value in ((1, 0), (11, 2)):
        blocks["Keyed"].value = value
        blocks["Keyed"].keyframe_insert("value", frame=frame)
    blocks["Driven"].driver_add("value").driver.expression = "frame / 44"
    follower = scene.add(None)
    paint = bpy.data.materials.new("Paint")
    if paint.node_tree is None:
        paint.use_nodes = True
    obj.data.materials.append(paint)
    glow = paint.node_tree.nodes["Principled BSDF"].inputs["Emission Strength"]
    for curve in (follower.driver_add("location", 0), glow.driver_add("default_value")):
        curve.driver.type, target = "SUM", curve.driver.variables.new().targets[0]
        target.id_type = "KEY"
        target.id, target.data_path = obj.data.shape_keys, 'key_blocks["Keyed"].value'
    addon.refine(obj, resolution=4)
    bpy.context.scene.frame_set(11)
    assert_allclose(
        scene.evaluated_points(obj), 2.5 * qs.limit_curve(POLYGON, resolution=4), atol=1e-4
    )
    assert follower.location.x == 2
    assert glow.default_value == 2


def test_custom_normals_skin_and_rare_attributes(addon):
    obj = scene.primitive("plane")
    obj.modifiers.new("Skin", "SKIN")
    obj.data.skin_vertices[0].data.foreach_set("radius", [0.5] * 8)
    obj.data.shade_smooth()
    obj.data.normals_split_custom_set([(0.6, 0, 0.8)] * 4)
    obj.data.attributes.new("Note", "STRING", "FACE").data[0].value = b"lid"
    obj.data.attributes.new("Turn", "QUATERNION", "POINT").data[0].value = (0, 1, 0, 0)
    obj.data.attributes.new("Small", "INT8", "EDGE").data[0].value = -7
    mesh = addon.refine(obj, resolution=3).data
    assert_allclose(scene.values(mesh.corner_normals, "vector"), [(0.6, 0, 0.8)] * 36, atol=1e-3)
    assert_allclose(scene.values(mesh.skin_vertices[0].data, "radius"), 0.5)
    assert sum(vertex.use_root for vertex in mesh.skin_vertices[0].data) == 1
    assert {item.value for item in mesh.attributes["Note"].data} == {b"lid"}
    assert sum(tuple(item.value) == (0, 1, 0, 0) for item in mesh.attributes["Turn"].data) == 4
    assert scene.values(mesh.attributes["Small"].data, "value").sum() == -21


@pytest.mark.parametrize("name", ["curve", "circle", "surface", "cylinder", "sphere", "torus"])
def test_nurbs_surfaces_become_meshes(addon, name):
    getattr(bpy.ops.surface, f"primitive_nurbs_surface_{name}_add")(location=(1, 2, 3))
    obj = bpy.context.object
    obj.data.materials.append(bpy.data.materials.new("Paint"))
    obj.modifiers.new("Smooth", "SMOOTH").iterations = 7
    spline = obj.data.splines[0]
    net, closed = (
        scene.points(obj).reshape(-1, spline.point_count_u, 3),
        (spline.use_cyclic_v, spline.use_cyclic_u),
    )
    assert bpy.ops.quatsubdiv.refine(resolution=3) == {"FINISHED"}
    assert (obj.type, tuple(obj.location), obj.data.materials[0].name) == (
        "MESH",
        (1, 2, 3),
        "Paint",
    )
    assert obj.modifiers["Smooth"].iterations == 7
    assert len(bpy.data.objects) == 1
    assert not obj.data.validate()
    if name == "sphere":
        assert scene.is_watertight(obj)
    elif len(net) == 1:
        assert_same_points(
            scene.points(obj), qs.limit_curve(net[0], resolution=3, closed=closed[1]), 1e-5
        )
    else:
        assert_same_points(scene.points(obj), qs.limit_grid(net, resolution=3, closed=closed), 1e-5)
    assert name not in ("sphere", "torus") or scene.volume(obj) > 0


def test_a_nurbs_surface_keeps_its_shape_keys(addon):
    bpy.ops.surface.primitive_nurbs_surface_surface_add()
    obj = bpy.context.object
    obj.shape_key_add(name="Basis")
    obj.shape_key_add(name="Wide").data.foreach_set("co", 2 * scene.points(obj).ravel())
    obj.data.shape_keys.key_blocks["Wide"].value = 1
    net = scene.points(obj).reshape(4, 4, 3)
    addon.refine(obj, resolution=2)
    assert_same_points(scene.points(obj), qs.limit_grid(net, resolution=2), 1e-5)
    assert_allclose(scene.evaluated_points(obj), 2 * scene.points(obj), atol=1e-5)


def test_edit_mode_refines_only_the_selected_splines():
    obj = scene.curve(POLYGON, POLYGON + 1, POLYGON + 2, kind=["BEZIER", "BEZIER", "NURBS"])
    obj.data.splines[0].bezier_points[1].handle_left_type = "VECTOR"
    obj.data.splines[2].points[1].weight, obj.data.splines[2].order_u = 3, 5

    def untouched():
        first, _, last = obj.data.splines
        handles = [
            (p.handle_left_type, p.handle_left[:], p.handle_right[:]) for p in first.bezier_points
        ]
        return handles, last.type, last.order_u, scene.values(last.points, "co").tolist()

    scene.edit(obj, [7])
    before = untouched()
    bpy.ops.quatsubdiv.refine(resolution=2)
    assert obj.mode == "EDIT"
    assert untouched() == before
    assert_allclose(scene.points(obj)[6:-6], qs.limit_curve(POLYGON + 1, resolution=2), atol=1e-5)


def test_edit_mode_refines_only_the_selected_islands_and_can_be_undone():
    net = bumpy_net(3, 3)
    obj = scene.mesh(
        [*net.reshape(-1, 3), *POLYGON], [*grid_faces(3, 3), (9, 10, 11)], [(12, 13), (13, 14)]
    )
    obj.vertex_groups.new(name="Kept").add([9], 0.3, "REPLACE")
    bpy.ops.ed.undo_push()
    scene.edit(obj, [4])
    bpy.ops.ed.undo_push()
    bpy.ops.quatsubdiv.refine("EXEC_DEFAULT", True, resolution=2)
    assert (obj.mode, obj.data.total_vert_sel, obj.data.total_face_sel) == ("EDIT", 25, 16)
    obj.update_from_editmode()
    assert_same_points(
        scene.points(obj), [*qs.limit_grid(net, resolution=2).reshape(-1, 3), *POLYGON], 1e-5
    )
    assert [g.weight for v in obj.data.vertices for g in v.groups] == [np.float32(0.3)]
    bpy.ops.ed.undo()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert len(bpy.context.object.data.vertices) == 15


def test_edit_mode_refuses_part_of_a_nurbs_surface():
    bpy.ops.surface.primitive_nurbs_surface_surface_add(enter_editmode=True)
    bpy.ops.surface.primitive_nurbs_surface_torus_add()
    with refusal("select all its patches"):
        bpy.ops.quatsubdiv.refine()
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.quatsubdiv.refine()
    assert (bpy.context.object.type, bpy.context.object.mode) == ("MESH", "EDIT")


def test_edit_mode_without_a_selection():
    scene.edit(scene.curve(POLYGON))
    with refusal("Nothing is selected"):
        bpy.ops.quatsubdiv.refine()


def test_the_redo_panel_gets_the_warnings_and_keep_shape_ends_them(inner):
    scene.curve(STEP)
    bpy.ops.quatsubdiv.refine(preset="through_points")
    last = inner("_ui.live").last_refine
    assert last.summary.vertex_count == 41
    assert str(last.summary.faults[0]) == "Z dips by 0.075 between points 0 and 2"
    assert len(last.by_object["Curve"].trace)
    obj = scene.curve(STEP)
    bpy.ops.quatsubdiv.refine(preset="through_points", keep_shape=True)
    assert inner("_ui.live").last_refine.summary.faults == ()
    assert np.diff(scene.points(obj)[:, 2]).min() > -1e-6


def with_nan():
    obj = scene.curve(POLYGON)
    obj.data.splines[0].points.foreach_set("co", np.where(np.arange(24) == 8, np.nan, 1))
    return obj


def with_multires():
    obj = scene.primitive("plane")
    bpy.ops.object.multires_subdivide(modifier=obj.modifiers.new("Multires", "MULTIRES").name)
    return obj


@pytest.mark.parametrize(
    ("make", "settings", "message"),
    [
        (with_nan, {}, "Curve: Point 2 has the coordinate nan"),
        (with_multires, {}, "Multiresolution detail would be lost"),
        (lambda: scene.mesh(POLYGON), {}, "has no edges"),
        (lambda: scene.primitive("monkey"), {"mode": "STEPS"}, "Suzanne: Steps need a grid"),
        (lambda: scene.primitive("ico_sphere"), {"mode": "STEPS"}, "triangles or n-gons"),
        (lambda: scene.mesh(bumpy_net(8, 3), moebius_faces()), {"mode": "STEPS"}, "Möbius"),
        (lambda: scene.primitive("torus"), {"resolution": 200}, "above the limit of 10,000,000"),
        (lambda: scene.primitive("torus"), {"mode": "STEPS", "levels": 2**31 - 1}, "take fewer"),
        (lambda: scene.primitive("plane"), {"max_vertices": 80}, "above the limit of 80"),
        (lambda: scene.curve(POLYGON), {"relaxed_quaternary_alpha": 90}, "diverges"),
        (
            lambda: scene.curve(POLYGON),
            {"relaxed_quaternary_alpha": 1e6, "mode": "STEPS", "levels": 8},
            "too large",
        ),
        (
            lambda: scene.curve(POLYGON),
            {"family": "combined_binary_alpha", "combined_binary_alpha_alpha": 1},
            "singular",
        ),
    ],
)
def test_a_refusal_names_the_cause_and_changes_nothing(make, settings, message):
    bad = make()
    good = scene.curve(POLYGON)
    scene.select(bad, good)
    before = [scene.fingerprint(obj) for obj in (good, bad)]
    with refusal(message):
        bpy.ops.quatsubdiv.refine(**settings)
    assert [scene.fingerprint(obj) for obj in (good, bad)] == before


def test_the_vertices_at_fault_can_be_selected():
    obj = scene.mesh(bumpy_net(3, 3)[:, :].reshape(-1, 3)[:8], grid_faces(3, 3)[:-1])
    bpy.ops.quatsubdiv.select_faults()
    obj.update_from_editmode()
    assert (obj.mode, [v.index for v in obj.data.vertices if v.select]) == ("EDIT", [4])


def test_linked_data_is_refused_but_can_be_refined_on_a_copy(addon, tmp_path):
    path = str(tmp_path / "library.blend")
    bpy.data.libraries.write(path, {scene.grid(bumpy_net(3, 3)).data})
    with bpy.data.libraries.load(path, link=True) as (source, linked):
        linked.meshes = source.meshes
    obj = scene.add(linked.meshes[0])
    with pytest.raises(addon.engine.SubdivisionError, match="linked from a library"):
        addon.refine(obj)
    assert len(addon.refine(obj, resolution=2, copy=True).data.vertices) == 25
    assert len(obj.data.vertices) == 9


def test_a_failure_while_writing_takes_back_the_objects_before_it(inner, monkeypatch):
    shared = scene.curve(POLYGON)
    objects = [
        scene.primitive("torus"),
        scene.curve(POLYGON, kind="BEZIER"),
        scene.add(shared.data),
        scene.primitive("cube"),
    ]
    scene.select(*objects)
    before, module, calls = (
        [scene.fingerprint(obj) for obj in objects],
        inner("_objects.jobs"),
        [],
    )
    write = module._write

    def write_until_memory_runs_out(obj, content):
        write(obj, content)
        calls.append(obj)
        if len(calls) == len(objects):
            raise MemoryError

    monkeypatch.setattr(module, "_write", write_until_memory_runs_out)
    with refusal("not enough memory"):
        bpy.ops.quatsubdiv.refine()
    assert [scene.fingerprint(obj) for obj in objects] == before
    assert len(bpy.data.curves) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda addon, obj: addon.refine(obj, "loop"), "choose a preset"),
        (lambda addon, obj: addon.refine(obj, resolution=2, levels=2), "give one of them"),
        (lambda addon, obj: addon.refine(obj.name), "is not an object"),
        (lambda addon, obj: addon.refine(scene.add(None)), "choose a curve"),
        (lambda addon, obj: addon.refine(scene.hair(POLYGON)), "add and apply it"),
        (
            lambda addon, obj: addon.add_modifier(obj, qs.Scheme.from_mask([0.5, 1, 0.5])),
            "bare mask",
        ),
        (lambda addon, obj: addon.add_modifier(obj, resolution=0), "whole number from 1"),
        (lambda addon, obj: addon.add_modifier(obj, resolution=10**12), "lower it"),
        (lambda addon, obj: addon.add_modifier(obj, render_resolution=10**12), "lower it"),
    ],
)
def test_console_mistakes(addon, call, message):
    obj = scene.curve(POLYGON)
    before = scene.fingerprint(obj)
    with pytest.raises(addon.engine.SubdivisionError, match=message):
        call(addon, obj)
    assert scene.fingerprint(obj) == before


def test_the_console_line_imports_the_add_on(addon, inner):
    names = {}
    exec(inner("_console").import_line(), names)
    assert names["addon"] is addon
