"""Fit by faces in Refine and the modifier, Fit Subdivision Surface, and Crease by Angle."""

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import layouts
import scene
from cages import box_modelled, damaged, random_creases
from hard_surfaces import fold_count, looped_box, radii, turned, turned_part, uv_sphere
from numpy.testing import assert_allclose, assert_array_equal
from shapes import assert_same_points

import quatsubdiv as qs

AS_THE_BUTTONS = {"fit_by": "FACES", "caps": "NONE", "smooth_uvs": True}


def random_object(seed):
    """Hard surfaces, and meshes with creases, damage, pins and a painted group."""
    rng, wires, creases = np.random.default_rng(seed), (), {}
    points, faces = [looped_box, lambda _: turned_part(rng, 2), box_modelled][min(seed % 5, 2)](rng)
    if seed % 5 == 3:
        creases = random_creases(rng, points, faces, (0.2, 0.5))
    elif seed % 5 == 4:
        points, faces, wires = damaged(rng, points, faces)
        points[faces[1][0]] = points[faces[1][1]]
    obj = scene.mesh(points + 10, faces, wires)
    edges = [creases.get(tuple(sorted(edge.vertices)), 0) for edge in obj.data.edges]
    scene.set_values(obj, "crease_edge", "EDGE", edges)
    scene.set_values(obj, "crease_vert", "POINT", [creases.get(k, 0) for k in range(len(points))])
    scene.set_values(obj, "quatsubdiv_pin", "POINT", rng.random(len(points)) < 0.1 * (seed % 2))
    group = obj.vertex_groups.new(name="Fit")
    for vertex in np.flatnonzero(rng.random(len(points)) < 0.8).tolist():
        group.add([vertex], rng.random(), "REPLACE")
    return obj


def creased_cylinder():
    obj = scene.primitive("cylinder", vertices=8)
    bpy.ops.quatsubdiv.crease_by_angle()
    return obj


def creases_of(obj):
    return scene.values(obj.data.attributes["crease_edge"].data, "value")


def types_of(obj):
    return [modifier.type for modifier in obj.modifiers]


@pytest.mark.parametrize("scheme", ["smooth", "smoothest", "b_spline"])
@pytest.mark.parametrize("caps", ["NONE", "AUTO"])
def test_the_modifier_equals_refine(addon, scheme, caps):
    for seed in range(10):
        options = AS_THE_BUTTONS | {"caps": caps, "fit": 0.9, "fit_group": "Fit" * (seed % 3 > 0)}
        expected = scene.points(addon.refine(random_object(seed), scheme, 4, **options))
        obj = addon.add_modifier(random_object(seed), scheme, 4, **options).id_data
        size = np.ptp(expected, axis=0).max()
        assert_same_points(scene.evaluated_points(obj), expected, 1e-3 * size)


def test_a_bevelled_cube_does_not_fold(addon):
    def surface(finish):
        obj = scene.primitive("cube")
        obj.modifiers.new("Bevel", "BEVEL").segments = 2
        finish(obj)
        result = scene.baked(obj)
        return scene.points(result), scene.values(result.data.polygons, "vertices")

    reference = surface(lambda obj: setattr(obj.modifiers.new("S", "SUBSURF"), "levels", 3))
    by_faces, by_points = (
        surface(lambda obj, by=by: addon.add_modifier(obj, fit=1, fit_by=by, caps="NONE"))[0]
        for by in ("FACES", "POINTS")
    )
    assert fold_count(by_faces, *reference) == 0 < fold_count(by_points, *reference)


def test_buttons_fit_by_faces_and_scripts_by_points():
    sidebar = bpy.context.scene.quatsubdiv
    assert (sidebar.fit_by, sidebar.fit, sidebar.caps) == ("FACES", 0, "NONE")
    obj = scene.primitive("cube")
    bpy.ops.quatsubdiv.add_modifier(fit=1, caps="NONE")
    assert_allclose(scene.evaluated_points(obj)[:8], scene.points(obj), atol=1e-4)


