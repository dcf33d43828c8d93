"""Keeping the modifier's hidden inputs in step with its object.

Nodes cannot list a mesh's attributes, read a legacy curve's marks or name its materials. The
add-on writes these into the modifier as they change, so a saved file needs no add-on.

Blender reports changes only to what it evaluates, and none from before a file was opened, from
while the add-on was off, or from a library. So those moments get a pass over all objects.
"""

import threading
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import ID, Curve, Depsgraph, Material, NodesModifier, NodeTree, Object, Scene

from .._data.curve_bevel import note_of
from .._data.legacy_curves import read_material_slots
from .._data.likeness import group_content
from .._data.mark_table import read_curve_marks
from .._data.marks import SHARPNESS_LEVELS
from .._graphs import inputs
from .._graphs.curve.curve_objects import encode_numbers, encode_sharpness
from .._nodes.groups import KEY_PROPERTY, VERSION_PROPERTY
from .._objects import mark_upkeep
from .._objects.access import is_editable
from .._objects.reading import NET_TYPES
from ..engine import SubdivisionError
from . import bevel_following, bevel_moving, fitting, regrouping, simplify
from .carrying import UV_MAPS_START_INACTIVE, material_inputs, sync_mesh
from .sockets import is_newer, is_on, newer_notice, own_modifiers, required_family, set_inputs


def sync_object(obj: Object) -> None:
    if newer_notice(obj):
        return
    for modifier in filter(regrouping.is_for_another_kind, own_modifiers(obj)):
        # Where it cannot be put right, the sidebar says so.
        if not regrouping.is_from_library(modifier):
            with suppress(SubdivisionError):
                regrouping.regroup(modifier, required_family(modifier))
    modifiers = own_modifiers(obj)
    simplify.follow(modifiers)
    if obj.type == "CURVE" and (modifiers or note_of(bevel_moving.curve_of(obj))):
        _sync_curve(obj, modifiers)
        return
    fitting.follow_subsurf(obj)
    if obj.type == "MESH" and modifiers:
        sync_mesh(obj, modifiers)
    if not obj.library:
        # Link Modifiers can bring a curve's stand-in to any object.
        bevel_following.stop_following(obj, {})


def materials_of_curve(obj: Object) -> list[Material | None]:
    """Nodes merge equal slots, so a slot that is linked to the object counts with its material."""
    return [slot.material for slot in obj.material_slots]


def _sync_curve(obj: Object, modifiers: Sequence[NodesModifier]) -> None:
    if not obj.library and is_editable(bevel_moving.curve_of(obj)):
        bevel_moving.keep_in_step(obj, modifiers)
    slots: dict[str, Any] = {}
    if modifiers:
        slots = material_inputs(materials_of_curve(obj))
        slots[inputs.SPLINE_SLOTS.name] = encode_numbers(
            read_material_slots(bevel_moving.curve_of(obj))
        )
        slots[inputs.NEEDS_MESH_SETTINGS.name] = UV_MAPS_START_INACTIVE
    marks = _encoded_marks(bevel_moving.curve_of(obj)) if modifiers else {}
    for modifier in modifiers:
        set_inputs(modifier, slots | marks | {inputs.IS_CURVE_OBJECT.name: True})
        if is_on(modifier):
            # Later modifiers get a refined curve, whose points have other numbers.
            marks = dict.fromkeys(marks, "")
    if not obj.library:
        bevel_following.follow_curve(obj, modifiers, slots)


def _encoded_marks(curve: Curve) -> dict[str, str]:
    """By the name of their input. Pins and corners are as the groups of every format read them."""
    marks = read_curve_marks(curve)
    levels = np.rint(marks.sharpness * ~marks.corners * SHARPNESS_LEVELS).astype(np.int64)
    return {
        inputs.MARKS.name: encode_numbers(marks.bits),
        inputs.SHARPNESS.name: encode_sharpness(levels) if levels.any() else "",
    }


def group_numbers() -> set[int]:
    """These stay valid when groups are renamed or removed."""
    return {group.session_uid for group in bpy.data.node_groups}


def share_groups(arrived: Collection[int]) -> None:
    """Replace each of these groups that equals another. One that was edited equals none."""
    kept: dict[tuple[str, int], list[NodeTree]] = {}
    known: dict[NodeTree, object] = {}
    equals: dict[ID, ID] = {}
    ours = (
        group
        for group in bpy.data.node_groups
        if group.get(KEY_PROPERTY) and not (group.library or is_newer(group))
    )
    for group in sorted(ours, key=lambda group: group.session_uid in arrived):
        rivals = kept.setdefault((group[KEY_PROPERTY], group.get(VERSION_PROPERTY)), [])
        is_spare = group.session_uid in arrived and not (group.use_fake_user or group.asset_data)
        for rival in rivals if is_spare else ():
            if group_content(rival, known) == group_content(group, known):
                equals[group] = rival
                break
        else:
            rivals.append(group)
    if equals:
        for copy, users in bpy.data.user_map(subset=list(equals)).items():
            # Most are used only by other copies, and a remapping goes through the whole file.
            if users - equals.keys():
                copy.user_remap(equals[copy])
        fonts = [font for font in bpy.data.fonts if font.users and font.filepath == "<builtin>"]
        bpy.data.batch_remove(list(equals))
        bpy.data.batch_remove([font for font in fonts if not font.users])


