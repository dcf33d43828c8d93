"""Moving a legacy curve's bevel and fill onto the modifier, and back.

Blender turns a bevelled or filled curve into a mesh before any modifier sees its points.
"""

from typing import Any

from .._graphs.curve import bevel_inputs
from .sockets import get_input, set_inputs

# On the curve: what it would have without the modifier. Saved files hold this.
_KEPT = "quatsubdiv_bevel"
_NUMBERS = {
    "bevel_depth": bevel_inputs.BEVEL_DEPTH.name,
    "bevel_resolution": bevel_inputs.BEVEL_RESOLUTION.name,
    "extrude": bevel_inputs.EXTRUDE.name,
    "use_fill_caps": bevel_inputs.FILL_CAPS.name,
}


def arrives_as_mesh(curve: Any) -> bool:
    return bool(curve.bevel_depth or curve.extrude or _profile_object(curve) or _is_filled(curve))


def can_take_over(curve: Any) -> bool:
    """The modifier has no taper, offset, custom or partial profile, or trimmed ends."""
    is_whole = curve.dimensions == "2D" or curve.fill_mode == "FULL" or not curve.bevel_depth
    is_trimmed = (curve.bevel_factor_start, curve.bevel_factor_end) != (0, 1)
    is_special = curve.taper_object or curve.offset or curve.bevel_mode == "PROFILE" or is_trimmed
    return arrives_as_mesh(curve) and is_whole and not is_special and not curve.library


def take_over(obj: Any, modifier: Any) -> None:
    if obj.data.users - obj.data.use_fake_user > 1:
        obj.data = obj.data.copy()
    curve = obj.data
    values = {name: getattr(curve, setting) for setting, name in _NUMBERS.items()}
    values[bevel_inputs.BEVEL_OBJECT.name] = _profile_object(curve)
    values[bevel_inputs.FILL.name] = _is_filled(curve)
    if _KEPT in curve:
        # What moved earlier is off on the curve by now, and must not be switched off here.
        values = {name: value for name, value in values.items() if value}
    else:
        values[bevel_inputs.SMOOTH.name] = not curve.splines or curve.splines[0].use_smooth
    set_inputs(modifier, values)
    if _KEPT not in curve or _is_filled(curve):
        curve[_KEPT] = {"fill_mode": curve.fill_mode if _is_filled(curve) else "BOTH"}
    remember(curve, modifier)
    curve.bevel_depth, curve.extrude, curve.bevel_object = 0, 0, None
    if curve.dimensions == "2D":
        curve.fill_mode = "NONE"


def remember(curve: Any, modifier: Any) -> None:
    """Keep the modifier's values on the curve, where they outlive the modifier."""
    values = {setting: get_input(modifier, name) for setting, name in _NUMBERS.items()}
    values["is_filled"] = get_input(modifier, bevel_inputs.FILL.name)
    values["bevel_object"] = get_input(modifier, bevel_inputs.BEVEL_OBJECT.name)
    if _KEPT not in curve and any(
        values[key] for key in ("bevel_depth", "extrude", "is_filled", "bevel_object")
    ):
        curve[_KEPT] = {"fill_mode": "BOTH"}
    if _KEPT in curve:
        for key, value in values.items():
            if curve[_KEPT].get(key) != value:
                curve[_KEPT][key] = value


def has_kept_settings(curve: Any) -> bool:
    return _KEPT in curve


def hand_back(curve: Any) -> None:
    kept = curve[_KEPT]
    for setting in _NUMBERS:
        setattr(curve, setting, kept[setting])
    if kept.get("bevel_object"):
        curve.bevel_mode, curve.bevel_object = "OBJECT", kept["bevel_object"]
    if kept["is_filled"]:
        curve.dimensions = "2D"
        curve.fill_mode = kept["fill_mode"]
    del curve[_KEPT]


def _profile_object(curve: Any) -> Any:
    return curve.bevel_object if curve.bevel_mode == "OBJECT" else None


def _is_filled(curve: Any) -> bool:
    return bool(curve.dimensions == "2D" and curve.fill_mode != "NONE")
