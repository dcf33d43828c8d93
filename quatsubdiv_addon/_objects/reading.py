"""Reading the net of any kind of object."""

from typing import Any

import numpy as np

from .._data import strokes
from .._data.marks import CORNER, PIN, read_marks
from .._data.splines import read_splines
from .._data.surface import read_control_mesh
from ..engine import SubdivisionError
from ..engine._arrays import joined
from .curve_net import CurveNet
from .mesh_net import MeshNet, read_mesh_net
from .nets import Net

NET_TYPES = ("MESH", "CURVE", "SURFACE", *strokes.STROKE_TYPES)


def read_net(obj: Any) -> Net:
    """The points as the user sees them now, in Edit Mode too."""
    if obj.type == "MESH":
        return read_mesh_net(obj)
    if obj.type == "CURVE":
        return CurveNet.of(read_splines(obj.data, with_keys=False))
    if obj.type == "SURFACE":
        return MeshNet.of(read_control_mesh(obj.data))
    if obj.type in strokes.STROKE_TYPES:
        return _read_stroke_net(obj)
    raise unsupported(obj)


def unsupported(obj: Any) -> SubdivisionError:
    if obj.type in strokes.STROKE_TYPES:
        return SubdivisionError(
            "Hair and Grease Pencil are refined by the modifier; add and apply it."
        )
    kind = {"FONT": "text"}.get(obj.type, obj.type.lower())
    return SubdivisionError(f"It is a {kind} object; choose a curve, a surface or a mesh.")


def _read_stroke_net(obj: Any) -> CurveNet:
    nothing = np.empty(0, bool)
    rows = [(np.empty((0, 3)), np.empty(0, np.int64), nothing, nothing, nothing)]
    for drawing in strokes.drawings_of(obj):
        count = strokes.point_count(drawing)
        pins, corners = (read_marks(drawing.attributes, name, count) for name in (PIN, CORNER))
        rows.append((*strokes.read_strokes(drawing), pins, corners))
    return CurveNet(*map(joined, zip(*rows, strict=True)))
