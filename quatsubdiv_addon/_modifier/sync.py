"""Keeping the modifier's hidden inputs in step with its object.

Nodes cannot list a mesh's attributes, read a legacy curve's marks or name its materials. The
add-on writes these into the modifier as they change, so a saved file needs no add-on.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from bpy.types import Curve, Material, NodesModifier, Object

from .._data.curve_bevel import note_of
from .._data.legacy_curves import read_material_slots
from .._data.mark_table import read_curve_marks
from .._data.marks import SHARPNESS_LEVELS
from .._graphs import hidden_inputs
from .._graphs.curve.curve_objects import encode_numbers, encode_sharpness
from .._objects.access import is_editable
from ..engine import SubdivisionError
from . import bevel_following, bevel_moving, fitting, regrouping, simplify
from .carrying import UV_MAPS_START_INACTIVE, material_inputs, sync_mesh
from .sockets import is_on, newer_notice, own_modifiers, required_family, set_inputs


def sync_object(obj: Object) -> None:
    if newer_notice(obj):
        return
    for modifier in filter(regrouping.is_for_another_kind, own_modifiers(obj)):
        # Where it cannot be put right, the sidebar says so.
        if not regrouping.is_from_library(modifier):
            with suppress(SubdivisionError):
                regrouping.regroup(modifier, required_family(modifier))
    modifiers = own_modifiers(obj)
    simplify.follow(modifiers)
    if obj.type == "CURVE" and (modifiers or note_of(bevel_moving.curve_of(obj))):
        _sync_curve(obj, modifiers)
        return
    fitting.follow_subsurf(obj)
    if obj.type == "MESH" and modifiers:
        sync_mesh(obj, modifiers)
    if not obj.library:
        # Link Modifiers can bring a curve's stand-in to any object.
        bevel_following.stop_following(obj, {})


def materials_of_curve(obj: Object) -> list[Material | None]:
    """Nodes merge equal slots, so a slot that is linked to the object counts with its material."""
    return [slot.material for slot in obj.material_slots]


def _sync_curve(obj: Object, modifiers: Sequence[NodesModifier]) -> None:
    if not obj.library and is_editable(bevel_moving.curve_of(obj)):
        bevel_moving.keep_in_step(obj, modifiers)
    slots: dict[str, Any] = {}
    if modifiers:
        slots = material_inputs(materials_of_curve(obj))
        slots[hidden_inputs.SPLINE_SLOTS.name] = encode_numbers(
            read_material_slots(bevel_moving.curve_of(obj))
        )
        slots[hidden_inputs.NEEDS_MESH_SETTINGS.name] = UV_MAPS_START_INACTIVE
    marks = _encoded_marks(bevel_moving.curve_of(obj)) if modifiers else {}
    for modifier in modifiers:
        set_inputs(modifier, slots | marks | {hidden_inputs.IS_CURVE_OBJECT.name: True})
        if is_on(modifier):
            # Later modifiers get a refined curve, whose points have other numbers.
            marks = dict.fromkeys(marks, "")
    if not obj.library:
        bevel_following.follow_curve(obj, modifiers, slots)


def _encoded_marks(curve: Curve) -> dict[str, str]:
    """By the name of their input. Pins and corners are as the groups of every format read them."""
    marks = read_curve_marks(curve)
    levels = np.rint(marks.sharpness * ~marks.corners * SHARPNESS_LEVELS).astype(np.int64)
    return {
        hidden_inputs.MARKS.name: encode_numbers(marks.bits),
        hidden_inputs.SHARPNESS.name: encode_sharpness(levels) if levels.any() else "",
    }
