"""The comb, the sharpness gauges and the note on paths."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose

ANGLES = np.arange(12) * np.pi / 6
RING = np.column_stack([np.cos(ANGLES), np.sin(ANGLES), np.zeros(12)])
BEND = [(0, 0, 0), (1, 0, 0), (1, 1, 0)]


def comb_lines(inner):
    bpy.context.view_layer.update()
    live = inner("_ui.live")
    live.reading(bpy.context)
    live.refresh()
    return [ends for ends, *_ in inner("_ui.overlay").comb_lines(bpy.context)]


@pytest.mark.parametrize("kind", ["CURVE", "MESH"])
def test_the_comb_of_a_ring_is_a_wider_ring(addon, inner, kind):
    edges = [(k, (k + 1) % 12) for k in range(12)]
    addon.add_modifier(
        scene.mesh(RING, edges=edges) if kind == "MESH" else scene.curve(RING, closed=True)
    )
    assert comb_lines(inner) == []
    bpy.context.scene.quatsubdiv.show_comb = True
    teeth, joins = comb_lines(inner)
    roots, tips = np.linalg.norm(teeth, axis=2).T
    assert len(joins) == len(teeth)
    assert tips.min() > 1.1 * roots.max()
    assert np.ptp(tips) < 0.005
    bpy.context.scene.quatsubdiv.comb_scale = 2
    assert_allclose(np.linalg.norm(comb_lines(inner)[0][:, 1], axis=1), 2 * tips - roots, atol=1e-5)


def test_a_gauge_shows_each_partly_sharp_point(inner):
    obj = scene.curve(RING)
    marks, _ = inner("_objects.marking").marks_and_selection(obj)
    marks.sharpness[1:5] = 0.25, 1, 0.5, 0.5
    inner("_objects.marking").set_marks(obj, marks)
    gauges = list(inner("_ui.overlay").sharpness_gauges(inner("_objects.reading").read_net(obj)))
    assert [len(points) for points, _ in gauges] == [1, 2]
    assert_allclose([np.arctan2(*outline[-1]) for _, outline in gauges], [np.pi / 2, np.pi])


def test_a_follower_is_named_and_follows_the_result_after_apply(addon, inner):
    path, follower = scene.curve(BEND), scene.add(None, "Camera")
    path.data.use_path = True
    addon.add_modifier(path)
    users = inner("_ui.modifier_notes").path_users
    assert users(path) == []
    constraint = follower.constraints.new("FOLLOW_PATH")
    constraint.target, constraint.use_fixed_location, constraint.offset_factor = path, True, 0.5
    scene.primitive("cube").modifiers.new("Bend", "CURVE").object = path
    tube = scene.curve(BEND)
    tube.name, tube.data.bevel_mode, tube.data.bevel_object = "Tube", "OBJECT", path
    assert users(path) == [
        "Follow Path on Camera",
        "the Curve modifier of Cube",
        "the bevel of Tube",
    ]
    middle = scene.evaluated_points(path)[8]
    assert_allclose(follower.matrix_world.translation, (1, 0, 0), atol=1e-5)
    scene.select(path)
    bpy.ops.quatsubdiv.apply_modifier()
    assert_allclose(follower.matrix_world.translation, middle, atol=1e-5)