def test_a_mirror_after_it_stays_closed(result_of):
    points, faces = turned([(1, 0), (1.2, 1), (0.5, 1.7), (0, 2)], 6)
    obj = scene.mesh(points[:, ::-1], faces[:-1])
    scene.set_values(
        obj, "crease_edge", "EDGE", [0.3 * ({*e.vertices} == {0, 6}) for e in obj.data.edges]
    )
    result = result_of(obj, resolution=4, fit=1, **AS_THE_BUTTONS)
    result.modifiers.new("Mirror", "MIRROR").merge_threshold = 1e-5
    assert scene.is_watertight(scene.baked(result))


def test_chains_keep_their_fit_beside_a_surface(result_of):
    points, faces = uv_sphere(6, 4)
    chain = np.array([(3, 0, 0), (4, 1, 0), (5, 0, 1), (6, 2, 0)])
    wires = [(len(points) + k, len(points) + k + 1) for k in range(3)]
    obj = scene.mesh(np.vstack([points, chain]), faces, wires)
    found = scene.points(result_of(obj, resolution=4, fit=0.5, **AS_THE_BUTTONS))
    assert_same_points(found[found[:, 0] > 2], qs.limit_curve(chain, resolution=4, fit=0.5), 1e-4)


def test_refine_fits_each_shape_key_and_leaves_unselected_islands(addon):
    points, faces = uv_sphere(8, 6)
    obj = scene.mesh(points, faces)
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", (points * (2, 1, 1)).ravel())
    addon.refine(obj, resolution=2, fit=1, **AS_THE_BUTTONS)
    expected, _ = qs.limit_mesh(
        points * (2, 1, 1), faces, "smooth", 2, fit=1, fit_by="FACES", caps="NONE"
    )
    assert_same_points(scene.values(obj.data.shape_keys.key_blocks[1].data, "co"), expected, 1e-5)
    two = scene.mesh(
        [*points, *points + 5], [*faces, *(np.add(f, len(points)).tolist() for f in faces)]
    )
    scene.edit(two, [0])
    bpy.ops.quatsubdiv.refine(fit=1, **AS_THE_BUTTONS)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_allclose(scene.points(two)[scene.points(two)[:, 0] > 3], points + 5, atol=1e-6)


def test_uvs_do_not_move_with_it(result_of):
    def uvs(fit):
        result = result_of(scene.primitive("monkey"), resolution=2, fit=fit, **AS_THE_BUTTONS)
        return scene.values(result.data.uv_layers[0].uv, "vector")

    assert_allclose(uvs(1), uvs(0), atol=1e-5)


def test_a_missing_group_gets_a_message(addon):
    options = {"fit": 1, "fit_by": "FACES", "fit_group": "Teeth"}
    obj = scene.primitive("cube")
    before = scene.fingerprint(obj)
    with pytest.raises(ValueError, match="no vertex group 'Teeth'"):
        addon.refine(obj, **options)
    assert scene.fingerprint(obj) == before
    for modifier in (
        addon.add_modifier(obj, **options),
        addon.add_fit(scene.primitive("cube"), fit_group="Teeth"),
    ):
        assert scene.warnings(modifier) == ["No vertex group 'Teeth'"]
        modifier.id_data.vertex_groups.new(name="Teeth")
        modifier.id_data.update_tag()
        assert scene.warnings(modifier) == []


def test_creasing_by_angle_makes_the_default_cylinder_crisp_and_true(result_of):
    obj = creased_cylinder()
    heights = scene.points(obj)[scene.values(obj.data.edges, "vertices"), 2]
    assert_array_equal(creases_of(obj), heights[:, 0] == heights[:, 1])
    # Modelling on: a loop cut round the middle.
    scene.edit(obj, range(16))
    bpy.ops.mesh.bisect(plane_co=(0, 0, 0.3), plane_no=(0, 0, 1))
    bpy.ops.object.mode_set(mode="OBJECT")
    surface = scene.points(result_of(obj, resolution=8, fit=1, **AS_THE_BUTTONS))
    assert_allclose(radii(surface)[np.abs(surface[:, 2]) < 0.999], 1, rtol=0.003)
    assert_allclose([surface[:, 2].min(), surface[:, 2].max()], [-1, 1], atol=1e-5)
    assert radii(surface)[surface[:, 2] > 0.9999].max() == pytest.approx(1, rel=0.003)


