"""Hair curves and Grease Pencil strokes, which keep their points in attributes."""

from typing import Any

import bpy
import numpy as np

from ..engine._host import Bools, Data, Ints, SplineNet, joined
from . import bulk
from .bulk import read_layer
from .marks import read_point_marks

STROKE_TYPES = ("CURVES", "GREASEPENCIL")
# Blender's numbers in the attributes `curve_type` and `knots_mode`.
POLY, BEZIER, NURBS = 1, 2, 3
ENDPOINT_BIT, BEZIER_KNOTS_BIT = 1, 2
DEFAULT_ORDER = 4

Strokes = bpy.types.Curves | bpy.types.GreasePencilDrawing


def drawings_of(obj: bpy.types.Object) -> list[Strokes]:
    """The hair curves themselves, or what each visible layer shows at the current frame."""
    data: Any = obj.data
    if obj.type == "CURVES":
        return [data] if len(data.points) else []
    frames = (layer.current_frame() for layer in data.layers if not layer.hide)
    return [
        frame.drawing for frame in frames if frame and frame.drawing and point_count(frame.drawing)
    ]


def attribute_owners(obj: bpy.types.Object) -> list[Any]:
    """What holds the attributes of a mesh, of hair or of Grease Pencil."""
    return [obj.data] if obj.type == "MESH" else drawings_of(obj)


def point_count(drawing: Strokes) -> int:
    return int(drawing.attributes.domain_size("POINT"))


def read_strokes(drawings: list[Strokes], selected_only: bool) -> SplineNet:
    """All drawings end to end."""

    def read(name: str, domain: Any, default: tuple[float, ...] = (0,)) -> Data:
        runs = [
            read_layer(each.attributes[name]).values
            if name in each.attributes
            else np.tile(default, (each.attributes.domain_size(domain), 1))
            for each in drawings
        ]
        values = joined([np.empty((0, len(default))), *runs])
        return values[:, 0] if len(default) == 1 else values

    types, knots = read("curve_type", "CURVE"), read("knots_mode", "CURVE").astype(np.int64)
    return SplineNet(
        joined([np.empty(0, np.int64), *map(_lengths, drawings)]),
        read("cyclic", "CURVE") > 0,
        read("position", "POINT", (0, 0, 0)),
        *read_point_marks(drawings),
        types == BEZIER,
        read("nurbs_order", "CURVE", (DEFAULT_ORDER,)).astype(np.int64) * (types == NURBS),
        knots & ENDPOINT_BIT > 0,
        knots & BEZIER_KNOTS_BIT > 0,
        np.stack([read(f"handle_{side}", "POINT", (0, 0, 0)) for side in ("left", "right")], 1),
        read("nurbs_weight", "POINT", (1,)),
        joined([np.empty(0, bool), *map(_selection, drawings)]) if selected_only else None,
    )


def _lengths(drawing: Strokes) -> Ints:
    is_hair = isinstance(drawing, bpy.types.Curves)
    offsets = getattr(drawing, "curve_offset_data" if is_hair else "curve_offsets")
    return np.diff(bulk.read(offsets, "value", np.int32)[:, 0]).astype(np.int64)


def _selection(drawing: Strokes) -> Bools:
    if ".selection" not in drawing.attributes:
        return np.ones(point_count(drawing), bool)
    layer = read_layer(drawing.attributes[".selection"])
    is_selected = layer.values[:, 0] > 0
    return is_selected if layer.domain == "POINT" else np.repeat(is_selected, _lengths(drawing))
