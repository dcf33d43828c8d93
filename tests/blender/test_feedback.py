"""What the sidebar says of an object, and the buttons that act on it."""

import pytest

bpy = pytest.importorskip("bpy")

import bmesh
import layouts
import numpy as np
import scene

import quatsubdiv as qs

STEP = np.column_stack([np.arange(6), np.zeros(6), [0, 0, 0, 1, 1, 1]]).astype(float)
TERRACE = STEP[:, None] + np.outer(np.arange(4), (0, 1, 0))
LIMIT = 0.002 * np.hypot(5, 1)


def pencil():
    bpy.ops.object.grease_pencil_add(type="EMPTY")
    drawing = bpy.context.object.data.layers[0].current_frame().drawing
    drawing.add_strokes([6])
    drawing.attributes["position"].data.foreach_set("vector", STEP.ravel())
    return bpy.context.object


CURVES = {
    "poly": lambda: scene.curve(STEP),
    "bezier": lambda: scene.curve(STEP, kind="BEZIER"),
    "chain": lambda: scene.mesh(STEP, edges=[(k, k + 1) for k in range(5)]),
    "hair": lambda: scene.hair(STEP),
    "pencil": pencil,
}


@pytest.fixture
def feedback(inner):
    live = inner("_ui.live")

    def read():
        layouts.settled(live, bpy.types.QUATSUBDIV_PT_main.draw)
        return live.reading(bpy.context).feedback

    return read


def half_sphere():
    obj = scene.primitive("uv_sphere", segments=8, ring_count=4)
    edited = bmesh.new()
    edited.from_mesh(obj.data)
    bmesh.ops.delete(edited, geom=[v for v in edited.verts if v.co.x < -1e-4])
    edited.to_mesh(obj.data)
    return obj


def selection_of(obj):
    if obj.type == "MESH":
        return scene.values(obj.data.vertices, "select")
    if obj.type == "CURVE":
        spline = obj.data.splines[0]
        name = "select_control_point" if spline.type == "BEZIER" else "select"
        return scene.values(scene.spline_points(spline), name)
    holder = obj.data if obj.type == "CURVES" else obj.data.layers[0].current_frame().drawing
    return scene.values(holder.attributes[".selection"].data, "value")


def fall(heights):
    return (np.maximum.accumulate(heights) - heights).max()


def test_a_size_is_in_the_scenes_units_at_the_objects_scale(inner, feedback):
    obj, units = scene.curve(STEP), bpy.context.scene.unit_settings
    bpy.context.scene.quatsubdiv.preset, obj.scale = "through_points", (2, 2, 2)
    bpy.context.scene.quatsubdiv.spacing = "uniform"
    lowest = qs.limit_curve(STEP, "through_points", 256)[:, 2].min()
    worded, found = inner("_ui.widgets").worded, feedback()
    assert worded(found.faults[0]) == "Z dips by 15 cm between points 0 and 2"
    assert found.trace[..., 2].min() == pytest.approx(lowest, abs=1e-3)
    units.system = "NONE"
    assert "by 0.15 between" in worded(found.faults[0])
    bpy.context.scene.quatsubdiv.tolerance_percent = 2
    assert feedback().fault_count == 0


@pytest.mark.parametrize("kind", CURVES)
def test_the_button_selects_a_faults_points(addon, feedback, kind):
    obj = CURVES[kind]()
    addon.add_modifier(obj, pass_through=True)
    assert [fault.points for fault in feedback().faults] == [(0, 1, 2), (3, 4, 5)]
    bpy.ops.quatsubdiv.select_place(rank=1)
    assert obj.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")
    assert np.flatnonzero(selection_of(obj)).tolist() == [3, 4, 5]
    with pytest.raises(RuntimeError, match="No such fault"):
        bpy.ops.quatsubdiv.select_place(rank=2)


