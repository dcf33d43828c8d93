"""The former name of `SplineNet`."""

from .spline_net import SplineNet

CurveNet = SplineNet
