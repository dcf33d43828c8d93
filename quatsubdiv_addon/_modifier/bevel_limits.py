"""What the modifier cannot make of a legacy curve's settings."""

from bpy.types import Curve, NodesModifier

from .._data import animation, curve_bevel
from .._graphs.curve import bevel_inputs
from .._objects.access import is_editable
from .sockets import has_input

# No driver can follow these, so the modifier would stop at one frame's value.
_MENUS = {"fill_mode", "fill_rule", "fill_solver", "dimensions", "bevel_mode", "offset"}
_MENUS |= {"bevel_factor_mapping_start", "bevel_factor_mapping_end"}
_ENDS = {"bevel_factor_start", "bevel_factor_end"}


def unhonoured(curve: Curve, modifier: NodesModifier) -> str:
    """The first setting that the modifier's bevel would ignore, with the remedy, or nothing."""
    animated = animation.animated_paths(curve)
    missing = {
        "a taper object": curve.taper_object,
        "an offset": curve.offset,
        "a custom profile": curve.bevel_mode == "PROFILE",
        "an animated offset, fill mode or mapping": animated & _MENUS,
    }
    if found := next((text for text, is_used in missing.items() if is_used), None):
        return f"The modifier cannot bevel with {found}; clear it on the curve, or use Refine"
    front, back = curve_bevel.sides(curve)
    is_partial = front != back or (front and curve.dimensions == "3D")
    is_trimmed = (curve.bevel_factor_start, curve.bevel_factor_end) != (0, 1) or animated & _ENDS
    is_non_zero = curve_bevel.fills_non_zero(curve)
    if (is_partial or is_trimmed or is_non_zero) and not has_input(modifier, bevel_inputs.END.name):
        return "This older modifier ignores the curve's fill mode and trimmed ends; press Update"
    return ""


def obstacle(curve: Curve, modifier: NodesModifier) -> str:
    """Why the curve's own bevel cannot move to the modifier, with the remedy, or nothing."""
    moving = curve_bevel.switched_on(curve).keys()
    if not is_editable(curve):
        return "The curve is linked from a library; make it local first"
    if animation.has_linked_keys(curve, moving):
        return "The bevel's keyframes are in a library; make their action local first"
    if moving & curve_bevel.animated_aside(curve).keys() & animation.animated_paths(curve):
        return "The bevel is animated twice; clear its keyframes on the curve's own setting"
    if curve.bevel_mode == "OBJECT" and not curve.bevel_object and moving - {"is_filled"}:
        note = curve_bevel.note_of(curve)
        if not (note and note.get("bevel_object")):
            return "The curve's bevel is set to Object but has none; choose one, or Round"
    return unhonoured(curve, modifier)
