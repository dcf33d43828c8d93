"""Reading and setting the inputs of a QuatSubdiv modifier, by the names they were made with."""

import functools
import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, cast

import bpy
from bpy.types import Modifier, NodesModifier, NodeTree, Object

from .._graphs import inputs
from .._graphs.inputs import MATERIALS
from .._graphs.modifier import FAMILY_PROPERTY, SLIDERS_A_FAMILY
from .._nodes.groups import FORMAT_VERSION, VERSION_PROPERTY
from ..engine import Scheme, SubdivisionError
from ..engine._host import FAMILIES, LARGEST_ARITY, Family, Options, slider_scheme

# Format 1 did not record its identifiers. It numbered these from 2, and then the sliders.
_FORMAT_1 = (
    *("Resolution", "Render Resolution", "Pass Through", "Flip U", "Flip V", "Max Vertices"),
    *("Bevel Depth", "Bevel Resolution", "Extrude", "Bevel Object", "Fill Caps", "Fill"),
    *("Shade Smooth", "Attributes", "Marks", "Spline Slots", "Is Curve Object"),
    *("Needs Mesh Settings", "Material Count", *(each.name for each in MATERIALS), "Face Cache"),
)


def is_newer(group: NodeTree) -> bool:
    """Of a later format or an unknown family. We cannot know what its inputs mean."""
    family = group.get(FAMILY_PROPERTY)
    return group.get(VERSION_PROPERTY, 0) > FORMAT_VERSION or family not in (None, *FAMILIES)


def newer_notice(obj: Object | None) -> str:
    """Empty unless the object has a modifier with such a group. Then all of it is left alone."""
    for modifier in obj.modifiers if obj else ():
        group = modifier.node_group if isinstance(modifier, NodesModifier) else None
        if group and is_newer(group):
            return f"{modifier.name} was made by a newer QuatSubdiv; upgrade the add-on to edit it"
    return ""


def require_none_newer(obj: Object | None) -> None:
    if obj and (notice := newer_notice(obj)):
        raise SubdivisionError(f"{obj.name}: The modifier {notice}.")


def identifiers_of(group: NodeTree) -> Mapping[str, str]:
    """By the names that the inputs were made with."""
    if is_newer(group):
        return {}
    if group.get(VERSION_PROPERTY) == 1:
        return _of_format_1(group[FAMILY_PROPERTY])
    return cast(dict[str, str], group[inputs.IDENTIFIERS_PROPERTY].to_dict())


def slider_identifiers(group: NodeTree) -> list[str]:
    """Those set aside for all families' sliders, whose keyframes outlast a switch of family."""
    family = FAMILIES[group[FAMILY_PROPERTY]]
    own = int(identifiers_of(group)[family.parameters[0].label].removeprefix("Socket_"))
    first = own - SLIDERS_A_FAMILY * list(FAMILIES).index(family.name)
    return [f"Socket_{first + k}" for k in range(SLIDERS_A_FAMILY * len(FAMILIES))]


@functools.cache
def _of_format_1(family: str) -> Mapping[str, str]:
    first = 2 + len(_FORMAT_1) + SLIDERS_A_FAMILY * list(FAMILIES).index(family)
    labels = (parameter.label for parameter in FAMILIES[family].parameters)
    return {
        name: f"Socket_{k}" for k, name in (*enumerate(_FORMAT_1, 2), *enumerate(labels, first))
    }


_MENUS = {each.name: each.items for each in inputs.OF_OPTION.values() if each.items}
SHOWN = ("show_viewport", "show_render", "show_in_editmode")
# Inputs were custom properties of the modifier until Blender gave them a struct of their own.
INPUTS_ARE_A_STRUCT = "properties" in NodesModifier.bl_rna.properties


class Note(NamedTuple):
    """Something to tell the user of a modifier. `button` names the operator that helps."""

    text: str
    is_fault: bool = True
    button: str = ""


def group_of(modifier: NodesModifier) -> NodeTree:
    return cast(NodeTree, modifier.node_group)


def format_of(modifier: NodesModifier) -> int:
    return int(group_of(modifier).get(VERSION_PROPERTY, 1))


def object_of(modifier: Modifier) -> Object:
    return cast(Object, modifier.id_data)


def before(modifier: Modifier) -> list[Modifier]:
    stack = object_of(modifier).modifiers
    return stack[: stack.find(modifier.name)]


def after(modifier: Modifier) -> list[Modifier]:
    stack = object_of(modifier).modifiers
    return stack[stack.find(modifier.name) + 1 :]


def family_of(modifier: Modifier | None) -> Family | None:
    """None for any other modifier."""
    group = modifier.node_group if isinstance(modifier, NodesModifier) else None
    return FAMILIES.get(group.get(FAMILY_PROPERTY, "")) if group and not is_newer(group) else None


def required_family(modifier: NodesModifier) -> Family:
    return FAMILIES[group_of(modifier)[FAMILY_PROPERTY]]


def own_modifiers(obj: Object) -> list[NodesModifier]:
    return [cast(NodesModifier, modifier) for modifier in obj.modifiers if family_of(modifier)]


def active_modifier(obj: Object | None) -> NodesModifier | None:
    """The active modifier if it is ours, or else the first that is, or else None."""
    own = own_modifiers(obj) if obj else []
    return next((modifier for modifier in own if modifier.is_active), next(iter(own), None))


