"""Keeping marks on their points, and a legacy curve's as the texts that its modifier reads."""

from typing import cast

import bpy
import numpy as np

from .._data.mark_table import read_curve_marks
from .._data.marks import SHARPNESS_LEVELS
from .._graphs import hidden_inputs
from .._graphs.curve.curve_objects import encode_numbers, encode_sharpness
from .._objects import mark_upkeep
from .._objects.mark_upkeep import follow_curve_edits
from .._objects.reading import NET_TYPES
from .sockets import own_modifiers


def follow_edits(obj: bpy.types.Object) -> None:
    """After any change to an object, with or without the modifier, and before it is synced."""
    if obj.type in ("CURVE", "SURFACE"):
        # On other curves a weight of 70 may be the user's own, so it stays.
        follow_curve_edits(cast(bpy.types.Curve, obj.data), bool(own_modifiers(obj)))
    elif obj.type in NET_TYPES:
        mark_upkeep.clear_inherited_marks(obj)


def after_undo() -> None:
    mark_upkeep.forget()


def encoded_marks(curve: bpy.types.Curve) -> dict[str, str]:
    """By the name of their input. Pins and corners are as the groups of every format read them."""
    marks = read_curve_marks(curve)
    levels = np.rint(marks.sharpness * ~marks.corners * SHARPNESS_LEVELS).astype(np.int64)
    return {
        hidden_inputs.MARKS.name: encode_numbers(marks.bits),
        hidden_inputs.SHARPNESS.name: encode_sharpness(levels) if levels.any() else "",
    }
