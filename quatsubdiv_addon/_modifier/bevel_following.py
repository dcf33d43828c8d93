"""The modifiers of a legacy curve follow the settings and the animation that stay on the curve."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, cast

from bpy.types import Modifier, NodesModifier, Object

from .._data import animation, curve_bevel
from .._data.animation import Source
from .._graphs.curve import bevel_inputs
from .._graphs.curve.curve_objects import STAND_IN_KEY, stand_in_group
from .._nodes.groups import KEY_PROPERTY
from . import bevel_moving
from .regrouping import is_from_library
from .sockets import SHOWN, animation_path, group_of, identifiers_of, set_inputs

T = TypeVar("T")
_ENDS = {"bevel_factor_start": bevel_inputs.START.name, "bevel_factor_end": bevel_inputs.END.name}
_INPUT_NAMES = bevel_moving.INPUT_NAMES | _ENDS
_STAND_IN_NAME = "QuatSubdiv Bevel While Hidden"


def follow_curve(obj: Object, modifiers: Sequence[NodesModifier], slots: Mapping[str, Any]) -> None:
    """`slots` are the hidden inputs for materials, which a stand-in needs as well."""
    curve, animated = bevel_moving.curve_of(obj), animation.animated_paths(obj)
    front, back = curve_bevel.sides(curve)
    values = {
        bevel_inputs.FRONT.name: front,
        bevel_inputs.BACK.name: back,
        bevel_inputs.NON_ZERO.name: curve_bevel.fills_non_zero(curve),
        bevel_inputs.START_BY_LENGTH.name: curve.bevel_factor_mapping_start != "RESOLUTION",
        bevel_inputs.END_BY_LENGTH.name: curve.bevel_factor_mapping_end != "RESOLUTION",
    }
    staying = animation.animated_paths(curve) & {*_ENDS, *curve_bevel.DETAILS}
    sources: dict[str, Source] = {_INPUT_NAMES[key]: (curve, key) for key in staying}
    for key, name in curve_bevel.animated_aside(curve).items():
        sources[_INPUT_NAMES[key]] = curve, f'["{name}"]'
    values |= {name: getattr(curve, key) for key, name in _ENDS.items() if name not in sources}
    drivers: dict[str, Source] = {}
    for modifier in modifiers:
        set_inputs(modifier, values | {bevel_inputs.DEFERS.name: modifier != modifiers[-1]})
        drivers |= _paths(modifier, sources)
    if modifiers:
        last = modifiers[-1]
        names = bevel_moving.INPUT_NAMES.values()
        keyed = {name: path for path, name in _paths(last, {n: n for n in names}).items()}
        sources = {name: (obj, path) for name, path in keyed.items() if path in animated} | sources
        shown = bevel_moving.values_of(last)
        has_bevel = bevel_moving.is_solid(shown) or any(
            _INPUT_NAMES[k] in sources for k in curve_bevel.SWITCHES
        )
        if has_bevel and _can_be_hidden(last, animated):
            stand_in = _stand_in_after(obj, last)
            fixed = {_INPUT_NAMES[k]: v for k, v in shown.items() if _INPUT_NAMES[k] not in sources}
            set_inputs(stand_in, {**values, **fixed, **slots})
            animation.keep_following(obj, drivers | _paths(stand_in, sources))
            return
    stop_following(obj, drivers)


def stop_following(obj: Object, drivers: Mapping[str, Source]) -> None:
    """Remove the stand-in, and our drivers other than these."""
    for stand_in in _stand_ins(obj):
        obj.modifiers.remove(stand_in)
    animation.keep_following(obj, drivers)


def _paths(modifier: NodesModifier, by_name: Mapping[str, T]) -> dict[str, T]:
    known = identifiers_of(group_of(modifier)) if by_name else {}
    return {animation_path(modifier, known[n]): value for n, value in by_name.items() if n in known}


def _can_be_hidden(modifier: NodesModifier, animated: set[str]) -> bool:
    return any(
        not getattr(modifier, setting) or modifier.path_from_id(setting) in animated
        for setting in SHOWN
    )


def is_stand_in(modifier: Modifier) -> bool:
    group = modifier.node_group if isinstance(modifier, NodesModifier) else None
    return bool(group and group.get(KEY_PROPERTY) == STAND_IN_KEY)


def _stand_ins(obj: Object) -> list[NodesModifier]:
    """Those that can be changed."""
    return [
        cast(NodesModifier, modifier)
        for modifier in filter(is_stand_in, obj.modifiers)
        if not is_from_library(modifier)
    ]


def _stand_in_after(obj: Object, hidden: NodesModifier) -> NodesModifier:
    """Hiding our modifier would hide the bevel too, and turn a cable into a wire."""
    stack = obj.modifiers
    if not (found := _stand_ins(obj)):
        active, group = stack.active, stand_in_group()
        found = [cast(NodesModifier, stack.new(_STAND_IN_NAME, "NODES"))]
        found[0].node_group = group
        found[0].show_group_selector = found[0].show_expanded = False
        stack.active = active
    here, after = stack.find(found[0].name), stack.find(hidden.name)
    if here != after + 1 and not hidden.use_pin_to_last:
        stack.move(here, after + (here > after))
    return found[0]
