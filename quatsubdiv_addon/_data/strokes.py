"""Hair curves and Grease Pencil strokes, which keep their points in attributes."""

from typing import Any

import numpy as np

from ..engine._arrays import Bools, Floats, Ints
from . import bulk
from .attributes import read_layer, values_of

STROKE_TYPES = ("CURVES", "GREASEPENCIL")


def drawings_of(obj: Any) -> list[Any]:
    """The hair curves themselves, or what each visible layer shows at the current frame."""
    if obj.type == "CURVES":
        return [obj.data] if len(obj.data.points) else []
    frames = (layer.current_frame() for layer in obj.data.layers if not layer.hide)
    return [
        frame.drawing for frame in frames if frame and frame.drawing and point_count(frame.drawing)
    ]


def point_count(drawing: Any) -> int:
    return int(drawing.attributes.domain_size("POINT"))


def read_lengths(drawing: Any) -> Ints:
    offsets = getattr(drawing, "curve_offset_data", None) or drawing.curve_offsets
    return np.diff(bulk.read(offsets, "value", np.int32)[:, 0]).astype(np.int64)


def read_strokes(drawing: Any) -> tuple[Floats, Ints, Bools]:
    """Positions, the number of points of each curve, and whether it is closed."""
    lengths = read_lengths(drawing)
    closed = values_of(drawing.attributes, "cyclic", "CURVE", len(lengths)) > 0
    return read_layer(drawing.attributes["position"]).values.astype(np.float64), lengths, closed


def read_selection(drawing: Any) -> Bools:
    if ".selection" not in drawing.attributes:
        return np.ones(point_count(drawing), bool)
    layer = read_layer(drawing.attributes[".selection"])
    is_selected = layer.values[:, 0] > 0
    return is_selected if layer.domain == "POINT" else np.repeat(is_selected, read_lengths(drawing))
