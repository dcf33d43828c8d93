"""The text that tells the groups which attributes to carry.

Nodes cannot list them before Blender 5.2, so the add-on writes it. An entry is as many `+` as its
kind's number, then the name, each padded with tabs to a fixed width.
"""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from ..._data.marks import CORNER, PIN, SHARP, SHARPNESS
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
# The groups carry these without being told, or use them up.
NEVER_LISTED = (
    "position",
    "material_index",
    "sharp_face",
    "custom_normal",
    PIN,
    CORNER,
    SHARP,
    SHARPNESS,
)
# Earlier modifiers may add these.
LIKELY = {"UVMap": ("CORNER", "FLOAT2"), "sharp_edge": ("EDGE", "BOOLEAN")}
# Saved files hold positions in this list.
KINDS = list(itertools.product(DOMAINS, TYPES))
KIND_WIDTH, NAME_WIDTH = 32, 96
_WIDTH = KIND_WIDTH + NAME_WIDTH


def encode_attributes(attributes: Iterable[tuple[str, str, str]]) -> str:
    """From (name, domain, type). Kinds that the groups cannot carry are left out."""
    return "".join(
        ("+" * KINDS.index((domain, data_type))).ljust(KIND_WIDTH, "\t")
        + name.ljust(NAME_WIDTH, "\t")
        for name, domain, data_type in attributes
        if (domain, data_type) in KINDS and len(name) <= NAME_WIDTH
    )


LIKELY_LIST = encode_attributes((name, *kind) for name, kind in LIKELY.items())


def entry_count(attributes: String) -> Int:
    return text_length(attributes) // _WIDTH


class Entry(NamedTuple):
    name: String
    kind: Int


@node_group
def listed_attribute(attributes: String, number: Int) -> Entry:
    """One entry of the list of attributes."""
    start = number * _WIDTH
    name = text_without(text_slice(attributes, start + KIND_WIDTH, NAME_WIDTH), "\t")
    return Entry(name, text_length(text_without(text_slice(attributes, start, KIND_WIDTH), "\t")))
