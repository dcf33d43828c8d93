"""Bézier and NURBS splines as drawn. Blender's own evaluation of them is the reference."""

import itertools

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

SQUARE = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)]


def polylines(obj):
    """What the object evaluates to, spline by spline. A closed one repeats its first point."""
    geometry = scene.evaluated(obj).evaluated_geometry()
    curves = geometry.curves
    points = scene.values(curves.attributes["position"].data, "vector")
    lines = np.split(points, scene.values(curves.curve_offset_data, "value")[1:-1])
    closed = scene.values(obj.data.splines, "use_cyclic_u")
    return [np.vstack([line, line[: int(loop)]]) for line, loop in zip(lines, closed, strict=True)]


def as_drawn(obj):
    """Dense samples of each spline, by Blender's own nodes."""
    tree = bpy.data.node_groups.new("Evaluate", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = (
        "NodeGroupInput GeometryNodeSetSplineResolution GeometryNodeResampleCurve NodeGroupOutput"
    )
    nodes = [tree.nodes.new(kind) for kind in kinds.split()]
    for before, after in itertools.pairwise(nodes):
        tree.links.new(before.outputs[0], after.inputs[0])
    nodes[1].inputs["Resolution"].default_value = 256
    nodes[2].inputs["Count"].default_value = 6000
    modifier = obj.modifiers.new("Evaluate", "NODES")
    modifier.node_group = tree
    lines = polylines(obj)
    obj.modifiers.remove(modifier)
    return lines


def gap(one, other):
    """The furthest that either line strays from the other, as a share of the first one's size."""

    def dense(line):
        along = np.append(0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
        even = np.linspace(0, along[-1], 6000)
        return np.column_stack([np.interp(even, along, axis) for axis in line.T])

    a, b = dense(one), dense(other)
    return max(KDTree(a).query(b)[0].max(), KDTree(b).query(a)[0].max()) / np.ptp(a, axis=0).max()


def both_results(addon, obj, scheme="smooth", resolution=4, **options):
    """The lines that Refine and the modifier give, once they are seen to agree."""
    refined = polylines(
        addon.refine(obj, scheme, resolution, copy=True, use_handles=True, **options)
    )
    modifier = addon.add_modifier(obj, scheme, resolution, use_handles=True, **options)
    for one, other in zip(refined, polylines(obj), strict=True):
        assert_allclose(other, one, atol=2e-4 * max(np.ptp(one), 1))
    assert scene.warnings(modifier) == []
    obj.modifiers.remove(modifier)
    return refined


def assert_shape_survives(addon, obj):
    drawn = as_drawn(obj)
    lines = both_results(addon, obj)
    assert max(gap(*pair) for pair in zip(drawn, lines, strict=True)) < 0.01
    return lines


def bezier(points, handles=None, closed=False):
    """Without handles, the sides are straight."""
    obj = scene.curve(points, kind="BEZIER", closed=closed)
    for k, point in enumerate(obj.data.splines[0].bezier_points):
        point.handle_left_type = point.handle_right_type = "VECTOR" if handles is None else "FREE"
        if handles is not None:
            point.handle_left, point.handle_right = handles[k]
    return obj


@pytest.mark.parametrize(
    "name", ["bezier_circle", "bezier_curve", "nurbs_circle", "nurbs_curve", "nurbs_path"]
)
def test_blenders_own_curves_keep_their_shape(addon, name):
    getattr(bpy.ops.curve, f"primitive_{name}_add")()
    assert_shape_survives(addon, bpy.context.object)


def test_text_keeps_its_shape_once_it_is_converted(addon):
    bpy.ops.object.text_add()
    text = bpy.context.object
    text.data.body, text.data.fill_mode = "Eg&R8?", "NONE"
    with pytest.raises(ValueError, match="Object > Convert > Curve"):
        addon.refine(text)
    bpy.ops.object.convert(target="CURVE")
    assert_shape_survives(addon, bpy.context.object)


@pytest.mark.parametrize("seed", range(6))
def test_random_handles(addon, seed):
    random = np.random.default_rng(seed)
    points = random.normal(size=(2 + seed // 2, 3)) * (1, 1, seed % 2)
    handles = random.normal(size=(len(points), 2, 3)) * (2, 2, seed % 2)
    handles[::2, 0] = -0.5 * handles[::2, 1]
    handles[-1, 0] *= seed % 3 > 0
    assert_shape_survives(addon, bezier(points, points[:, None] + handles, closed=seed % 3 == 0))


@pytest.mark.parametrize("closed", [False, True])
def test_nurbs_of_every_order_and_kind_of_knots(addon, closed):
    random = np.random.default_rng(0)
    settings = list(itertools.product([2, 3, 4, 5, 7], [False, True], [False, True]))
    obj = scene.curve(*random.normal(size=(len(settings), 12, 3)), kind="NURBS", closed=closed)
    for spline, (order, endpoint, in_beziers) in zip(obj.data.splines, settings, strict=True):
        spline.use_endpoint_u, spline.use_bezier_u, spline.order_u = endpoint, in_beziers, order
        for point in spline.points:
            point.weight = 2 ** random.uniform(-1.5, 1.5)
    assert_shape_survives(addon, obj)


@pytest.mark.parametrize("scheme", ["smooth", "through_points"])
def test_straight_sides_stay_straight_and_their_corners_sharp(addon, scheme):
    (line,) = both_results(addon, bezier(SQUARE, closed=True), scheme)
    assert_allclose(np.abs(line[:, :2] - 1).max(axis=1), 1, atol=1e-6)
    assert_allclose(line[:-1:4], SQUARE, atol=1e-6)


def test_the_sliders_still_act(addon):
    bpy.ops.curve.primitive_bezier_circle_add()
    circle = bpy.context.object
    radii = [
        np.linalg.norm(both_results(addon, circle, scheme, fit=fit)[0], axis=1).mean()
        for scheme, fit in (("smoothest", 0), ("smooth", 0), ("smooth", 0.5), ("smooth", 1))
    ]
    assert np.diff(radii).min() > 1e-3
    assert radii[-1] == pytest.approx(1, abs=5e-4)


@pytest.mark.parametrize("name", ["bezier_circle", "nurbs_circle"])
def test_marks_refer_to_the_users_own_points(addon, name):
    getattr(bpy.ops.curve, f"primitive_{name}_add")()
    obj = bpy.context.object
    points = scene.points(obj)
    for kind, chosen in (("PIN", [0, 1]), ("CORNER", [3])):
        scene.edit(obj, chosen)
        bpy.ops.quatsubdiv.mark(kind=kind)
        bpy.ops.object.mode_set(mode="OBJECT")
    (line,) = both_results(addon, obj, resolution=16)
    misses, nearest = KDTree(line[:-1]).query(points)
    assert misses[[0, 1, 3]].max() < 1e-5 < misses[2]
    steps = np.diff(line, axis=0)
    steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    turns = np.linalg.norm(steps - np.roll(steps, 1, axis=0), axis=1)
    assert turns.argmax() == nearest[3]


def test_a_line_a_lens_and_a_lone_point_block_nothing(addon):
    ends = np.array([(0, 0, 0), (2, 0, 0)], float)
    line = bezier(ends, closed=True)
    lens = bezier(ends, [[(0.5, -1, 0), (0.5, 1, 0)], [(1.5, 1, 0), (1.5, -1, 0)]], closed=True)
    dot = bezier(ends[:1])
    for obj in (line, lens):
        assert_shape_survives(addon, obj)
    assert_allclose(both_results(addon, dot)[0], ends[:1])
    for use_handles in (False, True):
        scene.select(line, lens, dot)
        bpy.ops.quatsubdiv.refine(use_handles=use_handles)
        assert [obj.data.splines[0].type for obj in (lens, dot)] == [
            "POLY" if use_handles else "BEZIER",
            "BEZIER",
        ]


def test_a_shape_key_may_bend_a_straight_side(addon):
    obj = bezier(SQUARE[:2])
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[0].handle_right, key.value = (0, 2, 0), 1
    for point in obj.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = "FREE"
    (drawn,) = as_drawn(obj)
    assert drawn[:, 1].max() > 0.5
    assert gap(drawn, polylines(addon.refine(obj, use_handles=True))[0]) < 0.01


@pytest.mark.parametrize("kind", ["BEZIER", "NURBS"])
def test_grease_pencil_strokes_are_followed_as_drawn(addon, kind):
    points = np.random.default_rng(1).normal(size=(5, 3))
    legacy = scene.curve(points, kind=kind)
    expected = scene.points(addon.refine(legacy, resolution=2, copy=True, use_handles=True))
    bpy.ops.object.grease_pencil_add(type="EMPTY")
    obj = bpy.context.object
    for layer in (obj.data.layers[0], obj.data.layers.new("Second")):
        drawing = (layer.current_frame() or layer.frames.new(1)).drawing
        drawing.add_strokes([5])
        layers = {"position": ("co", "FLOAT_VECTOR")}
        if kind == "BEZIER":
            layers |= {name: (name, "FLOAT_VECTOR") for name in ("handle_left", "handle_right")}
        source = scene.spline_points(legacy.data.splines[0])
        for name, (prop, data_type) in layers.items():
            attribute = drawing.attributes.get(name) or drawing.attributes.new(
                name, data_type, "POINT"
            )
            attribute.data.foreach_set("vector", scene.values(source, prop)[:, :3].ravel())
        types = drawing.attributes.get("curve_type") or drawing.attributes.new(
            "curve_type", "INT8", "CURVE"
        )
        types.data[0].value = 2 + (kind == "NURBS")
    addon.add_modifier(obj, resolution=2, use_handles=True)
    for layer in scene.evaluated(obj).data.layers:
        actual = scene.values(layer.frames[0].drawing.attributes["position"].data, "vector")
        assert_allclose(actual, expected, atol=2e-4)


@pytest.mark.parametrize("kind", ["BEZIER", "NURBS"])
def test_following_a_drawing_leaves_no_working_attribute(addon, kind):
    obj = scene.curve(SQUARE, kind=kind, closed=True)
    obj.data.splines[0].order_u = 4

    def names():
        geometry = scene.evaluated(obj).evaluated_geometry()
        return set(geometry.curves.attributes.keys())

    own = names()
    addon.add_modifier(obj, use_handles=True)
    assert names() - own <= {"curve_type"}


def test_the_sidebar_reads_bezier_hair_as_the_modifier_does(addon, inner):
    obj = scene.hair(SQUARE)
    obj.data.attributes.new("curve_type", "INT8", "CURVE").data[0].value = 2
    for side, offset in (("left", -0.5), ("right", 0.5)):
        handles = np.add(SQUARE, (0, 0, offset)).ravel()
        attribute = obj.data.attributes.new(f"handle_{side}", "FLOAT_VECTOR", "POINT")
        attribute.data.foreach_set("vector", handles)
    addon.add_modifier(obj, resolution=4, use_handles=True)
    host, net = inner("engine._host"), inner("_objects.reading").read_net(obj)
    options = host.Options(addon.engine.scheme(), 4, use_handles=True)
    expected = scene.evaluated_points(obj)
    assert np.ptp(expected[:, 2]) > 0.2
    assert_allclose(host.Polygon(net, options).net.refined(), expected, atol=1e-4)
