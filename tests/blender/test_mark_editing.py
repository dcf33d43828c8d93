"""Editing neither invents nor loses marks."""

from pathlib import Path

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import SAVED_POLYGON

import quatsubdiv as qs

POLYGON = np.array([(0, 0, 0), (1, 1, 0), (2, 0, 0), (3, 1, 0), (4, 0, 0)], float)
LEGACY = ["POLY", "BEZIER", "NURBS"]


def make(kind):
    if kind == "MESH":
        return scene.mesh(POLYGON, edges=[(k, k + 1) for k in range(4)])
    if kind == "HAIR":
        return scene.hair(POLYGON)
    if kind == "PENCIL":
        bpy.ops.object.grease_pencil_add(type="EMPTY")
        layer = bpy.context.object.data.layers[0]
        drawing = (layer.current_frame() or layer.frames.new(1)).drawing
        drawing.add_strokes([len(POLYGON)])
        drawing.attributes["position"].data.foreach_set("vector", POLYGON.ravel())
        return bpy.context.object
    return scene.curve(POLYGON, kind=kind)


def edit(obj, chosen):
    bpy.ops.object.mode_set(mode="OBJECT")
    if obj.type in ("MESH", "CURVE"):
        scene.edit(obj, chosen)
        return
    drawing = obj.data if obj.type == "CURVES" else obj.data.layers[0].current_frame().drawing
    attributes = drawing.attributes
    selection = attributes.get(".selection") or attributes.new(".selection", "BOOLEAN", "POINT")
    selection.data.foreach_set("value", np.isin(range(len(selection.data)), chosen))
    bpy.ops.object.mode_set(mode="EDIT")


def operators_of(obj):
    names = {"CURVE": "curve", "MESH": "mesh", "CURVES": "curves", "GREASEPENCIL": "grease_pencil"}
    return getattr(bpy.ops, names[obj.type])


def subdivide(obj, cuts):
    name = "stroke_subdivide" if obj.type == "GREASEPENCIL" else "subdivide"
    getattr(operators_of(obj), name)(number_cuts=cuts)


def marked(kind):
    """Corners at 1 and 2, a pin at 0 and 2, and half sharp at 4."""
    obj = make(kind)
    edit(obj, [1, 2])
    bpy.ops.quatsubdiv.mark(kind="CORNER")
    edit(obj, [0, 2])
    bpy.ops.quatsubdiv.mark(kind="PIN")
    edit(obj, [4])
    bpy.ops.quatsubdiv.set_sharpness(sharpness=0.5)
    return obj


MARKS = {(0, 0, 0): (1, 0), (1, 1, 0): (0, 1), (2, 0, 0): (1, 1), (4, 0, 0): (0, 0.5)}


@pytest.fixture
def marks_of(inner):
    """Pin and sharpness by position, as the overlay and Refine read them."""

    def read(obj):
        bpy.context.view_layer.update()
        net = inner("_objects.reading").read_net(obj)
        values = np.column_stack([net.pins, net.sharpness])
        rows = np.flatnonzero(values.any(axis=1))
        found = {tuple(net.positions[k].round(4)): tuple(values[k]) for k in rows}
        assert len(found) == len(rows)
        return found

    return read


def moved(marks, offset):
    return {tuple(np.add(place, offset)): values for place, values in marks.items()}


@pytest.mark.parametrize("kind", [*LEGACY, "MESH", "HAIR", "PENCIL"])
def test_subdivide_extrude_and_duplicate(marks_of, kind):
    obj = marked(kind)
    for end in (4, 0):
        edit(obj, [end])
        getattr(operators_of(obj), "extrude_vertices_move" if kind == "MESH" else "extrude_move")(
            TRANSFORM_OT_translate={"value": (0, 0, 1)}
        )
        assert marks_of(obj) == MARKS
    for cuts in (7, 1):
        operators_of(obj).select_all(action="SELECT")
        subdivide(obj, cuts)
        assert marks_of(obj) == MARKS
    operators_of(obj).select_all(action="SELECT")
    operators_of(obj).duplicate_move(TRANSFORM_OT_translate={"value": (0, 8, 0)})
    assert marks_of(obj) == MARKS | moved(MARKS, (0, 8, 0))
    subdivide(obj, 1)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert marks_of(obj) == MARKS | moved(MARKS, (0, 8, 0))


@pytest.mark.parametrize("kind", ["BEZIER", "MESH"])
def test_undo_and_redo(marks_of, kind):
    obj = marked(kind)
    name = obj.name
    operators_of(obj).select_all(action="SELECT")
    bpy.ops.ed.undo_push()
    operators_of(obj).subdivide("EXEC_DEFAULT", True, number_cuts=3)
    operators_of(obj).delete("EXEC_DEFAULT", True, type="VERT")
    for step in (bpy.ops.ed.undo, bpy.ops.ed.undo, bpy.ops.ed.redo):
        step()
        assert marks_of(bpy.data.objects[name]) == MARKS


