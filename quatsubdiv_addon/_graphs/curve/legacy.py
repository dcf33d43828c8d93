"""Marks and material slots of a legacy curve, which reaches a modifier without them.

They come as text, a line for each element, as long as its number: the text layout node is the
only one that turns a string into a field.
"""

import numpy as np

from ..._data.marks import CORNER, CORNER_BIT, PIN, PIN_BIT, SHARPNESS, SHARPNESS_LEVELS
from ..._nodes.arithmetic import where
from ..._nodes.functions import index, maximum, text_length
from ..._nodes.geometry import size, store
from ..._nodes.groups import node_group
from ..._nodes.tables import TALLY, stored, tally
from ..._nodes.tree import Geometry, Int, Node, String, frame
from ...engine._host.arrays import Ints

_DIGITS = (100, 10, 1)


def encode_numbers(numbers: Ints) -> str:
    counts = np.trim_zeros(numbers, "b")
    letters = np.full(len(counts) + counts.sum(), b"x")
    letters[np.cumsum(counts + 1) - 1] = b"\n"
    return letters.tobytes().decode()


def encode_sharpness(levels: Ints) -> str:
    """Three lines for each point, with the digits of its level, which keeps the lines short."""
    return encode_numbers((levels[:, None] // np.array(_DIGITS) % 10).ravel())


@node_group
def _line_lengths(text: String, line_count: Int) -> Geometry:
    """A table whose rows tally the letters on each line of the text."""
    letters = Node("StringToCurves")(text)
    counts = tally(letters[0], letters["Line"], line_count, text_length(text), "INSTANCE")
    # The line break counts as a letter.
    return stored(counts, {TALLY: maximum(TALLY.here - 1, 0)})


@node_group
def with_legacy_data(
    curves: Geometry, marks: String, slots: String, sharpness: String = ""
) -> Geometry:
    """Put the marks and material slots on the curves as attributes."""
    with frame("Pins and corners"):
        count, marked = size(curves, "CURVE"), curves
        bits = TALLY.of(_line_lengths(marks, count), index())
        for name, bit in ((PIN, PIN_BIT), (CORNER, CORNER_BIT)):
            marked = store(marked, name, bits // bit % 2, data_type="FLOAT")
        curves = where(text_length(marks) > 0, marked, curves)
    with frame("Sharpness"):
        digits = _line_lengths(sharpness, len(_DIGITS) * count)
        level = sum(
            worth * TALLY.of(digits, len(_DIGITS) * index() + place)
            for place, worth in enumerate(_DIGITS)
        )
        sharpened = store(curves, SHARPNESS, level / SHARPNESS_LEVELS)
        curves = where(text_length(sharpness) > 0, sharpened, curves)
    with frame("Material slots"):
        slot = TALLY.of(_line_lengths(slots, size(curves, "CURVE", "Spline")), index())
        return where(text_length(slots) > 0, store(curves, "material_index", slot, "CURVE"), curves)
