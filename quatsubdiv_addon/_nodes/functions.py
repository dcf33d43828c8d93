"""Functions of vectors, matrices, colours and text."""

from .arithmetic import math
from .groups import node_group
from .tree import (
    Float,
    Int,
    Matrix,
    Node,
    String,
    Value,
    Vector,
    call,
    connect_all,
    source,
    type_of,
)


def vector(x: Float, y: Float = 0.0, z: Float = 0.0) -> Vector:
    return call("ShaderNodeCombineXYZ", x, y, z)


def components(value: Vector) -> tuple[Float, Float, Float]:
    parts = source("ShaderNodeSeparateXYZ", value)
    return parts[0], parts[1], parts[2]


def dot(one: Vector, other: Vector) -> Float:
    return math("DOT_PRODUCT", one, other)


def distance(one: Vector, other: Vector) -> Float:
    return math("DISTANCE", one, other)


@node_group
def matrix_of(first: Vector, second: Vector, third: Vector, origin: Vector) -> Matrix:
    """Four vectors in one value, so that one lookup fetches them all."""
    matrix = Node("FunctionNodeCombineMatrix")
    for column, value in enumerate((first, second, third, origin), start=1):
        parts = components(value)
        matrix(**{f"column_{column}_row_{row}": part for row, part in enumerate(parts, start=1)})
    return matrix[0]


def combination(matrix: Matrix, weights: Vector) -> Vector:
    """origin + x·first + y·second + z·third, for a matrix from `matrix_of`."""
    return call("FunctionNodeTransformPoint", weights, matrix)


@node_group
def _between_values(kind: str, one: Value, other: Value, share: Float) -> Value:
    """A share of the way from one value to the other."""
    return source("ShaderNodeMix", share, one, other, data_type=kind)[0]


def mix(one: Value, other: Value, share: Float) -> Value:
    kind = type_of(one, other)
    mixed = _between_values(kind, one, other, share)
    if kind != "RGBA":
        return mixed
    # The Mix node leaves alpha alone.
    colour, *ends = (source("FunctionNodeSeparateColor", each) for each in (mixed, one, other))
    alpha = mix(ends[0]["Alpha"], ends[1]["Alpha"], share)
    return call("FunctionNodeCombineColor", colour[0], colour[1], colour[2], alpha)


def text_length(text: String) -> Int:
    return call("FunctionNodeStringLength", text)


def text_slice(text: String, start: Int, length: Int) -> String:
    return call("FunctionNodeSliceString", text, start, length)


def text_without(text: String, unwanted: str) -> String:
    return call("FunctionNodeReplaceString", text, unwanted, "")


def text_of(number: Int) -> String:
    return call("FunctionNodeValueToString", number)


def text_joined(*texts: String) -> String:
    joined = Node("StringJoin")
    # It takes only links.
    links = [
        Node("FunctionNodeInputString", string=t)[0] if isinstance(t, str) else t for t in texts
    ]
    connect_all(links, joined.bpy.inputs[1])
    return joined[0]
