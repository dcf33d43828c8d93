"""Giving a modifier another group, for another family, kind of object or format.

Its settings, keyframes and drivers come along.
"""

import json
from collections.abc import Collection
from typing import Any

import bpy
from bpy.types import Modifier, NodesModifier, Object

from .._data import animation
from .._graphs import inputs
from .._graphs.curve import bevel_inputs
from .._graphs.modifier import KIND_PROPERTY, KINDS, modifier_group, sliders_of
from .._nodes.groups import FORMAT_VERSION, VERSION_PROPERTY
from .._objects.access import about, require_local
from ..engine import SubdivisionError
from ..engine._host import Family
from . import sockets
from .sockets import (
    get_input,
    get_inputs,
    group_of,
    identifiers_of,
    object_of,
    required_family,
    set_inputs,
    slider_identifiers,
)

# Format 1 could borrow faces from a hidden object, whose data has this property.
_FACE_CACHE, _IS_FACE_CACHE = "Face Cache", "quatsubdiv_request"


def is_old(modifier: NodesModifier) -> bool:
    return sockets.format_of(modifier) < FORMAT_VERSION


def is_for_another_kind(modifier: NodesModifier) -> bool:
    """As after Link Modifiers from a mesh to a curve. Format 1 has one group for all kinds."""
    kind = KINDS.get(object_of(modifier).type)
    return kind is not None and group_of(modifier).get(KIND_PROPERTY, kind.name) != kind.name


def is_from_library(modifier: Modifier) -> bool:
    """On a library override, as against one that was added to it."""
    return bool(object_of(modifier).override_library and modifier.is_override_data)


def needs_update(modifier: NodesModifier) -> bool:
    is_replaced = is_from_library(modifier) and not sockets.is_on(modifier)
    return is_old(modifier) and not (is_replaced or object_of(modifier).library)


def require_regroupable(modifier: NodesModifier, family: Family) -> None:
    obj = object_of(modifier)
    require_local(obj)
    with about(obj):
        solid = get_inputs(modifier, (each.name for each in bevel_inputs.SOLID))
        if sockets.format_of(modifier) == 1 and obj.type != "CURVE" and any(solid.values()):
            raise SubdivisionError(
                "The new modifier bevels and fills only curve objects, so this one would lose its "
                "faces; keep it as it is, or clear its Curve Bevel and Fill panel first."
            )
    is_replaced = is_from_library(modifier)
    moving = [
        old for old, new in _renumbering(modifier, family).items() if old != new or is_replaced
    ]
    paths = [sockets.animation_path(modifier, key) for key in moving]
    require_movable(obj, paths + visibility_paths(modifier) * is_replaced)


def require_movable(obj: Object, paths: Collection[str]) -> None:
    if animation.has_linked_keys(obj, paths):
        raise SubdivisionError(
            f"{obj.name}: The modifier's keyframes or drivers are in a library and would be lost; "
            "make the change in the library's file, or make them local first."
        )


def regroup(modifier: NodesModifier, family: Family) -> NodesModifier:
    """Returns the modifier, or the one that takes its place on a library override."""
    require_regroupable(modifier, family)
    obj, target = object_of(modifier), modifier
    renumbered, values = _renumbering(modifier, family), values_for(modifier, family)
    # An override stores no input that the library's group lacks, and in Blender 5.2 none at all.
    if is_from_library(modifier):
        target = sockets.new_modifier(obj, modifier.name, modifier_group(family, obj.type))
        hand_over(modifier, target)
    give_group(target, family, values)
    path = sockets.animation_path
    animation.redirect(obj, {path(modifier, k): path(target, renumbered[k]) for k in renumbered})
    return target


def give_group(modifier: NodesModifier, family: Family, values: dict[str, object]) -> None:
    modifier.node_group = modifier_group(family, object_of(modifier).type)
    # An identifier can mean another input in the new group, so no value may linger.
    set_inputs(modifier, _defaults(object_of(modifier), family) | values)


def visibility_paths(modifier: Modifier) -> list[str]:
    return [modifier.path_from_id(setting) for setting in sockets.SHOWN]


def hand_over(old: Modifier, new: Modifier) -> None:
    """Give `new` the place and the visibility of `old`, with its keyframes, and switch that off."""
    obj = object_of(old)
    if not is_from_library(new):
        new.use_pin_to_last = old.use_pin_to_last
        here, there = map(obj.modifiers.find, (new.name, old.name))
        obj.modifiers.move(here, there + (here > there))
    animation.redirect(obj, dict(zip(visibility_paths(old), visibility_paths(new), strict=True)))
    for setting in (*sockets.SHOWN, "show_on_cage"):
        setattr(new, setting, getattr(old, setting))
        setattr(old, setting, False)
    obj.modifiers.active = new


def memory_of(modifier: NodesModifier) -> dict[str, Any]:
    """What it keeps for a way back: other families' sliders, and what it has replaced."""
    try:
        return dict(json.loads(get_input(modifier, inputs.TUNED_SLIDERS.name) or "{}"))
    except ValueError:
        return {}


def remember(modifier: NodesModifier, name: str, value: object) -> None:
    memory = json.dumps(memory_of(modifier) | {name: value})
    set_inputs(modifier, {inputs.TUNED_SLIDERS.name: memory})


def _defaults(obj: Object, family: Family) -> dict[str, object]:
    every = (*KINDS[obj.type].settings, *sliders_of(family))
    return {
        each.name: each.default or "" if each.kind == "STRING" else each.default for each in every
    }


def values_for(modifier: NodesModifier, family: Family) -> dict[str, object]:
    """All settings, with this family's sliders as they last were on the modifier."""
    values = get_inputs(modifier, identifiers_of(group_of(modifier)).keys() - {"Geometry"})
    tuned = memory_of(modifier)
    present, lock = required_family(modifier), inputs.OF_OPTION["symmetric"].name
    labels = [parameter.label for parameter in present.parameters if parameter.label in values]
    tuned[present.name] = {label: values.pop(label) for label in labels}
    if present.symmetric_ties:
        tuned[lock] = values.get(lock, False)
    values[lock] = tuned.get(lock, False)
    values[inputs.TUNED_SLIDERS.name] = json.dumps(tuned)
    return values | dict(tuned.get(family.name, {}))


def _renumbering(modifier: NodesModifier, family: Family) -> dict[str, str]:
    """The new identifier for each old one. What has no counterpart must not land on another."""
    old, new = group_of(modifier), modifier_group(family, object_of(modifier).type)
    theirs = identifiers_of(new)
    by_name = {key: theirs.get(name, f"Gone_{key}") for name, key in identifiers_of(old).items()}
    return by_name | dict(zip(slider_identifiers(old), slider_identifiers(new), strict=True))


def remove_leftovers() -> None:
    """Face caches and older groups that no modifier uses any more."""
    lent = {
        get_input(modifier, _FACE_CACHE)
        for obj in bpy.data.objects
        for modifier in sockets.own_modifiers(obj)
    }
    caches = [obj for obj in bpy.data.objects if obj.data and obj.data.get(_IS_FACE_CACHE)]
    unused = [obj for obj in caches if obj not in lent and not obj.library]
    bpy.data.batch_remove([*unused, *{obj.data for obj in unused if obj.data}])
    while groups := [
        group
        for group in bpy.data.node_groups
        if group.get(VERSION_PROPERTY, FORMAT_VERSION) < FORMAT_VERSION and not group.users
    ]:
        bpy.data.batch_remove(groups)
