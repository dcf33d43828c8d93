"""Writes format-N.blend for the current format. Run it once a format, on the oldest Blender.

    python tests/data/make_saved_file.py

Files of earlier formats must never be written again: they stand for what users have saved.
"""

import sys
from pathlib import Path

import bpy
import numpy as np

FOLDER = Path(__file__).resolve().parent
sys.path[:0] = [str(FOLDER.parent), str(FOLDER.parents[1])]

import scene
from cages import CUBE_FACES, CUBE_POINTS
from shapes import SAVED_NET, SAVED_POLYGON

import quatsubdiv_addon as addon
from quatsubdiv_addon._nodes.groups import FORMAT_VERSION

bpy.ops.wm.read_homefile(use_empty=True)
addon.register()
bpy.context.scene.quatsubdiv.preset = "close_fit"


def mark(obj, kind, chosen):
    scene.edit(obj, chosen)
    bpy.ops.quatsubdiv.mark(kind=kind)
    bpy.ops.object.mode_set(mode="OBJECT")


tube = scene.grid(SAVED_NET, (True, False))
tube.data.uv_layers.new(name="Map")
tube.data.materials.append(bpy.data.materials.new("Paint"))
tube.vertex_groups.new(name="All").add(range(len(tube.data.vertices)), 0.5, "REPLACE")
modifier = addon.add_modifier(tube, "four_point_quaternary", 3, render_resolution=5)
for frame, omega in ((1, 0.0), (3, 1.25)):
    scene.set_input(modifier, "Omega", omega)
    owner, path = scene.slider(modifier, "Omega")
    owner.keyframe_insert(path, frame=frame)
mark(tube, "PIN", [5])
mark(tube, "CORNER", np.arange(2, 20, 4).tolist())

cable = scene.curve(SAVED_POLYGON, kind="BEZIER")
cable.data.bevel_depth = 0.125
addon.add_modifier(
    cable, addon.engine.scheme("relaxed_quaternary", alpha=-0.25, beta=0.5), 4, flip_u=True
)
mark(cable, "PIN", [1])
mark(cable, "CORNER", [3])

box = scene.mesh(CUBE_POINTS, CUBE_FACES, name="Box")
creases = [0.5 * (sorted(edge.vertices) == [0, 1]) for edge in box.data.edges]
box.data.attributes.new("crease_edge", "FLOAT", "EDGE").data.foreach_set("value", creases)
addon.add_modifier(box, "smoothest", 4, fit=0.5, caps="AUTO", smooth_uvs=True)
mark(box, "PIN", [7])

rope = scene.curve(SAVED_POLYGON)
rope.name = "Rope"
scene.keyed(rope.data, "bevel_depth", {1: 0.125, 3: 0.25})
addon.add_modifier(rope, "smooth", 4, spacing="chordal", use_handles=True)
scene.edit(rope, [2])
bpy.ops.quatsubdiv.set_sharpness(sharpness=0.5)
bpy.ops.object.mode_set(mode="OBJECT")

for name in ("By Faces", "Fitted"):
    part = scene.mesh(CUBE_POINTS, CUBE_FACES, name=name)
    part.vertex_groups.new(name="Fit").add(range(4), 0.5, "REPLACE")
    if name == "Fitted":
        addon.add_fit(part, 0.75, "Fit")
    else:
        addon.add_modifier(
            part, "b_spline", 2, fit=0.75, fit_by="FACES", fit_group="Fit", caps="NONE"
        )

target = FOLDER / f"format-{FORMAT_VERSION}.blend"
if target.exists():
    sys.exit(f"{target.name} exists, and stays as it is.")
bpy.data.libraries.write(str(target), {bpy.context.scene}, compress=True)
addon.unregister()
