"""Keeping the modifier's hidden inputs in step with its object.

Nodes cannot list a mesh's attributes, read a legacy curve's marks or name its materials. The
add-on writes these into the modifier as they change, so a saved file needs no add-on.
"""

from typing import Any

import bpy

from .._data.marks import CORNER, PIN, SHARP
from .._data.splines import read_material_slots
from .._graphs import hidden_inputs
from .._graphs.curve.legacy import encode_numbers
from .._graphs.grid.attribute_list import encode_attributes
from . import bevel
from .curve_marks import encoded_marks
from .sockets import own_modifiers, set_inputs

# The groups carry these without being told.
_BUILT_IN = ("position", "material_index", "sharp_face", "custom_normal")
# Earlier modifiers may add these.
_LIKELY = {"UVMap": ("CORNER", "FLOAT2"), "sharp_edge": ("EDGE", "BOOLEAN")}


def sync_object(obj: Any) -> None:
    if obj.library or obj.type not in ("MESH", "CURVE"):
        return
    modifiers = own_modifiers(obj)
    values = _hidden_inputs(obj) if modifiers else {}
    for modifier in modifiers:
        set_inputs(modifier, values)
        if obj.type == "CURVE":
            # Later modifiers get a refined curve, whose points have other numbers.
            values = values | {hidden_inputs.MARKS.name: ""}
    if obj.type == "CURVE" and not obj.data.library:
        if modifiers:
            bevel.remember(obj.data, modifiers[-1])
        elif bevel.has_kept_settings(obj.data) and not _is_modified_elsewhere(obj.data):
            bevel.hand_back(obj.data)


def _is_modified_elsewhere(curve: Any) -> bool:
    return any(user.data == curve and own_modifiers(user) for user in bpy.data.objects)


def _hidden_inputs(obj: Any) -> dict[str, Any]:
    materials = list(obj.data.materials)
    values: dict[str, Any] = {
        slot.name: materials[k] if k < len(materials) else None
        for k, slot in enumerate(hidden_inputs.MATERIALS)
    }
    values[hidden_inputs.MATERIAL_COUNT.name] = len(materials)
    values[hidden_inputs.IS_CURVE_OBJECT.name] = obj.type == "CURVE"
    if obj.type == "CURVE":
        values[hidden_inputs.MARKS.name] = encoded_marks(obj)
        values[hidden_inputs.SPLINE_SLOTS.name] = encode_numbers(read_material_slots(obj.data))
        listed, has_settings = _LIKELY, False
    else:
        listed = _attributes_of(obj)
        has_repeats = len(set(materials)) < len(materials)
        has_settings = bool(obj.vertex_groups or obj.data.color_attributes or has_repeats)
    values[hidden_inputs.ATTRIBUTES.name] = encode_attributes(
        (name, *kind) for name, kind in listed.items()
    )
    values[hidden_inputs.NEEDS_MESH_SETTINGS.name] = has_settings or len(materials) > len(
        hidden_inputs.MATERIALS
    )
    return values


def _attributes_of(obj: Any) -> dict[str, tuple[str, str]]:
    mesh = obj.data
    # A generated mesh renders with its first UV map.
    names = [layer.name for layer in mesh.uv_layers if layer.active_render]
    names += sorted(attribute.name for attribute in mesh.attributes)
    listed = {
        name: (mesh.attributes[name].domain, mesh.attributes[name].data_type)
        for name in names
        if not name.startswith(".") and name not in (*_BUILT_IN, PIN, CORNER, SHARP)
    }
    listed |= {group.name: ("POINT", "FLOAT") for group in obj.vertex_groups}
    return listed | {name: kind for name, kind in _LIKELY.items() if name not in listed}
