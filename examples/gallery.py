"""A letter, a spanner, a fan and a data fit, all live modifiers. Run it through `make gallery`."""

from collections.abc import Sequence
from typing import Any

import nets
import numpy as np
import stage
from stage import context, operators


def mark_corners(obj: Any, is_corner: Sequence[bool]) -> None:
    """As a user would: select the points in Edit Mode and press Corner."""
    if obj.type == "MESH":
        elements = obj.data.edges
        operators.object.select_all(action="DESELECT")
        obj.data.vertices.foreach_set("select", is_corner)
        obj.data.polygons.foreach_set("select", [False] * len(obj.data.polygons))
        elements.foreach_set("select", [all(is_corner[v] for v in e.vertices) for e in elements])
    else:
        points = (point for spline in obj.data.splines for point in spline.points)
        for point, is_chosen in zip(points, is_corner, strict=True):
            point.select = is_chosen
    context.view_layer.objects.active = obj
    operators.object.mode_set(mode="EDIT")
    operators.quatsubdiv.mark(kind="CORNER")
    operators.object.mode_set(mode="OBJECT")


def plate(addon: Any, name: str, outlines: Sequence[Any], colour: stage.Colour, x: float) -> None:
    data = stage.curve(name, [np.array(outline)[:, :2] for outline in outlines], closed=True)
    data.dimensions = "2D"
    data.fill_mode, data.extrude, data.bevel_depth = "BOTH", 0.1, 0.02
    obj = stage.placed(data, colour, (x, 0.3))
    addon.add_modifier(obj, "smooth", 12)
    mark_corners(obj, [bool(point[2]) for outline in outlines for point in outline])
    stage.caption(f"{name}, {sum(map(len, outlines))} points", (x, -1.95))


def fan(addon: Any, x: float) -> None:
    net = nets.fan_blade()
    blade = stage.placed(stage.tube("Blade", net, has_caps=True), stage.BLUE, (x, 0.3))
    blade.data.shade_smooth()
    addon.add_modifier(blade, "smooth", 8, pass_through=True)
    mark_corners(blade, [k % net.shape[1] == 0 for k in range(len(blade.data.vertices))])
    for turn in range(1, 5):
        other = blade.copy()
        other.rotation_euler.z = 2 * np.pi * turn / 5
        context.collection.objects.link(other)
    operators.mesh.primitive_uv_sphere_add(
        segments=8, ring_count=4, radius=0.3, location=(x, 0.3, 0)
    )
    context.object.data.shade_smooth()
    context.object.data.materials.append(stage.material(stage.GREY))
    addon.add_modifier(context.object, pass_through=True)
    stage.caption(f"Fan, {net[..., 0].size} points a blade", (x, -1.95))


def data_fit(addon: Any, x: float) -> None:
    engine, points = addon.engine, nets.WATER_LEVEL
    naive = engine.scheme("through_points")
    dip = next(w for w in engine.check_shape(points, naive).warnings if w.property == "monotone")
    kept = engine.keep_shape(points, naive)
    print(f"{naive}: {dip}\n{kept} keeps the shape")
    for scheme, colour, y, text in (
        (naive, stage.RED, 0.85, f"Warning: Y dips by {dip.size:.3f}"),
        (kept, stage.GREEN, -1.3, "After Keep Shape"),
    ):
        addon.add_modifier(
            stage.placed(stage.curve("Fit", [points], False, 0.02), colour, (x, y)), scheme, 16
        )
        for point in points:
            operators.mesh.primitive_ico_sphere_add(
                radius=0.04, location=(x + point[0], y + point[1], 0)
            )
            context.object.data.materials.append(stage.material(stage.GREY))
        stage.caption(text, (x, y - 0.65 if y < 0 else y - 0.5))


with stage.installed_addon() as installed:
    plate(installed, "Letter", nets.LETTER_R, stage.AMBER, -5.0)
    plate(installed, "Spanner", nets.SPANNER, stage.GREY, -2.5)
    fan(installed, 0.7)
    data_fit(installed, 4.55)
    stage.render_and_save("gallery", width=13.0, pixels=(1400, 480))
