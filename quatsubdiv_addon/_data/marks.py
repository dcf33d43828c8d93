"""How pins, corners and sharp loops are stored. Saved files depend on every value here."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..engine._host import Bools, Data, Floats, Ints, joined
from .bulk import Layer, values_of, write_layer

# Point marks are floats, so that a loop cut beside a marked point makes an unmarked one.
PIN = "quatsubdiv_pin"
CORNER = "quatsubdiv_corner"
SHARP = "quatsubdiv_sharp"
SHARPNESS = "quatsubdiv_sharpness"
POINT_MARKS = (PIN, CORNER, SHARPNESS)
MARKED_ABOVE = 0.999
# Blender's own.
EDGE_CREASE, VERTEX_CREASE = "crease_edge", "crease_vert"
_ON_EDGES = {SHARP: ("EDGE", "BOOLEAN"), EDGE_CREASE: ("EDGE", "FLOAT")}

# A legacy curve's marks reach its modifier as whole numbers: these bits, and thousandths.
PIN_BIT, CORNER_BIT = 1, 2
SHARPNESS_LEVELS = 1000
# Format 1 added the bits to the soft body weight: 70 for a pin, 80 for a corner and 90 for both.
_BASE, _STEP, _LARGEST_WEIGHT = 60, 10, 2


class PointMarks(NamedTuple):
    """For each point of a curve. A corner has the sharpness 1."""

    pins: Bools
    sharpness: Floats

    @staticmethod
    def none(count: int) -> "PointMarks":
        return PointMarks(np.zeros(count, bool), np.zeros(count))

    @property
    def corners(self) -> Bools:
        return self.sharpness >= 1

    @property
    def bits(self) -> Ints:
        return PIN_BIT * self.pins + CORNER_BIT * self.corners.astype(np.int64)

    def as_attributes(self) -> dict[str, Data]:
        return {PIN: self.pins, CORNER: self.corners, SHARPNESS: self.sharpness * ~self.corners}


def read_point_marks(owners: Sequence[Any]) -> PointMarks:
    """From the attributes of these drawings, end to end."""
    pins, corners, sharpness = (
        joined([np.empty(0), *(values_of(each.attributes, name) for each in owners)])
        for name in POINT_MARKS
    )
    sharpness = np.nan_to_num(sharpness.astype(np.float64)).clip(0, 1)
    return PointMarks(pins > MARKED_ABOVE, np.maximum(sharpness, corners > MARKED_ABOVE))


def write_point_marks(owners: Sequence[Any], marks: PointMarks, names: Sequence[str]) -> None:
    """To these attributes of a mesh, or of drawings."""
    for name in names:
        values = marks.as_attributes()[name]
        for each in owners:
            count = each.attributes.domain_size("POINT")
            write_marks(each.attributes, name, values[:count])
            values = values[count:]


def split_format_1(stored: Data) -> tuple[Data, PointMarks]:
    """The soft body weights proper, and the marks that were added to them."""
    bits, rest = np.divmod(stored - _BASE, _STEP)
    is_marked = (bits >= 1) & (bits <= PIN_BIT | CORNER_BIT) & (rest <= _LARGEST_WEIGHT)
    bits = np.where(is_marked, bits, 0).astype(np.int64)
    marks = PointMarks(bits & PIN_BIT > 0, (bits & CORNER_BIT > 0).astype(np.float64))
    return np.where(is_marked, rest, stored), marks


def write_marks(attributes: Any, name: str, values: Data) -> None:
    """Without any mark, the attribute goes."""
    if values.any():
        layout = _ON_EDGES.get(name, ("POINT", "FLOAT"))
        write_layer(attributes, name, Layer(*layout, values[:, None]))
    elif name in attributes:
        attributes.remove(attributes[name])