@dataclass
class _State:
    is_all_stale: bool = True
    groups_before_import: set[int] = field(default_factory=set)
    arrived_groups: set[int] = field(default_factory=set)
    # Blender records a paste for undo before its groups are shared, so undo can bring these back.
    replaced_groups: set[int] = field(default_factory=set)


_state = _State()


def after_change(depsgraph: Depsgraph) -> None:
    if not _may_change_data():
        return
    if _state.is_all_stale:
        sync_all()
        return
    simplify.follow_scenes()
    changed = _changed_objects(depsgraph)
    _follow(changed)
    # Blender evaluates what a handler has changed, but does not report it again.
    if any(map(_is_on_cage, changed)) and not bpy.app.timers.is_registered(check_cages):
        bpy.app.timers.register(check_cages, first_interval=0.1, persistent=True)


def _changed_objects(depsgraph: Depsgraph) -> list[Object]:
    """Less those that were only moved, selected or given other colours."""
    reported, changed = set(), []
    is_recoloured = depsgraph.id_type_updated("MATERIAL")
    for update in depsgraph.updates:
        block = update.id
        reported.add(block and block.id_type)
        if isinstance(block, Object) and block.original:
            is_moved, is_shaded = update.is_updated_transform, update.is_updated_shading
            # Linking a material slot sets both flags. New keyframes, which a curve's bevel
            # follows, set neither, or only that of shading.
            may_be_keyed = block.type == "CURVE" and not (is_moved or is_recoloured)
            if update.is_updated_geometry or is_moved == is_shaded or may_be_keyed:
                changed.append(block.original)
    # A change that is counted but not listed may be to something disabled or in another scene.
    unlisted = {k for k in ("OBJECT", "MESH", "CURVE") if depsgraph.id_type_updated(k)} - reported
    if not unlisted:
        return changed
    layer = depsgraph.view_layer
    hidden = (obj for obj in bpy.data.objects if not obj.visible_get(view_layer=layer))
    # A click lists only the scene. So does deleting a modifier, after which a bevel must go back.
    is_click = unlisted == {"OBJECT"} and "SCENE" in reported
    return changed + list(filter(_has_stranded_bevel, hidden) if is_click else hidden)


def _has_stranded_bevel(obj: Object) -> bool:
    return obj.type == "CURVE" and bool(note_of(cast(Curve, obj.data))) and not own_modifiers(obj)


def check_cages() -> None:
    """Only its result tells whether On Cage works for a modifier."""
    for obj in filter(_is_on_cage, bpy.data.objects):
        sync_object(obj)


def sync_all(*_: object) -> None:
    if not _may_change_data():
        return
    arrived, _state.arrived_groups, _state.is_all_stale = _state.arrived_groups, set(), False
    share_groups(arrived)
    _state.replaced_groups |= arrived - group_numbers()
    _follow(bpy.data.objects)


def before_render(scene: Scene, *_: object) -> None:
    if _may_change_data():
        sync_all()
        simplify.follow_scenes(scene)


def mark_all_stale() -> None:
    _state.is_all_stale = True


def before_import(*_: object) -> None:
    _state.groups_before_import = group_numbers()


def after_import(*_: object) -> None:
    """Blender still holds what it has imported, so the rest waits for the next change."""
    _state.arrived_groups |= group_numbers() - _state.groups_before_import
    mark_all_stale()


def after_undo() -> None:
    mark_upkeep.forget()
    simplify.forget()
    if returned := _state.replaced_groups & group_numbers():
        _state.arrived_groups |= returned
        mark_all_stale()


def _is_on_cage(obj: Object) -> bool:
    return any(modifier.show_on_cage for modifier in own_modifiers(obj))


def _follow(objects: Iterable[Object]) -> None:
    """Marks stay on their points with or without the modifier."""
    joinable = cache(mark_upkeep.joinable_curves)
    for obj in (obj for obj in objects if not newer_notice(obj)):
        if obj.type in ("CURVE", "SURFACE"):
            # On other curves a weight of 70 may be the user's own, so it stays.
            converts = bool(own_modifiers(obj))
            mark_upkeep.follow_curve_edits(cast(Curve, obj.data), converts, joinable)
        elif obj.type in NET_TYPES:
            mark_upkeep.clear_inherited_marks(obj)
        sync_object(obj)


def _may_change_data() -> bool:
    """Renders and exports call handlers from threads of their own."""
    return threading.current_thread() is threading.main_thread()
