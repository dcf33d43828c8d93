"""The modifier follows the scene's Simplify, and does no work for what has not changed."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import layouts
import scene


def simplify(viewport, render=6, world=None):
    settings = (world or bpy.context.scene).render
    settings.use_simplify = viewport is not None
    settings.simplify_subdivision, settings.simplify_subdivision_render = viewport or 0, render


@pytest.fixture
def pair(addon):
    """Ours, and Subdivision Surface at the same levels."""
    peer, obj = scene.primitive("cube"), scene.primitive("cube")
    surface = peer.modifiers.new("Subdivision", "SUBSURF")
    surface.levels, surface.render_levels = 3, 4
    addon.add_modifier(obj, resolution=8, render_resolution=16, caps="NONE")
    yield obj, peer
    simplify(None)


def rendered_counts(objects):
    return scene.rendered(
        lambda graph: [len(o.evaluated_get(graph).data.vertices) for o in objects]
    )


@pytest.mark.parametrize(("viewport", "render"), [(0, 2), (2, 1), (6, 6)])
def test_simplify_limits_it_as_it_limits_subdivision_surface(pair, viewport, render):
    for levels in ((viewport, render), (None,)):
        simplify(*levels)
        # A script's render comes before Blender has reported the change.
        for ours, theirs in (rendered_counts(pair), map(scene.vertex_count, pair)):
            assert ours == theirs
        is_said = "Simplify lowers" in layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).text
        assert is_said == (levels[0] in (0, 2))


def test_new_and_hidden_objects_and_curves_follow_it(addon, pair):
    pair[0].hide_viewport = True
    simplify(1)
    scene.update()
    curve = scene.curve(np.eye(3))
    addon.add_modifier(curve)
    pair[0].hide_viewport = False
    assert (len(scene.evaluated_points(curve)), scene.vertex_count(pair[0])) == (5, 26)


def test_apply_is_not_lowered_and_the_others_stay_lowered(addon, pair):
    other = scene.primitive("cube")
    addon.add_modifier(other, caps="NONE")
    simplify(1)
    scene.select(pair[0])
    assert scene.vertex_count(pair[0]) == 26
    bpy.ops.quatsubdiv.apply_modifier()
    assert (len(pair[0].data.vertices), scene.vertex_count(other)) == (386, 26)


@pytest.mark.new_file
def test_each_scene_has_its_own(addon, pair):
    other = bpy.data.scenes.new("Other")
    away = pair[0].copy()
    other.collection.objects.link(away)
    simplify(1, world=other)
    assert scene.vertex_count(pair[0]) == 386
    with bpy.context.temp_override(scene=other, view_layer=other.view_layers[0]):
        assert scene.vertex_count(away) == 26


@pytest.mark.new_file
def test_overrides_and_linked_objects_follow_it(pair, tmp_path):
    override = scene.overridden(pair[0], tmp_path / "library.blend")
    linked = override.override_library.reference
    if linked.name not in [obj.name for obj in bpy.context.scene.objects if obj.library]:
        bpy.context.collection.objects.link(linked)
    for level, count in ((1, 26), (None, 386)):
        simplify(level)
        assert [scene.vertex_count(obj) for obj in (override, linked)] == [count] * 2


@pytest.mark.new_file
def test_no_limit_is_left_where_the_add_on_cannot_lift_it(addon, pair, tmp_path):
    name = pair[0].name
    simplify(1)
    assert scene.vertex_count(pair[0]) == 26
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    pair[0].update_tag()
    assert scene.vertex_count(pair[0]) == 26
    addon.unregister()
    try:
        assert scene.vertex_count(pair[0]) == 386
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"), load_ui=False)
        assert scene.vertex_count(bpy.data.objects[name]) == 386
    finally:
        addon.register()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"), load_ui=False)
    assert scene.vertex_count(bpy.data.objects[name]) == 26


@pytest.fixture
def calls(inner, monkeypatch):
    """Records the first argument of each call of a function, which still does its work."""

    def record(module, name):
        found, function = [], getattr(inner(module), name)
        monkeypatch.setattr(inner(module), name, lambda *a: found.append(a[:1]) or function(*a))
        return found

    return record


def test_only_what_changed_is_synced(addon, calls):
    paint = bpy.data.materials.new("Paint")
    objects = [scene.primitive("cube"), scene.curve(np.eye(3)), scene.primitive("cube")]
    for obj in objects:
        obj.data.materials.append(paint)
        addon.add_modifier(obj, resolution=2)
    objects[2].hide_viewport = True
    scene.update()
    synced = calls("_modifier.sync", "sync_object")
    for change in (
        lambda: setattr(paint, "diffuse_color", (1, 0, 0, 1)),
        lambda: objects[0].select_set(True),
        lambda: setattr(objects[0].location, "x", 1),
    ):
        change()
        scene.update()
        assert synced == []
    objects[0].data.uv_layers.new()
    scene.update()
    assert synced == [(objects[0],)]


def test_a_disabled_curve_gets_its_bevel_back(addon):
    obj = scene.curve(np.eye(3))
    obj.data.bevel_depth = 0.25
    addon.add_modifier(obj)
    obj.hide_viewport = True
    scene.update()
    obj.modifiers.clear()
    scene.update()
    assert obj.data.bevel_depth == 0.25


def test_a_fit_follows_its_subdivision_surface(addon):
    obj = scene.primitive("plane")
    fit = addon.add_fit(obj)
    for setting, value, name in (
        ("boundary_smooth", "PRESERVE_CORNERS", "Keep Corners"),
        ("use_creases", False, "Use Creases"),
        ("subdivision_type", "SIMPLE", "Is Simple"),
    ):
        scene.update()
        before = scene.get_input(fit, name)
        setattr(obj.modifiers[1], setting, value)
        scene.update()
        assert scene.get_input(fit, name) != before


def test_a_copy_in_a_temporary_scene_is_no_change(addon, inner, calls):
    obj, data = scene.primitive("cube"), inner("_data.mesh")
    addon.add_modifier(obj, resolution=2, caps="NONE")
    scene.update()
    synced, stale = calls("_modifier.sync", "sync_object"), calls("_ui.live", "mark_stale")
    with data.passing_copy(obj, ["QuatSubdiv"]) as copy:
        assert len(data.evaluated_mesh(copy).vertices) == 26
    assert (synced, stale) == ([], [])


def marked_curve(kind, point, *polygons):
    obj = scene.curve(*polygons)
    scene.edit(obj, [point])
    bpy.ops.quatsubdiv.mark(kind=kind)
    bpy.ops.object.mode_set(mode="OBJECT")
    return obj


@pytest.mark.new_file
def test_opening_looks_at_each_curve_a_few_times_and_mixes_up_no_marks(inner, calls, tmp_path):
    marked_curve("PIN", 1, np.eye(3))
    name = marked_curve("CORNER", 4, np.eye(3), -np.eye(3)).name
    for _ in range(60):
        scene.curve(np.eye(3), -np.eye(3))
    looks = calls("_objects.mark_upkeep", "has_table")
    scene.reopen(tmp_path / "saved.blend")
    assert 60 < len(looks) < 600
    marks = inner("_data.mark_table").read_curve_marks(bpy.data.objects[name].data)
    assert (marks.pins.any(), np.flatnonzero(marks.corners).tolist()) == (False, [4])
