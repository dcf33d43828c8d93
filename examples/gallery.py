"""The README's two pictures, of live modifiers. Run it through `make gallery`."""

from collections.abc import Sequence
from typing import Any

import nets
import numpy as np
import stage
from stage import context, operators


def mark(obj: Any, is_chosen: Sequence[bool], kind: str = "CORNER") -> None:
    """As a user would: select the points in Edit Mode and press Corner or Pin."""
    if obj.type == "MESH":
        elements = obj.data.edges
        operators.object.select_all(action="DESELECT")
        obj.data.vertices.foreach_set("select", is_chosen)
        obj.data.polygons.foreach_set("select", [False] * len(obj.data.polygons))
        elements.foreach_set("select", [all(is_chosen[v] for v in e.vertices) for e in elements])
    else:
        points = (point for spline in obj.data.splines for point in spline.points)
        for point, is_selected in zip(points, is_chosen, strict=True):
            point.select = is_selected
    context.view_layer.objects.active = obj
    operators.object.mode_set(mode="EDIT")
    operators.quatsubdiv.mark(kind=kind)
    operators.object.mode_set(mode="OBJECT")


def plate(addon: Any, name: str, outlines: Sequence[Any], colour: stage.Colour, x: float) -> None:
    data = stage.curve(name, [np.array(outline)[:, :2] for outline in outlines], closed=True)
    data.dimensions = "2D"
    data.fill_mode, data.extrude, data.bevel_depth = "BOTH", 0.1, 0.02
    obj = stage.placed(data, colour, (x, 0.3))
    addon.add_modifier(obj, "smooth", 12)
    mark(obj, [bool(point[2]) for outline in outlines for point in outline])
    stage.caption(f"{name}, {sum(map(len, outlines))} points", (x, -1.95))


def fan(addon: Any, x: float) -> None:
    net = nets.fan_blade()
    blade = stage.placed(stage.tube("Blade", net, has_caps=True), stage.BLUE, (x, 0.3))
    blade.data.shade_smooth()
    addon.add_modifier(blade, "smooth", 8, pass_through=True)
    mark(blade, [k % net.shape[1] == 0 for k in range(len(blade.data.vertices))])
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


def cacti(addon: Any, places: Sequence[float]) -> None:
    vertices, faces = nets.cactus()
    cage = stage.mesh("Cactus", vertices, faces)
    stage.under_subdivision_surface(cage, (places[0], 0.3))
    pinned = stage.in_its_cage(cage, stage.BLUE, (places[1], 0.3), "Tips pinned, base creased")
    addon.add_modifier(pinned)
    heights = vertices[:, 1]
    tips = [face for face in faces if np.ptp(heights[face]) < 1e-9 and heights[face[0]] > 0.5]
    mark(pinned, np.isin(np.arange(len(heights)), tips).tolist(), "PIN")
    mark(pinned, (heights == heights.min()).tolist())


def data_fit(addon: Any, x: float) -> None:
    points = nets.WATER_LEVEL
    findings = addon.engine.check_shape(points, "through_points").warnings
    dip = next(each for each in findings if each.property == "monotone")
    for is_kept, colour, y, text in (
        (False, stage.RED, 0.85, f"Warning: Y dips by {dip.size:.3f}"),
        (True, stage.GREEN, -1.3, "After Keep Shape"),
    ):
        obj = stage.placed(stage.curve("Fit", [points], False, 0.02), colour, (x, y))
        addon.add_modifier(obj, "through_points", 16)
        if is_kept:
            context.view_layer.objects.active = obj
            operators.quatsubdiv.keep_shape()
        for point in points:
            operators.mesh.primitive_ico_sphere_add(
                radius=0.04, location=(x + point[0], y + point[1], 0)
            )
            context.object.data.materials.append(stage.material(stage.GREY))
        stage.caption(text, (x, y - 0.65 if y < 0 else y - 0.5))


with stage.installed_addon() as installed:
    stage.bushings(installed, [(-7.0, 0.3), (-3.6, 0.3)])
    cacti(installed, (-0.1, 3.2))
    data_fit(installed, 6.9)
    stage.render_and_save("comparison", width=17.6, pixels=(1600, 500))
    operators.wm.read_homefile(use_empty=True)
    plate(installed, "Letter", nets.LETTER_R, stage.AMBER, -3.2)
    plate(installed, "Spanner", nets.SPANNER, stage.GREY, -0.5)
    fan(installed, 2.7)
    stage.render_and_save("gallery", width=10.0, pixels=(900, 400))
