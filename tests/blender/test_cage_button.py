"""One button sets up our modifier as a cage, and Subdivision Surface after it."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene


def test_the_button_adds_both_and_the_surface_comes_to_the_points():
    obj = scene.primitive("cube")
    obj.data.vertices[0].co *= 1.5
    bpy.ops.quatsubdiv.add_cage(resolution=6, pass_through=True, caps="AUTO")
    ours, surface = obj.modifiers
    assert (ours.is_active, surface.levels, surface.render_levels) == (True, 3, 3)
    assert (surface.boundary_smooth, surface.use_creases) == ("PRESERVE_CORNERS", True)
    result = scene.evaluated_points(obj)
    assert len(result) == 6 * 64 + 2
    ours.show_viewport = False
    misses = [
        np.linalg.norm(each[:8] - scene.points(obj), axis=1).max()
        for each in (result, scene.evaluated_points(obj))
    ]
    assert misses[0] < misses[1] / 5


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("MIRROR SUBSURF WELD", "MIRROR NODES SUBSURF WELD"),
        ("NODES WELD", "NODES SUBSURF WELD"),
        ("NODES WELD SUBSURF", "NODES WELD SUBSURF"),
        ("SUBSURF NODES WELD", "NODES SUBSURF WELD"),
    ],
)
def test_it_reuses_what_is_there(addon, before, after):
    obj = scene.primitive("plane")
    for kind in before.split():
        if kind == "NODES":
            addon.add_modifier(obj, resolution=2, render_resolution=16)
        else:
            obj.modifiers.new(kind, kind)
    for _ in range(2):
        bpy.ops.quatsubdiv.add_cage(resolution=4)
        assert [modifier.type for modifier in obj.modifiers] == after.split()
    surface = next(modifier for modifier in obj.modifiers if modifier.type == "SUBSURF")
    assert (surface.levels, surface.render_levels) == ((1, 4) if "NODES" in before else (2, 2))


def test_only_a_mesh_can_be_a_cage(addon):
    obj = scene.curve(np.eye(3))
    with pytest.raises(ValueError, match="Only a mesh"):
        addon.add_modifier(obj, as_cage=True)
    assert len(obj.modifiers) == 0


def test_applying_a_cage_over_shape_keys_moves_each_key(addon):
    obj = scene.primitive("monkey")
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[100].co.z += 0.5
    addon.add_modifier(obj, fit=0.5, as_cage=True)
    shown = []
    for key.value in (0, 1):
        shown.append(scene.evaluated_points(obj))
    assert np.abs(shown[0] - scene.points(obj)).max() > 0.01
    bpy.ops.quatsubdiv.apply_modifier()
    for block, expected in zip(obj.data.shape_keys.key_blocks, shown, strict=True):
        np.testing.assert_allclose(scene.values(block.data, "co"), expected, atol=2e-3)
