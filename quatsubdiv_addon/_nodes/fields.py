"""Fields and attributes: a value for each element, and reading it elsewhere or storing it."""

from .geometry import sample
from .tree import Bool, Geometry, Int, Node, String, Value, Vector, attribute_type, shared, source


def index() -> Int:
    return source("InputIndex")[0]


def position() -> Vector:
    return source("InputPosition")[0]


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


def attribute(name: String, data_type: str) -> Value:
    return _named_attribute(name, data_type)[0]


def attribute_exists(name: String) -> Bool:
    return _named_attribute(name, "FLOAT")["Exists"]


def _named_attribute(name: String, data_type: str) -> Node:
    return source("InputNamedAttribute", name, data_type=data_type)


def has_attribute(geometry: Geometry, name: String, domain: str = "POINT") -> Bool:
    return sample(geometry, attribute_exists(name), 0, domain)


def store(
    geometry: Geometry,
    name: String,
    value: Value,
    domain: str = "POINT",
    data_type: str | None = None,
    only: Bool = None,
) -> Geometry:
    node = Node("StoreNamedAttribute", domain=domain, data_type=data_type or attribute_type(value))
    return node(geometry, selection=only, name=name, value=value)[0]


def without_attributes(geometry: Geometry, pattern: str) -> Geometry:
    return Node("RemoveAttribute", pattern_mode="WILDCARD")(geometry, name=pattern)[0]
