"""Reading the net of any kind of object."""

from typing import cast

import bpy
import numpy as np

from .._data import drawings
from .._data.legacy_curves import read_splines
from .._data.nurbs_surfaces import read_control_mesh
from ..engine import SubdivisionError
from ..engine._host import Net, SplineNet, Subject
from ..engine._host.arrays import Floats
from .mesh_net import net_of_content, read_mesh_net
from .spline_net import net_of_splines

NET_TYPES = ("MESH", "CURVE", "SURFACE", *drawings.STROKE_TYPES)


def read_net(obj: bpy.types.Object) -> Net:
    """The points as the user sees them now, in Edit Mode too."""
    if obj.type == "MESH":
        return read_mesh_net(obj)
    if obj.type == "CURVE":
        return net_of_splines(read_splines(cast(bpy.types.Curve, obj.data), with_keys=False))
    if obj.type == "SURFACE":
        return net_of_content(read_control_mesh(cast(bpy.types.Curve, obj.data)))
    if obj.type in drawings.STROKE_TYPES:
        return SplineNet(drawings.read_strokes(drawings.drawings_of(obj)))
    raise unsupported(obj)


def unsupported(obj: bpy.types.Object) -> SubdivisionError:
    if obj.type in drawings.STROKE_TYPES:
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


def as_subject(obj: bpy.types.Object, net: Net) -> Subject:
    return Subject(net, stretch_of(obj), np.arange(len(net.positions)))


def stretch_of(obj: bpy.types.Object) -> Floats:
    """The object's scale in the world. An axis that is squashed flat keeps a trace."""
    scale = np.linalg.norm(np.array(obj.matrix_world)[:3, :3], axis=0)
    return np.maximum(scale, 1e-6 * scale.max()) if 0 < scale.max() < np.inf else np.ones(3)
