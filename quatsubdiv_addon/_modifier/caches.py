"""The objects that hold the faces of large results. `_graphs.face_cache` says how they work.

They are in no scene and are never saved. While the add-on is on, an unused one is filled again
rather than deleted, since a script may be holding it.
"""

from typing import Any

import bpy
import numpy as np

from .._graphs.face_cache import cache_group, is_request, requested_sizes
from .._graphs.inputs import FACE_CACHE
from .._nodes.groups import is_current
from .sockets import get_input, own_modifiers, set_inputs

_NAME = ".QuatSubdiv Face Cache"
# On a cache's data, which is a table of sizes: the request that it answers.
_ANSWERS = "quatsubdiv_request"

# By the object's session_uid, which outlasts renaming and undo.
_last_requests: dict[int, str] = {}
_lent_before_undo: dict[tuple[int, str], int] = {}


def answer_request(evaluated: Any, depsgraph: Any) -> None:
    """Give the object's last modifier of ours the cache that it has just asked for."""
    obj = evaluated.original
    # Exports and renders have graphs of their own, and may be running in another thread.
    if depsgraph != depsgraph.view_layer.depsgraph or bpy.app.is_job_running("RENDER"):
        return
    modifiers = _modifiers_of(obj)
    for modifier in modifiers:
        _take_out_of_scene(modifier)
    shown = [modifier for modifier in modifiers if modifier.show_viewport]
    request = _name_of_result(evaluated) if shown else ""
    if not is_request(request):
        return
    # While the sizes change with every step, as in a drag of Resolution, a cache only costs time.
    is_steady = _last_requests.get(obj.session_uid, request) == request
    _last_requests[obj.session_uid] = request
    _lend(shown[-1], None)
    if is_steady and requested_sizes(request):
        _lend(shown[-1], _cache_for(request))


def take_back_before_undo() -> None:
    """Undo may keep an object as it is but free a cache made since the last step: a crash."""
    _lent_before_undo.clear()
    for key, modifier in _all_modifiers().items():
        if cache := get_input(modifier, FACE_CACHE.name):
            _lent_before_undo[key] = cache.session_uid
            _lend(modifier, None)


def lend_again_after_undo() -> None:
    caches = {cache.session_uid: cache for cache in _all_caches()}
    for key, modifier in _all_modifiers().items():
        if key in _lent_before_undo:
            _lend(modifier, caches.get(_lent_before_undo[key]))


def delete_all() -> None:
    tables = [table for table in bpy.data.hair_curves if _is_table(table)]
    # Blender deletes an object with its data.
    bpy.data.batch_remove(tables)
    _last_requests.clear()


def _modifiers_of(obj: Any) -> list[Any]:
    """Those that can be changed, and that make their faces as a cache does."""
    if obj.type != "MESH" or obj.library or obj.override_library:
        return []
    return [modifier for modifier in own_modifiers(obj) if is_current(modifier.node_group)]


def _all_modifiers() -> dict[tuple[int, str], Any]:
    return {
        (obj.session_uid, modifier.name): modifier
        for obj in bpy.data.objects
        for modifier in _modifiers_of(obj)
    }


def _is_table(data: Any) -> bool:
    return data is not None and _ANSWERS in data and not data.library


def _all_caches() -> list[Any]:
    return [obj for obj in bpy.data.objects if obj.is_runtime_data and _is_table(obj.data)]


def _take_out_of_scene(modifier: Any) -> None:
    """Pasting an object brings its cache into the scene, as data that would be saved."""
    cache = get_input(modifier, FACE_CACHE.name)
    if cache and not cache.is_runtime_data and _is_table(cache.data):
        for collection in cache.users_collection:
            collection.objects.unlink(cache)
        _keep_out_of_files(cache)


def _keep_out_of_files(cache: Any) -> None:
    groups = (modifier.node_group for modifier in cache.modifiers if modifier.type == "NODES")
    for part in filter(None, (cache, cache.data, *groups)):
        part.is_runtime_data = True


def _name_of_result(evaluated: Any) -> str:
    try:
        return str(evaluated.evaluated_geometry().name)
    except (AttributeError, TypeError):
        # Blender before 4.5 cannot tell, and a hidden object has no result.
        return ""


def _lend(modifier: Any, cache: Any) -> None:
    set_inputs(modifier, {FACE_CACHE.name: cache})


def _cache_for(request: str) -> Any:
    caches = _all_caches()
    if ready := [cache for cache in caches if cache.data[_ANSWERS] == request]:
        return ready[0]
    cache = next((cache for cache in caches if not cache.users), None) or _new_cache()
    table, sizes = cache.data, requested_sizes(request)
    table.remove_curves()
    table.add_curves([len(next(iter(sizes.values())))])
    for name, values in sizes.items():
        column = table.attributes.get(name) or table.attributes.new(name, "INT", "POINT")
        column.data.foreach_set("value", values.astype(np.int32))
    table[_ANSWERS] = request
    table.update_tag()
    return cache


def _new_cache() -> Any:
    # Hair, so that scripts which go through all meshes pass it by.
    cache: Any = bpy.data.objects.new(_NAME, bpy.data.hair_curves.new(_NAME))
    cache.hide_viewport = cache.hide_render = True
    modifier = cache.modifiers.new("Faces", "NODES")
    modifier.node_group, modifier.show_render = cache_group(), False
    _keep_out_of_files(cache)
    return cache