def test_creasing_takes_an_angle_a_strength_a_selection_or_the_sharp_edges():
    hexagon, cube = scene.primitive("cylinder", vertices=6), scene.primitive("cube")
    cube.data.polygons[0].flip()
    scene.select(hexagon, cube)
    bpy.ops.quatsubdiv.crease_by_angle(strength=0.5)
    assert (sorted(creases_of(hexagon)), creases_of(cube).tolist()) == (
        [0] * 6 + [0.5] * 12,
        [0.5] * 12,
    )
    hexagon.data.edges[0].use_edge_sharp = True
    bpy.ops.quatsubdiv.crease_by_angle(use_sharp=True, strength=0.25)
    assert np.flatnonzero(creases_of(hexagon) == 0.25).tolist() == [0]
    upright = hexagon.data.edges[int(creases_of(hexagon).argmin())]
    scene.edit(hexagon, upright.vertices[:])
    bpy.ops.quatsubdiv.crease_by_angle(angle=1, strength=1, use_sharp=False)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert ((creases_of(hexagon) == 1).sum(), (creases_of(hexagon) == 0).sum()) == (1, 5)


def test_one_press_fits_all_and_changes_no_setting():
    def settings(modifier):
        names = (p.identifier for p in modifier.bl_rna.properties if not p.is_readonly)
        return {name: getattr(modifier, name) for name in names if name != "is_active"}

    stacks = ["", "MIRROR SUBSURF WELD", "SUBSURF SUBSURF", "SUBSURF"]
    objects = [scene.primitive("cube") for _ in stacks]
    for obj, stack in zip(objects, stacks, strict=True):
        for kind in stack.split():
            obj.modifiers.new(kind, kind)
    objects[1].modifiers[1].levels, objects[3].modifiers[0].use_pin_to_last = 3, True
    theirs = [m for obj in objects for m in obj.modifiers]
    before = list(map(settings, theirs))
    scene.select(*objects, scene.curve(np.eye(3)))
    bpy.ops.quatsubdiv.add_fit()
    assert scene.get_input(objects[0].modifiers[0], "Fit") == 1
    scene.set_input(objects[0].modifiers[0], "Fit", 0.25)
    bpy.ops.quatsubdiv.add_fit()
    assert [" ".join(types_of(obj)) for obj in objects] == [
        *("NODES SUBSURF", "MIRROR NODES SUBSURF WELD", "NODES SUBSURF SUBSURF", "NODES SUBSURF")
    ]
    assert scene.get_input(objects[0].modifiers[0], "Fit") == 0.25
    assert list(map(settings, theirs)) == before
    bpy.ops.quatsubdiv.remove_fit()
    assert [" ".join(types_of(obj)) for obj in objects] == ["SUBSURF", *stacks[1:]]


def test_it_refuses_what_it_cannot_fit_and_changes_nothing(addon):
    plain, ours = scene.primitive("cube"), addon.add_modifier(scene.primitive("cube")).id_data
    scene.select(plain, ours)
    with pytest.raises(RuntimeError, match="has a Fit of its own"):
        bpy.ops.quatsubdiv.add_fit()
    for obj, options, message in (
        (scene.curve(np.eye(3)), {}, "Only a mesh"),
        (plain, {"fit": 2}, "from 0 to 1"),
        (plain, {"fit_group": 3}, "a group's name"),
    ):
        with pytest.raises(ValueError, match=message):
            addon.add_fit(obj, **options)
    assert (types_of(plain), types_of(ours)) == ([], ["NODES"])


def test_with_subdivision_surface_it_equals_the_b_spline(addon):
    for seed in range(0, 20, 2):
        options = AS_THE_BUTTONS | {"fit": 0.8, "fit_group": "Fit"}
        expected = scene.points(addon.refine(random_object(seed), "b_spline", 4, **options))
        obj = addon.add_fit(random_object(seed), 0.8, "Fit").id_data
        obj.modifiers[1].levels, obj.modifiers[1].boundary_smooth = 2, "PRESERVE_CORNERS"
        assert_same_points(scene.evaluated_points(obj), expected, 1e-3)


