"""What a mesh's modifier must be told to carry through a rebuild, and what it cannot carry."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Material, Mesh, NodesModifier, Object

from .._data import bulk
from .._graphs import hidden_inputs
from .._graphs.grid.attribute_list import LIKELY, NEVER_LISTED, TYPES, encode_attributes
from .._graphs.inputs import OF_OPTION, RENDER_RESOLUTION
from .._graphs.materials import CAGE_IS_LOST, RIGGING_IS_LOST, UV_ORDER_IS_LOST
from .sockets import Note, format_of, get_inputs, get_option, set_inputs, warns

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


def sync_mesh(obj: Object, modifiers: Sequence[NodesModifier]) -> None:
    values = _of_mesh(obj, cast(Mesh, obj.data))
    for modifier in modifiers:
        set_inputs(modifier, values)
        _keep_vertices_visible(obj, modifier)


def _keep_vertices_visible(obj: Object, modifier: NodesModifier) -> None:
    """A rebuilt vertex stands for no old one, so On Cage would leave Edit Mode none to show."""
    if modifier.show_on_cage and not get_option(modifier, "as_cage"):
        is_all_chains = not (cast(Mesh, obj.data).polygons or cast(Mesh, obj.data).is_editmode)
        if format_of(modifier) == 1 or is_all_chains or warns(modifier, CAGE_IS_LOST):
            modifier.show_on_cage = False
    onward = obj.modifiers[obj.modifiers.find(modifier.name) :]
    set_inputs(modifier, {hidden_inputs.ON_CAGE.name: any(each.show_on_cage for each in onward)})


def material_inputs(materials: Sequence[Material | None]) -> dict[str, Any]:
    values: dict[str, Any] = {
        slot.name: materials[k] if k < len(materials) else None
        for k, slot in enumerate(hidden_inputs.MATERIALS)
    }
    return values | {hidden_inputs.MATERIAL_COUNT.name: len(materials)}


def _of_mesh(obj: Object, mesh: Mesh) -> dict[str, Any]:
    materials, later_maps = list(mesh.materials), later_uv_maps(mesh)
    is_later_map_chosen = len(mesh.uv_layers) - len(later_maps) > 1
    needs_settings = (
        obj.vertex_groups
        or mesh.color_attributes
        or is_later_map_chosen
        or (mesh.uv_layers and UV_MAPS_START_INACTIVE)
        or len(set(materials)) < len(materials)
        or len(materials) > len(hidden_inputs.MATERIALS)
    )
    listed = attributes_of(obj).items()
    return material_inputs(materials) | {
        hidden_inputs.IS_CURVE_OBJECT.name: False,
        hidden_inputs.ATTRIBUTES.name: encode_attributes((name, *kind) for name, kind in listed),
        hidden_inputs.LATER_UV_MAPS.name: encode_attributes(
            (name, "CORNER", "FLOAT2") for name in later_maps
        ),
        hidden_inputs.LOSES_UV_ORDER.name: is_later_map_chosen,
        hidden_inputs.NEEDS_MESH_SETTINGS.name: bool(needs_settings),
        hidden_inputs.SHIFTED_SLOTS.name: _shifted_slots(obj, materials),
        hidden_inputs.LOSES_RIGGING.name: loses_rigging(obj),
    }


def _shifted_slots(obj: Object, materials: Sequence[Material | None]) -> int:
    """A bit for each slot that holds another material after a join: A, A, B become A, B, B."""
    merged = list(dict.fromkeys(materials))[: len(hidden_inputs.MATERIALS)]
    slots = enumerate(zip(obj.material_slots, materials, merged, strict=False))
    return sum(1 << k for k, (slot, was, now) in slots if was != now and slot.link == "DATA")


def notes_on_mesh(obj: Object, modifier: NodesModifier) -> Iterator[Note]:
    is_old = format_of(modifier) == 1
    if warns(modifier, RIGGING_IS_LOST) or (is_old and loses_rigging(obj)):
        yield Note(
            "Before Blender 4.5 this loses vertex groups and seams. Keep it below an Armature, "
            "and use Apply in the sidebar, which keeps them"
        )
    if warns(modifier, UV_ORDER_IS_LOST):
        yield Note("To export UV maps in order, make the first one active and rendered", False)
    if warns(modifier, CAGE_IS_LOST):
        yield Note("On Cage hides this mesh's vertices; switch it off on the later modifiers")
    if _spoils_skin(obj, modifier):
        yield Note("Blender 5 spoils Skin radii here; use a resolution of 2, 4, 8, 16…")


def _spoils_skin(obj: Object, modifier: NodesModifier) -> bool:
    """Other resolutions need Merge by Distance, which there leaves skin radii uninitialised."""
    later = list(obj.modifiers)[obj.modifiers.find(modifier.name) :]
    if bpy.app.version < (5,) or format_of(modifier) == 1:
        return False
    resolutions = get_inputs(
        modifier, (OF_OPTION["resolution"].name, RENDER_RESOLUTION.name)
    ).values()
    has_skin = any(each.type == "SKIN" for each in later)
    return has_skin and any(each.bit_count() > 1 for each in resolutions)
