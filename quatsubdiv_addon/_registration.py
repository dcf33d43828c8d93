"""Everything that the add-on hooks into Blender, and its removal."""

from contextlib import ExitStack
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ._deferred import caches, live, overlay, previews, sync
from ._operators import console, modifier, points, refine
from ._ui import menus, settings, sidebar

_CLASSES = (
    settings.Settings,
    refine.QUATSUBDIV_OT_refine,
    modifier.QUATSUBDIV_OT_add_modifier,
    modifier.QUATSUBDIV_OT_set_scheme,
    modifier.QUATSUBDIV_OT_apply_modifier,
    modifier.QUATSUBDIV_OT_take_over_bevel,
    modifier.QUATSUBDIV_OT_keep_shape,
    points.QUATSUBDIV_OT_mark,
    points.QUATSUBDIV_OT_select_faults,
    points.QUATSUBDIV_OT_import_points,
    console.QUATSUBDIV_OT_to_console,
    menus.QUATSUBDIV_MT_schemes,
    sidebar.QUATSUBDIV_PT_main,
    sidebar.QUATSUBDIV_PT_pictures,
    sidebar.QUATSUBDIV_PT_scripting,
)
_removals = ExitStack()


def _after_change(scene: Any, depsgraph: Any) -> None:
    for update in depsgraph.updates:
        is_only_moved = update.is_updated_transform and not update.is_updated_geometry
        if isinstance(update.id, bpy.types.Object) and not is_only_moved:
            sync.sync_object(update.id.original)
            if update.is_updated_geometry:
                caches.answer_request(update.id, depsgraph)
                live.mark_stale()


def _before_playback(scene: Any, depsgraph: Any) -> None:
    # Neither opening a file nor changing the frame calls `_after_change`.
    for evaluated in list(depsgraph.objects):
        caches.answer_request(evaluated, depsgraph)


def _before_undo(*_: Any) -> None:
    caches.take_back_before_undo()


def _after_undo(*_: Any) -> None:
    caches.lend_again_after_undo()
    live.mark_stale()


def _before_loading(*_: Any) -> None:
    live.forget()


def _forget_everything() -> None:
    live.forget()
    previews.forget()
    caches.delete_all()


def register() -> None:
    types: Any = bpy.types
    with ExitStack() as removals:
        for cls in _CLASSES:
            bpy.utils.register_class(cls)
            removals.callback(bpy.utils.unregister_class, cls)
        types.Scene.quatsubdiv = bpy.props.PointerProperty(type=settings.Settings)
        removals.callback(delattr, types.Scene, "quatsubdiv")
        for name, entry in menus.ENTRIES:
            getattr(types, name).append(entry)
            removals.callback(getattr(types, name).remove, entry)
        for name, handler in (
            ("depsgraph_update_post", _after_change),
            ("animation_playback_pre", _before_playback),
            ("undo_pre", _before_undo),
            ("redo_pre", _before_undo),
            ("undo_post", _after_undo),
            ("redo_post", _after_undo),
            ("load_pre", _before_loading),
        ):
            getattr(bpy.app.handlers, name).append(persistent(handler))
            removals.callback(getattr(bpy.app.handlers, name).remove, handler)
        drawing = types.SpaceView3D.draw_handler_add(
            lambda: overlay.draw(), (), "WINDOW", "POST_VIEW"
        )
        removals.callback(types.SpaceView3D.draw_handler_remove, drawing, "WINDOW")
        removals.callback(_forget_everything)
        _removals.enter_context(removals.pop_all())


def unregister() -> None:
    _removals.close()
