"""The properties that a shape is checked for."""

from dataclasses import dataclass

import numpy as np

from .._arrays import Floats
from .findings import Property
from .planes import stretch_planes, whole_planes
from .quantities import SignedQuantity, Slope, Turning
from .sampled import SampledPolygons
from .sequences import Sequences


@dataclass(frozen=True)
class Criterion:
    """A quantity that should keep its sign. `across` is the x of an axis seen as a function."""

    quantity: SignedQuantity
    axis: int | None
    across: int | None = None

    def property_of(self, sign: int) -> Property:
        if isinstance(self.quantity, Slope):
            return "monotone"
        return "concave" if self.axis is not None and sign < 0 else "convex"


def slope_criterion(shape: SampledPolygons, axis: int) -> Criterion:
    return Criterion(Slope(shape, axis), axis)


def axis_names(dimension: int) -> list[str]:
    return list("XYZ") if dimension <= 3 else [f"Coordinate {k}" for k in range(dimension)]


def moving_axes(points: Sequences, noise: Floats) -> list[int]:
    is_moving = (np.abs(points.steps) > 2 * noise[:, None]).any(axis=1)
    return [int(axis) for axis in np.flatnonzero(is_moving)]


def direction_along(points: Sequences, axis: int, noise: Floats) -> int:
    """+1 or −1 if every line runs strictly that way along the axis, and otherwise 0."""
    spans = points.count - np.count_nonzero(~points.closed)
    for sign in (1, -1):
        if np.count_nonzero(sign * points.steps[axis] > 2 * noise[axis]) == spans:
            return sign
    return 0


def function_criterion(shape: SampledPolygons, across: int, axis: int) -> Criterion:
    plane = np.zeros((2, len(shape.noise), 1))
    plane[0, across], plane[1, axis] = np.sign(shape.points.steps[across].sum()), 1
    return Criterion(Turning(shape, plane), axis, across)


def polygon_criterion(shape: SampledPolygons) -> Criterion | None:
    """Each line in its own plane, or where it has none, in the planes of its stretches."""
    points = shape.points
    axes = moving_axes(points, shape.noise)
    if len(axes) < 2:
        return None
    if len(axes) == 2:
        return Criterion(Turning(shape, np.eye(len(shape.noise))[axes, :, None]), None)
    planes, is_planar = whole_planes(points, shape.noise)
    if is_planar.all():
        planes = planes if len(is_planar) == 1 else planes[:, :, points.line]
        return Criterion(Turning(shape, planes), None)
    local, is_known = stretch_planes(points, shape.noise)
    is_known |= is_planar[points.line]
    if not is_known.any():
        return None
    planes = np.where(is_planar[points.line], planes[:, :, points.line], local)
    return Criterion(Turning(shape, planes, is_known), None)
