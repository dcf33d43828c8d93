"""Adding nodes to the tree that is being written, and linking them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Any, cast

from bpy.types import NodeFrame, NodeSocket, NodeTree

# A socket, or a Python constant in its place. The annotation names the type for node groups.
Float = Annotated[Any, "FLOAT"]
Int = Annotated[Any, "INT"]
Bool = Annotated[Any, "BOOLEAN"]
Vector = Annotated[Any, "VECTOR"]
String = Annotated[Any, "STRING"]
Geometry = Annotated[Any, "GEOMETRY"]
Material = Annotated[Any, "MATERIAL"]
Matrix = Annotated[Any, "MATRIX"]
Object = Annotated[Any, "OBJECT"]
Value = Any


_ATTRIBUTE_TYPES = {
    "VECTOR": "FLOAT_VECTOR",
    "RGBA": "FLOAT_COLOR",
    "ROTATION": "QUATERNION",
    "MATRIX": "FLOAT4X4",
}


class Socket:
    """A value that is not known until Blender evaluates the tree: an output, read as a type."""

    def __init__(self, socket: NodeSocket, kind: str = "") -> None:
        self.socket, self.type = socket, kind or socket.type.replace("VALUE", "FLOAT")


@dataclass
class Draft:
    """A tree that is being written."""

    tree: NodeTree
    # `arithmetic.Operand` and `groups.node_group`, which are themselves written with this module.
    as_value: Callable[[NodeSocket], Value]
    as_group: Callable[..., Value]
    frame: NodeFrame | None = None
    # By what they compute, so that the tree holds each only once.
    nodes: dict[Hashable, Node] = field(default_factory=dict)


_drafts: list[Draft] = []


def current_draft() -> Draft:
    return _drafts[-1]


@contextmanager
def writing(draft: Draft) -> Iterator[None]:
    _drafts.append(draft)
    try:
        yield
    finally:
        _drafts.pop()


class Node:
    """Inputs go by position or by name, with `_` for a space. Index it to get an output."""

    def __init__(self, kind: str, **settings: object) -> None:
        current = _drafts[-1]
        # Each kind of node has its own properties.
        self.bpy: Any = current.tree.nodes.new(kind if "Node" in kind else f"GeometryNode{kind}")
        if current.frame:
            self.bpy.parent = current.frame
        for name, value in settings.items():
            if not hasattr(self.bpy, name):
                # Blender 5 turned many settings into menu inputs.
                self(**{name: str(value).replace("_", " ").title()})
            elif getattr(self.bpy, name) != value:
                # Each change makes Blender go through the whole tree.
                setattr(self.bpy, name, value)

    def __call__(self, *by_position: Value, **by_name: Value) -> Node:
        inputs = [socket for socket in self.bpy.inputs if socket.enabled]
        named = {socket.name.lower().replace(" ", "_"): socket for socket in inputs}
        for socket, value in zip(inputs, by_position, strict=False):
            connect(value, socket)
        for name, value in by_name.items():
            connect(value, named[name])
        return self

    def __getitem__(self, key: int | str) -> Value:
        outputs = [socket for socket in self.bpy.outputs if socket.enabled]
        socket = outputs[key] if isinstance(key, int) else next(s for s in outputs if s.name == key)
        return _drafts[-1].as_value(socket)


def shared(
    kind: str, settings: Mapping[str, object], *by_position: Value, **by_name: Value
) -> Node:
    """The tree's node with these settings and inputs, which must not be changed afterwards."""
    values = *by_position, *by_name.values()
    inputs = (v.socket.as_pointer() if isinstance(v, Socket) else repr(v) for v in values)
    key, nodes = (kind, *settings.items(), *by_name, *inputs), _drafts[-1].nodes
    if key not in nodes:
        nodes[key] = Node(kind, **settings)(*by_position, **by_name)
    return nodes[key]


def call(kind: str, *by_position: Value, **by_name: Value) -> Value:
    """The first output of a node without settings."""
    return shared(kind, {}, *by_position, **by_name)[0]


def source(kind: str, *by_position: Value, **settings: object) -> Node:
    """A node with settings, or with several outputs."""
    return shared(kind, settings, *by_position)


def connect(value: Value, target: NodeSocket) -> None:
    """Link a socket to the target, or make a constant its value."""
    if isinstance(value, Socket):
        _drafts[-1].tree.links.new(value.socket, target)
    elif value is not None:
        constant = float(value) if isinstance(value, Fraction) else value
        is_spread = target.type == "VECTOR" and isinstance(constant, int | float)
        constant = (constant,) * 3 if is_spread else constant
        if cast(Any, target).default_value != constant:
            cast(Any, target).default_value = constant


def connect_all(values: Sequence[Value], target: NodeSocket) -> None:
    """To a socket that takes several links, of which the last comes first."""
    for value in reversed(values):
        connect(value, target)


def type_of(*values: Value) -> str:
    """The type that holds all of these."""
    names = {
        bool: "BOOLEAN",
        int: "INT",
        float: "FLOAT",
        Fraction: "FLOAT",
        tuple: "VECTOR",
        str: "STRING",
    }
    found = {
        value.type if isinstance(value, Socket) else names[type(value)]
        for value in values
        if value is not None
    }
    return (
        next((kind for kind in ("RGBA", "VECTOR", "FLOAT", "INT") if kind in found), None)
        or found.pop()
    )


def attribute_type(value: Value) -> str:
    """Attribute nodes have their own names for some types."""
    kind = type_of(value)
    return _ATTRIBUTE_TYPES.get(kind, kind)
