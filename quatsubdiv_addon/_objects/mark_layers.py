"""One kind of mark, ready to be set or cleared."""

from collections.abc import Callable
from dataclasses import dataclass

from .._data.attributes import Layer, write_layer
from .._data.marks import SHARP, Attributes, read_marks
from ..engine._host.arrays import Bools, Data


@dataclass(frozen=True)
class Marks:
    """One kind of mark on one set of elements."""

    current: Bools
    selected: Bools
    write: Callable[[Bools], None]


def in_attribute(attributes: Attributes, name: str, selected: Bools) -> Marks:
    def write(flags: Bools) -> None:
        write_marks(attributes, name, flags)

    return Marks(read_marks(attributes, name, len(selected)), selected, write)


def write_marks(attributes: Attributes, name: str, values: Data) -> None:
    """Without any mark, the attribute goes."""
    if values.any():
        layout = ("EDGE", "BOOLEAN") if name == SHARP else ("POINT", "FLOAT")
        write_layer(attributes, name, Layer(*layout, values[:, None]))
    elif name in attributes:
        attributes.remove(attributes[name])
