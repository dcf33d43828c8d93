"""Whatever Subdivision Surface carries to a later modifier or an exporter, we carry too."""

from pathlib import Path

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import bumpy_net

FIELDS = {
    "FLOAT": ("value", [0.5]),
    "FLOAT2": ("vector", [0.25, 0.5]),
    "FLOAT_VECTOR": ("vector", [1, 2, 3]),
    "FLOAT_COLOR": ("color", [0.25, 0.5, 0.75, 0.5]),
    "BYTE_COLOR": ("color", [1, 0, 1, 1]),
    "BOOLEAN": ("value", [True]),
    "INT": ("value", [12345]),
    "QUATERNION": ("value", [0, 1, 0, 0]),
    "INT8": ("value", [7]),
    "INT32_2D": ("value", [3, 4]),
    "FLOAT4X4": ("value", [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1]),
}
DOMAINS = ("POINT", "EDGE", "FACE", "CORNER")
STORED = {f"{data_type} {domain}" for data_type in FIELDS for domain in DOMAINS}
STORED |= {"bevel_weight_edge", "bevel_weight_vert", "sharp_edge", "Earlier"}
# What a rebuilt grid lacks, in the words of the manual.
EXCEPTIONS = {
    "8-bit integers": [f"INT8 {domain}" for domain in DOMAINS],
    "integer pairs": [f"INT32_2D {domain}" for domain in DOMAINS],
    "matrices": [f"FLOAT4X4 {domain}" for domain in DOMAINS],
    "made by an earlier modifier": ["Earlier"] if bpy.app.version < (5, 2) else [],
}


