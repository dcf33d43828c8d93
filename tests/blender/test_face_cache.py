"""The cache of faces for large results. It may change the time, and nothing else."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose, assert_array_equal
from shapes import bumpy_net

import quatsubdiv as qs

NET = bumpy_net(4, 8)
# 32 cells of this many samples squared are just enough for a cache.
FINE = 90


@pytest.fixture
def torus(addon):
    obj = scene.grid(NET, (True, True))
    addon.add_modifier(obj, resolution=FINE)
    bpy.context.view_layer.update()
    return obj


def cache_of(obj):
    bpy.context.view_layer.update()
    return scene.get_input(obj.modifiers[-1], "Face Cache")


def caches():
    return [obj for obj in bpy.data.objects if obj.name.startswith(".QuatSubdiv")]


def is_asking(obj):
    return bool(scene.evaluated(obj).evaluated_geometry().name)


def uses_its_cache(obj):
    """Marks the cache's faces, and looks for the mark on the result."""
    cache = cache_of(obj)
    if cache is None or is_asking(obj):
        return False
    marker = bpy.data.node_groups.new("Marker", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        marker.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = "NodeGroupInput", "GeometryNodeStoreNamedAttribute", "NodeGroupOutput"
    start, store, end = map(marker.nodes.new, kinds)
    store.inputs["Name"].default_value = "from the cache"
    marker.links.new(start.outputs[0], store.inputs[0])
    marker.links.new(store.outputs[0], end.inputs[0])
    cache.modifiers.new("Marker", "NODES").node_group = marker
    result = scene.evaluated(obj).evaluated_geometry()
    is_marked = "from the cache" in result.mesh.attributes
    cache.modifiers.remove(cache.modifiers["Marker"])
    bpy.data.node_groups.remove(marker)
    return is_marked


def arrays_of(obj):
    """Every attribute of the result, its edges and corners among them."""
    arrays = {}
    geometry = scene.evaluated(obj).evaluated_geometry()
    for attribute in geometry.mesh.attributes:
        field = "vector" if hasattr(attribute.data[0], "vector") else "value"
        first = np.array(getattr(attribute.data[0], field))
        kind = {"f": np.float32, "i": np.int32, "b": bool}[first.dtype.kind]
        arrays[attribute.name] = np.empty(len(attribute.data) * first.size, kind)
        attribute.data.foreach_get(field, arrays[attribute.name])
    return arrays


def assert_is_limit(obj, net=NET, resolution=FINE, closed=(True, True)):
    """Coordinates are sorted, since the modifier orders its vertices in its own way."""
    found = arrays_of(obj)["position"].reshape(-1, 3)
    expected = qs.limit_grid(net, "smooth", resolution, closed).reshape(-1, 3)
    assert_allclose(np.sort(found, axis=0), np.sort(expected, axis=0), atol=1e-4)


def mirrored_sheets():
    obj = scene.primitive("grid", x_subdivisions=4, y_subdivisions=2, location=(3, 0, 0))
    bpy.ops.object.transform_apply()
    obj.modifiers.new("Mirror", "MIRROR")
    obj.modifiers.new("Array", "ARRAY").relative_offset_displace[0] = 2
    return obj


def unlike_islands():
    parts = [
        scene.primitive("torus", major_segments=3, minor_segments=4),
        scene.primitive("cylinder", vertices=5),
        scene.primitive("cone", vertices=7),
        scene.primitive("uv_sphere", segments=3, ring_count=3),
        scene.primitive("circle"),
    ]
    parts[0].data.flip_normals()
    scene.select(*parts)
    bpy.ops.object.join()
    return parts[0]


@pytest.mark.parametrize("make", [mirrored_sheets, unlike_islands])
def test_the_result_is_the_same_with_and_without_it(addon, inner, monkeypatch, make):
    obj = make()
    with monkeypatch.context() as patch:
        patch.setattr(inner("_modifier.caches"), "answer_request", lambda *_: None)
        addon.add_modifier(obj, resolution=FINE)
        uncached = arrays_of(obj)
        assert cache_of(obj) is None
    obj.update_tag()
    assert uses_its_cache(obj)
    cached = arrays_of(obj)
    assert cached.keys() == uncached.keys() > {"position", ".corner_vert", "UVMap"}
    for name, values in uncached.items():
        assert_array_equal(cached[name], values, name)


def test_it_follows_points_and_sliders_and_a_switch_of_family(torus):
    cache, moved = cache_of(torus), NET.copy()
    moved[0, 0, 2] += 1
    bpy.ops.quatsubdiv.set_scheme(scheme="five_point")
    assert uses_its_cache(torus)
    bpy.ops.quatsubdiv.set_scheme(scheme="smooth")
    torus.data.vertices[0].co = moved[0, 0]
    assert_is_limit(torus, moved)
    assert uses_its_cache(torus)
    assert caches() == [cache]


def test_it_waits_until_the_resolution_stays_and_is_then_filled_again(torus):
    cache = cache_of(torus)
    for resolution in (FINE + 1, FINE + 2):
        scene.set_input(torus.modifiers[0], "Resolution", resolution)
        assert_is_limit(torus, resolution=resolution)
        assert cache_of(torus) is None
    # A new object makes Blender forget that the torus once depended on the cache.
    scene.add(None)
    bpy.context.view_layer.update()
    torus.data.update_tag()
    assert uses_its_cache(torus)
    assert_is_limit(torus, resolution=FINE + 2)
    assert caches() == [cache]


def test_small_results_have_none(addon, torus):
    small = scene.grid(NET)
    addon.add_modifier(small, resolution=FINE)
    scene.set_input(torus.modifiers[0], "Resolution", 3)
    assert (cache_of(small), cache_of(torus)) == (None, None)
    assert (is_asking(small), is_asking(torus)) == (False, False)


@pytest.mark.parametrize(
    ("net", "closed"), [(bumpy_net(8, 4), (True, True)), (bumpy_net(4, 9), (True, False))]
)
def test_the_cache_of_another_grid_is_never_used(addon, inner, monkeypatch, torus, net, closed):
    monkeypatch.setattr(inner("_modifier.caches"), "answer_request", lambda *_: None)
    other = scene.grid(net, closed)
    scene.set_input(addon.add_modifier(other, resolution=FINE), "Face Cache", cache_of(torus))
    assert is_asking(other)
    assert_is_limit(other, net, closed=closed)


def test_groups_of_an_older_format_get_none(addon, inner, monkeypatch):
    obj = scene.grid(NET, (True, True))
    addon.add_modifier(obj, resolution=FINE)
    monkeypatch.setattr(inner("_nodes.groups"), "FORMAT_VERSION", 2)
    assert is_asking(obj)
    assert caches() == []


def test_it_serves_edit_mode(torus):
    scene.edit(torus, range(32))
    bpy.ops.mesh.duplicate()
    bpy.context.view_layer.update()
    bpy.ops.transform.translate(value=(0, 0, 5))
    assert uses_its_cache(torus)
    assert len(arrays_of(torus)["position"]) == 2 * 3 * 32 * FINE**2


def test_duplicates_share_it_until_they_differ(torus):
    bpy.ops.object.duplicate()
    twin = bpy.context.object
    assert caches() == [cache_of(torus)] == [cache_of(twin)]
    scene.set_input(twin.modifiers[0], "Resolution", FINE + 1)
    bpy.context.view_layer.update()
    twin.data.update_tag()
    assert uses_its_cache(twin)
    assert uses_its_cache(torus)
    assert cache_of(twin) != cache_of(torus)


def test_applying_leaves_a_whole_mesh_of_its_own(torus):
    bpy.ops.quatsubdiv.apply_modifier()
    bpy.data.batch_remove(caches())
    assert not torus.data.validate()
    assert_is_limit(torus)


def test_a_saved_file_does_not_hold_it(torus, tmp_path):
    assert uses_its_cache(torus)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    program = """
        bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
        (obj,) = bpy.data.objects
        assert not bpy.data.hair_curves and ".QuatSubdiv Face Cache" not in bpy.data.node_groups
        print(len(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.polygons))
    """
    printed = scene.run_in_new_blender(program, tmp_path, tmp_path / "saved.blend")
    assert int(printed.split()[-1]) == 32 * FINE**2


def reopened(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(folder / "saved.blend"))
    return bpy.data.objects["Mesh"]


def play_and_stop():
    bpy.ops.screen.animation_play()
    bpy.ops.screen.animation_cancel()


@pytest.mark.parametrize("trigger", [lambda obj: obj.data.update_tag(), lambda _: play_and_stop()])
def test_an_opened_file_gets_a_new_one_with_an_edit_or_playback(torus, tmp_path, trigger):
    obj = reopened(tmp_path)
    assert cache_of(obj) is None
    trigger(obj)
    assert uses_its_cache(obj)


def test_an_object_appended_with_its_cache_comes_alone(torus, tmp_path):
    """Copy and Paste work in this way."""
    path = tmp_path / "part.blend"
    bpy.data.libraries.write(str(path), {torus})
    bpy.ops.wm.append(directory=str(path / "Object"), filename="Mesh")
    assert uses_its_cache(bpy.data.objects["Mesh.001"])
    assert bpy.context.scene.objects.keys() == ["Mesh", "Mesh.001"]
    assert all(cache.is_runtime_data and cache.data.is_runtime_data for cache in caches())


def test_a_render_has_its_own_resolution(torus):
    counts = []

    class Counter(bpy.types.RenderEngine):
        bl_idname = bl_label = "COUNTER"

        def render(self, graph):
            counts.extend(
                len(each.object.data.polygons)
                for each in graph.object_instances
                if each.object.type != "CAMERA"
            )

    bpy.utils.register_class(Counter)
    try:
        world = bpy.context.scene
        world.camera = scene.add(bpy.data.cameras.new("Camera"))
        world.render.engine, world.render.resolution_percentage = "COUNTER", 1
        for resolution in (FINE, FINE + 1):
            scene.set_input(torus.modifiers[0], "Render Resolution", resolution)
            assert uses_its_cache(torus)
            bpy.ops.render.render()
    finally:
        bpy.utils.unregister_class(Counter)
    assert counts == [32 * FINE**2, 32 * (FINE + 1) ** 2]


def test_undo_past_a_cache_that_no_step_holds(torus, tmp_path):
    obj = reopened(tmp_path)
    for _ in range(3):
        bpy.ops.ed.undo_push()
    assert cache_of(obj) is None
    play_and_stop()
    assert cache_of(obj)
    for step in (bpy.ops.ed.undo, bpy.ops.ed.redo):
        step()
        obj = bpy.data.objects["Mesh"]
        assert cache_of(obj) in [None, *caches()]
        obj.data.update_tag()
        assert uses_its_cache(obj)
        assert_is_limit(obj)


def test_undo_keeps_a_cache_that_the_step_holds(torus):
    for _ in range(2):
        bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert scene.get_input(bpy.data.objects["Mesh"].modifiers[0], "Face Cache").is_runtime_data
    assert uses_its_cache(bpy.data.objects["Mesh"])


def test_deleting_it_hiding_the_object_and_disabling_the_add_on(addon, torus):
    bpy.data.batch_remove(caches())
    assert_is_limit(torus)
    torus.hide_viewport = True
    torus.data.update_tag()
    bpy.context.view_layer.update()
    torus.hide_viewport = False
    assert uses_its_cache(torus)
    bpy.ops.preferences.addon_disable(module=addon.__name__)
    try:
        assert caches() == list(bpy.data.hair_curves) == []
        assert_is_limit(torus)
    finally:
        bpy.ops.preferences.addon_enable(module=addon.__name__)
