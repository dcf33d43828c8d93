"""A legacy curve's bevel and fill, and the note that holds them while they are switched off.

    curve.bevel_depth = 0.1   --put_aside-->   curve.bevel_depth = 0
                              <--restore---    curve["quatsubdiv_bevel"]["bevel_depth"] = 0.1

A length that is animated, or that a driver reads, moves to a custom property instead. Its keyframes
and drivers never leave the curve, so nothing that happens to a modifier can lose them.
"""

from collections.abc import Mapping
from typing import Any, cast

from bpy.types import Curve

from . import animation

_NOTE = "quatsubdiv_bevel"
# Any of these makes Blender turn the curve into a mesh. With each, the value that does not.
SWITCHES = {"bevel_depth": 0.0, "extrude": 0.0, "bevel_object": None, "is_filled": False}
# These stay on the curve. The note repeats them, to tell when the user has changed one.
DETAILS = ("bevel_resolution", "use_fill_caps", "is_smooth")
_ANIMATED = {"bevel_depth": "quatsubdiv_bevel_depth", "extrude": "quatsubdiv_extrude"}


def own_bevel(curve: Curve) -> dict[str, Any]:
    """The switches and details as Blender now uses them."""
    return {
        "bevel_depth": curve.bevel_depth,
        "extrude": curve.extrude,
        "bevel_object": curve.bevel_object if curve.bevel_mode == "OBJECT" else None,
        "is_filled": curve.dimensions == "2D" and _fill_mode(curve) != "NONE",
        "bevel_resolution": curve.bevel_resolution,
        "use_fill_caps": curve.use_fill_caps,
        "is_smooth": not curve.splines or curve.splines[0].use_smooth,
    }


def switched_on(curve: Curve) -> dict[str, Any]:
    """The switches that make a mesh of the curve, at this frame or at another."""
    own, animated = own_bevel(curve), animation.animated_paths(curve)
    return {key: own[key] for key in SWITCHES if own[key] or key in animated & _ANIMATED.keys()}


def note_of(curve: Curve) -> Any:
    """A group of custom properties, or None."""
    return curve.get(_NOTE)


def start_note(curve: Curve) -> Any:
    if note_of(curve) is None:
        own = own_bevel(curve)
        curve[_NOTE] = {**SWITCHES, **{key: own[key] for key in DETAILS}, "fill_mode": "BOTH"}
    return note_of(curve)


def write_note(curve: Curve, values: Mapping[str, Any]) -> None:
    """Take these as the user's latest word."""
    note, own = start_note(curve), own_bevel(curve)
    for key, value in values.items():
        note[key] = value
        if key in DETAILS and own[key] != value:
            _write_detail(curve, key, value)


def sides(curve: Curve) -> tuple[bool, bool]:
    """Whether the front and the back are asked for. Neither means a whole tube."""
    mode, note = _fill_mode(curve), note_of(curve)
    if mode == "NONE" and note and note.get("is_filled"):
        mode = note["fill_mode"]
    return mode in ("FRONT", "BOTH", "HALF"), mode in ("BACK", "BOTH", "HALF")


def fills_non_zero(curve: Curve) -> bool:
    """Blender 5.2 has this rule, for one of its two solvers."""
    return [getattr(curve, name, "") for name in ("fill_solver", "fill_rule")] == ["CDT", "NONZERO"]


def animated_aside(curve: Curve) -> dict[str, str]:
    """The custom property of each length that is put aside with its animation."""
    return {key: name for key, name in _ANIMATED.items() if curve.get(name) is not None}


def put_aside(curve: Curve) -> dict[str, Any]:
    """Switch off what is on, and return that."""
    moved, note = switched_on(curve), start_note(curve)
    write_note(curve, moved)
    in_use = animation.animated_paths(curve) | animation.read_paths(curve)
    for key in in_use & moved.keys() & _ANIMATED.keys():
        curve[_ANIMATED[key]] = moved[key]
        cast(Any, curve).id_properties_ui(_ANIMATED[key]).update(min=0.0, subtype="DISTANCE")
        animation.redirect(curve, {key: f'["{_ANIMATED[key]}"]'})
    if "is_filled" in moved:
        note["fill_mode"] = curve.fill_mode
        _set_fill_mode(curve, "NONE")
    for key in moved.keys() - {"is_filled"}:
        setattr(curve, key, SWITCHES[key])
    return moved


def drop_overruled(curve: Curve) -> None:
    """Forget what the user has since set on the curve itself, or no longer animates."""
    note, animated = note_of(curve), animation.animated_paths(curve)
    for key, name in animated_aside(curve).items():
        note[key] = curve[name]
        if f'["{name}"]' not in animated and f'["{name}"]' not in animation.read_paths(curve):
            del curve[name]
    for key in switched_on(curve):
        note[key] = SWITCHES[key]


def restore(curve: Curve) -> None:
    """Switch on again what the note holds. Points and dimensions are never touched."""
    drop_overruled(curve)
    note, has_own = note_of(curve), switched_on(curve).keys() - {"is_filled"}
    for key, name in animated_aside(curve).items():
        # Where the user has animated the curve's own setting again, both sets of keys stay.
        if key not in animation.animated_paths(curve):
            animation.redirect(curve, {f'["{name}"]': key})
            del curve[name]
    lengths = {key: note[key] for key in _ANIMATED if note.get(key)}
    for key, value in lengths.items():
        setattr(curve, key, value)
    if profile := note.get("bevel_object"):
        curve.bevel_object = profile
    if not has_own and (profile or (lengths and curve.bevel_mode == "OBJECT")):
        curve.bevel_mode = "OBJECT" if profile else "ROUND"
    if note.get("is_filled") and curve.dimensions == "2D":
        _set_fill_mode(curve, note["fill_mode"])
    del curve[_NOTE]


def _write_detail(curve: Curve, key: str, value: Any) -> None:
    if key == "is_smooth":
        for spline in curve.splines:
            spline.use_smooth = bool(value)
    else:
        setattr(curve, key, value)


def _fill_mode(curve: Curve) -> str:
    """The type stubs know only the modes of a 3D curve."""
    return curve.fill_mode


def _set_fill_mode(curve: Curve, mode: str) -> None:
    curve.fill_mode = cast(Any, mode)
