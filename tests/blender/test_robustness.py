"""Seeded random meshes and curves: a valid result, or a refusal that changes nothing."""

from collections import Counter

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from shapes import SETTINGS, assert_same_points, bumpy_net, capped_tube, grid_faces, shuffled

import quatsubdiv as qs


def random_mesh(rng):
    if rng.random() < 0.5:
        size, closed = rng.integers(3, 6, 2), tuple(rng.random(2) < 0.4)
        twist = int(rng.integers(3) == 0) * all(closed)
        points, faces = bumpy_net(*size, closed).reshape(-1, 3), grid_faces(*size, closed, twist)
    else:
        points, faces = capped_tube(
            *rng.integers((3, 1), (6, 4)), rng.choice(["open", "cap", "pole"], 2)
        )
    points, edges = points + rng.normal(0, 0.02, points.shape), []
    for _ in range(rng.integers(3)):
        a, b, c = rng.choice(len(points), 3, replace=False).tolist()
        face = int(rng.integers(max(len(faces), 1)))
        match rng.choice(["hole", "flip", "fin", "wire", "stray", "collapse", "weld", "split"]):
            case "hole":
                del faces[face : face + 1]
            case "flip":
                faces[face:] = [each[::-1] for each in faces[face:]]
            case "fin":
                faces.append([a, b, c])
            case "wire":
                edges.append((a, b))
            case "stray":
                points = np.vstack([points, rng.normal(size=3)])
            case "collapse":
                points[a] = points[b] = points[c]
            case "weld":
                faces = [[b if v == a and b not in each else v for v in each] for each in faces]
            case "split" if faces and len(faces[face]) > 3:
                faces[face : face + 1] = [faces[face][:3], [*faces[face][2:], faces[face][0]]]
    points, renumbered = shuffled(points, [*faces, *edges], rng)
    scale = rng.choice([1e-6, 1, 1e6])
    obj = scene.mesh(
        points * scale,
        *([each for each in renumbered if (len(each) > 2) == is_face] for is_face in (True, False)),
    )
    obj.data.validate()
    obj.data.uv_layers.new()
    return obj, scale


def random_scheme(rng):
    name, values = SETTINGS[rng.integers(len(SETTINGS))]
    return qs.scheme(name, **values)


def test_meshes_and_the_modifier_agrees(addon, inner):
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(60):
        (obj, scale), scheme = random_mesh(rng), random_scheme(rng)
        options = {"resolution": int(rng.integers(1, 4)), "flip_v": bool(rng.integers(2))}
        twin, before = scene.add(obj.data.copy()), scene.fingerprint(obj)
        modifier = addon.add_modifier(twin, scheme, **options)
        live = scene.baked(twin)
        assert not live.data.validate()
        inner("_ui.live").refresh()
        try:
            addon.refine(obj, scheme, **options)
        except addon.engine.SubdivisionError:
            assert scene.fingerprint(obj) == before
            assert scene.warnings(modifier) or not obj.data.edges
            seen["refused"] += 1
        else:
            assert not obj.data.validate()
            assert [text for text in scene.warnings(modifier) if "rounded up" not in text] == []
            assert_same_points(scene.points(live), scene.points(obj), 1e-4 * scale)
            assert (len(live.data.edges), len(live.data.loops)) == (
                len(obj.data.edges),
                len(obj.data.loops),
            )
            seen["refined"] += 1
        bpy.data.batch_remove([obj, twin, live])
    assert seen["refined"] >= 55


def test_meshes_in_steps_with_marks():
    rng, refined = np.random.default_rng(9), 0
    for _ in range(75):
        obj, _ = random_mesh(rng)
        for name, data_type, domain in (
            ("pin", "FLOAT", "POINT"),
            ("corner", "FLOAT", "POINT"),
            ("sharp", "BOOLEAN", "EDGE"),
        ):
            marks = obj.data.attributes.new(f"quatsubdiv_{name}", data_type, domain).data
            marks.foreach_set("value", (rng.random(len(marks)) < 0.1).tolist())
        scheme, before = random_scheme(rng), scene.fingerprint(obj)
        sliders = {
            f"{scheme.family}_{name}": int(v) if name == "arity" else float(v)
            for name, v in scheme.parameters.items()
        }
        try:
            bpy.ops.quatsubdiv.refine(
                family=scheme.family, mode="STEPS", levels=int(rng.integers(3)), **sliders
            )
        except RuntimeError:
            assert scene.fingerprint(obj) == before
        else:
            assert not obj.data.validate()
            assert np.isfinite(scene.points(obj)).all()
            refined += 1
        bpy.data.objects.remove(obj)
    assert refined > 20


def test_curves_and_the_modifier_agrees(addon, inner):
    rng, refined = np.random.default_rng(0), 0
    for trial in range(120):
        scale, count = rng.choice([1e-6, 1, 1e6]), rng.integers(1, 4)
        # Few distinct places, so that points repeat and edges have no length.
        polygons = [
            rng.integers(-1, 2, (rng.integers(1, 8), 3)) * rng.integers(2, size=3) * scale
            for _ in range(count)
        ]
        obj = scene.curve(
            *polygons,
            kind=rng.choice(["POLY", "BEZIER", "NURBS"], count).tolist(),
            closed=(rng.random(count) < 0.5).tolist(),
        )
        for point in (
            point for spline in obj.data.splines for point in scene.spline_points(spline)
        ):
            point.weight_softbody = rng.choice([1, 1, 1, 71, 81, 91])
        scheme, before = random_scheme(rng), scene.fingerprint(obj)
        options = {}
        if trial % 2:
            scheme = rng.choice(["smooth", "smoothest", "close_fit", "through_points"])
            options = {
                "use_handles": bool(rng.integers(2)),
                "spacing": rng.choice(["uniform", "centripetal", "chordal"]),
                "fit": rng.choice([0, 0.5, 1]),
            }
            sharpness = rng.choice([0, 0, 0.3, 0.9, 1], sum(map(len, polygons)))
            marks, _ = inner("_objects.marking").marks_and_selection(obj)
            inner("_objects.marking").set_marks(obj, marks._replace(sharpness=sharpness))
        inner("_ui.live").refresh()
        try:
            result = addon.refine(obj, scheme, 3, copy=True, **options)
        except addon.engine.SubdivisionError:
            assert scene.fingerprint(obj) == before
        else:
            addon.add_modifier(obj, scheme, 3, **options)
            gap = np.abs(scene.evaluated_points(obj) - scene.points(result)).max()
            assert gap < (3e-4 if options else 1e-4) * scale
            refined += 1
        bpy.data.batch_remove(list(bpy.data.objects))
    assert refined > 80
