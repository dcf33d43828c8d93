"""Setting and clearing pins and corners on the selected points of an object."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .._data import splines, strokes
from .._data.marks import CORNER, CORNER_BIT, PIN, PIN_BIT, join_weights, split_weights
from ..engine import SubdivisionError
from .mark_layers import Marks, in_attribute
from .mesh_marking import mesh_marks


def toggle_marks(objects: Sequence[Any], is_corner: bool) -> bool:
    """Mark the selection, or clear it if all of it is marked. Returns whether it is marked now."""
    found = [
        marks for obj in objects for marks in _marks_of(obj, is_corner) if marks.selected.any()
    ]
    if not found:
        wanted = "curve points, or edge loops of a grid," if is_corner else "some points"
        raise SubdivisionError(f"Nothing is selected to mark; select {wanted} first.")
    is_on = not all(marks.current[marks.selected].all() for marks in found)
    for marks in found:
        marks.write(np.where(marks.selected, is_on, marks.current))
    for obj in objects:
        obj.data.update_tag()
    return is_on


def _marks_of(obj: Any, is_corner: bool) -> list[Marks]:
    name = CORNER if is_corner else PIN
    if obj.type in strokes.STROKE_TYPES:
        return [
            in_attribute(d.attributes, name, strokes.read_selection(d))
            for d in strokes.drawings_of(obj)
        ]
    if obj.type != "MESH":
        return [_in_soft_body_weights(obj.data, CORNER_BIT if is_corner else PIN_BIT)]
    return mesh_marks(obj, is_corner)


def _in_soft_body_weights(curve: Any, bit: int) -> Marks:
    weights, bits = split_weights(splines.read_point_values(curve, "weight_softbody"))
    write = partial(splines.write_point_values, curve, "weight_softbody")
    selected = splines.read_selection(curve)
    return Marks(
        bits & bit > 0,
        selected,
        lambda flags: write(join_weights(weights, bits & ~bit | bit * flags)),
    )
