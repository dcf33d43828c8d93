"""Python functions as node groups. A group is built once a file and shared by all its users."""

import functools
import inspect
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from graphlib import TopologicalSorter
from typing import Any, Literal, ParamSpec, TypeVar, cast, get_type_hints

import bpy
from bpy.types import GeometryNodeTree, NodeTree, NodeTreeInterfaceSocket

from .arithmetic import Output
from .tree import Draft, Node, Value, shared, source, type_of, writing

P = ParamSpec("P")
R = TypeVar("R")

# Saved groups are never rewritten. Raise this with any change to what the groups compute or to
# their inputs: new modifiers then get new groups, and old files keep their results.
FORMAT_VERSION = 3
KEY_PROPERTY, VERSION_PROPERTY = "quatsubdiv_group", "quatsubdiv_format"
# A file finds a group by its function's name alone.
_homes: dict[str, str] = {}


def is_current(tree: NodeTree) -> bool:
    return bool(tree.get(VERSION_PROPERTY) == FORMAT_VERSION)


def find_group(key: str) -> NodeTree | None:
    for tree in bpy.data.node_groups:
        if tree.get(KEY_PROPERTY) == key and is_current(tree) and not tree.library:
            return tree
    return None


@contextmanager
def new_group(key: str, name: str, description: str) -> Iterator[GeometryNodeTree]:
    tree = cast(GeometryNodeTree, bpy.data.node_groups.new(name, "GeometryNodeTree"))
    try:
        with writing(Draft(tree, Output, grouped)):
            yield tree
        _arrange(tree)
    except BaseException:
        bpy.data.node_groups.remove(tree)
        raise
    tree.description = description
    tree[KEY_PROPERTY], tree[VERSION_PROPERTY] = key, FORMAT_VERSION


def add_socket(
    tree: NodeTree, name: str, kind: str, side: Literal["INPUT", "OUTPUT"] = "INPUT"
) -> NodeTreeInterfaceSocket:
    socket_type: Any = "NodeSocket" + {"BOOLEAN": "Bool", "RGBA": "Color"}.get(kind, kind.title())
    assert tree.interface is not None
    return tree.interface.new_socket(name, in_out=side, socket_type=socket_type)


def label_of(name: str) -> str:
    return name.replace("_", " ").strip().title()


def node_group(function: Callable[P, R]) -> Callable[P, R]:
    """Calls add a group node. The annotations give the sockets; a named tuple gives several."""
    inputs = get_type_hints(function, include_extras=True)
    result = inputs.pop("return")
    is_tuple = isinstance(result, type) and issubclass(result, tuple)
    outputs = get_type_hints(result, include_extras=True) if is_tuple else {"result": result}
    key = function.__name__.strip("_")

    if _homes.setdefault(key, function.__module__) != function.__module__:
        raise ValueError(f"{_homes[key]} already has a node group named {key}.")

    @functools.wraps(function)
    def add_node(*by_position: P.args, **by_name: P.kwargs) -> R:
        tree = find_group(key) or _build(key, function, _types(inputs), _types(outputs))
        node = _group_node(tree, key, *by_position, **by_name)
        return cast(R, result(*(node[k] for k in range(len(outputs)))) if is_tuple else node[0])

    return add_node


def grouped(
    name: str, function: Callable[..., Value], types: Sequence[str], *values: Value
) -> Value:
    """`function(*values)` through a group, which the name must tell from all others.

    A file spends 600 bytes on each socket of each node, used or not. A group around a common node
    shows only the sockets that we use, and takes two microseconds to enter.
    """
    key = name.lower().replace(" ", "_")
    inputs = dict(zip(inspect.signature(function).parameters, types, strict=True))
    return _group_node(find_group(key) or _build(key, function, inputs), key, *values)[0]


def _types(annotations: Mapping[str, Any]) -> dict[str, str]:
    return {name: annotation.__metadata__[0] for name, annotation in annotations.items()}


def _group_node(tree: NodeTree, key: str, *by_position: Value, **by_name: Value) -> Node:
    settings = {"node_tree": tree, "label": label_of(key)}
    return shared("GeometryNodeGroup", settings, *by_position, **by_name)


