"""What a mesh's modifier must be told to carry, and what it cannot carry."""

from typing import cast

import bpy
import numpy as np
from bpy.types import Mesh, Object

from .._data import bulk
from .._graphs.grid.attribute_list import LIKELY, NEVER_LISTED, TYPES

_VERSION = cast(tuple[int, ...], bpy.app.version)
# A UV map that nodes store is then not the active one, which exporters need.
UV_MAPS_START_INACTIVE = _VERSION >= (5, 1)
# A mesh that nodes make or join then has plain attributes for vertex groups, and no seams.
_NODES_LOSE_RIGGING = _VERSION < (4, 5)


def attributes_of(obj: Object) -> dict[str, tuple[str, str]]:
    """Domain and type by name."""
    mesh = cast(Mesh, obj.data)
    # A generated mesh renders with its first UV map.
    names = [layer.name for layer in mesh.uv_layers if layer.active_render]
    names += sorted(attribute.name for attribute in mesh.attributes)
    listed: dict[str, tuple[str, str]] = {
        name: (mesh.attributes[name].domain, mesh.attributes[name].data_type)
        for name in names
        if not name.startswith(".") and name not in NEVER_LISTED
    }
    listed |= {group.name: ("POINT", "FLOAT") for group in obj.vertex_groups}
    if obj.add_rest_position_attribute:
        listed["rest_position"] = ("POINT", "FLOAT_VECTOR")
    return listed | {name: kind for name, kind in LIKELY.items() if name not in listed}


def later_uv_maps(mesh: Mesh) -> list[str]:
    """Those that nodes may put back in order. Moving the active or render map would demote it."""
    layers = list(mesh.uv_layers)
    if UV_MAPS_START_INACTIVE:
        return [layer.name for layer in layers[1:]]
    chosen = (k for k, layer in enumerate(layers) if layer.active or layer.active_render)
    return [layer.name for layer in layers[max(chosen, default=0) + 1 :]]


def left_behind(obj: Object) -> list[str]:
    """What a mesh that nodes build anew would lack."""
    mesh = cast(Mesh, obj.data)
    names = [name for name, (_, data_type) in attributes_of(obj).items() if data_type not in TYPES]
    others = {"custom normals": mesh.has_custom_normals, "skin radii": mesh.skin_vertices}
    return names + [name for name, is_there in others.items() if is_there]


def loses_rigging(obj: Object) -> bool:
    """Whether this Blender would lose vertex groups or seams of this mesh."""
    if not _NODES_LOSE_RIGGING:
        return False
    mesh = cast(Mesh, obj.data)
    return bool(obj.vertex_groups) or (
        not mesh.is_editmode and bool(bulk.read(mesh.edges, "use_seam", np.bool_).any())
    )
