"""What the modifier cannot honour in this scene, with the remedy."""

from collections.abc import Iterable, Iterator
from typing import Any, cast

import bpy
from bpy.types import NodesModifier, Object, UILayout

from .._data import curve_bevel
from .._data.marks import CORNER, SHARP
from .._graphs import inputs
from .._modifier import bevel_limits, bevel_moving, fitting, regrouping, sockets, subsurf, sync
from .._modifier.carrying import notes_on_mesh
from .._modifier.sockets import Note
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


def on_paths(obj: Object) -> Iterator[Note]:
    if users := path_users(obj):
        others = f" and {len(users) - 1} more" * (len(users) > 1)
        text = f"Blender gives the unrefined curve to {users[0]}{others}. Apply to use the result"
        yield Note(text, True, "quatsubdiv.apply_modifier")


def draw_notes(layout: UILayout, found: Iterable[Note], width: float) -> None:
    for text, is_fault, button in found:
        widgets.paragraph(layout, text, width, "ERROR" if is_fault else "INFO", is_fault)
        if button:
            layout.operator(button)


def draw(layout: UILayout, obj: Object, modifier: NodesModifier, width: float) -> None:
    draw_notes(layout, notes(obj, modifier), width)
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
        is_subdividing = sockets.is_on(modifier) and not sockets.get_option(modifier, "as_cage")
        if is_subdividing and subsurf.smoothing_subsurf(obj):
            yield Note("Subdivision Surface is on as well, which multiplies the faces; delete one")
        yield from notes_on_mesh(obj, modifier)
    resolutions = inputs.OF_OPTION["resolution"], inputs.RENDER_RESOLUTION
    for own, limit in zip(resolutions, inputs.SIMPLIFIED, strict=True):
        wanted, allowed = (sockets.get_input(modifier, each.name) for each in (own, limit))
        if wanted and allowed and allowed < wanted:
            yield Note(f"The scene's Simplify lowers {own.name} to {allowed}", False)


def on_fit(modifier: NodesModifier) -> Iterator[Note]:
    later = sockets.after(modifier)
    surface = fitting.subsurf_among(later)
    if surface is None or later[0] != surface:
        yield Note("Subdivision Surface must come directly after Fit", True, "quatsubdiv.add_fit")
    elif surface.subdivision_type == "SIMPLE":
        yield Note("Simple subdivision does not shrink, so Fit does nothing", False)
    elif not (surface.show_viewport and surface.levels):
        yield Note("Subdivision Surface is off here, so you see the enlarged cage", False)
    attributes = cast(bpy.types.Mesh, sockets.object_of(modifier).data).attributes
    if CORNER in attributes or SHARP in attributes:
        yield Note("Subdivision Surface ignores Corner marks; crease with Shift+E instead", False)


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
    materials, most = sync.materials_of_curve(obj), len(inputs.MATERIALS)
    if len(materials) > most:
        yield Note(f"The bevel shows only the first {most} materials; use Refine for more")
    merged = zip(obj.material_slots, dict.fromkeys(materials), strict=False)
    if any(slot.link == "OBJECT" and slot.material != material for slot, material in merged):
        yield Note(
            "Two slots have one material, which shifts those linked to the object; remove one"
        )