def _build(
    key: str,
    function: Callable[..., Value],
    inputs: Mapping[str, str],
    outputs: Mapping[str, str] | None = None,
) -> NodeTree:
    """Sockets are given as types by name. Without `outputs` there is one, for the result."""
    summary = (function.__doc__ or "").split("\n")[0]
    # The leading dot keeps a helper out of Blender's menus.
    with new_group(key, f".QuatSubdiv {label_of(key)}", summary) as tree:
        for name, kind in inputs.items():
            add_socket(tree, label_of(name), kind)
        for name, kind in (outputs or {}).items():
            add_socket(tree, label_of(name), kind, "OUTPUT")
        result = function(*(source("NodeGroupInput")[k] for k in range(len(inputs))))
        if not outputs:
            add_socket(tree, "Result", type_of(result), "OUTPUT")
        Node("NodeGroupOutput")(*(result if isinstance(result, tuple) else [result]))
    return tree


_COLUMN_WIDTH = 210
_BLOCK_GAP = 140
_WIDE_NODES = ("GROUP", "STORE_NAMED_ATTRIBUTE", "INPUT_ATTRIBUTE")


def _arrange(tree: NodeTree) -> None:
    """Each section is a block of columns, and blocks follow one another to the right."""
    nodes = [node for node in tree.nodes if node.type != "FRAME"]
    feeds: dict[bpy.types.Node, list[bpy.types.Node]] = {node: [] for node in nodes}
    used = set()
    for link in tree.links:
        feeds[cast(bpy.types.Node, link.from_node)].append(cast(bpy.types.Node, link.to_node))
        used.add(link.from_socket)
    blocks: dict[bpy.types.Node | int, list[bpy.types.Node]] = defaultdict(list)
    block: bpy.types.Node | int | None = None
    for node in nodes:
        # A run of nodes between two frames is a block of its own.
        block = node.parent or (block if isinstance(block, int) else len(blocks))
        blocks[block].append(node)
        if len(node.outputs) > 2:
            unused = [socket not in used and bool(socket.name) for socket in node.outputs]
            node.outputs.foreach_set("hide", unused)
    left, places = 0, dict.fromkeys(tree.nodes, (0, 0))
    for members in blocks.values():
        left = _place_block(members, feeds, left, places) + _BLOCK_GAP
    # All at once, since Blender goes through the whole tree after each single change.
    tree.nodes.foreach_set("location", [number for place in places.values() for number in place])
    tree.nodes.foreach_set("width", [180 if node.type in _WIDE_NODES else 140 for node in places])


def _place_block(
    nodes: list[bpy.types.Node],
    feeds: dict[bpy.types.Node, list[bpy.types.Node]],
    left: int,
    places: dict[bpy.types.Node, tuple[int, int]],
) -> int:
    """Each node stands just left of the first node that it feeds. Returns the right edge."""
    members = set(nodes)
    inside = {node: [fed for fed in feeds[node] if fed in members] for node in nodes}
    from_right: dict[bpy.types.Node, int] = {}
    for node in TopologicalSorter(inside).static_order():
        from_right[node] = max((from_right[fed] + 1 for fed in inside[node]), default=0)
    right = left + _COLUMN_WIDTH * (max(from_right.values()) + 1)
    tops: dict[int, int] = defaultdict(int)
    # Geometry runs along the top, with the fields that feed it below.
    for node in sorted(nodes, key=lambda node: not _carries_geometry(node)):
        column = from_right[node]
        places[node] = right - _COLUMN_WIDTH * (column + 1), tops[column]
        shown = [s for s in (*node.inputs, *node.outputs) if s.enabled and not s.hide]
        open_vectors = sum(s.type == "VECTOR" and not s.is_linked for s in shown)
        tops[column] -= 110 + 23 * len(shown) + 60 * open_vectors
    return right


def _carries_geometry(node: bpy.types.Node) -> bool:
    return any(socket.type == "GEOMETRY" for socket in node.outputs)
