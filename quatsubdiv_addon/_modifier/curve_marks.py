"""A legacy curve's marks as the text that its modifier reads."""

from typing import Any

from .._data.marks import split_weights
from .._data.splines import read_point_values
from .._graphs.curve.legacy import encode_numbers


def encoded_marks(obj: Any) -> str:
    return encode_numbers(split_weights(read_point_values(obj.data, "weight_softbody"))[1])
