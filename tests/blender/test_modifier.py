import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import bmesh
import scene
from numpy.testing import assert_allclose
from shapes import PRESETS, assert_same_points, bumpy_net, grid_faces, moebius_faces

import quatsubdiv as qs
from quatsubdiv._schemes.families import FAMILIES

POLYGON = np.random.default_rng(0).normal(size=(6, 3))


def test_switching_scheme_keeps_the_place_and_the_settings():
    net = bumpy_net(4, 4)
    obj = scene.grid(net)
    bpy.ops.quatsubdiv.add_modifier(resolution=3)
    obj.modifiers.new("After", "WELD")
    for name in [*FAMILIES, *PRESETS]:
        bpy.ops.quatsubdiv.set_scheme(scheme=name)
        assert obj.modifiers.keys() == ["QuatSubdiv", "After"]
        assert_same_points(scene.evaluated_points(obj), qs.limit_grid(net, name, 3), 1e-5)


def test_every_shown_input_has_a_tooltip_and_fit_comes_first(addon):
    group = addon.add_modifier(scene.curve(POLYGON), "five_point").node_group
    sockets = [item for item in group.interface.items_tree if item.item_type == "SOCKET"]
    shown = [s for s in sockets if s.name != "Geometry" and not s.hide_in_modifier]
    assert [s.name for s in shown[:5]] == ["Fit", "Resolution", "Render Resolution", "Arity", "Mu"]
    assert {s.parent.name for s in shown[5:]} == {"Options", "Curve Bevel and Fill"}
    assert all(s.description for s in shown)


def test_keyframes_and_drivers_even_across_a_switch(addon):
    obj = scene.curve(POLYGON)
    modifier = addon.add_modifier(obj, "four_point_quaternary", 4)
    owner, path = scene.slider(modifier, "Omega")
    for frame, omega in ((1, 0.0), (5, 1.5)):
        scene.set_input(modifier, "Omega", omega)
        owner.keyframe_insert(path, frame=frame)
    owner, path = scene.slider(modifier, "Resolution")
    owner.driver_add(path).driver.expression = "frame + 1"
    for frame, omega in ((1, 0), (3, 0.75), (5, 1.5)):
        bpy.context.scene.frame_set(frame)
        expected = qs.limit_curve(
            POLYGON, qs.scheme("four_point_quaternary", omega=omega), frame + 1
        )
        assert_allclose(scene.evaluated_points(obj), expected, atol=1e-5)
    bpy.ops.quatsubdiv.set_scheme(scheme="smooth")
    bpy.context.scene.frame_set(2)
    assert_allclose(scene.evaluated_points(obj), qs.limit_curve(POLYGON, "smooth", 3), atol=1e-5)


