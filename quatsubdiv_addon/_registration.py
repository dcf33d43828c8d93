"""Everything that the add-on hooks into Blender, and its removal."""

from contextlib import ExitStack
from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Object, Scene

from . import _console
from ._modifier import simplify, sync
from ._objects import mark_upkeep
from ._operators import fit, modifier_actions, point_files, points, refine, shape
from ._ui import live, menus, overlay, pictures, settings, sidebar

# Their classes are registered in the order of their definition, which is that of the panels.
_MODULES = (refine, modifier_actions, fit, shape, points, point_files, _console, menus, sidebar)
_CLASSES = [
    cls for each in _MODULES for name, cls in vars(each).items() if name.startswith("QUATSUBDIV_")
]
_removals = ExitStack()


def _after_change(scene: Scene, depsgraph: Depsgraph) -> None:
    # Part of a stack is evaluated on copies in a scene of their own, which is no change.
    if scene.name.startswith("QuatSubdiv Temporary"):
        return
    sync.after_change(depsgraph)
    if any(each.is_updated_geometry and isinstance(each.id, Object) for each in depsgraph.updates):
        live.mark_stale()


def _after_undo(*_: object) -> None:
    sync.after_undo()
    live.mark_stale()


def _before_loading(*_: object) -> None:
    mark_upkeep.forget()
    live.forget()


def _after_loading(*_: object) -> None:
    settings.unlock_saved_sliders()
    sync.sync_all()


_HANDLERS = (
    ("depsgraph_update_post", _after_change),
    ("undo_post", _after_undo),
    ("redo_post", _after_undo),
    ("load_pre", _before_loading),
    ("load_post", _after_loading),
    ("save_pre", sync.sync_all),
    ("save_pre", simplify.before_saving),
    ("save_post", simplify.after_saving),
    ("save_post_fail", simplify.after_saving),
    ("render_init", sync.before_render),
    ("blend_import_pre", sync.before_import),
    ("blend_import_post", sync.after_import),
)


def _forget_everything() -> None:
    for timer in filter(bpy.app.timers.is_registered, (_after_loading, sync.check_cages)):
        bpy.app.timers.unregister(timer)
    live.forget()
    pictures.forget()


def register() -> None:
    types: Any = bpy.types
    with ExitStack() as removals:
        for cls in (settings.Settings, *_CLASSES):
            bpy.utils.register_class(cls)
            removals.callback(bpy.utils.unregister_class, cls)
        types.Scene.quatsubdiv = bpy.props.PointerProperty(type=settings.Settings)
        removals.callback(delattr, types.Scene, "quatsubdiv")
        for name, entry in menus.ENTRIES:
            getattr(types, name).append(entry)
            removals.callback(getattr(types, name).remove, entry)
        for name, handler in _HANDLERS:
            getattr(bpy.app.handlers, name).append(persistent(handler))
            removals.callback(getattr(bpy.app.handlers, name).remove, handler)
        drawing = types.SpaceView3D.draw_handler_add(overlay.draw, (), "WINDOW", "POST_VIEW")
        removals.callback(types.SpaceView3D.draw_handler_remove, drawing, "WINDOW")
        removals.callback(_forget_everything)
        # Blender hides the file from an add-on that is being enabled, and runs no timers when it
        # has no window. So whichever comes first, the timer or a change, looks at all objects.
        # A timer that loading a file drops is never freed, and Blender 4.5 then hangs at exit.
        bpy.app.timers.register(_after_loading, persistent=True)
        sync.mark_all_stale()
        _removals.enter_context(removals.pop_all())


def unregister() -> None:
    _removals.close()
    simplify.let_go()
