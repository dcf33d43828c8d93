"""Sockets as values. Arithmetic on them adds nodes to the tree that is being written."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated, Any

from ..engine._schemes.family import Row, pick

# A socket, or a Python constant in its place. The annotation names the type for node groups.
Float = Annotated[Any, "FLOAT"]
Int = Annotated[Any, "INT"]
Bool = Annotated[Any, "BOOLEAN"]
Vector = Annotated[Any, "VECTOR"]
String = Annotated[Any, "STRING"]
Geometry = Annotated[Any, "GEOMETRY"]
Material = Annotated[Any, "MATERIAL"]
Object = Annotated[Any, "OBJECT"]
Value = Any


@dataclass
class _Writing:
    tree: Any
    frame: Any = None
    # By what they compute, so that the tree holds each only once.
    nodes: dict[Hashable, Node] = field(default_factory=dict)


_open_trees: list[_Writing] = []


@contextmanager
def writing(tree: Any) -> Iterator[None]:
    _open_trees.append(_Writing(tree))
    try:
        yield
    finally:
        _open_trees.pop()


@contextmanager
def frame(label: str) -> Iterator[None]:
    """Put the nodes made meanwhile in a frame that says what they do."""
    tree = _open_trees[-1].tree
    box = tree.nodes.new("NodeFrame")
    box.label, box.label_size = label, 32
    if box.label != label:
        raise ValueError(f"Blender cuts off the label {label!r}.")
    _open_trees.append(_Writing(tree, box, _open_trees[-1].nodes))
    try:
        yield
    finally:
        _open_trees.pop()


class Node:
    """Inputs go by position or by name, with `_` for a space. Index it to get an output."""

    def __init__(self, kind: str, **settings: object) -> None:
        current = _open_trees[-1]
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
        return Socket(
            outputs[key] if isinstance(key, int) else next(s for s in outputs if s.name == key)
        )


def shared(
    kind: str, settings: Mapping[str, object], *by_position: Value, **by_name: Value
) -> Node:
    """The tree's node with these settings and inputs, which must not be changed afterwards."""
    inputs = map(_identity, (*by_position, *by_name.values()))
    key, nodes = (kind, *settings.items(), *by_name, *inputs), _open_trees[-1].nodes
    if key not in nodes:
        nodes[key] = Node(kind, **settings)(*by_position, **by_name)
    return nodes[key]


def _identity(value: Value) -> Hashable:
    return value.bpy.as_pointer() if isinstance(value, Socket) else repr(value)


def call(kind: str, *by_position: Value, **by_name: Value) -> Value:
    """The first output of a node without settings."""
    return shared(kind, {}, *by_position, **by_name)[0]


def source(kind: str, *by_position: Value, **settings: object) -> Node:
    """A node with settings, or with several outputs."""
    return shared(kind, settings, *by_position)


def connect(value: Value, target: Any) -> None:
    if isinstance(value, Socket):
        target.id_data.links.new(value.bpy, target)
    elif value is not None:
        constant = float(value) if isinstance(value, Fraction) else value
        is_spread = target.type == "VECTOR" and isinstance(constant, int | float)
        constant = (constant,) * 3 if is_spread else constant
        if target.default_value != constant:
            target.default_value = constant


def connect_all(values: Sequence[Value], target: Any) -> None:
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
        value.bpy.type.replace("VALUE", "FLOAT")
        if isinstance(value, Socket)
        else names[type(value)]
        for value in values
        if value is not None
    }
    return (
        next((kind for kind in ("RGBA", "VECTOR", "FLOAT", "INT") if kind in found), None)
        or found.pop()
    )


def math(operation: str, *values: Value) -> Value:
    """On whole numbers, floats or vectors, whichever the values need."""
    kind = type_of(*values)
    if kind == "VECTOR":
        return source("ShaderNodeVectorMath", *values, operation=operation)[0]
    if kind != "FLOAT":
        return source("FunctionNodeIntegerMath", *values, operation=operation)[0]
    return float_math(operation, *values)


def float_math(operation: str, *values: Value) -> Value:
    return source("ShaderNodeMath", *values, operation=operation)[0]


def _compare(operation: str, one: Value, other: Value) -> Value:
    kind = type_of(one, other).replace("BOOLEAN", "INT")
    return source("FunctionNodeCompare", one, other, data_type=kind, operation=operation)[0]


def _logic(operation: str, *values: Value) -> Value:
    return source("FunctionNodeBooleanMath", *values, operation=operation)[0]


def _is_constant(value: Value, number: int) -> bool:
    return isinstance(value, int) and value == number


class Socket:
    """`//` and `%` round down as Python's do; `&`, `|` and `~` are logical."""

    def __init__(self, socket: Any) -> None:
        self.bpy = socket

    def __add__(self, other: Value) -> Value:
        return self if _is_constant(other, 0) else math("ADD", self, other)

    def __sub__(self, other: Value) -> Value:
        return self if _is_constant(other, 0) else math("SUBTRACT", self, other)

    def __rsub__(self, other: Value) -> Value:
        return math("SUBTRACT", other, self)

    def __neg__(self) -> Value:
        return self * -1

    def __mul__(self, other: Value) -> Value:
        return self if _is_constant(other, 1) else math("MULTIPLY", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Value) -> Value:
        return (math if type_of(self) == "VECTOR" else float_math)("DIVIDE", self, other)

    def __rtruediv__(self, other: Value) -> Value:
        return float_math("DIVIDE", other, self)

    def __floordiv__(self, other: Value) -> Value:
        return self if _is_constant(other, 1) else math("DIVIDE_FLOOR", self, other)

    def __mod__(self, other: Value) -> Value:
        return math("FLOORED_MODULO", self, other)

    def __pow__(self, other: Value) -> Value:
        return math("POWER", self, other)

    def __rpow__(self, other: Value) -> Value:
        return math("POWER", other, self)

    def __abs__(self) -> Value:
        return math("ABSOLUTE", self)

    def __eq__(self, other: Value) -> Value:
        return _compare("EQUAL", self, other)

    def __ne__(self, other: Value) -> Value:
        return _compare("NOT_EQUAL", self, other)

    def __lt__(self, other: Value) -> Value:
        return _compare("LESS_THAN", self, other)

    def __le__(self, other: Value) -> Value:
        return _compare("LESS_EQUAL", self, other)

    def __gt__(self, other: Value) -> Value:
        return _compare("GREATER_THAN", self, other)

    def __ge__(self, other: Value) -> Value:
        return _compare("GREATER_EQUAL", self, other)

    def __and__(self, other: Value) -> Value:
        return _logic("AND", self, other)

    def __or__(self, other: Value) -> Value:
        return _logic("OR", self, other)

    def __invert__(self) -> Value:
        return _logic("NOT", self)

    def __bool__(self) -> bool:
        raise TypeError("A socket has no value while the tree is written; use where().")


def where(condition: Bool, if_true: Value, if_false: Value) -> Value:
    """Unless the condition is a field, the other branch is never evaluated."""
    if isinstance(condition, bool):
        return if_true if condition else if_false
    return source("Switch", condition, if_false, if_true, input_type=type_of(if_true, if_false))[0]


def choose(index: Int, options: Sequence[Value]) -> Value:
    switch = Node("IndexSwitch", data_type=type_of(*options))
    for _ in options[2:]:
        switch.bpy.index_switch_items.new()
    return switch(index, *options)[0]


@pick.register
def _pick_row(index: Socket, rows: Sequence[Row]) -> Row:
    within = math("MINIMUM", index, len(rows) - 1)
    return [choose(within, column) for column in zip(*rows, strict=True)]
