"""Moving a legacy curve's bevel and fill onto the modifier, and back.

Blender turns a bevelled or filled curve into a mesh before any modifier sees its points. So they
are switched off on the curve, and kept in a note on it. Only the user's edits change that note:
a modifier that was linked or copied from elsewhere brings values, but no edits.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, cast

import bpy
from bpy.types import Curve, NodesModifier, Object

from .._data import animation, curve_bevel
from .._data.curve_bevel import DETAILS, SWITCHES, note_of, own_bevel, switched_on
from .._data.legacy_curves import read_splines
from .._data.likeness import are_alike
from .._graphs.curve import bevel_inputs
from .._objects.access import about, is_editable, is_shared
from ..engine import SubdivisionError
from .sockets import get_input, get_inputs, has_input, newer_notice, own_modifiers, set_inputs

# The modifier's input for each of the curve's switches and details.
INPUT_NAMES = {
    "bevel_depth": bevel_inputs.BEVEL_DEPTH.name,
    "extrude": bevel_inputs.EXTRUDE.name,
    "bevel_object": bevel_inputs.BEVEL_OBJECT.name,
    "is_filled": bevel_inputs.FILL.name,
    "bevel_resolution": bevel_inputs.BEVEL_RESOLUTION.name,
    "use_fill_caps": bevel_inputs.FILL_CAPS.name,
    "is_smooth": bevel_inputs.SMOOTH.name,
}


def curve_of(obj: Object) -> Curve:
    return cast(Curve, obj.data)


def values_of(modifier: NodesModifier) -> dict[str, Any]:
    found = get_inputs(modifier, INPUT_NAMES.values())
    return {key: found[name] for key, name in INPUT_NAMES.items() if name in found}


def is_solid(values: Mapping[str, Any]) -> bool:
    return any(values.get(key) for key in SWITCHES)


def start(obj: Object, added: NodesModifier) -> None:
    """A new modifier shows the bevel of the one before it, or else the curve's details."""
    own, earlier = own_bevel(curve_of(obj)), [m for m in own_modifiers(obj) if m != added]
    _show([added], values_of(earlier[-1]) if earlier else {key: own[key] for key in DETAILS})


def take_over(obj: Object) -> None:
    """Move what is switched on on the curve. What moved earlier stays on the modifiers."""
    if is_shared(curve_of(obj)):
        _part_from_other_users(obj)
    moved, own = curve_bevel.put_aside(curve_of(obj)), own_bevel(curve_of(obj))
    _show(own_modifiers(obj), moved | {key: own[key] for key in DETAILS})


def keep_in_step(obj: Object, modifiers: Sequence[NodesModifier]) -> None:
    """Pass on the user's edits, and give the bevel back once the last modifier has gone."""
    curve, edits = curve_of(obj), {}
    if (note := note_of(curve)) and "is_smooth" not in note:
        _convert_format_1(curve, modifiers)
    if note:
        own = own_bevel(curve)
        edits = {key: own[key] for key in DETAILS if own[key] != note[key]}
    for modifier in modifiers:
        edits |= _edits_on(modifier, curve)
    # An animated setting changes without an edit.
    for key in (*curve_bevel.animated_aside(curve), *animation.animated_paths(curve)):
        edits.pop(key, None)
    if edits and (note or not _has_users_without_modifier(curve)):
        curve_bevel.write_note(curve, edits)
    _show(modifiers, edits)
    if note_of(curve) and modifiers:
        curve_bevel.drop_overruled(curve)
    elif note:
        _hand_back(obj)


def require_appliable(obj: Object, modifier: NodesModifier) -> None:
    curve = curve_of(obj)
    is_last_fill = values_of(modifier).get("is_filled") and own_modifiers(obj) == [modifier]
    if is_last_fill and curve.dimensions == "3D" and read_splines(curve).shapes[0][:, 2].any():
        with about(obj):
            raise SubdivisionError(
                "Blender fills only flat curves; untick Fill, or use Object > Convert > Mesh."
            )


def keep_look(obj: Object, modifier: NodesModifier) -> None:
    """Before an applied modifier goes: the curve is to get the bevel that it shows."""
    curve, values = curve_of(obj), values_of(modifier)
    if not switched_on(curve) and (is_solid(values) or note_of(curve)):
        curve_bevel.write_note(curve, values)
        if values.get("is_filled"):
            curve.dimensions = "2D"


def _convert_format_1(curve: Curve, modifiers: Sequence[NodesModifier]) -> None:
    """Its note alone has the details, and is empty if a later modifier had no bevel."""
    note = note_of(curve)
    values = {key: note.get(key, own) for key, own in own_bevel(curve).items() if key in DETAILS}
    if shown := next(filter(is_solid, map(values_of, modifiers)), None):
        values |= {key: value for key, value in shown.items() if key != "is_smooth"}
    curve_bevel.write_note(curve, values)


def _show(modifiers: Sequence[NodesModifier], values: Mapping[str, Any]) -> None:
    """Set these, and count all that the modifiers then show as seen."""
    for modifier in modifiers:
        set_inputs(modifier, {INPUT_NAMES[key]: value for key, value in values.items()})
        seen = json.dumps(_by_name(values_of(modifier)))
        if has_input(modifier, bevel_inputs.SEEN.name):
            set_inputs(modifier, {bevel_inputs.SEEN.name: seen}, is_read_by_nodes=False)
        elif note := note_of(curve_of(cast(Object, modifier.id_data))):
            note[_seen_key(modifier)] = seen


def _edits_on(modifier: NodesModifier, curve: Curve) -> dict[str, Any]:
    values = values_of(modifier)
    seen = get_input(modifier, bevel_inputs.SEEN.name)
    if seen is None and (note := note_of(curve)):
        # A group of format 1 has no input for this.
        seen = note.get(_seen_key(modifier))
    before, now = json.loads(seen or "{}"), _by_name(values)
    return {key: values[key] for key in now if before.get(key, now[key]) != now[key]}


def _seen_key(modifier: NodesModifier) -> str:
    return f"seen {modifier.persistent_uid}"


def _by_name(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: getattr(value, "name_full", value) for key, value in values.items()}


def _users(curve: Curve) -> list[Object]:
    return [obj for obj in bpy.data.objects if obj.data == curve] if is_shared(curve) else []


def _has_users_without_modifier(curve: Curve) -> bool:
    return not all(map(own_modifiers, _users(curve)))


def _part_from_other_users(obj: Object) -> None:
    """Each of the two curves notes the other's name, to become one again if they stay alike."""
    shared = curve_of(obj)
    obj.data = shared.copy()
    _add_twins(curve_of(obj), [shared.name])
    if note_of(shared):
        _add_twins(shared, [curve_of(obj).name])


def _add_twins(curve: Curve, names: Sequence[str]) -> None:
    note = curve_bevel.start_note(curve)
    note["twins"] = sorted({*note.get("twins", ()), *names})


def _hand_back(obj: Object) -> None:
    if any(own_modifiers(user) or newer_notice(user) for user in _users(curve_of(obj))):
        if curve_of(obj).is_editmode:
            return
        _part_from_other_users(obj)
    curve = curve_of(obj)
    names = list(note_of(curve).get("twins", ()))
    curve_bevel.restore(curve)
    for twin in [each for each in bpy.data.curves if each.name in names]:
        if twin == curve or not twin.users or not is_editable(twin):
            continue
        if note_of(twin):
            _add_twins(twin, [curve.name])
        elif not (curve.is_editmode or twin.is_editmode) and are_alike(curve, twin):
            curve, spare = sorted((curve, twin), key=lambda each: each.name)
            spare.user_remap(curve)