def test_and_on_a_nurbs_surface(feedback):
    bpy.ops.surface.primitive_nurbs_surface_surface_add()
    points = bpy.context.object.data.splines[0].points
    for number, point in enumerate(points):
        point.co.z = number % 4 == 3
    bpy.context.scene.quatsubdiv.pass_through = True
    assert feedback().fault_count == 1
    bpy.ops.quatsubdiv.select_place()
    points = bpy.context.object.data.splines[0].points
    assert [point.select for point in points] == [True, True, True, False] * 4


def test_keep_shape_turns_the_right_pin_of_a_nurbs_surface_into_a_corner(inner, feedback):
    bpy.ops.surface.primitive_nurbs_surface_surface_add(enter_editmode=True)
    bpy.ops.curve.subdivide()
    surface = bpy.context.object.data
    for number, point in enumerate(surface.splines[0].points):
        point.co.z, point.select = 2 * (number % 7 > 2), number == 3 * 7 + 2
    bpy.ops.quatsubdiv.mark(kind="PIN")
    assert feedback().fault_count > 0
    bpy.ops.quatsubdiv.keep_shape()
    marks = inner("_data.mark_table").read_curve_marks(surface)
    assert (marks.pins.any(), np.flatnonzero(marks.corners).tolist()) == (False, [3 * 7 + 2])
    assert feedback().fault_count == 0


