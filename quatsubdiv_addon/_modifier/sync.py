"""Keeping the modifier's hidden inputs in step with its object.

Nodes cannot list a mesh's attributes, read a legacy curve's marks or name its materials. The
add-on writes these into the modifier as they change, so a saved file needs no add-on.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Material, Mesh, NodesModifier, Object

from .._data import bulk
from .._data.curve_bevel import note_of
from .._data.legacy_curves import read_material_slots
from .._graphs import hidden_inputs
from .._graphs.curve.curve_objects import encode_numbers
from .._graphs.grid.attribute_list import LIKELY, NEVER_LISTED, TYPES, encode_attributes
from .._graphs.materials import CAGE_IS_LOST
from .._objects.access import is_editable
from ..engine import SubdivisionError
from . import bevel_following, bevel_moving, regrouping
from .curve_marks import encoded_marks
from .sockets import format_of, get_option, own_modifiers, required_family, set_inputs, warns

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


def sync_object(obj: Object) -> None:
    for modifier in filter(regrouping.is_for_another_kind, own_modifiers(obj)):
        # Where it cannot be put right, the sidebar says so.
        if not regrouping.is_from_library(modifier):
            with suppress(SubdivisionError):
                regrouping.regroup(modifier, required_family(modifier))
    modifiers = own_modifiers(obj)
    if obj.type == "CURVE" and (modifiers or note_of(bevel_moving.curve_of(obj))):
        _sync_curve(obj, modifiers)
        return
    if obj.type == "MESH" and modifiers:
        values = _of_mesh(obj, cast(Mesh, obj.data))
        for modifier in modifiers:
            set_inputs(modifier, values)
            _keep_vertices_visible(obj, modifier)
    if not obj.library:
        # Link Modifiers can bring a curve's stand-in to any object.
        bevel_following.stop_following(obj, {})


def materials_of_curve(obj: Object) -> list[Material | None]:
    """Nodes merge equal slots, so a slot that is linked to the object counts with its material."""
    return [slot.material for slot in obj.material_slots]


def _keep_vertices_visible(obj: Object, modifier: NodesModifier) -> None:
    """A rebuilt vertex stands for no old one, so On Cage would leave Edit Mode none to show."""
    if modifier.show_on_cage and not get_option(modifier, "as_cage"):
        is_all_chains = not (cast(Mesh, obj.data).polygons or cast(Mesh, obj.data).is_editmode)
        if format_of(modifier) == 1 or is_all_chains or warns(modifier, CAGE_IS_LOST):
            modifier.show_on_cage = False
    onward = obj.modifiers[obj.modifiers.find(modifier.name) :]
    set_inputs(modifier, {hidden_inputs.ON_CAGE.name: any(each.show_on_cage for each in onward)})


def _sync_curve(obj: Object, modifiers: Sequence[NodesModifier]) -> None:
    if not obj.library and is_editable(bevel_moving.curve_of(obj)):
        bevel_moving.keep_in_step(obj, modifiers)
    slots: dict[str, Any] = {}
    if modifiers:
        slots = _of_materials(materials_of_curve(obj))
        slots[hidden_inputs.SPLINE_SLOTS.name] = encode_numbers(
            read_material_slots(bevel_moving.curve_of(obj))
        )
        slots[hidden_inputs.NEEDS_MESH_SETTINGS.name] = UV_MAPS_START_INACTIVE
    marks = encoded_marks(bevel_moving.curve_of(obj)) if modifiers else {}
    for modifier in modifiers:
        set_inputs(modifier, slots | marks | {hidden_inputs.IS_CURVE_OBJECT.name: True})
        if modifier.show_viewport or modifier.show_render:
            # Later modifiers get a refined curve, whose points have other numbers.
            marks = dict.fromkeys(marks, "")
    if not obj.library:
        bevel_following.follow_curve(obj, modifiers, slots)


def _of_materials(materials: Sequence[Material | None]) -> dict[str, Any]:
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
    return _of_materials(materials) | {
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
