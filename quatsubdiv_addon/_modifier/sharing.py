"""Paste and Append copy our node groups each time. Copies give way to their equals in the file."""

from collections.abc import Collection

import bpy
from bpy.types import ID, NodeTree

from .._data.likeness import group_content
from .._nodes.groups import KEY_PROPERTY, VERSION_PROPERTY


def group_numbers() -> set[int]:
    """These stay valid when groups are renamed or removed."""
    return {group.session_uid for group in bpy.data.node_groups}


def share_groups(arrived: Collection[int]) -> None:
    """Replace each of these groups that equals another. One that was edited equals none."""
    kept: dict[tuple[str, int], list[NodeTree]] = {}
    known: dict[NodeTree, object] = {}
    equals: dict[ID, ID] = {}
    ours = (
        group for group in bpy.data.node_groups if group.get(KEY_PROPERTY) and not group.library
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