def new_modifier(obj: Object, name: str, group: NodeTree) -> NodesModifier:
    """The group is built first, so that a failure leaves no empty modifier behind."""
    modifier = cast(NodesModifier, obj.modifiers.new(name, "NODES"))
    modifier.node_group, modifier.show_group_selector = group, False
    return modifier


def is_on(modifier: Modifier) -> bool:
    return modifier.show_viewport or modifier.show_render


def input_property(modifier: NodesModifier, name: str) -> tuple[Any, str]:
    """The owner and path of an input's value, for `layout.prop` and `keyframe_insert`."""
    identifier = identifiers_of(group_of(modifier))[name]
    if INPUTS_ARE_A_STRUCT:
        return getattr(_holder(modifier), identifier), "value"
    return modifier, f'["{identifier}"]'


def animation_path(modifier: Modifier, identifier: str) -> str:
    """How keyframes and drivers address an input, whether or not the group has it."""
    within = (
        f".properties.inputs.{identifier}.value" if INPUTS_ARE_A_STRUCT else f'["{identifier}"]'
    )
    return modifier.path_from_id() + within


def has_input(modifier: NodesModifier, name: str) -> bool:
    """Groups differ in their inputs by kind of object, by family and by format."""
    return bool(_present(modifier, [name]))


def get_input(modifier: NodesModifier, name: str) -> Any:
    """None if the group has no such input."""
    return get_inputs(modifier, [name]).get(name)


def get_inputs(modifier: NodesModifier, names: Iterable[str]) -> dict[str, Any]:
    """The values of those that the group has."""
    holder = _holder(modifier)
    return {name: _read(holder, name, key) for name, key in _present(modifier, names).items()}


def set_inputs(
    modifier: NodesModifier, values: Mapping[str, Any], is_read_by_nodes: bool = True
) -> None:
    """Sets those that the group has. Setting the same again causes no update."""
    holder = _holder(modifier)
    changed = {
        name: key
        for name, key in _present(modifier, values).items()
        if _read(holder, name, key) != values[name]
    }
    for name, key in changed.items():
        _write(holder, name, key, values[name])
    if any(isinstance(values[name], bpy.types.Object) for name in changed):
        # Only this makes Blender note that the modifier now depends on that object.
        modifier.node_group = modifier.node_group
    if changed and is_read_by_nodes:
        object_of(modifier).update_tag()


def _holder(modifier: Any) -> Any:
    return modifier.properties.inputs if INPUTS_ARE_A_STRUCT else modifier


def _present(modifier: NodesModifier, names: Iterable[str]) -> dict[str, str]:
    """Their identifiers, less those of inputs that the user has deleted from the group."""
    known, holder = identifiers_of(group_of(modifier)), _holder(modifier)
    return {
        name: key
        for name in names
        if (key := known.get(name))
        and (hasattr(holder, key) if INPUTS_ARE_A_STRUCT else key in holder)
    }


def _read(holder: Any, name: str, key: str) -> Any:
    stored = getattr(holder, key).value if INPUTS_ARE_A_STRUCT else holder[key]
    # A custom property holds a menu's position, and the struct its label.
    for place, (value, label, _) in enumerate(_MENUS.get(name, ())):
        if stored in (place, label):
            return value
    return stored


def _write(holder: Any, name: str, key: str, value: Any) -> None:
    items = enumerate(_MENUS.get(name, ()))
    place, label = next(((k, item[1]) for k, item in items if item[0] == value), (value, value))
    if INPUTS_ARE_A_STRUCT:
        getattr(holder, key).value = label
    else:
        holder[key] = place


def warns(modifier: NodesModifier, message: str) -> bool:
    """As of its last evaluation."""
    return any(warning.message == message for warning in modifier.node_warnings)


def set_options(modifier: NodesModifier, **values: object) -> None:
    set_inputs(modifier, {inputs.OF_OPTION[name].name: values[name] for name in values})


def get_option(modifier: NodesModifier, name: str) -> Any:
    return get_input(modifier, inputs.OF_OPTION[name].name)


def slider_values(family: Family, values: Mapping[str, Fraction]) -> dict[str, float]:
    return {p.label: (int if p.is_whole else float)(values[p.name]) for p in family.parameters}


def survives_lock(family: Family, values: Mapping[str, Any]) -> bool:
    """Whether they are symmetric already, to the seven digits that sliders keep."""
    locked = family.made_symmetric(values)
    return all(math.isclose(values[name], locked[name], rel_tol=1e-6) for name in values)


def scheme_of(modifier: NodesModifier) -> Scheme:
    family = required_family(modifier)
    found = get_inputs(modifier, (p.label for p in family.parameters))
    values = {p.name: found.get(p.label, p.default) for p in family.parameters}
    if "arity" in values:
        values["arity"] = min(max(values["arity"], 2), LARGEST_ARITY)
    return slider_scheme(family, values, bool(get_option(modifier, "symmetric")))


def options_of(modifier: NodesModifier) -> Options:
    """What the modifier does in the viewport."""
    fields = {each.name: field for field, each in inputs.OF_OPTION.items()}
    values = {fields[name]: value for name, value in get_inputs(modifier, fields).items()}
    for field, lowest, highest in (("resolution", 1, inputs.HIGHEST_RESOLUTION), ("fit", 0.0, 1.0)):
        if field in values:
            values[field] = min(max(values[field], lowest), highest)
    return Options(scheme_of(modifier), **values)