def test_it_follows_the_settings_of_subdivision_surface(addon):
    obj = addon.add_fit(creased_cylinder()).id_data
    surface = obj.modifiers[1]
    assert scene.evaluated_points(obj)[:, 2].max() == pytest.approx(1, abs=1e-5)
    assert radii(scene.evaluated_points(obj)).max() == pytest.approx(1, rel=0.003)
    surface.use_creases = False
    plain = addon.add_fit(scene.primitive("cylinder", vertices=8)).id_data
    assert_allclose(scene.evaluated_points(obj), scene.evaluated_points(plain), atol=1e-5)
    surface.subdivision_type = "SIMPLE"
    assert_allclose(scene.evaluated_points(obj)[:16], scene.points(obj), atol=1e-6)
    disc = addon.add_fit(scene.primitive("circle", vertices=8, fill_type="NGON")).id_data
    for disc.modifiers[1].boundary_smooth in ("ALL", "PRESERVE_CORNERS", "ALL"):
        assert_allclose(radii(scene.evaluated_points(disc)[:8]), 1, rtol=0.003)


def test_pins_hold_as_closely_as_with_as_cage(addon):
    def miss(add):
        obj = scene.primitive("monkey")
        is_pinned = np.arange(len(obj.data.vertices)) % 7 == 0
        scene.set_values(obj, "quatsubdiv_pin", "POINT", is_pinned)
        add(obj)
        gaps = scene.evaluated_points(obj)[: len(is_pinned)] - scene.points(obj)
        return np.abs(gaps[is_pinned]).max()

    as_cage = miss(lambda _: bpy.ops.quatsubdiv.add_cage(preset="b_spline", caps="NONE"))
    assert miss(addon.add_fit) < as_cage + 1e-5 < 1e-3


def test_it_changes_positions_and_nothing_else(addon):
    def everything(obj):
        mesh = scene.baked(obj).data
        found = {
            each.name: [
                tuple(np.ravel(getattr(item, item.bl_rna.properties[1].identifier)))
                for item in each.data
            ]
            for each in mesh.attributes
            if each.name != "position"
        }
        found["weights"] = [
            [(g.group, g.weight) for g in vertex.groups] for vertex in mesh.vertices
        ]
        return found, mesh.has_custom_normals

    obj = random_object(3)
    obj.data.uv_layers.new()
    obj.data.shade_smooth()
    obj.data.normals_split_custom_set_from_vertices([(0, 0.6, 0.8)] * len(obj.data.vertices))
    own = everything(obj)
    surface = obj.modifiers.new("Subdivision", "SUBSURF")
    before, points = everything(obj), scene.evaluated_points(obj)
    addon.add_fit(obj, fit_group="Fit")
    assert everything(obj) == before
    assert np.abs(scene.evaluated_points(obj) - points).max() > 0.05
    surface.show_viewport = False
    assert (everything(obj), own[1]) == (own, True)


def test_particles_simplify_and_on_cage_work_after_it(addon):
    obj = addon.add_fit(scene.mesh(*uv_sphere(12, 8))).id_data
    surface = obj.modifiers[1]
    surface.levels, surface.show_on_cage = 2, True
    obj.modifiers.new("Particles", "PARTICLE_SYSTEM")
    obj.particle_systems[0].settings.type, obj.particle_systems[0].settings.count = "HAIR", 50
    roots = [hair.hair_keys[0].co for hair in scene.evaluated(obj).particle_systems[0].particles]
    assert_allclose(np.linalg.norm(roots, axis=1), 1, atol=0.01)
    render = bpy.context.scene.render
    render.use_simplify, render.simplify_subdivision = True, 1
    assert len(scene.evaluated(obj).data.polygons) == 4 * 72 + 3 * 24
    render.use_simplify = False
    scene.edit(obj)
    scene.update()
    assert surface.show_on_cage


