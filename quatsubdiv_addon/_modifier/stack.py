"""Adding, changing, updating and applying the modifier."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Mesh, NodesModifier, Object

from .._data.curve_bevel import switched_on
from .._data.mesh import evaluated_mesh, passing_copy, read_positions, read_topology
from .._graphs import inputs
from .._graphs.modifier import modifier_group
from .._objects.access import about, is_editable, require_editable, require_local
from .._objects.jobs import Job, refine_all, results_of
from .._objects.reading import NET_TYPES, unsupported
from ..engine import Scheme, SubdivisionError
from ..engine._host import DEFAULT_RESOLUTION, FAMILIES, Family, Options
from . import bevel_following, bevel_moving, regrouping, simplify, sockets
from .bevel_limits import obstacle
from .carrying import may_lose_data
from .sync import sync_object

# Blender applies these to a curve's points, before any bevel.
_ON_POINTS = ("HOOK", "SOFT_BODY", "MESH_DEFORM")
_FLUID_FACES = 100_000


def require_modifiable(obj: Object, options: Options, render_resolution: int | None = None) -> None:
    sockets.require_none_newer(obj)
    require_local(obj)
    with about(obj):
        if obj.type == "SURFACE":
            raise SubdivisionError(
                "Blender allows no such modifier on a NURBS surface; use Refine."
            )
        if obj.type not in NET_TYPES:
            raise unsupported(obj)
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
    # A script may have edited or deleted an earlier one since Blender last reported a change.
    sync_object(obj)
    group = modifier_group(_family_of_scheme(options.scheme), obj.type)
    modifier = sockets.new_modifier(obj, "QuatSubdiv", group)
    values = {each.name: getattr(options, field) for field, each in inputs.OF_OPTION.items()}
    values[inputs.RENDER_RESOLUTION.name] = render_resolution or options.resolution
    sockets.set_inputs(modifier, values)
    # For when it is switched to a family that has this lock.
    regrouping.remember(modifier, inputs.OF_OPTION["symmetric"].name, options.symmetric)
    set_scheme(modifier, options.scheme)
    obj.modifiers.active = modifier
    if obj.type == "CURVE":
        bevel_moving.start(obj, modifier)
        curve = bevel_moving.curve_of(obj)
        if switched_on(curve) and not obstacle(curve, modifier) and not _follows_others(modifier):
            bevel_moving.take_over(obj)
    sync_object(obj)
    return modifier


def suited_resolution(obj: Object) -> int:
    """The usual one, or less where a mesh would get too many faces to follow an edit."""
    resolution = DEFAULT_RESOLUTION
    corners = len(evaluated_mesh(obj).loops) if obj.type == "MESH" else 0
    while resolution > 2 and corners / 4 * resolution**2 > _FLUID_FACES:
        resolution //= 2
    return resolution


def set_scheme(modifier: NodesModifier, wanted: Scheme) -> NodesModifier:
    """Within a family the node group stays, whichever version of the add-on made it."""
    family = _family_of_scheme(wanted)
    if sockets.required_family(modifier) is not family:
        (modifier,) = regroup_all([modifier], family)
    sockets.set_inputs(modifier, sockets.slider_values(family, wanted.parameters))
    if not sockets.survives_lock(family, wanted.parameters):
        sockets.set_options(modifier, symmetric=False)
    return modifier


def regroup_all(
    modifiers: Sequence[NodesModifier], family: Family | None = None, may_renumber: bool = False
) -> list[NodesModifier]:
    """Move all or none to the present format, and to this family or else their own."""
    moves = [(modifier, family or sockets.required_family(modifier)) for modifier in modifiers]
    for modifier, wanted in moves:
        sync_object(sockets.object_of(modifier))
        regrouping.require_regroupable(modifier, wanted)
        if regrouping.is_old(modifier) and not may_renumber:
            _require_order_kept(modifier, wanted)
    has_old = any(map(regrouping.is_old, modifiers))
    moved = [regrouping.regroup(modifier, wanted) for modifier, wanted in moves]
    if has_old:
        regrouping.remove_leftovers()
    for modifier in moved:
        sync_object(sockets.object_of(modifier))
    return moved


def _follows_others(modifier: NodesModifier) -> bool:
    """Whether a modifier before it works on the bevelled mesh, and would miss it."""
    others = (each for each in sockets.before(modifier) if not sockets.family_of(each))
    return not all(
        bevel_following.is_stand_in(each) or each.use_apply_on_spline or each.type in _ON_POINTS
        for each in others
    )


def _family_of_scheme(wanted: Scheme) -> Family:
    if wanted.family is None:
        raise SubdivisionError("The modifier needs a family's scheme; use Refine for a bare mask.")
    return FAMILIES[wanted.family]


def apply_all(modifiers: Sequence[NodesModifier]) -> None:
    """All or none, at their own resolution whatever Simplify allows."""
    for modifier in modifiers:
        sync_object(sockets.object_of(modifier))
        _require_appliable(modifier)
    by_name: dict[str, list[Any]] = {}
    with simplify.lifted():
        for modifier in modifiers:
            obj: Any = sockets.object_of(modifier)
            if obj.data.library:
                obj.data = obj.data.copy()
            sync_object(obj)
            if _needs_refine(modifier):
                _refine_instead(obj, modifier)
            else:
                by_name.setdefault(modifier.name, []).append(obj)
        # Blender goes through the whole scene at each call, so there are as few as can be.
        for name, objects in by_name.items():
            with bpy.context.temp_override(object=objects[0], selected_editable_objects=objects):
                bpy.ops.object.modifier_apply(
                    modifier=name, single_user=True, use_selected_objects=True
                )


def _is_refused_by_blender(obj: Object) -> bool:
    return obj.type == "CURVE" or (obj.type == "MESH" and bool(cast(Mesh, obj.data).shape_keys))


def _needs_refine(modifier: NodesModifier) -> bool:
    """Refine gives the same shape where Blender's Apply would refuse, or would lose something."""
    obj = sockets.object_of(modifier)
    return _is_refused_by_blender(obj) or (obj.type == "MESH" and may_lose_data(obj, modifier))


