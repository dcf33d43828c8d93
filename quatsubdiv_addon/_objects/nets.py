"""The control points of any object."""

from .curve_net import CurveNet
from .mesh_net import MeshNet

Net = MeshNet | CurveNet
