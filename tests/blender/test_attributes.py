"""What rides along with the points, through the operator and through the modifier."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points, grid_faces, shuffled

import quatsubdiv as qs

LOPSIDED = qs.scheme("relaxed_quaternary", alpha=-0.3, beta=0.5)


@pytest.fixture
def sheet():
    """A flat 4×3 sheet of unit squares, on which every new value can be told from its position."""
    points = np.array([(u, v, 0) for u in range(5) for v in range(4)], float)
    return scene.mesh(*shuffled(points, grid_faces(5, 4), np.random.default_rng(0)))


def places(obj, domain):
    mesh, points = obj.data, scene.points(obj)
    return {
        "POINT": lambda: points,
        "CORNER": lambda: points[scene.values(mesh.loops, "vertex_index")],
        "EDGE": lambda: points[scene.values(mesh.edges, "vertices")].mean(axis=1),
        "FACE": lambda: scene.values(mesh.polygons, "center"),
    }[domain]()


def put(obj, name, data_type, domain, field, values):
    obj.data.attributes.new(name, data_type, domain).data.foreach_set(field, np.ravel(values))


def test_uv_maps_keep_their_seams_and_do_not_slide(result_of, sheet):
    def uvs(obj):
        sizes = scene.values(obj.data.polygons, "loop_total")
        is_right = np.repeat(places(obj, "FACE")[:, :1] > 2, sizes, axis=0)
        return places(obj, "CORNER")[:, :2] / 4 + 10 * is_right

    put(sheet, "First", "FLOAT2", "CORNER", "vector", -uvs(sheet))
    put(sheet, "Karte ü+", "FLOAT2", "CORNER", "vector", uvs(sheet))
    sheet.data.uv_layers["Karte ü+"].active_render = True
    sheet.data.edges.foreach_set("use_seam", places(sheet, "EDGE")[:, 0] == 2)
    warnings = ["UV maps may change their order"] * (bpy.app.version < (5, 1))
    result = result_of(sheet, LOPSIDED, warnings=warnings)
    for name, sign in (("First", -1), ("Karte ü+", 1)):
        assert_allclose(
            scene.values(result.data.uv_layers[name].uv, "vector"), sign * uvs(result), atol=1e-5
        )
    assert [layer.name for layer in result.data.uv_layers if layer.active_render] == ["Karte ü+"]
    on_seam = np.isclose(places(result, "EDGE")[:, 0], 2, atol=1e-4)
    assert scene.values(result.data.edges, "use_seam").tolist() == on_seam.tolist()


@pytest.mark.parametrize("name", ["torus", "cylinder", "cone", "uv_sphere", "cube"])
def test_primitives_keep_their_uv_area(result_of, name):
    def area(obj):
        uvs = scene.values(obj.data.uv_layers["UVMap"].uv, "vector") @ [1, 1j]
        faces = (uvs[face.loop_start :][: face.loop_total] for face in obj.data.polygons)
        return sum(abs((face.conj() * np.roll(face, -1)).imag.sum()) for face in faces)

    obj = scene.primitive(name)
    before = area(obj)
    assert area(result_of(obj, LOPSIDED, 2)) == pytest.approx(before, rel=1e-4)


@pytest.mark.parametrize("slots", ["ABC", "ABA", "A_B", "ABCDEFGHIJKLMNOPQR"])
def test_materials_shading_and_winding(result_of, sheet, slots):
    def slot(obj):
        x, y, _ = np.floor(places(obj, "FACE")).astype(int).T
        return (len(slots) - 1 - 3 * x - y) % len(slots)

    materials = {name: bpy.data.materials.new(name) for name in set(slots) - {"_"}}
    for name in slots:
        sheet.data.materials.append(materials.get(name))
    sheet.data.polygons.foreach_set("material_index", slot(sheet))
    for face in sheet.data.polygons:
        face.use_smooth = face.center.x < 1
        if face.center.y < 1:
            face.flip()
    sheet.data.update()
    result = result_of(sheet)
    found = [result.data.materials[face.material_index] for face in result.data.polygons]
    assert [material.name if material else "_" for material in found] == [
        slots[k] for k in slot(result)
    ]
    x, y, _ = places(result, "FACE").T
    assert scene.values(result.data.polygons, "use_smooth").tolist() == (x < 1).tolist()
    assert_allclose(
        scene.values(result.data.polygons, "normal")[:, 2], np.where(y < 1, -1, 1), atol=1e-5
    )


def test_vertex_groups(result_of, sheet):
    sheet.vertex_groups.new(name="Empty")
    group = sheet.vertex_groups.new(name="Ramp")
    for vertex in sheet.data.vertices:
        group.add([vertex.index], vertex.co.x / 4.1, "REPLACE")
    result = result_of(sheet, LOPSIDED)
    number = result.vertex_groups["Ramp"].index
    weights = [sum(g.weight for g in v.groups if g.group == number) for v in result.data.vertices]
    assert_allclose(weights, scene.points(result)[:, 0] / 4.1, atol=1e-5)


@pytest.mark.parametrize("domain", ["POINT", "CORNER"])
@pytest.mark.parametrize(
    ("data_type", "field", "width"),
    [
        ("FLOAT", "value", 1),
        ("FLOAT_VECTOR", "vector", 3),
        ("FLOAT_COLOR", "color", 4),
        ("BYTE_COLOR", "color", 4),
    ],
)
def test_colours_and_numbers_are_interpolated(result_of, sheet, domain, data_type, field, width):
    def expected(obj):
        x, y, _ = places(obj, domain).T
        return np.column_stack([x / 4, y / 3, x * y / 12, 1 - x / 8])[:, :width]

    put(sheet, "Paint", data_type, domain, field, expected(sheet))
    if width == 4:
        sheet.data.attributes.active_color_name = sheet.data.attributes.default_color_name = "Paint"
    result = result_of(sheet)
    layer = result.data.attributes["Paint"]
    assert (layer.data_type, layer.domain) == (data_type, domain)
    tolerance = 0.01 if data_type == "BYTE_COLOR" else 1e-5
    assert_allclose(
        scene.values(layer.data, field).reshape(-1, width), expected(result), atol=tolerance
    )
    assert width < 4 or result.data.attributes.default_color_name == "Paint"


def test_whole_numbers_and_edge_data_are_copied(result_of, sheet):
    def expected(obj, domain):
        x = places(obj, domain)[:, 0]
        return {
            "POINT": 10 * np.rint(x),
            "FACE": 10 * np.floor(x),
            "EDGE": np.isclose(x, 1, atol=1e-4) / 2,
        }[domain]

    layers = {"Part": ("INT", "POINT"), "Tile": ("INT", "FACE"), "Wear": ("FLOAT", "EDGE")}
    for name, (data_type, domain) in layers.items():
        put(
            sheet,
            name,
            data_type,
            domain,
            "value",
            expected(sheet, domain).astype(data_type.lower()),
        )
    result = result_of(sheet)
    for name, (_, domain) in layers.items():
        assert_allclose(
            scene.values(result.data.attributes[name].data, "value"), expected(result, domain)
        )
    assert not [name for name in result.data.attributes.keys() if name.startswith("qs:")]  # noqa: SIM118


def test_a_bevelled_cable_keeps_its_thickness_and_material(result_of):
    polygon = np.array([(0, 0, 0), (2, 0, 0), (2, 2, 1), (4, 2, 1)], float)
    cable = scene.curve(polygon, kind="BEZIER")
    cable.data.bevel_depth, cable.data.bevel_resolution = 0.1, 2
    cable.data.splines[0].bezier_points.foreach_set("radius", [1, 2, 2, 1])
    for name in ("Unused", "Rubber"):
        cable.data.materials.append(bpy.data.materials.new(name))
    cable.data.splines[0].material_index = 1
    result = result_of(cable, resolution=6)
    axis = qs.limit_curve(np.column_stack([polygon, [1, 2, 2, 1]]), resolution=6)
    rings = scene.points(result).reshape(len(axis), 8, 3)
    assert_allclose(
        np.linalg.norm(rings - axis[:, None, :3], axis=2), 0.1 * axis[:, 3:].repeat(8, 1), atol=1e-5
    )
    assert {result.data.materials[face.material_index].name for face in result.data.polygons} == {
        "Rubber"
    }
    assert all(face.use_smooth for face in result.data.polygons)
    face = result.data.polygons[0]
    assert np.dot(face.normal, np.subtract(face.center, axis[:2, :3].mean(axis=0))) > 0
    assert np.ptp(scene.values(result.data.uv_layers[0].uv, "vector"), axis=0).tolist() == [1, 1]


SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)


@pytest.mark.parametrize(("extrude", "depth"), [(0, 0), (0.2, 0), (0.2, 0.05), (0, 0.05)])
@pytest.mark.parametrize("turn", [1, -1])
def test_a_filled_logo_is_what_blender_makes_of_the_refined_outline(addon, extrude, depth, turn):
    def logo(*outlines):
        obj = scene.curve(*outlines, closed=True)
        obj.data.dimensions = "2D"
        obj.data.fill_mode, obj.data.extrude, obj.data.bevel_depth = "BOTH", extrude, depth
        return obj

    outlines = 2 * SQUARE[::turn], SQUARE
    expected = scene.baked(
        logo(*(qs.limit_curve(each, resolution=16, closed=True) for each in outlines))
    )
    modifier = addon.add_modifier(logo(*outlines), resolution=16)
    result = scene.baked(modifier.id_data)
    assert scene.warnings(modifier) == []
    areas = [sum(face.area for face in obj.data.polygons) for obj in (result, expected)]
    assert areas[0] == pytest.approx(areas[1], rel=1e-3)
    if extrude or depth:
        assert scene.is_watertight(result)
        assert scene.volume(result) == pytest.approx(abs(scene.volume(expected)), rel=1e-3)


@pytest.mark.parametrize("setting", ["extrude", "bevel_object"])
def test_ribbons_and_profile_objects_follow_the_tilt(addon, setting):
    profile = scene.curve([(0, 0, 0), (0.3, 0, 0), (0.1, 0.2, 0)], closed=True)
    profile.scale = 2, 1, 1
    path = scene.curve([(0, 0, 0), (1, 0, 0), (2, 0, 0)])
    path.data.splines[0].points.foreach_set("tilt", [0, 0.4, 1])
    if setting == "extrude":
        path.data.extrude = 0.3
    else:
        path.data.bevel_mode, path.data.bevel_object = "OBJECT", profile
    expected = scene.baked(addon.refine(path, copy=True))
    addon.add_modifier(path)
    result = scene.baked(path)
    assert_same_points(scene.points(result), scene.points(expected), 1e-4)
    if setting == "bevel_object":
        assert_same_points(
            *(scene.values(obj.data.polygons, "normal") for obj in (result, expected)), 1e-3
        )


def test_radius_and_tilt_follow_the_scheme_and_radius_is_never_negative(addon):
    obj = scene.curve([(k, 0, 0) for k in range(6)])
    step = np.array([0, 0, 0, 1, 1, 1.0])
    for name in ("radius", "tilt"):
        obj.data.splines[0].points.foreach_set(name, step)
    refined = addon.refine(obj, "through_points", 5, copy=True).data.splines[0].points
    addon.add_modifier(obj, "through_points", 5)
    geometry = scene.evaluated(obj).evaluated_geometry()
    smooth = qs.limit_curve(step, "through_points", 5)
    assert smooth.min() < 0
    for name, expected in (("radius", smooth.clip(min=0)), ("tilt", smooth)):
        assert_allclose(scene.values(refined, name), expected, atol=1e-5)
        assert_allclose(
            scene.values(geometry.curves.attributes[name].data, "value"), expected, atol=1e-5
        )
