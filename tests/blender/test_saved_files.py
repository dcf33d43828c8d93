"""Saved files, which must evaluate the same in every later Blender and add-on."""

from pathlib import Path

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from cages import CUBE_FACES, CUBE_POINTS
from numpy.testing import assert_allclose
from shapes import SAVED_NET, SAVED_POLYGON, assert_same_points

import quatsubdiv as qs

pytestmark = pytest.mark.new_file

# Saved by Blender 4.5.
FILES = sorted((Path(__file__).parents[1] / "data").glob("format-*.blend"))
CABLE = qs.scheme("relaxed_quaternary", alpha=-0.25, beta=0.5).reversed()

WITHOUT_THE_ADD_ON = """
import numpy as np
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
assert not hasattr(bpy.types.Scene, "quatsubdiv")
world, tube = bpy.context.scene, bpy.data.objects["Mesh"]

def save_points(name, graph):
    np.save(name, [vertex.co for vertex in tube.evaluated_get(graph).data.vertices])

class Recorder(bpy.types.RenderEngine):
    bl_idname = bl_label = "RECORDER"
    def render(self, graph):
        save_points("render", graph)

for frame in (1, 3):
    world.frame_set(frame)
    save_points(f"frame{frame}", bpy.context.evaluated_depsgraph_get())
bpy.utils.register_class(Recorder)
world.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
world.render.engine, world.render.resolution_percentage = "RECORDER", 1
bpy.ops.render.render()
"""
FITS_WITHOUT_THE_ADD_ON = """
import numpy as np
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
for name in ("By Faces", "Fitted"):
    result = bpy.data.objects[name].evaluated_get(bpy.context.evaluated_depsgraph_get())
    np.save(name, [vertex.co for vertex in result.data.vertices])
"""


def tube(omega, resolution):
    scheme = qs.scheme("four_point_quaternary", omega=omega)
    return qs.limit_grid(
        SAVED_NET, scheme, resolution, (True, False), pins=[(1, 1)], sharp=([], [2])
    )


def test_the_current_format_has_a_file(inner):
    assert f"format-{inner('_nodes.groups').FORMAT_VERSION}.blend" in [path.name for path in FILES]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_it_evaluates_and_renders_without_the_add_on(path, tmp_path):
    scene.run_in_new_blender(WITHOUT_THE_ADD_ON, tmp_path, path)
    for name, omega, resolution in (("frame1", 0, 3), ("frame3", 1.25, 3), ("render", 1.25, 5)):
        assert_same_points(np.load(tmp_path / f"{name}.npy"), tube(omega, resolution), 1e-4)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_it_opens_whole_and_stays_editable(path):
    bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False)
    mesh, cable = bpy.data.objects["Mesh"], bpy.data.objects["Curve"]
    assert bpy.context.scene.quatsubdiv.preset == "close_fit"
    bpy.context.scene.frame_set(3)
    mesh.data.update_tag()
    result = scene.baked(mesh)
    assert_same_points(scene.points(result), tube(1.25, 3), 1e-4)
    assert (result.data.uv_layers.keys(), result.data.materials[0].name) == (["Map"], "Paint")
    assert {group.weight for vertex in result.data.vertices for group in vertex.groups} == {0.5}
    axis = qs.limit_curve(SAVED_POLYGON, CABLE, 4, pins=[1], corners=[3])
    assert_allclose(
        scene.evaluated_points(cable).reshape(len(axis), -1, 3).mean(axis=1), axis, atol=1e-4
    )
    scene.select(cable)
    bpy.ops.quatsubdiv.apply_modifier()
    assert_allclose(scene.points(cable), axis, atol=1e-4)
    assert cable.data.bevel_depth == 0.125


@pytest.mark.parametrize("path", FILES[1:], ids=lambda path: path.name)
def test_creases_fit_sharpness_and_a_keyed_bevel_open_whole(path):
    bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False)
    box, rope = bpy.data.objects["Box"], bpy.data.objects["Rope"]
    options = {"creases": {(0, 1): 0.5}, "pins": [7], "fit": 0.5, "caps": "AUTO"}
    surface, _ = qs.limit_mesh(CUBE_POINTS, CUBE_FACES, "smoothest", 4, **options)
    assert_same_points(scene.evaluated_points(box), surface, 1e-3)
    sharpness = [0, 0, 0.5, 0, 0, 0]
    axis = qs.limit_curve(SAVED_POLYGON, "smooth", 4, spacing="chordal", sharpness=sharpness)
    bpy.context.scene.frame_set(3)
    rings = scene.evaluated_points(rope).reshape(len(axis), -1, 3)
    assert_allclose(np.linalg.norm(rings - axis[:, None], axis=2), 0.25, atol=1e-3)
    scene.select(rope)
    bpy.ops.quatsubdiv.apply_modifier()
    bpy.context.scene.frame_set(1)
    assert_allclose(scene.points(rope), axis, atol=1e-4)
    assert rope.data.bevel_depth == 0.125


@pytest.mark.parametrize("path", FILES[2:], ids=lambda path: path.name)
def test_fit_by_faces_and_its_group_open_whole_with_or_without_the_add_on(path, tmp_path):
    options = {"fit": [0.375] * 4 + [0] * 4, "fit_by": "FACES", "caps": "NONE"}
    surface, _ = qs.limit_mesh(CUBE_POINTS, CUBE_FACES, "b_spline", 2, **options)
    scene.run_in_new_blender(FITS_WITHOUT_THE_ADD_ON, tmp_path, path)
    bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False)
    for name in ("By Faces", "Fitted"):
        assert_same_points(scene.evaluated_points(bpy.data.objects[name]), surface, 1e-4)
        assert_same_points(np.load(tmp_path / f"{name}.npy"), surface, 1e-4)


def test_groups_built_now_are_those_saved_under_this_format(inner):
    """If this fails, raise FORMAT_VERSION and add a file: saved groups are reused as they are."""

    def outlines(groups):
        def inputs(group):
            return {
                s.name: s.identifier
                for s in group.interface.items_tree
                if s.item_type == "SOCKET" and s.in_out == "INPUT"
            }

        def stores(group):
            return sum(node.bl_idname == "GeometryNodeStoreNamedAttribute" for node in group.nodes)

        return {group["quatsubdiv_group"]: (inputs(group), stores(group)) for group in groups}

    graphs = inner("_graphs.modifier")
    for family in ("four_point_quaternary", "combined_binary"):
        graphs.modifier_group(graphs.FAMILIES[family], "MESH")
    inner("_graphs.face_fit").fit_group()
    built = outlines(bpy.data.node_groups)
    bpy.ops.wm.open_mainfile(
        filepath=str(FILES[0].with_stem(f"format-{inner('_nodes.groups').FORMAT_VERSION}")),
        load_ui=False,
    )
    saved = outlines(bpy.data.node_groups)
    assert len(saved) > 40
    assert saved == {key: built.get(key) for key in saved}