def test_undo_of_marking_a_curve(marks_of):
    obj = marked("POLY")
    bpy.ops.ed.undo_push()
    bpy.ops.quatsubdiv.set_sharpness("EXEC_DEFAULT", True, sharpness=0.25)
    bpy.ops.object.mode_set("EXEC_DEFAULT", True, mode="OBJECT")
    name = obj.name
    for step, sharpness in (
        (bpy.ops.ed.undo, 0.25),
        (bpy.ops.ed.undo, 0.5),
        (bpy.ops.ed.redo, 0.25),
    ):
        step()
        assert marks_of(bpy.data.objects[name]) == MARKS | {(4, 0, 0): (0, sharpness)}


@pytest.mark.parametrize("kind", LEGACY)
def test_marks_follow_a_curves_points_through_other_edits(marks_of, kind):
    obj = marked(kind)
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.curve.switch_direction()
    bpy.ops.transform.translate(value=(0, 0, 2))
    bpy.ops.curve.spline_type_set(type="BEZIER" if kind == "POLY" else "POLY")
    bpy.ops.curve.spline_weight_set(weight=0.3)
    assert marks_of(obj) == moved(MARKS, (0, 0, 2))
    bpy.ops.object.mode_set(mode="OBJECT")
    host = scene.curve(POLYGON + 20)
    scene.select(host, obj)
    bpy.ops.object.join()
    assert marks_of(host) == moved(MARKS, (0, 0, 2))
    scene.edit(host, range(5, 10))
    bpy.ops.curve.separate()
    bpy.ops.object.mode_set(mode="OBJECT")
    (separated,) = set(bpy.data.objects) - {host}
    assert (marks_of(host), marks_of(separated)) == ({}, moved(MARKS, (0, 0, 2)))


def test_marks_are_saved(marks_of, tmp_path):
    marked("BEZIER")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "marked.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "marked.blend"), load_ui=False)
    assert marks_of(bpy.data.objects["Curve"]) == MARKS


@pytest.mark.parametrize("weight", [0.0, 0.6, 1.0])
def test_a_marked_point_moves_in_a_soft_body_as_before(weight):
    def fallen(is_marked):
        obj = scene.curve(POLYGON)
        obj.data.splines[0].points.foreach_set("weight_softbody", [weight] * 5)
        if is_marked:
            scene.edit(obj, [1, 2])
            bpy.ops.quatsubdiv.mark(kind="CORNER")
            bpy.ops.object.mode_set(mode="OBJECT")
        obj.modifiers.new("Soft", "SOFT_BODY")
        for frame in range(1, 9):
            bpy.context.scene.frame_set(frame)
        return scene.values(scene.evaluated(obj).to_mesh().vertices, "co")

    free = fallen(False)
    assert free[:, 2].max() < -0.01
    assert_allclose(fallen(True), free, atol=1e-3)


def test_marks_of_format_1_are_read_and_converted(addon, marks_of):
    obj = scene.curve(POLYGON)
    points = obj.data.splines[0].points
    points.foreach_set("weight_softbody", [70.5, 81, 90, 0.25, 50])
    expected = {place: values for place, values in MARKS.items() if place != (4, 0, 0)}
    assert marks_of(obj) == expected
    addon.add_modifier(obj, resolution=2)
    assert marks_of(obj) == expected
    assert_allclose(scene.values(points, "weight_softbody"), [0.5, 1, 0, 0.25, 50], atol=1e-4)
    curve = qs.limit_curve(POLYGON, resolution=2, corners=[1, 2])
    assert_allclose(scene.evaluated_points(obj), curve, atol=1e-5)


def test_a_modifier_of_format_1_follows_new_marks():
    path = Path(__file__).parents[1] / "data/format-1.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False)
    cable = bpy.data.objects["Curve"]
    scene.edit(cable, [2])
    bpy.ops.quatsubdiv.mark(kind="CORNER")
    bpy.ops.object.mode_set(mode="OBJECT")
    scheme = qs.scheme("relaxed_quaternary", alpha=-0.25, beta=0.5).reversed()
    axis = qs.limit_curve(SAVED_POLYGON, scheme, 4, pins=[1], corners=[2, 3])
    rings = scene.evaluated_points(cable).reshape(len(axis), -1, 3)
    assert_allclose(rings.mean(axis=1), axis, atol=1e-4)
    points = scene.spline_points(cable.data.splines[0])
    assert scene.values(points, "weight_softbody").max() < 1.001
