"""What the examples share: installing the add-on, making objects, and rendering them."""

import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import nets
import numpy as np
from numpy.typing import ArrayLike

MODULE = "bl_ext.user_default.quatsubdiv"
Colour = tuple[float, float, float]
GREY, BLUE, AMBER, RED, GREEN = (
    (0.25, 0.27, 0.3),
    (0.05, 0.25, 0.65),
    (0.9, 0.4, 0.04),
    (0.8, 0.02, 0.02),
    (0.03, 0.45, 0.2),
)

context: Any = bpy.context
operators: Any = bpy.ops


@contextmanager
def installed_addon() -> Iterator[Any]:
    """Install the zip named on the command line, and start from an empty file."""
    extension = str(Path(sys.argv[1]).resolve())
    operators.extensions.package_install_files(
        filepath=extension, repo="user_default", enable_on_install=True
    )
    operators.wm.read_homefile(use_empty=True)
    try:
        yield importlib.import_module(MODULE)
    finally:
        # Blender 4.5 hangs at exit while classes are registered.
        operators.preferences.addon_disable(module=MODULE)


def material(colour: Colour) -> Any:
    paint: Any = bpy.data.materials.new("Paint")
    if paint.node_tree is None:
        paint.use_nodes = True
    paint.diffuse_color = paint.node_tree.nodes["Principled BSDF"].inputs[
        "Base Color"
    ].default_value = (*colour, 1)
    return paint


def placed(data: Any, colour: Colour, place: Sequence[float]) -> Any:
    obj: Any = bpy.data.objects.new(data.name, data)
    obj.location[: len(place)] = place
    data.materials.append(material(colour))
    context.collection.objects.link(obj)
    return obj


def curve(name: str, polygons: Sequence[ArrayLike], closed: bool, radius: float = 0.0) -> Any:
    data: Any = bpy.data.curves.new(name, "CURVE")
    data.dimensions, data.bevel_depth = "3D", radius
    for polygon in map(np.array, polygons):
        spline = data.splines.new("POLY")
        spline.points.add(len(polygon) - 1)
        spline.points.foreach_set(
            "co", np.pad(polygon, ((0, 0), (0, 4 - polygon.shape[1]))).ravel()
        )
        spline.use_cyclic_u = closed
    return data


def tube(name: str, rings: ArrayLike, has_caps: bool) -> Any:
    """A mesh from an array of rings of points."""
    points = np.array(rings)
    numbers = np.arange(points[..., 0].size).reshape(points.shape[:2])
    onward = np.roll(numbers, -1, axis=1)
    quads = np.stack([numbers[:-1], onward[:-1], onward[1:], numbers[1:]], axis=-1)
    caps = [numbers[0, ::-1].tolist(), numbers[-1].tolist()] * has_caps
    return mesh(name, points.reshape(-1, 3), quads.reshape(-1, 4).tolist() + caps)


def in_its_cage(cage: Any, colour: Colour, place: Sequence[float], text: str) -> Any:
    """A copy of a mesh with a caption, inside wires and beads that show its edges and vertices."""
    wires = placed(cage.copy(), AMBER, place)
    outline = wires.modifiers.new("Wires", "WIREFRAME")
    outline.thickness, outline.use_even_offset = 0.014, False
    operators.mesh.primitive_ico_sphere_add(radius=0.03)
    context.object.data.materials.append(material(AMBER))
    context.object.parent = placed(cage.copy(), AMBER, place)
    context.object.parent.instance_type = "VERTS"
    context.object.parent.show_instancer_for_render = False
    caption(text, (place[0], place[1] - 2.25))
    model = placed(cage.copy(), colour, place)
    model.data.shade_smooth()
    return model


def under_subdivision_surface(cage: Any, place: Sequence[float]) -> None:
    model = in_its_cage(cage, GREY, place, "Subdivision Surface")
    model.modifiers.new("Subdivision", "SUBSURF").render_levels = 3


def bushings(addon: Any, places: Sequence[Sequence[float]]) -> None:
    """Under Subdivision Surface, without and with Fit, each with the radius that it measures."""
    cage = mesh("Bushing", *nets.bushing())
    for place, is_fitted in zip(places, (False, True), strict=True):
        text = "with Fit" if is_fitted else "Subdivision Surface"
        model = in_its_cage(cage, BLUE if is_fitted else GREY, place, text)
        surface = model.modifiers.new("Subdivision", "SUBSURF")
        surface.levels = surface.render_levels = 3
        if is_fitted:
            addon.add_fit(model)
        vertices = model.evaluated_get(context.evaluated_depsgraph_get()).data.vertices
        radius = max(vertex.co.xy.length for vertex in vertices)
        drawn = max(vertex.co.xy.length for vertex in cage.vertices)
        caption(f"radius {radius:.3f} of {drawn:.3f}", (place[0], place[1] - 2.6), 0.23)
        print(f"{text}: radius {radius:.3f} of {drawn:.3f}")


def mesh(name: str, vertices: ArrayLike, faces: Sequence[Sequence[int]]) -> Any:
    data: Any = bpy.data.meshes.new(name)
    data.from_pydata(np.array(vertices).tolist(), [], faces)
    return data


def caption(text: str, place: Sequence[float], size: float = 0.27) -> None:
    data: Any = bpy.data.curves.new("Caption", "FONT")
    data.body, data.size, data.align_x = text, size, "CENTER"
    placed(data, (0.01, 0.01, 0.01), place)


def render_and_save(name: str, width: float, pixels: tuple[int, int]) -> None:
    """Look down on the XY plane, and write the .png and the .blend into the output folder."""
    scene = context.scene
    operators.object.camera_add(location=(0, -8, 20), rotation=(0.38, 0, 0))
    scene.camera = context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", width
    operators.object.light_add(type="SUN", rotation=(-0.3, -0.7, 0))
    context.object.data.energy, context.object.data.angle = 2.5, 0.5
    scene.world = bpy.data.worlds.new("World")
    if scene.world.node_tree is None:
        scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.9, 0.9, 0.9, 1)
    scene.render.engine, scene.cycles.samples = "CYCLES", 12
    scene.view_settings.view_transform, scene.render.dither_intensity = "Standard", 0
    scene.render.resolution_x, scene.render.resolution_y = pixels
    folder = Path(sys.argv[2]).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    scene.render.filepath = f"//{name}.png"
    operators.wm.save_as_mainfile(filepath=str(folder / f"{name}.blend"))
    operators.render.render(write_still=True)
    print(f"Wrote {folder / name}.blend and {name}.png")
