"""The text that tells the groups which attributes to carry, since nodes cannot list them.

An entry is as many `+` as its kind's number, then the name, padded with tabs to a fixed width.
"""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from ..._nodes.functions import text_length, text_slice, text_without
from ..._nodes.groups import node_group
from ..._nodes.tree import Int, String

DOMAINS = ("POINT", "CORNER", "FACE", "EDGE")
TYPES = (
    "FLOAT",
    "FLOAT2",
    "FLOAT_VECTOR",
    "FLOAT_COLOR",
    "BYTE_COLOR",
    "BOOLEAN",
    "INT",
    "QUATERNION",
)
# Earlier modifiers may add these.
LIKELY = {"UVMap": ("CORNER", "FLOAT2"), "sharp_edge": ("EDGE", "BOOLEAN")}
# Saved files hold positions in this list.
_KINDS = list(itertools.product(DOMAINS, TYPES))
_KIND_WIDTH, _NAME_WIDTH = 32, 96
_WIDTH = _KIND_WIDTH + _NAME_WIDTH


def encode_attributes(attributes: Iterable[tuple[str, str, str]]) -> str:
    """From (name, domain, type). Kinds that the groups cannot carry are left out."""
    return "".join(
        ("+" * _KINDS.index((domain, data_type))).ljust(_KIND_WIDTH, "\t")
        + name.ljust(_NAME_WIDTH, "\t")
        for name, domain, data_type in attributes
        if (domain, data_type) in _KINDS and len(name) <= _NAME_WIDTH
    )


def entry_count(attributes: String) -> Int:
    return text_length(attributes) // _WIDTH


class Entry(NamedTuple):
    name: String
    kind: Int


@node_group
def listed_attribute(attributes: String, number: Int) -> Entry:
    """One entry of the list of attributes."""
    start = number * _WIDTH
    name = text_without(text_slice(attributes, start + _KIND_WIDTH, _NAME_WIDTH), "\t")
    return Entry(name, text_length(text_without(text_slice(attributes, start, _KIND_WIDTH), "\t")))
