"""Functions of values and fields."""

from .arithmetic import float_math, math
from .groups import grouped, node_group
from .tree import (
    Bool,
    Float,
    Int,
    Matrix,
    Node,
    String,
    Value,
    Vector,
    call,
    connect_all,
    shared,
    source,
    type_of,
)

_ATTRIBUTE_TYPES = {
    "VECTOR": "FLOAT_VECTOR",
    "RGBA": "FLOAT_COLOR",
    "ROTATION": "QUATERNION",
    "MATRIX": "FLOAT4X4",
}


def minimum(one: Value, other: Value) -> Value:
    return math("MINIMUM", one, other)


def maximum(one: Value, other: Value) -> Value:
    return math("MAXIMUM", one, other)


def clamp(value: Value, lowest: Value, highest: Value) -> Value:
    if type_of(value, lowest, highest) == "FLOAT":
        return call("ShaderNodeClamp", value, lowest, highest)
    return minimum(maximum(value, lowest), highest)


def is_zero(count: Int) -> Bool:
    """For a number that is never negative. Unlike `== 0`, it mostly needs no node."""
    return ~(count > 0)


def rounded(value: Float, mode: str = "ROUND") -> Int:
    return source("FunctionNodeFloatToInt", value, rounding_mode=mode)[0]


def ceiling(value: Float) -> Int:
    return rounded(value, "CEILING")


def logarithm(value: Float, base: Float) -> Float:
    return float_math("LOGARITHM", value, base)


def subdivision_levels(resolution: Int) -> Int:
    """The fewest halvings that reach it. The logarithm of a power of two may come out high."""
    return ceiling(logarithm(resolution, 2) - 1e-5)


def as_float(value: Int) -> Float:
    """For products of counts, which overflow a whole number."""
    return value * 1.0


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


def mix(one: Value, other: Value, share: Float) -> Value:
    kind = type_of(one, other)

    def between(one: Value, other: Value, share: Float) -> Value:
        """A share of the way from one value to the other."""
        return source("ShaderNodeMix", share, one, other, data_type=kind)[0]

    mixed = grouped(f"{kind} mix", between, [kind, kind, "FLOAT"], one, other, share)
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


def text_joined(*words: String) -> String:
    joined = Node("StringJoin")(" ")
    connect_all(words, joined.bpy.inputs[1])
    return joined[0]


def warn_if(condition: Bool, message: String, kind: str = "WARNING") -> Bool:
    """The condition, passed through a node that shows the message on the modifier."""
    return source("Warning", condition, message, warning_type=kind)[0]


def index() -> Int:
    return source("InputIndex")[0]


def position() -> Vector:
    return source("InputPosition")[0]


def attribute_type(value: Value) -> str:
    """Attribute nodes have their own names for some types."""
    kind = type_of(value)
    return _ATTRIBUTE_TYPES.get(kind, kind)


def attribute(name: String, data_type: str) -> Value:
    return _named_attribute(name, data_type)[0]


def attribute_exists(name: String) -> Bool:
    return _named_attribute(name, "FLOAT")["Exists"]


def _named_attribute(name: String, data_type: str) -> Node:
    return source("InputNamedAttribute", name, data_type=data_type)


def at(value: Value, element: Int, domain: str = "POINT") -> Value:
    """The field at another element of the same geometry."""
    settings = {"domain": domain, "data_type": attribute_type(value)}
    return shared("FieldAtIndex", settings, value=value, index=element)[0]


def on(domain: str, value: Value) -> Value:
    """The field as read on this domain. A flag then spreads to vertices if any neighbour has it."""
    return source("FieldOnDomain", value, domain=domain, data_type=attribute_type(value))[0]


def total(value: Value, group: Int = None, domain: str = "POINT") -> Value:
    """The sum over all elements of the same group."""
    return _accumulate(value, group, domain)["Total"]


def sum_before(value: Value, group: Int = None, domain: str = "POINT") -> Value:
    return _accumulate(value, group, domain)["Trailing"]


def _accumulate(value: Value, group: Int, domain: str) -> Node:
    kind = attribute_type(value).replace("BOOLEAN", "INT")
    return source("AccumulateField", value, group, domain=domain, data_type=kind)
