"""How pins, corners and sharp loops are stored. Saved files depend on every value here."""

from typing import Any

import numpy as np

from ..engine._arrays import Bools, Data
from .attributes import values_of

# Point marks are floats, so that a loop cut beside a marked point makes an unmarked one.
PIN = "quatsubdiv_pin"
CORNER = "quatsubdiv_corner"
SHARP = "quatsubdiv_sharp"
SHARPNESS = "quatsubdiv_sharpness"
MARKED_ABOVE = 0.999

# Legacy curves have no attributes. Their marks are added to the soft body weight, which follows
# a point through edits: 70 for a pin, 80 for a corner and 90 for both.
PIN_BIT, CORNER_BIT = 1, 2
_BASE, _STEP, _LARGEST_WEIGHT = 60, 10, 2


def read_marks(attributes: Any, name: str, count: int) -> Bools:
    return values_of(attributes, name, "EDGE" if name == SHARP else "POINT", count) > MARKED_ABOVE


def split_weights(stored: Data) -> tuple[Data, Data]:
    """The soft body weights proper, and the mark bits."""
    bits, rest = np.divmod(stored - _BASE, _STEP)
    is_marked = (bits >= 1) & (bits <= PIN_BIT | CORNER_BIT) & (rest <= _LARGEST_WEIGHT)
    return np.where(is_marked, rest, stored), np.where(is_marked, bits, 0).astype(np.int64)


def join_weights(weights: Data, bits: Data) -> Data:
    return np.where(bits > 0, _BASE + _STEP * bits + weights.clip(0, _LARGEST_WEIGHT), weights)
