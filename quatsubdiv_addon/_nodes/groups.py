"""Python functions as node groups. A group is built once a file and shared by all its users."""

import functools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar, cast, get_type_hints

import bpy

from .layout import arrange
from .tree import Node, Value, shared, writing

P = ParamSpec("P")
R = TypeVar("R")

# Saved groups are never rewritten. Raise this with any change to what the groups compute or to
# their inputs: new modifiers then get new groups, and old files keep their results.
FORMAT_VERSION = 2
KEY_PROPERTY, VERSION_PROPERTY = "quatsubdiv_group", "quatsubdiv_format"
# A file finds a group by its function's name alone.
_homes: dict[str, str] = {}


def is_current(tree: Any) -> bool:
    return bool(tree.get(VERSION_PROPERTY) == FORMAT_VERSION)


def find_group(key: str) -> bpy.types.NodeTree | None:
    for tree in bpy.data.node_groups:
        if tree.get(KEY_PROPERTY) == key and is_current(tree) and not tree.library:
            return tree
    return None


@contextmanager
def new_group(key: str, name: str, description: str) -> Iterator[Any]:
    tree: Any = bpy.data.node_groups.new(name, "GeometryNodeTree")
    try:
        with writing(tree):
            yield tree
        arrange(tree)
    except BaseException:
        bpy.data.node_groups.remove(tree)
        raise
    tree.description = description
    tree[KEY_PROPERTY], tree[VERSION_PROPERTY] = key, FORMAT_VERSION


def add_socket(tree: Any, name: str, kind: str, side: str = "INPUT") -> Any:
    socket_type = "NodeSocket" + {"BOOLEAN": "Bool"}.get(kind, kind.title())
    return tree.interface.new_socket(name, in_out=side, socket_type=socket_type)


def label_of(name: str) -> str:
    return name.replace("_", " ").strip().title()


def node_group(function: Callable[P, R]) -> Callable[P, R]:
    """Calls add a group node. The annotations give the sockets; a named tuple gives several."""
    inputs = get_type_hints(function, include_extras=True)
    result = inputs.pop("return")
    is_tuple = isinstance(result, type) and issubclass(result, tuple)
    outputs = get_type_hints(result, include_extras=True) if is_tuple else {"result": result}
    key, title = function.__name__.strip("_"), label_of(function.__name__)

    if _homes.setdefault(key, function.__module__) != function.__module__:
        raise ValueError(f"{_homes[key]} already has a node group named {key}.")

    def build() -> Any:
        summary = (function.__doc__ or "").split("\n")[0]
        # The leading dot keeps a helper out of Blender's menus.
        with new_group(key, f".QuatSubdiv {title}", summary) as tree:
            for side, sockets in (("INPUT", inputs), ("OUTPUT", outputs)):
                for name, annotation in sockets.items():
                    add_socket(tree, label_of(name), annotation.__metadata__[0], side)
            given = Node("NodeGroupInput")
            values = cast(Any, function)(*(given[k] for k in range(len(inputs))))
            Node("NodeGroupOutput")(*(values if is_tuple else [values]))
        return tree

    @functools.wraps(function)
    def add_node(*by_position: P.args, **by_name: P.kwargs) -> R:
        settings = {"node_tree": find_group(key) or build(), "label": title}
        node = shared("GeometryNodeGroup", settings, *by_position, **by_name)
        values: Sequence[Value] = [node[k] for k in range(len(outputs))]
        return cast(R, result(*values) if is_tuple else values[0])

    return add_node