def test_it_follows_loop_cuts_and_extrusions_in_edit_mode(addon):
    net = bumpy_net(3, 3)
    obj = scene.grid(net)
    addon.add_modifier(obj, resolution=3)
    scene.edit(obj, [6, 7, 8])
    bpy.ops.mesh.extrude_region_move(TRANSFORM_OT_translate={"value": (1, 0, 1)})
    edited = bmesh.from_edit_mesh(obj.data)
    ring = [e for e in edited.edges if sorted(v.index // 3 for v in e.verts) == [0, 1]]
    bmesh.ops.subdivide_edgering(edited, edges=ring, cuts=1, interp_mode="LINEAR")
    bmesh.update_edit_mesh(obj.data)
    net = np.array([net[0], net[:2].mean(axis=0), net[1], net[2], net[2] + (1, 0, 1)])
    assert_same_points(scene.evaluated_points(obj), qs.limit_grid(net, resolution=3), 1e-5)


def mirror(obj):
    obj.modifiers.new("Mirror", "MIRROR")


def array(obj):
    obj.modifiers.new("Array", "ARRAY").count = 3


def screw(obj):
    obj.data.clear_geometry()
    obj.data.from_pydata(
        [(1, 0, 0), (2, 0, 1), (1, 0, 2), (1.5, 0, 3)], [(0, 1), (1, 2), (2, 3)], []
    )
    obj.modifiers.new("Screw", "SCREW").steps = 5


def armature(obj):
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.pose.bones[0].location = 0, 2, 1
    obj.vertex_groups.new(name=rig.pose.bones[0].name).add([4, 5], 1, "REPLACE")
    obj.modifiers.new("Armature", "ARMATURE").object = rig


def shape_key(obj):
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[4].co.z, key.value = 3, 0.5


@pytest.mark.parametrize("prepare", [mirror, array, screw, armature, shape_key])
def test_after_other_modifiers(addon, prepare):
    net = bumpy_net(4, 3)
    net[0, :, 0] = 0
    obj = scene.grid(net)
    prepare(obj)
    expected = addon.refine(scene.baked(obj), resolution=3)
    modifier = addon.add_modifier(obj, resolution=3)
    assert_same_points(scene.evaluated_points(obj), scene.points(expected), 1e-5)
    assert scene.warnings(modifier) == []
    assert scene.evaluated(obj).data.uv_layers.keys() == expected.data.uv_layers.keys()


def test_before_solidify_with_a_vertex_group(addon):
    obj = scene.primitive("plane")
    obj.vertex_groups.new(name="Thick").add([1, 3], 1, "REPLACE")
    addon.add_modifier(obj, resolution=4)
    solidify = obj.modifiers.new("Solidify", "SOLIDIFY")
    solidify.thickness, solidify.vertex_group = 1, "Thick"
    back = scene.evaluated_points(obj)[25:]
    assert_allclose(back[:, 2], -(back[:, 0] + 1) / 2, atol=1e-4)


def test_before_curve_to_mesh(addon):
    tree = bpy.data.node_groups.new("Wire", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    start, wire, end = map(
        tree.nodes.new, ("NodeGroupInput", "GeometryNodeCurveToMesh", "NodeGroupOutput")
    )
    tree.links.new(start.outputs[0], wire.inputs[0])
    tree.links.new(wire.outputs[0], end.inputs[0])
    obj = scene.curve(POLYGON, kind="NURBS")
    addon.add_modifier(obj, resolution=3)
    obj.modifiers.new("Wire", "NODES").node_group = tree
    result = scene.baked(obj)
    assert len(result.data.edges) == 15
    assert_allclose(scene.points(result), qs.limit_curve(POLYGON, resolution=3), atol=1e-5)


def test_hair(addon, any_scheme):
    obj = scene.hair(POLYGON, POLYGON[:2], 2 * POLYGON[:4])
    obj.data.attributes.new("Tint", "FLOAT", "CURVE").data.foreach_set("value", [1, 2, 3])
    addon.add_modifier(obj, any_scheme, 4)
    expected = [qs.limit_curve(p, any_scheme, 4) for p in (POLYGON, POLYGON[:2], 2 * POLYGON[:4])]
    assert_allclose(scene.evaluated_points(obj), np.concatenate(expected), atol=1e-5)
    bpy.ops.quatsubdiv.apply_modifier()
    assert (len(obj.modifiers), len(obj.data.points)) == (0, 39)
    assert scene.values(obj.data.attributes["Tint"].data, "value").tolist() == [1, 2, 3]


def test_grease_pencil(addon):
    bpy.ops.object.grease_pencil_add(type="EMPTY")
    obj, drawn = bpy.context.object, {"A": [POLYGON, POLYGON[:3]], "B": [], "C": [2 * POLYGON]}
    for name, strokes in drawn.items():
        layer = obj.data.layers.new(name)
        layer.blend_mode, layer.translation = "ADD", (0, 0, len(strokes))
        drawing = layer.frames.new(1).drawing
        if strokes:
            drawing.add_strokes([len(stroke) for stroke in strokes])
            drawing.attributes["position"].data.foreach_set(
                "vector", np.concatenate(strokes).ravel()
            )
    modifier = addon.add_modifier(obj, resolution=4)
    assert scene.warnings(modifier) == []
    bpy.ops.quatsubdiv.apply_modifier()
    for name in "AC":
        layer = obj.data.layers[name]
        expected = np.concatenate([qs.limit_curve(stroke, resolution=4) for stroke in drawn[name]])
        found = scene.values(layer.frames[0].drawing.attributes["position"].data, "vector")
        assert_allclose(found, expected, atol=1e-5)
        assert (layer.blend_mode, layer.translation.z) == ("ADD", len(drawn[name]))


@pytest.mark.parametrize(
    ("scheme", "name", "value", "message"),
    [
        ("smooth", "Alpha", 90.0, "diverge"),
        ("through_points", "Beta", -0.55, "diverge"),
        ("combined_binary_alpha", "Alpha", 1.0, "diverge"),
        ("combined_binary_beta", "Beta", -0.5, "diverge"),
        ("smooth", "Max Vertices", 20, "Too many vertices"),
        (qs.scheme("combined_binary", alpha=0.25, beta=0), "Pass Through", True, "singular"),
    ],
)
def test_what_cannot_be_done_warns_and_passes_through(addon, scheme, name, value, message):
    loop = [(k, (k + 1) % 6) for k in range(6)]
    torus = scene.grid(bumpy_net(4, 4, (True, True)), (True, True))
    for obj in (torus, scene.curve(POLYGON, closed=True), scene.mesh(POLYGON, edges=loop)):
        modifier = addon.add_modifier(obj, scheme)
        scene.set_input(modifier, name, value)
        assert [message in text for text in scene.warnings(modifier)] == [True]
        assert_same_points(scene.evaluated_points(obj), scene.points(obj), 0)


def test_the_graph_and_the_engine_agree_on_divergence(addon):
    rng, obj, seen = np.random.default_rng(0), scene.curve(POLYGON), set()
    modifier = addon.add_modifier(obj)
    for family in FAMILIES.values():
        bpy.ops.quatsubdiv.set_scheme(scheme=family.name)
        for _ in range(12):
            values = {
                p.name: float(rng.normal() * 4 ** rng.integers(4) * np.ptp(p.useful))
                for p in family.shape_parameters
            }
            for parameter in family.shape_parameters:
                scene.set_input(modifier, parameter.label, values[parameter.name])
            analysis = qs.analyze(qs.scheme(family.name, **values))
            if not 0 < analysis.holder[1] < 0.1:
                assert bool(scene.warnings(modifier)) == (analysis.continuity < 0), analysis.scheme
                seen.add(analysis.continuity < 0)
    assert seen == {True, False}


def test_absurd_inputs_are_clamped_in_the_graph(addon):
    obj = scene.primitive("torus")
    modifier = addon.add_modifier(obj, "close_fit")
    scene.set_input(modifier, "Resolution", 2**31 - 1)
    assert "Too many vertices" in scene.warnings(modifier)[0]
    scene.set_input(modifier, "Resolution", -5)
    for arity in (-1, 2**31 - 1):
        scene.set_input(modifier, "Arity", arity)
        assert len(scene.evaluated_points(obj)) == len(obj.data.vertices)
        assert scene.warnings(modifier) == []


@pytest.mark.parametrize(
    "faces", [moebius_faces(), grid_faces(6, 4, (True, True), twist=1), grid_faces(8, 3)[1:]]
)
def test_islands_that_are_no_grid_are_refined_beside_those_that_are(addon, faces):
    odd, net = np.random.default_rng(0).normal(size=(24, 3)), bumpy_net(3, 3)
    obj = scene.mesh(
        [*odd, *net.reshape(-1, 3)], faces + (np.array(grid_faces(3, 3)) + 24).tolist()
    )
    expected = addon.refine(obj, resolution=3, copy=True)
    modifier = addon.add_modifier(obj, resolution=3)
    assert ["rounded up" in text for text in scene.warnings(modifier)] == [True]
    assert_same_points(scene.evaluated_points(obj), scene.points(expected), 5e-3)


def test_later_uv_maps_and_materials_come_through(addon):
    obj = scene.primitive("torus")
    addon.add_modifier(obj, resolution=2)
    bpy.context.view_layer.update()
    bpy.ops.mesh.uv_texture_add()
    obj.data.materials.append(bpy.data.materials.new("Late"))
    bpy.context.view_layer.update()
    result = scene.evaluated(obj).data
    assert (len(result.uv_layers), [material.name for material in result.materials]) == (
        2,
        ["Late"],
    )


def test_groups_are_shared_versioned_and_never_rewritten(addon, inner, monkeypatch):
    count = len(bpy.data.node_groups)
    first, second = (addon.add_modifier(scene.curve(POLYGON)) for _ in range(2))
    assert first.node_group == second.node_group
    assert len(bpy.data.node_groups) == count
    assert {group["quatsubdiv_format"] for group in bpy.data.node_groups} == {3}
    monkeypatch.setattr(inner("_nodes.groups"), "FORMAT_VERSION", 4)
    assert addon.add_modifier(scene.curve(POLYGON)).node_group["quatsubdiv_format"] == 4
    scene.select(first.id_data)
    bpy.ops.quatsubdiv.set_scheme(scheme="relaxed_quaternary")
    assert first.node_group["quatsubdiv_format"] == 3


def test_groups_are_laid_out_and_described():
    for group in bpy.data.node_groups:
        places = [tuple(node.location) for node in group.nodes if node.type != "FRAME"]
        assert len(set(places)) == len(places), group.name
        assert group.description, group.name
        assert all(link.is_valid for link in group.links), group.name


@pytest.mark.parametrize("has_keys", [False, True])
def test_applying_to_a_mesh(addon, has_keys):
    net = bumpy_net(3, 4)
    obj = scene.grid(net)
    if has_keys:
        shape_key(obj)
    addon.add_modifier(obj, "close_fit", 3)
    bpy.ops.quatsubdiv.apply_modifier()
    assert len(obj.modifiers) == 0
    assert_same_points(scene.points(obj), qs.limit_grid(net, "close_fit", 3), 1e-5)


def bevelled():
    obj = scene.curve(POLYGON, kind="BEZIER")
    obj.data.bevel_depth = 0.25
    return obj


def test_applying_to_a_legacy_curve_gives_the_bevel_back(addon):
    obj = bevelled()
    scene.set_input(addon.add_modifier(obj, resolution=3), "Bevel Depth", 0.5)
    bpy.ops.quatsubdiv.apply_modifier()
    assert (obj.type, len(obj.modifiers), obj.data.bevel_depth) == ("CURVE", 0, 0.5)
    assert_allclose(scene.points(obj), qs.limit_curve(POLYGON, resolution=3), atol=1e-5)


def test_deleting_gives_the_bevel_back_and_other_users_never_lose_it(addon):
    obj = bevelled()
    twin = scene.add(obj.data)
    scene.select(obj)
    addon.add_modifier(obj)
    assert (obj.data.bevel_depth, twin.data.bevel_depth) == (0, 0.25)
    bpy.ops.object.modifier_remove(modifier="QuatSubdiv")
    bpy.context.view_layer.update()
    assert obj.data.bevel_depth == 0.25
    assert not obj.data.keys()


def test_a_bevel_set_afterwards_warns_until_it_is_moved(addon):
    obj = scene.curve(POLYGON, kind="BEZIER")
    modifier = addon.add_modifier(obj, resolution=3)
    obj.data.bevel_depth = 0.25
    assert "arrives as a mesh" in scene.warnings(modifier)[0]
    bpy.ops.quatsubdiv.take_over_bevel()
    assert scene.warnings(modifier) == []
    rings = scene.evaluated_points(obj).reshape(16, -1, 3)
    assert_allclose(rings.mean(axis=1), qs.limit_curve(POLYGON, resolution=3), atol=1e-5)


def test_undo_redo_duplicate_and_reload(tmp_path):
    bevelled()
    bpy.ops.ed.undo_push()
    bpy.ops.quatsubdiv.add_modifier("EXEC_DEFAULT", True)
    expected = scene.evaluated_points(bpy.context.object)
    bpy.ops.ed.undo()
    assert (len(bpy.context.object.modifiers), bpy.context.object.data.bevel_depth) == (0, 0.25)
    bpy.ops.ed.redo()
    bpy.ops.object.duplicate()
    bpy.data.objects.remove(bpy.data.objects["Curve"])
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert_allclose(scene.evaluated_points(bpy.data.objects["Curve.001"]), expected)
