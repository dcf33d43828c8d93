"""Measuring a geometry, and making another of it."""

from .groups import node_group
from .tree import Bool, Float, Geometry, Int, Node, Value, attribute_type, call, connect_all, source


@node_group
def size(geometry: Geometry, component: str = "POINTCLOUD", of: str = "Point") -> Int:
    """The number of elements."""
    return source("AttributeDomainSize", geometry, component=component)[f"{of} Count"]


def sample(geometry: Geometry, value: Value, element: Int, domain: str = "POINT") -> Value:
    """The field at an element of that geometry, or at its nearest end."""
    kind = attribute_type(value)
    return source(
        "SampleIndex", geometry, value, element, domain=domain, data_type=kind, clamp=True
    )[0]


def sample_or_zero(geometry: Geometry, value: Value, element: Int, domain: str = "POINT") -> Value:
    """Zero beyond the geometry's ends, which takes twice as long."""
    kind = attribute_type(value)
    return source("SampleIndex", geometry, value, element, domain=domain, data_type=kind)[0]


@node_group
def sum_over(geometry: Geometry, value: Float, domain: str = "POINT") -> Float:
    """The sum over all elements."""
    return source("AttributeStatistic", geometry, None, value, domain=domain)["Sum"]


@node_group
def greatest(geometry: Geometry, value: Float, domain: str = "POINT") -> Float:
    """The maximum over all elements."""
    return source("AttributeStatistic", geometry, None, value, domain=domain)["Max"]


@node_group
def anywhere(geometry: Geometry, flag: Bool, domain: str = "POINT") -> Bool:
    """Whether any element has the flag."""
    # Blender sorts the values to find a maximum, but not to sum them.
    return source("AttributeStatistic", geometry, None, flag, domain=domain)["Sum"]


def varies(geometry: Geometry, value: Float, domain: str = "POINT") -> Bool:
    return anywhere(geometry, abs(value - sample(geometry, value, 0, domain)) > 0, domain)


def delete(geometry: Geometry, chosen: Bool, domain: str = "POINT", mode: str = "ALL") -> Geometry:
    return source("DeleteGeometry", geometry, chosen, domain=domain, mode=mode)[0]


def keep(geometry: Geometry, chosen: Bool) -> Geometry:
    return call("SeparateGeometry", geometry, chosen)


def join(*parts: Geometry) -> Geometry:
    """The first mesh decides the order of the material slots."""
    joined = Node("JoinGeometry")
    connect_all(parts, joined.bpy.inputs[0])
    return joined[0]


def set_position(geometry: Geometry, value: Value, only: Bool = None) -> Geometry:
    return call("SetPosition", geometry, only, value)


def set_cyclic(curves: Geometry, closed: Bool) -> Geometry:
    return call("SetSplineCyclic", curves, cyclic=closed)


def nearest(geometry: Geometry, place: Value, domain: str = "POINT") -> Int:
    return source("SampleNearest", geometry, place, domain=domain)[0]