@pytest.mark.new_file
@pytest.mark.parametrize("suffix", ["usda", "abc"])
def test_it_is_exported_as_a_subdivision_cage(addon, tmp_path, suffix):
    points, faces = uv_sphere(8, 6)
    obj, path = addon.add_fit(scene.mesh(points, faces)).id_data, str(tmp_path / f"cage.{suffix}")
    if suffix == "usda":
        bpy.ops.wm.usd_export(filepath=path, export_subdivision="BEST_MATCH")
        assert 'subdivisionScheme = "catmullClark"' in (tmp_path / "cage.usda").read_text()
    else:
        bpy.ops.wm.alembic_export(filepath=path, subdiv_schema=True, end=1, as_background_job=False)
    bpy.data.objects.remove(obj)
    if suffix == "usda":
        bpy.ops.wm.usd_import(filepath=path)
    else:
        bpy.ops.wm.alembic_import(filepath=path, as_background_job=False)
    (back,) = (each for each in bpy.data.objects if each.type == "MESH")
    cage, _ = qs.limit_mesh(
        points, faces, "b_spline", fit=1, fit_by="FACES", caps="NONE", as_cage=True
    )
    assert_allclose(scene.points(back), cage, atol=1e-4)


def test_apply_bakes_it_over_shape_keys_and_after_a_mirror(addon):
    points, faces = turned([(1, 0), (1.2, 1), (0.5, 1.7), (0, 2)], 6)
    obj = scene.mesh(points[:, ::-1], faces[:-1])
    obj.shape_key_add()
    key = obj.shape_key_add()
    key.data[8].co.y += 0.5
    twin = scene.add(obj.data)
    obj.modifiers.new("Mirror", "MIRROR")
    addon.add_fit(obj)
    shown = []
    for key.value in (0, 1):
        shown.append(scene.evaluated_points(obj))
    blocks = [len(each) for each in (bpy.data.objects, bpy.data.scenes)]
    scene.select(obj)
    bpy.ops.quatsubdiv.apply_fit()
    assert types_of(obj) == ["MIRROR", "SUBSURF"]
    for obj.data.shape_keys.key_blocks[1].value, expected in enumerate(shown):
        assert_allclose(scene.evaluated_points(obj), expected, atol=1e-5)
    assert_allclose(scene.points(twin), points[:, ::-1], atol=1e-6)
    assert [len(each) for each in (bpy.data.objects, bpy.data.scenes)] == blocks


def test_apply_leaves_the_pose_out_and_refuses_a_bevel(addon):
    posed, bevelled = scene.mesh(*uv_sphere(8, 6)), scene.primitive("cube")
    posed.modifiers.new("Bend", "SIMPLE_DEFORM")
    bevelled.modifiers.new("Bevel", "BEVEL")
    scene.select(posed, bevelled)
    bpy.ops.quatsubdiv.add_fit()
    before = scene.fingerprint(posed)
    with pytest.raises(RuntimeError, match="Bevel makes the faces"):
        bpy.ops.quatsubdiv.apply_fit()
    assert scene.fingerprint(posed) == before
    scene.select(posed)
    bpy.ops.quatsubdiv.apply_fit()
    cage, _ = qs.limit_mesh(
        *uv_sphere(8, 6), "b_spline", fit=1, fit_by="FACES", caps="NONE", as_cage=True
    )
    assert_allclose(scene.points(posed), cage, atol=1e-5)


def test_its_panels_have_fit_and_the_group_and_say_what_is_amiss(addon):
    obj = scene.primitive("cube")
    assert "add_fit" in layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).drawn
    items = addon.add_fit(obj).node_group.interface.items_tree
    shown = [s.name for s in items if s.in_out == "INPUT" and not s.hide_in_modifier]
    assert shown == ["Geometry", "Fit", "Vertex Group"]
    drawn = layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).drawn
    assert drawn[:4] == ["Fit", "Vertex Group", "apply_fit", "remove_fit"]
    assert {"Preset", "Alpha", "add_cage"}.isdisjoint(drawn)
    obj.modifiers.remove(obj.modifiers[1])
    assert "must come directly after" in layouts.draw(bpy.types.QUATSUBDIV_PT_main.draw).text
    bpy.ops.quatsubdiv.add_fit()
    assert types_of(obj) == ["NODES", "SUBSURF"]
