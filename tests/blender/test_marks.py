"""Pins, corners and imported points."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import bmesh
import layouts
import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points, bumpy_net

import quatsubdiv as qs

POLYGON = np.random.default_rng(0).normal(size=(9, 3))


def mark(obj, kind, chosen):
    scene.edit(obj, chosen)
    bpy.ops.quatsubdiv.mark(kind=kind)
    assert obj.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")


@pytest.mark.parametrize(("kind", "closed"), [("BEZIER", True), ("MESH", False)])
def test_pins_and_corners_on_curves(result_of, any_scheme, kind, closed):
    edges = [(k, (k + 1) % 9) for k in range(8 + closed)]
    obj = (
        scene.mesh(POLYGON, edges=edges)
        if kind == "MESH"
        else scene.curve(POLYGON, kind=kind, closed=closed)
    )
    mark(obj, "PIN", [1, 6, 7])
    mark(obj, "CORNER", [3, 4, 7])
    expected = qs.limit_curve(POLYGON, any_scheme, 3, closed, pins=[1, 6, 7], corners=[3, 4, 7])
    assert_same_points(scene.points(result_of(obj, any_scheme)), expected, 1e-4)


@pytest.mark.parametrize("closed", [(False, False), (True, True)])
def test_pins_and_sharp_loops_on_grids(result_of, any_scheme, closed):
    net = bumpy_net(6, 5, closed)
    obj = scene.grid(net, closed)
    mark(obj, "PIN", [6, 22])
    mark(obj, "CORNER", range(10, 20))
    mark(obj, "CORNER", range(3, 30, 5))
    expected = qs.limit_grid(net, any_scheme, 3, closed, pins=[(1, 1), (4, 2)], sharp=([2, 3], [3]))
    result = result_of(obj, any_scheme)
    assert_same_points(scene.points(result), expected, 1e-4)
    spans = 2 * (4 + closed[1]) + 5 + closed[0]
    assert sum(edge.use_edge_sharp for edge in result.data.edges) == 3 * spans


def test_a_cleared_corner_of_a_chain_gets_its_sharpness_back():
    obj = scene.mesh(POLYGON, edges=[(k, k + 1) for k in range(8)])
    scene.edit(obj, [3])
    bpy.ops.quatsubdiv.set_sharpness(sharpness=0.5)
    bpy.ops.object.mode_set(mode="OBJECT")
    for kind in ("CORNER", "PIN", "CORNER"):
        mark(obj, kind, [3])
    assert "quatsubdiv_corner" not in obj.data.attributes
    assert obj.data.attributes["quatsubdiv_sharpness"].data[3].value == 0.5


def test_a_pole_can_be_sharp_or_pinned_beside_a_sharp_ring(addon):
    obj = scene.primitive("uv_sphere", segments=6, ring_count=4)
    heights = scene.points(obj)[:, 2]
    mark(obj, "CORNER", [heights.argmax()])
    mark(obj, "CORNER", np.flatnonzero(np.isclose(heights, -(0.5**0.5))).tolist())
    mark(obj, "PIN", [heights.argmin()])
    scheme = qs.scheme("five_point", arity=2, mu=0.5)
    expected = scene.points(addon.refine(obj, scheme, 4, copy=True))
    assert_allclose([expected[:, 2].min(), expected[:, 2].max()], [-1, 1], atol=1e-6)
    addon.add_modifier(obj, scheme, 4)
    assert_same_points(scene.evaluated_points(obj), expected, 1e-4)


def test_marking_again_clears_and_leaves_no_trace():
    curve, grid = scene.curve(POLYGON), scene.grid(bumpy_net(3, 3))
    curve.data.splines[0].points.foreach_set("weight_softbody", [0.25] * 9)
    for obj in (curve, grid):
        for kind in ("PIN", "CORNER", "PIN", "CORNER"):
            mark(obj, kind, [3, 4, 5])
    assert_allclose(scene.values(curve.data.splines[0].points, "weight_softbody"), 0.25)
    assert not [layer for layer in grid.data.attributes if layer.name.startswith("quatsubdiv")]


def test_a_curves_pin_follows_its_point_through_edits(addon):
    obj = scene.curve(POLYGON)
    addon.add_modifier(obj, resolution=2)
    mark(obj, "PIN", [5])
    scene.edit(obj, [1])
    bpy.ops.curve.delete(type="VERT")
    bpy.context.view_layer.update()
    expected = qs.limit_curve(np.delete(POLYGON, 1, axis=0), resolution=2, pins=[4])
    assert_allclose(scene.evaluated_points(obj), expected, atol=1e-4)


def test_a_cut_beside_a_pin_makes_no_new_pin(addon, inner):
    obj = scene.mesh(POLYGON[:3], edges=[(0, 1), (1, 2)])
    mark(obj, "PIN", [1])
    scene.edit(obj)
    edited = bmesh.from_edit_mesh(obj.data)
    bmesh.ops.subdivide_edges(edited, edges=edited.edges, cuts=1)
    layouts.settled(inner("_ui.live"), bpy.types.QUATSUBDIV_PT_main.draw)
    net = inner("_ui.live").reading(bpy.context).net
    assert_allclose(net.positions[net.pins], POLYGON[1:2], atol=1e-6)


def test_pins_on_hair(addon):
    obj = scene.hair(POLYGON)
    obj.data.attributes.new(".selection", "BOOLEAN", "POINT").data[4].value = True
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.quatsubdiv.mark(kind="PIN")
    bpy.ops.object.mode_set(mode="OBJECT")
    addon.add_modifier(obj, resolution=2)
    assert_allclose(
        scene.evaluated_points(obj), qs.limit_curve(POLYGON, resolution=2, pins=[4]), atol=1e-4
    )


def test_import_makes_a_curve_with_the_modifier(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("x;y\n500000,5;1\n500001,5;3\n500003;2\n", encoding="utf-16")
    bpy.ops.quatsubdiv.import_points(filepath=str(path), closed=True, preset="close_fit")
    obj = bpy.context.object
    expected = qs.limit_curve(
        [(500000.5, 1, 0), (500001.5, 3, 0), (500003, 2, 0)], "close_fit", 8, True
    )
    assert obj.name == "survey"
    assert_allclose(
        scene.evaluated_points(obj) + np.array(obj.location, float), expected, atol=1e-5, rtol=0
    )


def test_import_of_a_damaged_file_names_the_line_and_adds_nothing(tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text("0,0\n1,one\n2,0\n")
    with pytest.raises(RuntimeError, match="line 2"):
        bpy.ops.quatsubdiv.import_points(filepath=str(path))
    assert not bpy.data.objects
