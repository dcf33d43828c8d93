"""Showing the user which vertices keep a mesh from being a grid."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from .._data.mesh import select_vertices
from ..engine import SubdivisionError, scheme
from ..engine._mesh.grid_diagnosis import NotAGridError
from .access import about, require_editable
from .options import Options
from .reading import read_net


def select_faults(context: Any, objects: Sequence[Any]) -> None:
    """Enter Edit Mode with the vertices selected that keep these meshes from being grids."""
    faults = {}
    for obj in objects:
        try:
            read_net(obj).vertex_count(Options(scheme()))
        except NotAGridError as error:
            faults[obj] = error.vertices
            with about(obj):
                require_editable(obj)
    if not faults:
        raise SubdivisionError("No vertex is at fault; the mesh can be refined as it is.")
    context.view_layer.objects.active = next(iter(faults))
    bpy.ops.object.mode_set(mode="OBJECT")
    context.tool_settings.mesh_select_mode = (True, False, False)
    for obj in objects:
        select_vertices(obj.data, faults.get(obj, np.empty(0, np.int64)))
    bpy.ops.object.mode_set(mode="EDIT")