def test_the_smoothness_map_shows_each_settings_continuity(inner):
    pictures = inner("_ui.pictures")
    pictures.icon_of("map", inner("engine").scheme("four_point_quaternary", omega=-3))
    while pictures.paint():
        pass
    pixels = np.reshape(pictures._state.icons["map"].image_pixels_float, (pictures.SIZE, -1, 4))
    for omega in (-1.5, 0.75, 2.5):
        k = qs.analyze(qs.scheme("four_point_quaternary", omega=omega)).continuity
        found = pixels[pictures.SIZE // 2, int((omega + 3) / 7 * pictures.SIZE)]
        assert found == pytest.approx(pictures.CLASS_COLOURS[k + 1], abs=0.01)


@pytest.mark.parametrize(("kind", "mode"), [("poly", "OBJECT"), *((k, "EDIT") for k in CURVES)])
def test_keep_shape_on_a_curve_keeps_the_scheme_and_the_points(
    addon, inner, feedback, capfd, kind, mode
):
    obj = CURVES[kind]()
    modifier = addon.add_modifier(obj, resolution=64, pass_through=True)
    bpy.ops.object.mode_set(mode=mode)
    bpy.ops.quatsubdiv.keep_shape()
    assert "Sharpened 2 points" in capfd.readouterr().out
    assert (obj.mode, feedback().fault_count, feedback().unchecked) == (mode, 0, "")
    bpy.ops.object.mode_set(mode="OBJECT")
    sharpness = inner("_objects.reading").read_net(obj).sharpness
    assert scene.get_input(modifier, "Pass Through")
    assert sharpness.max() < 1
    assert fall(qs.limit_curve(STEP, "smooth", 64, fit=1, sharpness=sharpness)[:, 2]) <= LIMIT


def test_keep_shape_on_a_surface_takes_fit_by_faces(addon, feedback, capfd):
    modifier = addon.add_modifier(scene.grid(TERRACE), pass_through=True)
    assert feedback().fault_count == 1
    bpy.ops.quatsubdiv.keep_shape()
    assert "Turned Pass Through off and set Fit to 1 by faces" in capfd.readouterr().out
    assert (feedback().fault_count, scene.get_input(modifier, "Pass Through")) == (0, False)
    heights = scene.evaluated_points(bpy.context.object)[:, 2]
    assert np.ptp(heights) <= 1 + 0.002 * np.linalg.norm((5, 3, 1))


@pytest.mark.parametrize(
    ("preset", "change", "cost"),
    [
        ("through_points", "Moved Beta", "still goes through its points"),
        ("close_fit", "Switched to Smooth", "misses its points by up to"),
    ],
)
def test_keep_shape_says_what_a_scheme_gave_up(feedback, capfd, preset, change, cost):
    scene.grid(TERRACE)
    bpy.context.scene.quatsubdiv.preset = preset
    assert feedback().fault_count
    bpy.ops.quatsubdiv.keep_shape()
    said = capfd.readouterr().out
    assert change in said
    assert cost in said
    assert feedback().fault_count == 0


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_keep_shape_turns_only_the_pin_at_fault_into_a_corner(addon, feedback, capfd, mode):
    obj = scene.grid(TERRACE)
    pins = obj.data.attributes.new("quatsubdiv_pin", "FLOAT", "POINT").data
    pins[9].value = pins[23].value = 1
    addon.add_modifier(obj)
    bpy.ops.object.mode_set(mode=mode)
    assert feedback().fault_count
    bpy.ops.quatsubdiv.keep_shape()
    assert "urned 1 pin into a corner" in capfd.readouterr().out
    assert (obj.mode, feedback().fault_count) == (mode, 0)
    bpy.ops.object.mode_set(mode="OBJECT")
    for name, vertices in (("quatsubdiv_pin", [23]), ("quatsubdiv_corner", [9])):
        marks = scene.values(obj.data.attributes[name].data, "value")
        assert np.flatnonzero(marks).tolist() == vertices
    assert np.abs(scene.evaluated_points(obj) - TERRACE[2, 1]).max(axis=1).min() < 1e-5


def test_keep_shape_searches_under_the_lock(feedback):
    scene.grid(TERRACE)
    settings = bpy.context.scene.quatsubdiv
    settings.relaxed_quaternary_alpha = 0.9
    assert feedback().fault_count
    bpy.ops.quatsubdiv.keep_shape()
    assert (settings.symmetric, feedback().fault_count) == (True, 0)
    assert -2 / 15 < settings.relaxed_quaternary_alpha < 0.9


def test_the_lock_keeps_an_arch_symmetric_and_tuned_values_survive_a_switch():
    obj = scene.curve([(-2, 0, 0), (-1, 0, 2), (1, 0, 2), (2, 0, 0)])
    settings = bpy.context.scene.quatsubdiv
    settings.relaxed_quaternary_alpha = 0.5
    settings.family = "five_point"
    settings.family = "relaxed_quaternary"
    assert (settings.relaxed_quaternary_alpha, settings.preset) == (0.5, "custom")
    bpy.ops.quatsubdiv.refine(relaxed_quaternary_alpha=0.5, symmetric=settings.symmetric)
    assert scene.points(obj) == pytest.approx(scene.points(obj)[::-1] * (-1, 1, 1), abs=1e-6)
    settings.preset = "smooth"
    assert (settings.preset, settings.symmetric) == ("smooth", True)


@pytest.mark.parametrize("is_from_format_1", [False, True])
def test_the_lock_leaves_sliders_of_format_1_alone(tmp_path, is_from_format_1):
    settings = bpy.context.scene.quatsubdiv
    settings.relaxed_quaternary_alpha = 0.3
    if is_from_format_1:
        settings.property_unset("symmetric")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"), load_ui=False)
    assert bpy.context.scene.quatsubdiv.symmetric != is_from_format_1


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_half_a_sphere_after_mirror(addon, feedback, mode):
    obj = half_sphere()
    obj.modifiers.new("Mirror", "MIRROR")
    addon.add_modifier(obj, resolution=3)
    count = len(scene.evaluated_points(obj))
    bpy.ops.object.mode_set(mode=mode)
    found = feedback()
    assert (found.vertex_count, found.refusal, found.unchecked) == (count, None, "")


def test_a_fault_and_its_mirror_image_are_one_message(addon, feedback):
    obj = scene.grid(TERRACE + np.array([1, 0, 0]))
    obj.modifiers.new("Mirror", "MIRROR")
    addon.add_modifier(obj, pass_through=True)
    found = feedback()
    assert (found.fault_count, max(found.faults[0].points)) == (1, 23)
    assert found.trace[..., 0].min() < 0 < found.trace[..., 0].max()


def is_guaranteed(found):
    return "guaranteed" in found.all_clear and not found.alerts


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
@pytest.mark.parametrize("before", ["Cloth", "turned off"])
def test_no_guarantee_on_points_that_the_modifier_did_not_get(addon, feedback, before, mode):
    obj = scene.grid(TERRACE[:4])
    modifier = addon.add_modifier(obj, resolution=2)
    assert is_guaranteed(feedback())
    if before == "Cloth":
        obj.modifiers.new(before, "CLOTH")
        obj.modifiers.move(obj.modifiers.find(before), 0)
    else:
        modifier.show_viewport = False
    count = len(scene.evaluated_points(obj))
    bpy.ops.object.mode_set(mode=mode)
    found = feedback()
    if (before, mode) == ("Cloth", "EDIT"):
        # Blender leaves it out there.
        assert (is_guaranteed(found), found.vertex_count) == (True, count)
        return
    assert (is_guaranteed(found), found.vertex_count) == (False, count)
    assert before in found.unchecked
    with pytest.raises(RuntimeError, match=before):
        bpy.ops.quatsubdiv.keep_shape()


def test_the_first_of_two_modifiers_counts_the_whole_stack(addon, feedback):
    obj = scene.grid(TERRACE)
    first = addon.add_modifier(obj, resolution=2)
    addon.add_modifier(obj, resolution=2)
    obj.modifiers.active = first
    assert (feedback().vertex_count, feedback().unchecked) == (21 * 13, "")


@pytest.mark.new_file
def test_a_large_mesh_waits_for_a_pause_and_is_checked_in_turns(inner):
    obj = scene.primitive("grid", x_subdivisions=210, y_subdivisions=210, size=21)
    obj.data.vertices[20_000].co.z = 3
    bpy.context.scene.quatsubdiv.pass_through = True
    bpy.context.scene.quatsubdiv.resolution = 1
    live = inner("_ui.live")
    live.reading(bpy.context)
    live.refresh()
    assert all(watch.started is None for watch in live._watches.values())
    turns = 0
    while (wait := live.refresh()) is not None:
        turns += wait < 0.01
    (fault,) = [f for f in live.reading(bpy.context).feedback.faults if f.kind != "fold"]
    assert turns > 1
    assert 20_001 in fault.points
    live.mark_stale()
    assert live.reading(bpy.context).feedback.unchecked == "Checking…"


def test_two_windows_on_two_scenes_come_to_rest(inner):
    live, homes = inner("_ui.live"), [bpy.context.scene, bpy.data.scenes.new("Other")]
    contexts = []
    for home, points in zip(homes, (STEP, STEP[:4]), strict=True):
        with bpy.context.temp_override(scene=home, view_layer=home.view_layers[0]):
            obj = scene.curve(points)
        contexts.append({"scene": home, "view_layer": home.view_layers[0], "object": obj})

    def counts():
        for context in contexts:
            with bpy.context.temp_override(**context):
                yield live.reading(bpy.context).feedback.vertex_count

    assert list(counts()) == [None, None]
    bpy.app.timers.unregister(live.refresh)
    assert live.refresh() is None
    assert list(counts()) == [41, 25]
    assert not bpy.app.timers.is_registered(live.refresh)


@pytest.mark.parametrize(("vertex", "is_ignored"), [(1, True), (2, False)])
def test_forked_edges_are_told_to_be_cubic_and_to_take_no_corner(
    addon, feedback, vertex, is_ignored
):
    obj = scene.mesh(STEP, edges=[(0, 1), (1, 2), (2, 3), (2, 4), (4, 5)])
    obj.data.attributes.new("quatsubdiv_corner", "FLOAT", "POINT").data[vertex].value = 1
    addon.add_modifier(obj)
    assert ["Corners do nothing" in note for note in feedback().notes] == [True] * is_ignored
    assert feedback().smoothness == "C² between forks of loose edges"