def _require_appliable(modifier: NodesModifier) -> None:
    obj = sockets.object_of(modifier)
    with about(obj):
        # Linked data is copied. An override can be neither changed nor copied.
        if not is_editable(obj) or cast(Any, obj.data).override_library:
            require_editable(obj)
        if _is_refused_by_blender(obj) and obj.modifiers[0] != modifier:
            raise SubdivisionError("Other modifiers come before this one; move it to the top.")
        if not _needs_refine(modifier):
            return
        is_old_mesh = obj.type == "MESH" and sockets.format_of(modifier) == 1
        if is_old_mesh and _differs_from_refine(cast(Mesh, obj.data), modifier):
            raise SubdivisionError(
                "This older modifier ignores creases and what is no grid, but the result would "
                "not; press Update first."
            )
        options = sockets.options_of(modifier)
    if obj.type == "CURVE":
        bevel_moving.require_appliable(obj, modifier)
    # Refine's own refusals, before the first object is changed.
    results_of([Job(obj, options)], options)


def _refine_instead(obj: Object, modifier: NodesModifier) -> None:
    options = sockets.options_of(modifier)
    refine_all([Job(obj, options)], options, on_copies=False)
    if obj.type == "CURVE":
        bevel_moving.keep_look(obj, modifier)
    obj.modifiers.remove(modifier)
    sync_object(obj)


def _differs_from_refine(mesh: Mesh, old: NodesModifier) -> bool:
    bpy.context.evaluated_depsgraph_get()
    return bool(old.node_warnings or mesh.edge_creases or mesh.vertex_creases)


_MOST_NAMED = 4
# By type of modifier, the setting that is true once it holds data for each vertex or face.
_HOLDING = {
    "SURFACE_DEFORM": "is_bound",
    "MESH_DEFORM": "is_bound",
    "LAPLACIANDEFORM": "is_bind",
    "CORRECTIVE_SMOOTH": "is_bind",
    "HOOK": "vertex_indices",
    "MESH_CACHE": "filepath",
    "MESH_SEQUENCE_CACHE": "cache_file",
}


def _require_order_kept(modifier: NodesModifier, family: Family) -> None:
    """Before an older modifier gets the present group, which may number vertices anew."""
    obj = sockets.object_of(modifier)
    names = list(_dependents(obj, modifier)) if obj.type == "MESH" else []
    if names and _would_renumber(modifier, family):
        more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        raise SubdivisionError(
            f"{obj.name}: Updating would renumber or move its vertices, and so break "
            f"{', '.join(names[:_MOST_NAMED])}{more}. Unbind or free that first, or hold Shift "
            "and press Update, and set it up again afterwards."
        )


def _dependents(obj: Object, modifier: NodesModifier) -> Iterator[str]:
    yield from (each.name for each in sockets.after(modifier) if _holds_numbers(each))
    for other in bpy.data.objects:
        if other.parent == obj and other.parent_type in ("VERTEX", "VERTEX_3"):
            yield f"the vertex parent of {other.name}"
        for each in other.modifiers:
            source = getattr(each, "target", None) or getattr(each, "object", None)
            if source == obj and each.type != "HOOK" and _holds_numbers(each):
                yield f"{each.name} on {other.name}"


def _holds_numbers(modifier: Any) -> bool:
    """A simulation that is not baked only runs again."""
    if modifier.type in _HOLDING:
        return bool(getattr(modifier, _HOLDING[modifier.type]))
    if modifier.type == "DATA_TRANSFER":
        used = (k for k in ("vert", "edge", "loop", "poly") if getattr(modifier, f"use_{k}_data"))
        return any(getattr(modifier, f"{kind}_mapping") == "TOPOLOGY" for kind in used)
    if modifier.type == "NODES":
        # Python cannot tell whether these are baked.
        return bool(modifier.bakes)
    system = getattr(modifier, "particle_system", None)
    canvas = getattr(modifier, "canvas_settings", None)
    owners = (modifier, system, *(canvas.canvas_surfaces if canvas else ()))
    caches = (each.point_cache for each in owners if hasattr(each, "point_cache"))
    is_hair = system is not None and system.settings.type == "HAIR"
    return is_hair or any(cache.is_baked or cache.use_external for cache in caches)


def _would_renumber(modifier: NodesModifier, family: Family) -> bool:
    """Tried on a copy: first under its own scheme, since another one moves the vertices too."""
    kept, results = [each.name for each in (*sockets.before(modifier), modifier)], []
    with passing_copy(sockets.object_of(modifier), kept) as copy:
        trial: Any = copy.modifiers[modifier.name]
        trial.show_viewport = True
        for step in dict.fromkeys([None, sockets.required_family(modifier), family]):
            if step:
                regrouping.give_group(trial, step, regrouping.values_for(trial, step))
                sync_object(copy)
            mesh = evaluated_mesh(copy)
            results.append((read_topology(mesh), read_positions(mesh.vertices)))
    (old, before), (_, after) = results[:2]
    if not all(np.array_equal(old.corner_vertices, new.corner_vertices) for new, _ in results):
        return True
    # The same faces can lie turned round the shape, as on a torus. Then vertices move by an edge.
    edges = before[old.edges[:, 0]] - before[old.edges[:, 1]]
    return before.shape != after.shape or bool(
        np.abs(after - before).max(initial=0) > np.abs(edges).sum() / max(len(edges), 1) / 2
    )
