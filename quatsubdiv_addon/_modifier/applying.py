"""Making the modifier's result permanent."""

from typing import cast

import bpy
from bpy.types import Mesh, NodesModifier, Object

from .._objects.access import about
from .._objects.jobs import Job, refine_all
from ..engine import SubdivisionError
from . import bevel_moving, regrouping
from .carrying import left_behind, loses_rigging
from .sockets import options_of
from .sync import sync_object


def apply_modifier(obj: Object, modifier: NodesModifier) -> None:
    """Refine gives the same shape where Blender's Apply would refuse, or would lose something."""
    sync_object(obj)
    must_refine = obj.type == "CURVE" or (obj.type == "MESH" and cast(Mesh, obj.data).shape_keys)
    if must_refine and obj.modifiers[0] != modifier:
        with about(obj):
            raise SubdivisionError("Other modifiers come before this one; move it to the top.")
    if must_refine or (obj.type == "MESH" and _would_lose_data(obj, modifier)):
        _refine_instead(obj, modifier)
    else:
        with bpy.context.temp_override(object=obj):
            bpy.ops.object.modifier_apply(modifier=modifier.name, single_user=True)


def _would_lose_data(obj: Object, modifier: NodesModifier) -> bool:
    return loses_rigging(obj) or (bool(left_behind(obj)) and not regrouping.is_old(modifier))


def _refine_instead(obj: Object, modifier: NodesModifier) -> None:
    if obj.type == "CURVE":
        bevel_moving.require_appliable(obj, modifier)
    elif regrouping.is_old(modifier) and _differs_from_refine(cast(Mesh, obj.data), modifier):
        with about(obj):
            raise SubdivisionError(
                "This older modifier ignores creases and what is no grid, but the result would "
                "not; press Update first."
            )
    refine_all([Job(obj)], options_of(modifier), on_copies=False)
    if obj.type == "CURVE":
        bevel_moving.keep_look(obj, modifier)
    obj.modifiers.remove(modifier)
    sync_object(obj)


def _differs_from_refine(mesh: Mesh, old: NodesModifier) -> bool:
    bpy.context.evaluated_depsgraph_get()
    return bool(old.node_warnings or mesh.edge_creases or mesh.vertex_creases)
