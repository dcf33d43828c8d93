"""What reads a curve as a path. Blender takes a path from the splines, before any modifier."""

from collections.abc import Iterator
from typing import Any

import bpy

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
