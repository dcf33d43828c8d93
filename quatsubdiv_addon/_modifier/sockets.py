"""Reading and setting the inputs of a QuatSubdiv modifier, by their names."""

from fractions import Fraction
from typing import Any

import bpy

from .._graphs import inputs
from .._graphs.modifier import FAMILY_PROPERTY
from .._objects.options import Options, slider_scheme
from ..engine import Scheme
from ..engine._schemes.families import FAMILIES
from ..engine._schemes.family import Family
from ..engine._schemes.scheme import LARGEST_ARITY

_MENUS = {each.name: each.items for each in inputs.OPTION_FIELDS if each.items}


def family_of(modifier: Any) -> Family | None:
    """None for any other modifier."""
    group = modifier.node_group if modifier and modifier.type == "NODES" else None
    return FAMILIES.get(group.get(FAMILY_PROPERTY, "")) if group else None


def required_family(modifier: Any) -> Family:
    return FAMILIES[modifier.node_group[FAMILY_PROPERTY]]


def own_modifiers(obj: Any) -> list[Any]:
    return [modifier for modifier in obj.modifiers if family_of(modifier)]


def active_modifier(obj: Any) -> Any:
    """The active modifier if it is ours, or else the first that is, or else None."""
    if obj is None:
        return None
    active = obj.modifiers.active
    return active if family_of(active) else next(iter(own_modifiers(obj)), None)


def input_property(modifier: Any, name: str) -> tuple[Any, str]:
    """The owner and path of an input's value, for `layout.prop` and `keyframe_insert`."""
    identifier = modifier.node_group.interface.items_tree[name].identifier
    if hasattr(modifier, "properties"):
        return getattr(modifier.properties.inputs, identifier), "value"
    return modifier, f'["{identifier}"]'


def has_input(modifier: Any, name: str) -> bool:
    """Groups differ in their inputs by kind of object, by family and by format."""
    return name in modifier.node_group.interface.items_tree


def get_input(modifier: Any, name: str) -> Any:
    owner, path = input_property(modifier, name)
    stored = owner.value if path == "value" else owner.get(path[2:-2])
    # Blender holds a menu's position until 5.0, and its label after.
    items = enumerate(_MENUS.get(name, ()))
    return next((value for place, (value, label, _) in items if stored in (place, label)), stored)


def set_inputs(modifier: Any, values: dict[str, Any]) -> None:
    """Sets those that the group has. Setting the same again causes no update."""
    changed = {
        name: value
        for name, value in values.items()
        if has_input(modifier, name) and get_input(modifier, name) != value
    }
    for name, value in changed.items():
        owner, path = input_property(modifier, name)
        items = enumerate(_MENUS.get(name, ()))
        place, label = next(((k, item[1]) for k, item in items if item[0] == value), (value, value))
        if path == "value":
            owner.value = label
        else:
            owner[path[2:-2]] = place
    if any(isinstance(value, bpy.types.Object) for value in changed.values()):
        # Only this makes Blender note that the modifier now depends on that object.
        modifier.node_group = modifier.node_group
    if changed:
        modifier.id_data.update_tag()


def slider_values(family: Family, values: dict[str, Fraction]) -> dict[str, Any]:
    return {p.label: (int if p.is_whole else float)(values[p.name]) for p in family.parameters}


def scheme_of(modifier: Any) -> Scheme:
    family = required_family(modifier)
    values = {p.name: get_input(modifier, p.label) for p in family.parameters}
    if "arity" in values:
        values["arity"] = min(max(values["arity"], 2), LARGEST_ARITY)
    lock = inputs.SYMMETRIC.name
    return slider_scheme(family, values, has_input(modifier, lock) and get_input(modifier, lock))


def options_of(modifier: Any) -> Options:
    """What the modifier does in the viewport."""
    values = {
        field: get_input(modifier, each.name)
        for each, field in inputs.OPTION_FIELDS.items()
        if has_input(modifier, each.name)
    }
    values["resolution"] = min(max(values["resolution"], 1), inputs.HIGHEST_RESOLUTION)
    values["fit"] = min(max(values.get("fit", 0.0), 0.0), 1.0)
    return Options(scheme_of(modifier), **values)
