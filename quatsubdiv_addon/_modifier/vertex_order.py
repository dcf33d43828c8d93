"""What depends on the order of a modifier's vertices, which the formats do not all share."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from bpy.types import NodesModifier, Object

from .._data.mesh import evaluated_mesh, passing_copy, read_positions, read_topology
from ..engine import SubdivisionError
from ..engine._host import Family
from . import regrouping, sockets
from .sync import sync_object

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


def require_kept(modifier: NodesModifier, family: Family) -> None:
    """Before an older modifier gets this family's present group."""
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
