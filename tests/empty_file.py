"""An empty file for each test, which already holds the node groups."""

import bpy

_KEPT_KINDS = ("fonts", "node_groups", "scenes", "screens", "window_managers", "workspaces")


class EmptyFile:
    """Loading the groups and preparing them for evaluation takes longer than most tests.

    So the open file is only emptied, unless the last test did more than add things to it.
    """

    def __init__(self, template):
        self.template, self._outline, self._groups = template, None, {}

    def load(self):
        bpy.ops.wm.read_homefile(filepath=str(self.template), load_ui=False)
        self._outline = None

    def empty_or_load(self):
        if self._outline != _outline() or not self._groups.items() <= _our_groups().items():
            self.load()
        if bpy.context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        self._groups = _our_groups()
        kinds = (p.identifier for p in bpy.data.bl_rna.properties if p.type == "COLLECTION")
        spare = [
            each
            for kind in kinds
            if kind not in (*_KEPT_KINDS, "all_ids")
            for each in getattr(bpy.data, kind)
        ]
        groups = [group for group in bpy.data.node_groups if group.name not in self._groups]
        bpy.data.batch_remove(spare + groups)
        world = bpy.context.scene
        for name in ("quatsubdiv", "frame_current"):
            world.property_unset(name)
        world.tool_settings.mesh_select_mode = (True, False, False)
        # What a scene refers to stays evaluated.
        world["kept"] = {
            group.name[:60]: group for group in bpy.data.node_groups if group.is_modifier
        }
        world.frame_set(1)
        self._outline = _outline()


def _outline():
    """Loading a file or undoing gives the scene another address or session number."""
    world = bpy.context.scene
    units = world.unit_settings.system, world.unit_settings.scale_length
    counts = len(bpy.data.scenes), len(bpy.data.libraries), len(bpy.context.window_manager.windows)
    return world.as_pointer(), world.session_uid, bpy.data.filepath, units, counts


def _our_groups():
    return {
        group.name: (
            group.session_uid,
            len(group.nodes),
            [item.name for item in group.interface.items_tree],
        )
        for group in bpy.data.node_groups
        if "quatsubdiv_group" in group
    }
