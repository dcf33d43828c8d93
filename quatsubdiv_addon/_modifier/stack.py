"""Adding, changing and applying the modifier."""

import math
from typing import cast

import bpy
from bpy.types import Mesh, NodesModifier, Object

from .._data.curve_bevel import switched_on
from .._graphs import inputs
from .._graphs.modifier import modifier_group
from .._objects.access import about
from .._objects.jobs import Job, refine_all
from .._objects.reading import NET_TYPES, unsupported
from ..engine import Scheme, SubdivisionError, scheme
from ..engine._host import FAMILIES, Family, Options
from . import bevel_following, bevel_moving, regrouping
from .bevel_limits import obstacle
from .carrying import left_behind, loses_rigging
from .sockets import (
    family_of,
    format_of,
    object_of,
    options_of,
    required_family,
    set_inputs,
    set_options,
    slider_values,
)
from .sync import sync_object

# Blender applies these to a curve's points, before any bevel.
_ON_POINTS = ("HOOK", "SOFT_BODY", "MESH_DEFORM")


def require_modifiable(obj: Object, options: Options, render_resolution: int | None = None) -> None:
    with about(obj):
        if obj.type == "SURFACE":
            raise SubdivisionError(
                "Blender allows no such modifier on a NURBS surface; use Refine."
            )
        if obj.type not in NET_TYPES:
            raise unsupported(obj)
        if obj.library:
            raise SubdivisionError("It is linked from a library; make it local first.")
        if options.as_cage and obj.type != "MESH":
            raise SubdivisionError("Only a mesh can be a cage for Subdivision Surface.")
        if max(options.resolution, render_resolution or 1) > inputs.HIGHEST_RESOLUTION:
            raise SubdivisionError(
                f"The modifier's resolution goes up to {inputs.HIGHEST_RESOLUTION}; lower it."
            )
        _family_of_scheme(options.scheme)


def add_to_stack(
    obj: Object, options: Options, render_resolution: int | None = None
) -> NodesModifier:
    require_modifiable(obj, options, render_resolution)
    # Built first, so that a failure leaves no empty modifier behind.
    group = modifier_group(_family_of_scheme(options.scheme), obj.type)
    # A script may have edited or deleted an earlier one since Blender last reported a change.
    sync_object(obj)
    modifier = cast(NodesModifier, obj.modifiers.new("QuatSubdiv", "NODES"))
    modifier.node_group, modifier.show_group_selector = group, False
    values = {each.name: getattr(options, field) for field, each in inputs.OF_OPTION.items()}
    values[inputs.RENDER_RESOLUTION.name] = render_resolution or options.resolution
    set_inputs(modifier, values)
    regrouping.remember_lock(modifier, options.symmetric)
    set_scheme(modifier, options.scheme)
    obj.modifiers.active = modifier
    if obj.type == "CURVE":
        bevel_moving.start(obj, modifier)
        curve = bevel_moving.curve_of(obj)
        if switched_on(curve) and not obstacle(curve, modifier) and not _follows_others(modifier):
            bevel_moving.take_over(obj)
    sync_object(obj)
    return modifier


def set_family(modifier: NodesModifier, name: str) -> NodesModifier:
    """Another family gets its sliders as they last were; the present one starts afresh."""
    if required_family(modifier).name == name:
        return set_scheme(modifier, scheme(name))
    return _regrouped(modifier, FAMILIES[name])


def set_scheme(modifier: NodesModifier, wanted: Scheme) -> NodesModifier:
    """Within a family the node group stays, whichever version of the add-on made it."""
    family = _family_of_scheme(wanted)
    if required_family(modifier) is not family:
        modifier = _regrouped(modifier, family)
    values, locked = wanted.parameters, family.made_symmetric(wanted.parameters)
    set_inputs(modifier, slider_values(family, values))
    # Sliders keep seven digits.
    if not all(math.isclose(values[name], locked[name], rel_tol=1e-6) for name in values):
        set_options(modifier, symmetric=False)
    return modifier


def update(modifier: NodesModifier) -> NodesModifier:
    """Move it to the present format."""
    return _regrouped(modifier, required_family(modifier))


def _regrouped(modifier: NodesModifier, family: Family) -> NodesModifier:
    obj = object_of(modifier)
    sync_object(obj)
    modifier = regrouping.regroup(modifier, family)
    sync_object(obj)
    return modifier


def _follows_others(modifier: NodesModifier) -> bool:
    """Whether a modifier before it works on the bevelled mesh, and would miss it."""
    stack = object_of(modifier).modifiers
    return any(
        not (bevel_following.is_stand_in(each) or family_of(each) or each.use_apply_on_spline)
        and each.type not in _ON_POINTS
        for each in stack[: stack.find(modifier.name)]
    )


def _family_of_scheme(wanted: Scheme) -> Family:
    if wanted.family is None:
        raise SubdivisionError("The modifier needs a family's scheme; use Refine for a bare mask.")
    return FAMILIES[wanted.family]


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
    return loses_rigging(obj) or (bool(left_behind(obj)) and format_of(modifier) > 1)


def _refine_instead(obj: Object, modifier: NodesModifier) -> None:
    if obj.type == "CURVE":
        bevel_moving.require_appliable(obj, modifier)
    elif format_of(modifier) == 1 and _differs_from_refine(cast(Mesh, obj.data), modifier):
        with about(obj):
            raise SubdivisionError(
                "This older modifier ignores creases and what is no grid, but the result would "
                "not; press Update first."
            )
    options = options_of(modifier)
    refine_all([Job(obj, options)], options, on_copies=False)
    if obj.type == "CURVE":
        bevel_moving.keep_look(obj, modifier)
    obj.modifiers.remove(modifier)
    sync_object(obj)


def _differs_from_refine(mesh: Mesh, old: NodesModifier) -> bool:
    bpy.context.evaluated_depsgraph_get()
    return bool(old.node_warnings or mesh.edge_creases or mesh.vertex_creases)
