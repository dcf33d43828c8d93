"""Reading the net of any kind of object."""

from typing import cast

import bpy

from .._data import strokes
from .._data.splines import read_splines
from .._data.surface import read_control_mesh
from ..engine import SubdivisionError
from .mesh_net import MeshNet, read_mesh_net
from .nets import Net
from .spline_net import SplineNet

NET_TYPES = ("MESH", "CURVE", "SURFACE", *strokes.STROKE_TYPES)


def read_net(obj: bpy.types.Object) -> Net:
    """The points as the user sees them now, in Edit Mode too."""
    if obj.type == "MESH":
        return read_mesh_net(obj)
    if obj.type == "CURVE":
        return SplineNet.of(read_splines(cast(bpy.types.Curve, obj.data), with_keys=False))
    if obj.type == "SURFACE":
        return MeshNet.of(read_control_mesh(cast(bpy.types.Curve, obj.data)))
    if obj.type in strokes.STROKE_TYPES:
        return SplineNet(strokes.read_strokes(strokes.drawings_of(obj)))
    raise unsupported(obj)


def unsupported(obj: bpy.types.Object) -> SubdivisionError:
    if obj.type in strokes.STROKE_TYPES:
        return SubdivisionError(
            "Hair and Grease Pencil are refined by the modifier; add and apply it."
        )
    if obj.type == "FONT":
        return SubdivisionError(
            "It is a text object; convert it first, with Object > Convert > Curve."
        )
    return SubdivisionError(
        f"It is a {obj.type.lower()} object; choose a curve, a surface or a mesh."
    )
