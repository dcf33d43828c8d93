"""Adding, changing and applying the modifier."""

from typing import Any

import bpy

from .._graphs import inputs
from .._graphs.modifier import KINDS, modifier_group
from .._objects.access import about
from .._objects.jobs import Job, refine_all
from .._objects.options import Options
from .._objects.reading import NET_TYPES, unsupported
from ..engine import Scheme, SubdivisionError
from ..engine._schemes.families import FAMILIES
from ..engine._schemes.family import Family
from . import bevel
from .sockets import family_of, get_input, has_input, options_of, set_inputs, slider_values
from .sync import sync_object


def require_modifiable(obj: Any, options: Options, render_resolution: int | None = None) -> None:
    with about(obj):
        if obj.type == "SURFACE":
            raise SubdivisionError(
                "Blender allows no such modifier on a NURBS surface; use Refine."
            )
        if obj.type not in NET_TYPES:
            raise unsupported(obj)
        if obj.library:
            raise SubdivisionError("It is linked from a library; make it local first.")
        if max(options.resolution, render_resolution or 1) > inputs.HIGHEST_RESOLUTION:
            raise SubdivisionError(
                f"The modifier's resolution goes up to {inputs.HIGHEST_RESOLUTION}; lower it."
            )
        _family_of_scheme(options.scheme)


def add_to_stack(obj: Any, options: Options, render_resolution: int | None = None) -> Any:
    require_modifiable(obj, options, render_resolution)
    # Built first, so that a failure leaves no empty modifier behind.
    modifier_group(_family_of_scheme(options.scheme), obj.type)
    modifier = obj.modifiers.new("QuatSubdiv", "NODES")
    set_scheme(modifier, options.scheme)
    values = {each.name: getattr(options, field) for each, field in inputs.OPTION_FIELDS.items()}
    values[inputs.RENDER_RESOLUTION.name] = render_resolution or options.resolution
    set_inputs(modifier, values)
    modifier.show_group_selector = False
    obj.modifiers.active = modifier
    if obj.type == "CURVE" and len(obj.modifiers) == 1 and bevel.can_take_over(obj.data):
        bevel.take_over(obj, modifier)
    sync_object(obj)
    return modifier


def set_scheme(modifier: Any, scheme: Scheme) -> None:
    """Within a family the node group stays, whichever version of the add-on made it."""
    family = _family_of_scheme(scheme)
    if family_of(modifier) is not family:
        object_type = modifier.id_data.type
        kept = {
            each.name: get_input(modifier, each.name)
            for each in (*inputs.COMMON, *KINDS[object_type].inputs)
            if family_of(modifier) and has_input(modifier, each.name)
        }
        modifier.node_group = modifier_group(family, object_type)
        set_inputs(modifier, kept)
    set_inputs(modifier, slider_values(family, dict(scheme.parameters)))


def apply_modifier(obj: Any, modifier: Any) -> None:
    """Blender cannot apply to a legacy curve or over shape keys, but Refine gives the same."""
    if obj.type == "CURVE" or (obj.type == "MESH" and obj.data.shape_keys):
        if obj.modifiers[0] != modifier:
            with about(obj):
                raise SubdivisionError("Other modifiers come before this one; move it to the top.")
        sync_object(obj)
        refine_all([Job(obj)], options_of(modifier), on_copies=False)
        obj.modifiers.remove(modifier)
        sync_object(obj)
        return
    with bpy.context.temp_override(object=obj):
        bpy.ops.object.modifier_apply(modifier=modifier.name, single_user=True)


def _family_of_scheme(scheme: Scheme) -> Family:
    if scheme.family is None:
        raise SubdivisionError("The modifier needs a family's scheme; use Refine for a bare mask.")
    return FAMILIES[scheme.family]
