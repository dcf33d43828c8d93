"""Sockets as values. Arithmetic on them adds nodes to the tree that is being written."""

from .tree import Bool, Float, Int, Socket, Value, call, current_draft, source, type_of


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
    # The node has sockets for every type, and takes five times the room of a group around it.
    return current_draft().as_group(_compared)(kind, operation, one, other)


def _compared(kind: str, operation: str, a: Value, b: Value) -> Bool:
    """A comparison."""
    return source("FunctionNodeCompare", a, b, data_type=kind, operation=operation)[0]


def _at_least(one: Value, other: Value) -> Value:
    if type_of(one, other) == "FLOAT":
        # Not the opposite of "less", if one of them is NaN.
        return _compare("GREATER_EQUAL", one, other)
    return one > other - 1 if isinstance(other, int) else ~(one < other)


def _logic(operation: str, *values: Value) -> Value:
    return source("FunctionNodeBooleanMath", *values, operation=operation)[0]


def _is_constant(value: Value, number: int) -> bool:
    return isinstance(value, int) and value == number


class Operand(Socket):
    """`//` and `%` round down as Python's do; `&`, `|` and `~` are logical."""

    def __add__(self, other: Value) -> Value:
        return self if _is_constant(other, 0) else math("ADD", self, other)

    def __sub__(self, other: Value) -> Value:
        return self if _is_constant(other, 0) else math("SUBTRACT", self, other)

    def __rsub__(self, other: Value) -> Value:
        return math("SUBTRACT", other, self)

    def __neg__(self) -> Value:
        return self * -1

    def __mul__(self, other: Value) -> Value:
        if _is_constant(other, 0) and self.type == "INT":
            return 0
        if not isinstance(other, Socket) and other in (1, (1, 1, 1)):
            # At most the type changes, which a link does by itself.
            return Operand(self.socket, type_of(self, other))
        lesser, greater = (self, other) if type_of(other) == "VECTOR" else (other, self)
        is_scaled = type_of(greater) == "VECTOR" != type_of(lesser)
        return math("SCALE", greater, lesser) if is_scaled else math("MULTIPLY", self, other)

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
        return _compare("GREATER_THAN", other, self)

    def __le__(self, other: Value) -> Value:
        return _at_least(other, self)

    def __gt__(self, other: Value) -> Value:
        if isinstance(other, int | float) and other == 0:
            # A link turns a number into a flag by asking whether it is positive.
            return _logic("OR", self)
        return _compare("GREATER_THAN", self, other)

    def __ge__(self, other: Value) -> Value:
        return _at_least(self, other)

    def __and__(self, other: Value) -> Value:
        return _logic("AND", self, other)

    def __or__(self, other: Value) -> Value:
        return _logic("OR", self, other)

    def __invert__(self) -> Value:
        return _logic("NOT", self)

    def __bool__(self) -> bool:
        raise TypeError("A socket has no value while the tree is written; use where().")


def minimum(one: Value, other: Value) -> Value:
    return math("MINIMUM", one, other)


def maximum(one: Value, other: Value) -> Value:
    return math("MAXIMUM", one, other)


def clamp(value: Value, lowest: Value, highest: Value) -> Value:
    if type_of(value, lowest, highest) == "FLOAT":
        return call("ShaderNodeClamp", value, lowest, highest)
    return minimum(maximum(value, lowest), highest)


def is_zero(count: Int) -> Bool:
    """For a number that is never negative. It takes a smaller node than `== 0`."""
    return ~count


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