def node_modifier(obj, *middle):
    """A modifier whose geometry runs through these (kind, settings) nodes."""
    tree = bpy.data.node_groups.new("Own", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    nodes = list(map(tree.nodes.new, ("NodeGroupInput", *middle, "NodeGroupOutput")))
    obj.modifiers.new("Own", "NODES").node_group = tree
    return tree, nodes


def linked(tree, nodes):
    for before, after in zip(nodes, nodes[1:], strict=False):  # noqa: RUF007
        tree.links.new(before.outputs[0], after.inputs[0])


def furnish(obj):
    mesh = obj.data
    for data_type, (field, value) in FIELDS.items():
        for domain in DOMAINS:
            layer = mesh.attributes.new(f"{data_type} {domain}", data_type, domain)
            layer.data.foreach_set(field, value * len(layer.data))
    for name, domain in (("bevel_weight_edge", "EDGE"), ("bevel_weight_vert", "POINT")):
        layer = mesh.attributes.new(name, "FLOAT", domain)
        layer.data.foreach_set("value", [0.5] * len(layer.data))
    mesh.uv_layers.new(name="Second").active = True
    mesh.uv_layers.new(name="Third").active_render = True
    mesh.attributes.active_color_name = "BYTE_COLOR CORNER"
    mesh.attributes.default_color_name = "FLOAT_COLOR POINT"
    mesh.shade_smooth()
    mesh.polygons[0].use_smooth = False
    mesh.edges[0].use_seam = mesh.edges[1].use_edge_sharp = True
    paint, wood, gold, glass = map(bpy.data.materials.new, ("Paint", "Wood", "Gold", "Glass"))
    for material in (paint, paint, wood, None, None):
        mesh.materials.append(material)
    for slot, material in zip(obj.material_slots[3:], (gold, glass), strict=True):
        slot.link = "OBJECT"
        slot.material = material
    is_quad = scene.values(mesh.polygons, "loop_total") == 4
    mesh.polygons.foreach_set("material_index", np.arange(len(is_quad)) % 5 * is_quad)
    obj.vertex_groups.new(name="Bone").add(range(len(mesh.vertices)), 0.5, "REPLACE")
    obj.add_rest_position_attribute = True
    tree, nodes = node_modifier(obj, "GeometryNodeStoreNamedAttribute")
    nodes[1].inputs["Name"].default_value, nodes[1].inputs["Value"].default_value = "Earlier", 0.5
    linked(tree, nodes)


def exported(folder):
    bpy.ops.wm.obj_export(filepath=str(folder / "out.obj"), export_materials=False)
    bpy.ops.wm.ply_export(filepath=str(folder / "out.ply"))
    header = (folder / "out.ply").read_bytes().split(b"end_header")[0]
    return {
        "OBJ UVs": "\nvt " in (folder / "out.obj").read_text(),
        "PLY UVs": b"property float s" in header,
        "PLY colours": b"property uchar red" in header,
    }


def carried(obj, folder):
    """All that can be told of the result without regard to its shape."""
    lift = obj.modifiers.new("Lift", "DISPLACE")
    lift.direction, lift.mid_level, lift.strength, lift.vertex_group = "Z", 0, 200, "Bone"
    found = exported(folder)
    mesh = scene.evaluated(obj).data
    for layer in mesh.attributes:
        if not layer.name.startswith(".") and layer.name != "position":
            found[layer.name] = [layer.domain, layer.data_type]
        if layer.name in STORED:
            field, value = FIELDS[layer.data_type]
            values = np.empty((len(layer.data), len(value)), np.float32)
            layer.data.foreach_get(field, values.ravel())
            # New edges inside a face have no old value.
            is_kept = np.isclose(values, value, atol=1e-4).all(axis=1)
            found[layer.name].append(is_kept.any() if layer.domain == "EDGE" else is_kept.all())
    names = scene.face_materials(obj)
    found["materials"] = (
        set(names),
        [names.count(n) / names.count("Wood") for n in ("Gold", "Glass")],
    )
    found["paint"] = names.count("Paint") > 1.5 * names.count("Wood")
    found["vertex group"] = round(np.mean([vertex.co.z for vertex in mesh.vertices]) / 10)
    found["shading"] = {face.use_smooth for face in mesh.polygons}
    found["seams"] = any(edge.use_seam for edge in mesh.edges)
    found["active UV map"] = mesh.uv_layers.active and mesh.uv_layers.active.name
    found["rendered UV map"] = [layer.name for layer in mesh.uv_layers if layer.active_render]
    found["colours"] = mesh.attributes.active_color_name, mesh.attributes.default_color_name
    obj.modifiers.remove(lift)
    return found


@pytest.mark.parametrize(
    ("name", "resolution", "is_rebuilt"),
    [
        ("grid", 3, True),
        ("grid", 4, False),
        ("cylinder", 4, True),
        ("monkey", 4, True),
        ("cube", 4, False),
    ],
)
def test_against_subdivision_surface(addon, tmp_path, name, resolution, is_rebuilt):
    obj = scene.primitive(name)
    furnish(obj)
    peer = obj.modifiers.new("Subdivision", "SUBSURF")
    peer.levels = 2
    expected = carried(obj, tmp_path)
    assert len(expected) > 55
    # It keeps the names of some types, such as quaternions, but not their values.
    spoilt = {key for key in STORED if not expected[key][-1]}
    obj.modifiers.remove(peer)
    addon.add_modifier(obj, resolution=resolution, caps="AUTO")
    found = carried(obj, tmp_path)
    different = {
        key: (found.get(key), expected[key]) for key in expected if found.get(key) != expected[key]
    }
    excepted = [key for keys in EXCEPTIONS.values() for key in keys] if is_rebuilt else []
    assert {key: pair for key, pair in different.items() if key not in {*excepted, *spoilt}} == {}
    assert all(different.keys() & keys for keys in EXCEPTIONS.values() if keys and is_rebuilt)
    assert found.keys() <= expected.keys()


def test_the_manual_lists_the_exceptions():
    page = (Path(__file__).parents[2] / "docs/what-comes-through.md").read_text(encoding="utf-8")
    assert [words for words in EXCEPTIONS if words not in " ".join(page.split())] == []


def test_plain_grids_and_cables_export_their_uvs(addon, tmp_path):
    for make in (lambda: scene.primitive("grid"), lambda: scene.curve([(0, 0, 0), (1, 1, 0)])):
        obj = make()
        if obj.type == "CURVE":
            obj.data.bevel_depth = 0.1
        addon.add_modifier(obj, resolution=3)
        assert exported(tmp_path) == {"OBJ UVs": True, "PLY UVs": True, "PLY colours": False}
        bpy.data.objects.remove(obj)


@pytest.mark.parametrize("name", ["monkey", "torus"])
@pytest.mark.parametrize(("active", "rendered"), [(0, 0), (1, 0), (0, 2)])
def test_uv_maps_keep_their_order_or_the_modifier_says_so(addon, name, active, rendered):
    def maps(mesh):
        return [(layer.name, layer.active, layer.active_render) for layer in mesh.uv_layers]

    obj = scene.primitive(name)
    for number, later in enumerate(("UVMap.001", "Z", "A")):
        layer = obj.data.uv_layers.new(name=later).uv
        layer.foreach_set("vector", np.full(2 * len(layer), number))
    obj.data.uv_layers.active_index, obj.data.uv_layers[rendered].active_render = active, True
    assert maps(addon.refine(obj, resolution=2, copy=True).data) == maps(obj.data)
    modifier = addon.add_modifier(obj, resolution=6)
    result = scene.evaluated(obj).data
    assert_allclose(scene.values(result.uv_layers["Z"].uv, "vector"), 1, atol=1e-6)
    warnings = [text for text in scene.warnings(modifier) if "rounded up" not in text]
    if (active or rendered) and bpy.app.version < (5, 1):
        assert sorted(maps(result)) == sorted(maps(obj.data))
        assert warnings == ["UV maps may change their order"]
    else:
        assert (maps(result), warnings) == (maps(obj.data), [])


def test_a_uv_map_from_an_earlier_modifier_is_smoothed_too(addon):
    def uvs_of(obj):
        addon.add_modifier(obj, resolution=3, smooth_uvs=True)
        return scene.values(scene.evaluated(obj).data.uv_layers[name].uv, "vector")

    # Only Blender 5.2 can find a map of any name.
    name = "Projected" if bpy.app.version >= (5, 2) else "UVMap"
    obj = scene.grid(bumpy_net(6, 6))
    tree, nodes = node_modifier(obj, "GeometryNodeStoreNamedAttribute")
    store, position = nodes[1], tree.nodes.new("GeometryNodeInputPosition")
    store.domain, store.data_type, store.inputs["Name"].default_value = "CORNER", "FLOAT2", name
    tree.links.new(position.outputs[0], store.inputs["Value"])
    linked(tree, nodes)
    own = scene.baked(obj)
    assert_allclose(uvs_of(obj), uvs_of(own), atol=1e-6)


def test_inside_the_users_own_tree(addon):
    obj = scene.primitive("cylinder")
    obj.data.materials.append(bpy.data.materials.new("Paint"))
    if bpy.app.version >= (5, 2):
        obj.data.uv_layers[0].name = "Any Name"
    group = addon.add_modifier(obj).node_group
    expected = scene.values(scene.baked(obj).data.uv_layers[0].uv, "vector")
    obj.modifiers.clear()
    tree, nodes = node_modifier(obj, "GeometryNodeGroup")
    nodes[1].node_tree = group
    linked(tree, nodes)
    assert_allclose(scene.values(scene.evaluated(obj).data.uv_layers.active.uv, "vector"), expected)
    assert set(scene.face_materials(obj)) == {"Paint"}


def test_facet_normals_follow_the_refined_surface(addon, tmp_path):
    scene.primitive("cylinder", vertices=8, end_fill_type="NOTHING")
    bpy.ops.wm.obj_export(filepath=str(tmp_path / "tube.obj"), up_axis="Z", forward_axis="Y")
    bpy.ops.wm.obj_import(filepath=str(tmp_path / "tube.obj"), up_axis="Z", forward_axis="Y")
    obj = bpy.context.object
    addon.add_modifier(obj, resolution=8)
    bpy.ops.quatsubdiv.apply_modifier()
    outward = scene.points(obj)[scene.values(obj.data.loops, "vertex_index")] * (1, 1, 0)
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    cosines = (scene.values(obj.data.corner_normals, "vector") * outward).sum(axis=1)
    # At the old edges, which the importer made sharp, half of a new face's 5.6°.
    assert obj.data.has_custom_normals
    assert np.degrees(np.arccos(cosines.min())) < 3.5


def test_normals_that_were_bent_on_purpose_stay_bent(addon):
    obj = scene.primitive("torus")
    obj.data.shade_smooth()
    bent = scene.values(obj.data.corner_normals, "vector") + np.array([0, 0, 2])
    obj.data.normals_split_custom_set(bent / np.linalg.norm(bent, axis=1, keepdims=True))
    addon.refine(obj, resolution=2)
    assert scene.values(obj.data.polygons, "normal")[:, 2].min() < -0.9
    assert scene.values(obj.data.corner_normals, "vector")[:, 2].min() > 0.8


def test_where_nodes_lose_a_rig_it_warns_and_apply_keeps_it(addon, inner, monkeypatch):
    monkeypatch.setattr(inner("_modifier.carrying"), "_NODES_LOSE_RIGGING", True)
    obj = scene.primitive("cylinder")
    modifier = addon.add_modifier(obj, resolution=3)
    assert scene.warnings(modifier) == []
    obj.vertex_groups.new(name="Bone").add(range(64), 0.5, "REPLACE")
    obj.data.update_tag()
    scene.update()
    assert ["vertex groups" in text for text in scene.warnings(modifier)] == [True]
    shown = scene.evaluated_points(obj)
    obj.modifiers.new("Armature", "ARMATURE")
    obj.modifiers.move(1, 0)
    bpy.ops.quatsubdiv.apply_modifier()
    assert [vertex.groups[0].weight for vertex in obj.data.vertices] == [0.5] * len(shown)
