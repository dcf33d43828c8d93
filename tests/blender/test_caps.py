"""The rims and tips that Caps keeps crisp, under poses, creases and Fit."""

import math

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from scipy.spatial import KDTree
from shapes import assert_same_points

TUBES = {
    "cylinder": ("cylinder", {}),
    "cone": ("cone", {}),
    "cone on a fan": ("cone", {"end_fill_type": "TRIFAN"}),
    "open cone": ("cone", {"end_fill_type": "NOTHING"}),
}


@pytest.mark.parametrize("is_rigged_first", [True, False])
def test_a_posed_box_keeps_its_caps(addon, is_rigged_first):
    bpy.ops.object.armature_add()
    rig, obj = bpy.context.object, scene.primitive("cube")
    obj.vertex_groups.new(name=rig.pose.bones[0].name).add(range(8), 1, "REPLACE")
    if not is_rigged_first:
        addon.add_modifier(obj, resolution=4, caps="ALL")
        scene.update()
        assert not obj.add_rest_position_attribute
    obj.modifiers.new("Armature", "ARMATURE").object = rig
    if is_rigged_first:
        addon.add_modifier(obj, resolution=4, caps="ALL")
    else:
        obj.modifiers.move(1, 0)
    scene.update()
    upright, bone = scene.evaluated_points(obj), rig.pose.bones[0]
    for degrees in (44, 46, 90):
        bone.rotation_mode, bone.rotation_euler.x = "XYZ", math.radians(degrees)
        turn = np.array(bone.rotation_euler.to_matrix())
        assert_allclose(scene.evaluated_points(obj), upright @ turn.T, atol=1e-5)


@pytest.mark.parametrize("name", ["grid", "cylinder", "monkey"])
def test_no_other_mesh_gets_a_rest_position(addon, name):
    obj = scene.primitive(name)
    obj.modifiers.new("Armature", "ARMATURE")
    addon.add_modifier(obj, resolution=2, caps="ALL")
    scene.update()
    assert not obj.add_rest_position_attribute


@pytest.mark.parametrize("name", TUBES)
@pytest.mark.parametrize("where", ["rim", "side", "rim vertex", "top vertex"])
def test_a_faint_crease_melts_no_rim_or_tip(result_of, name, where):
    plain, obj = (scene.primitive(TUBES[name][0], vertices=12, **TUBES[name][1]) for _ in range(2))
    points = scene.points(obj)
    on_rim = (points[:, 2] < 0) & (np.hypot(*points[:, :2].T) > 0.5)
    ends = scene.values(obj.data.edges, "vertices")
    domain, is_chosen = {
        "rim": ("EDGE", on_rim[ends].all(axis=1)),
        "side": ("EDGE", np.ptp(points[ends, 2], axis=1) > 1),
        "rim vertex": ("POINT", on_rim),
        "top vertex": ("POINT", points[:, 2] > 0),
    }[where]
    creases = 0.01 * (np.arange(len(is_chosen)) == is_chosen.argmax())
    scene.set_values(obj, "crease_edge" if domain == "EDGE" else "crease_vert", domain, creases)
    expected = scene.points(result_of(plain, resolution=64, caps="AUTO"))
    found = scene.points(result_of(obj, resolution=8, caps="AUTO"))
    assert_allclose([found[:, 2].min(), found[:, 2].max()], [-1, 1], atol=1e-4)
    sides = found[np.abs(found[:, 2]) < 0.999]
    assert KDTree(expected).query(sides)[0].max() < 0.04
    rim = found[found[:, 2] < -0.9999]
    assert np.hypot(*rim[:, :2].T).max() == pytest.approx(
        np.hypot(*expected[:, :2].T).max(), abs=0.01
    )


@pytest.mark.parametrize("name", TUBES)
@pytest.mark.parametrize("how", ["caps", "caps and a crease", "angle"])
def test_fit_gives_tubes_and_cones_their_size(addon, name, how):
    obj = scene.primitive(TUBES[name][0], vertices=8, **TUBES[name][1])
    options = {"resolution": 8, "fit": 1, "fit_by": "FACES", "caps": "AUTO"}
    if how == "angle":
        bpy.ops.quatsubdiv.crease_by_angle(angle=math.radians(60))
        options["caps"] = "NONE"
    elif how == "caps and a crease":
        scene.set_values(obj, "crease_edge", "EDGE", [0.01] * len(obj.data.edges))
    expected = scene.points(addon.refine(obj, copy=True, **options))
    addon.add_modifier(obj, **options)
    assert_same_points(scene.evaluated_points(obj), expected, 2e-3)
    assert expected[:, 2].min() == pytest.approx(-1, abs=0.01)
    assert np.hypot(*expected[:, :2].T).max() == pytest.approx(1, abs=0.02)
    assert expected[:, 2].max() < 1.02
    assert how == "angle" or expected[:, 2].max() > 0.98


def test_with_all_tubes_a_crease_on_a_rim_softens_it_as_in_subdivision_surface(result_of):
    def creased():
        obj = scene.primitive("cylinder", vertices=6)
        heights = scene.points(obj)[scene.values(obj.data.edges, "vertices"), 2]
        scene.set_values(obj, "crease_edge", "EDGE", 0.3 * (heights[:, 0] == heights[:, 1]))
        return obj

    peer = creased()
    peer.modifiers.new("Subdivision", "SUBSURF").levels = 2
    found = scene.points(result_of(creased(), "b_spline", 4, caps="ALL"))
    assert KDTree(scene.evaluated_points(peer)).query(found)[0].max() < 1e-4
