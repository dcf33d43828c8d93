"""The text that tells the groups which attributes to carry.

Nodes cannot list them before Blender 5.2, so the add-on writes it. An entry is as many `+` as its
kind's number, then the name, each padded with tabs to a fixed width.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import bpy
from bpy.types import NodeSocket

from ..._data.marks import CORNER, PIN, SHARP, SHARPNESS
from ..._nodes.control import choose, repeat, section, where
from ..._nodes.fields import store
from ..._nodes.functions import text_joined, text_length, text_slice, text_without
from ..._nodes.groups import node_group
from ..._nodes.tables import Column
from ..._nodes.tree import Geometry, Int, Node, String, Value, call, connect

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


# Blender converts between these as it reads and stores.
_READ_AS = {name: name for name in TYPES}
_READ_AS |= {"FLOAT2": "FLOAT_VECTOR", "BYTE_COLOR": "FLOAT_COLOR", "BOOLEAN": "INT"}
READ_TYPES = tuple(dict.fromkeys(_READ_AS.values()))


def store_listed(
    mesh: Geometry, name: String, kind: Int, domain: str, values: dict[str, Value]
) -> Geometry:
    """`values` has a field for each of `READ_TYPES`."""
    with section(f"Store on {domain.lower()}s, as the type that the list gives"):
        options = [store(mesh, name, values[_READ_AS[each]], domain, each) for each in TYPES]
        return choose(kind % len(TYPES), options)


# The menus' names for `DOMAINS` and `TYPES`.
_DOMAIN_LABELS = ("Point", "Face Corner", "Face", "Edge")
_TYPE_LABELS = (
    "Float",
    "2D Vector",
    "Vector",
    "Color",
    "Byte Color",
    "Boolean",
    "Integer",
    "Quaternion",
)


def completed(attributes: String, mesh: Geometry) -> String:
    """The list, with whatever else the mesh has, in a Blender whose nodes can tell."""
    can_list = hasattr(bpy.types, "GeometryNodeGetAttributeNames")
    return _with_unlisted(attributes, mesh) if can_list else attributes


@node_group
def _with_unlisted(attributes: String, mesh: Geometry) -> String:
    """Adds what an earlier modifier or node has made, and what the add-on has not seen."""

    def one_kind(kind: Int, listed: String) -> list[String]:
        lister = Node("GetAttributeNames")(mesh, filter_data_type=True, filter_domain=True)
        _choose_in_menu(kind % len(TYPES), _TYPE_LABELS, lister.bpy.inputs["Data Type"])
        _choose_in_menu(kind // len(TYPES), _DOMAIN_LABELS, lister.bpy.inputs["Domain"])
        names, count = _unlisted(lister[0], listed)

        def one_name(number: Int, listed: String) -> list[String]:
            name = Node("ListGetItem", socket_type="STRING")(names, number)[0]
            marks = _padded(text_slice("+" * KIND_WIDTH, 0, kind), KIND_WIDTH)
            return [text_joined(listed, marks, _padded(name, NAME_WIDTH))]

        return repeat(count, one_name, listed=listed)

    with section("Mostly the list is complete"):
        _, count = _unlisted(call("GetAttributeNames", mesh), attributes)
    with section("Otherwise, ask for each kind in turn"):
        return where(count > 0, repeat(len(KINDS), one_kind, listed=attributes)[0], attributes)


def _unlisted(names: Value, listed: String) -> tuple[Value, Int]:
    """Of a list of names, and how many they are."""
    known = text_joined(listed, "\t".join(("", *NEVER_LISTED, "")))
    framed = call("FunctionNodeReplaceString", "\t#\t", "#", names)
    is_known = Node("FunctionNodeFindInString")(known, framed)["Count"] > 0
    is_ours = call("FunctionNodeMatchString", names, key=Column("").attribute_name)
    kept = Node("FilterList", socket_type="STRING")(names, ~(is_known | is_ours))[0]
    return kept, Node("ListLength", data_type="STRING")(kept)[0]


def _choose_in_menu(place: Int, labels: Sequence[str], menu: NodeSocket) -> None:
    switch = Node("IndexSwitch", data_type="MENU")
    for _ in labels[2:]:
        switch.bpy.index_switch_items.new()
    # A menu has no items until it is linked.
    connect(switch[0], menu)
    switch(place, *labels)


def _padded(text: String, width: int) -> String:
    return text_slice(text_joined(text, "\t" * width), 0, width)
