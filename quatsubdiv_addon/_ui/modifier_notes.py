"""What the modifier cannot honour in this scene, with the remedy."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import bpy
from bpy.types import NodesModifier, Object, UILayout

from .._data import curve_bevel
from .._graphs import hidden_inputs
from .._graphs.inputs import OF_OPTION, RENDER_RESOLUTION
from .._graphs.materials import CAGE_IS_LOST, RIGGING_IS_LOST, UV_ORDER_IS_LOST
from .._modifier import bevel_limits, bevel_moving, regrouping, sockets, sync
from .._modifier.sync import loses_rigging
from . import widgets

_CONSTRAINTS = {"FOLLOW_PATH": "Follow Path", "CLAMP_TO": "Clamp To", "SPLINE_IK": "Spline IK"}


def path_users(curve: bpy.types.Object) -> list[str]:
    """Each as a phrase, such as "Follow Path on Camera"."""
    if curve.type != "CURVE":
        return []
    found = (f"{use} {obj.name}" for obj in bpy.data.objects for use in _uses(obj, curve))
    return list(dict.fromkeys(found))


def _uses(obj: Any, curve: Any) -> Iterator[str]:
    for owner in (obj, *(obj.pose.bones if obj.pose else ())):
        for each in owner.constraints:
            if each.type in _CONSTRAINTS and each.target == curve:
                yield f"{_CONSTRAINTS[each.type]} on"
    for each in obj.modifiers:
        if each.type == "CURVE" and each.object == curve:
            yield "the Curve modifier of"
        elif each.type == "ARRAY" and each.fit_type == "FIT_CURVE" and each.curve == curve:
            yield "the Array modifier of"
    if obj.type in ("CURVE", "FONT"):
        if obj.data.bevel_mode == "OBJECT" and obj.data.bevel_object == curve:
            yield "the bevel of"
        if obj.data.taper_object == curve:
            yield "the taper of"
        if obj.type == "FONT" and obj.data.follow_curve == curve:
            yield "the text"
    if obj.parent == curve and obj.parent_type == "OBJECT" and curve.data.use_path:
        yield "its child"
    if obj == curve and obj.field and obj.field.type == "GUIDE":
        yield "the Curve Guide field of"


class Note(NamedTuple):
    text: str
    is_fault: bool = True
    button: str = ""


def draw(layout: UILayout, obj: Object, modifier: NodesModifier, width: float) -> None:
    for text, is_fault, button in notes(obj, modifier):
        widgets.paragraph(layout, text, width, "ERROR" if is_fault else "INFO", is_fault)
        if button:
            layout.operator(button)
    if obj.type == "CURVE":
        # The modifier's own slider is driven by this one, which holds the keyframes.
        for key, name in curve_bevel.animated_aside(bevel_moving.curve_of(obj)).items():
            layout.prop(obj.data, f'["{name}"]', text=f"Curve's {bevel_moving.INPUT_NAMES[key]}")


def notes(obj: Object, modifier: NodesModifier) -> Iterator[Note]:
    if regrouping.needs_update(modifier):
        yield Note("An older version made this modifier", False, "quatsubdiv.update_modifier")
    if regrouping.is_for_another_kind(modifier):
        yield Note("This modifier is for another kind of object; delete it and add a new one")
    elif obj.type == "CURVE":
        yield from _on_bevel(obj, sockets.own_modifiers(obj)[-1])
    elif obj.type == "MESH":
        yield from _on_mesh(obj, modifier)


def _on_mesh(obj: Object, modifier: NodesModifier) -> Iterator[Note]:
    is_old = sockets.format_of(modifier) == 1
    if sockets.warns(modifier, RIGGING_IS_LOST) or (is_old and loses_rigging(obj)):
        yield Note(
            "Before Blender 4.5 this loses vertex groups and seams. Keep it below an Armature, "
            "and use Apply in the sidebar, which keeps them"
        )
    if sockets.warns(modifier, UV_ORDER_IS_LOST):
        yield Note("To export UV maps in order, make the first one active and rendered", False)
    if sockets.warns(modifier, CAGE_IS_LOST):
        yield Note("On Cage hides this mesh's vertices; switch it off on the later modifiers")
    if _spoils_skin(obj, modifier):
        yield Note("Blender 5 spoils Skin radii here; use a resolution of 2, 4, 8, 16…")


def _spoils_skin(obj: Object, modifier: NodesModifier) -> bool:
    """Other resolutions need Merge by Distance, which there leaves skin radii uninitialised."""
    later = list(obj.modifiers)[obj.modifiers.find(modifier.name) :]
    if bpy.app.version < (5,) or sockets.format_of(modifier) == 1:
        return False
    resolutions = sockets.get_inputs(
        modifier, (OF_OPTION["resolution"].name, RENDER_RESOLUTION.name)
    ).values()
    has_skin = any(each.type == "SKIN" for each in later)
    return has_skin and any(each.bit_count() > 1 for each in resolutions)


def _on_bevel(obj: Object, last: NodesModifier) -> Iterator[Note]:
    curve = bevel_moving.curve_of(obj)
    if curve_bevel.switched_on(curve):
        text = "The curve's own bevel or fill makes it a mesh first"
        reason = bevel_limits.obstacle(curve, last)
        yield (
            Note(f"{text}. {reason}") if reason else Note(text, True, "quatsubdiv.take_over_bevel")
        )
    elif bevel_moving.is_solid(bevel_moving.values_of(last)):
        if reason := bevel_limits.unhonoured(curve, last):
            yield Note(reason)
        yield from _on_materials(obj)


def _on_materials(obj: Object) -> Iterator[Note]:
    materials, most = sync.materials_of_curve(obj), len(hidden_inputs.MATERIALS)
    if len(materials) > most:
        yield Note(f"The bevel shows only the first {most} materials; use Refine for more")
    merged = zip(obj.material_slots, dict.fromkeys(materials), strict=False)
    if any(slot.link == "OBJECT" and slot.material != material for slot, material in merged):
        yield Note(
            "Two slots have one material, which shifts those linked to the object; remove one"
        )
