"""Collections and attribute layers to arrays and back, and data blocks that last a moment."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from bpy.types import Attribute
from numpy.typing import DTypeLike

from ..engine._host import Data


def read(collection: Any, name: str, dtype: DTypeLike, width: int = 1) -> Data:
    """One row for each item. Blender copies fast only when `dtype` is the one it stores."""
    values = np.empty((len(collection), width), dtype)
    collection.foreach_get(name, values.ravel())
    return values


def write(collection: Any, name: str, values: Data, dtype: DTypeLike | None = None) -> None:
    if len(values):
        collection.foreach_set(name, np.ascontiguousarray(values, dtype).ravel())


def key_blocks(data: Any) -> list[Any]:
    """The shape keys of a mesh or a curve, if any."""
    return list(data.shape_keys.key_blocks) if data.shape_keys else []


@contextmanager
def temporary(collection: Any, *arguments: object) -> Iterator[Any]:
    block = collection.new("QuatSubdiv Temporary", *arguments)
    try:
        yield block
    finally:
        collection.remove(block)


# For each type: the property that holds its value, how Blender stores it, and its width.
_LAYOUTS: dict[str, tuple[str, type, int]] = {
    "FLOAT": ("value", np.float32, 1),
    "FLOAT2": ("vector", np.float32, 2),
    "FLOAT_VECTOR": ("vector", np.float32, 3),
    "FLOAT4": ("vector", np.float32, 4),
    "FLOAT_COLOR": ("color", np.float32, 4),
    "BYTE_COLOR": ("color", np.float32, 4),
    "QUATERNION": ("value", np.float32, 4),
    "FLOAT4X4": ("value", np.float32, 16),
    "BOOLEAN": ("value", np.bool_, 1),
    "INT": ("value", np.int32, 1),
    "INT8": ("value", np.int8, 1),
    "INT16_2D": ("value", np.int16, 2),
    "INT32_2D": ("value", np.int32, 2),
}


@dataclass(frozen=True)
class Layer:
    domain: str
    data_type: str
    values: Data

    @property
    def can_blend(self) -> bool:
        """Rotations and matrices do not blend number by number."""
        return self.values.dtype.kind == "f" and self.data_type not in ("QUATERNION", "FLOAT4X4")


def read_layer(attribute: Attribute) -> Layer:
    items = cast(Any, attribute).data
    if attribute.data_type == "STRING":
        # Blender has no bulk access to text.
        values = np.array([item.value for item in items], object).reshape(-1, 1)
    else:
        values = read(items, *_LAYOUTS[attribute.data_type])
    return Layer(attribute.domain, attribute.data_type, values)


def write_layer(attributes: Any, name: str, layer: Layer) -> None:
    attribute = attributes.get(name)
    if attribute and (attribute.data_type, attribute.domain) != (layer.data_type, layer.domain):
        attributes.remove(attribute)
    attribute = attributes.get(name) or attributes.new(name, layer.data_type, layer.domain)
    if layer.data_type == "STRING":
        for item, text in zip(attribute.data, layer.values[:, 0], strict=True):
            item.value = text
    else:
        value_name, dtype, _ = _LAYOUTS[layer.data_type]
        write(attribute.data, value_name, layer.values, dtype)


def values_of(attributes: Any, name: str, domain: str = "POINT") -> Data:
    """The first component of an attribute, or zeros if there is none on this domain."""
    attribute, count = attributes.get(name), attributes.domain_size(domain)
    is_usable = attribute and attribute.domain == domain and attribute.data_type != "STRING"
    return read_layer(attribute).values[:, 0] if is_usable else np.zeros(count, np.float32)
