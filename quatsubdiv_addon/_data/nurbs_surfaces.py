"""The control net of a NURBS surface as a mesh, and turning its object into a mesh object."""

from typing import Any

import bpy
import numpy as np

from ..engine._host import Patch, control_mesh
from . import bulk
from .attributes import Layer
from .curve_keys import keys_made_anew
from .mark_table import find_marks, read_stored_points
from .marks import CORNER, PIN
from .mesh import MeshContent, write_mesh


def read_control_mesh(surface: bpy.types.Curve) -> MeshContent:
    stored = read_stored_points(surface)
    positions, marks = stored.positions.astype(np.float64), find_marks(surface, stored)[1]
    patches = [
        Patch(len(s.points) // s.point_count_u, s.point_count_u, (s.use_cyclic_v, s.use_cyclic_u))
        for s in surface.splines
    ]
    mesh = control_mesh(positions, patches)
    slots = bulk.read(surface.splines, "material_index", np.int32)
    is_smooth = bulk.read(surface.splines, "use_smooth", bool)
    layers = {
        "UVMap": Layer("CORNER", "FLOAT2", mesh.uvs.astype(np.float32)),
        "material_index": Layer("FACE", "INT", slots[mesh.patches]),
        "sharp_face": Layer("FACE", "BOOLEAN", ~is_smooth[mesh.patches]),
        ".select_vert": Layer("POINT", "BOOLEAN", stored.selected[mesh.points, None]),
    }
    for name, flags in ((PIN, marks.pins), (CORNER, marks.corners)):
        if flags.any():
            layers[name] = Layer("POINT", "FLOAT", flags[mesh.points, None].astype(np.float32))
    blocks = surface.shape_keys.key_blocks if surface.shape_keys else ()
    keys = [
        bulk.read(block.data, "co", np.float32, 3)[mesh.points].astype(np.float64)
        for block in blocks
    ]
    return MeshContent(mesh.topology, positions[mesh.points], layers, keys)


def write_as_mesh(obj: bpy.types.Object, content: MeshContent) -> None:
    """Only Blender's Convert can change an object's type, and it discards the modifiers."""
    with_modifiers: Any = obj.copy()
    with_modifiers.data = with_modifiers.data.copy()
    try:
        with keys_made_anew(obj):
            obj.modifiers.clear()
            only: dict[str, Any] = {
                "active_object": obj,
                "object": obj,
                "selected_editable_objects": [obj],
            }
            with bpy.context.temp_override(**only):
                bpy.ops.object.convert(target="MESH")
        write_mesh(obj, content)
        with bpy.context.temp_override(
            object=with_modifiers, active_object=with_modifiers, selected_editable_objects=[obj]
        ):
            bpy.ops.object.make_links_data(type="MODIFIERS")
    finally:
        bpy.data.curves.remove(with_modifiers.data)
