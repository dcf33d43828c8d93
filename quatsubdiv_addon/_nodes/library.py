"""Built groups, kept in the extension's user folder. Appending is far quicker than building."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import bpy
from bpy.types import NodeTree

from .groups import find_group, is_current

_ADDON = Path(__file__).parents[1]


def appended_or_built(key: str, build: Callable[[], NodeTree]) -> NodeTree:
    """The file's own group, or else a stored one, or else a new one."""
    if found := find_group(key):
        return found
    # Helpers that the file has are reused, and the user may have edited them.
    path = None if any(map(is_current, bpy.data.node_groups)) else _path_for(key)
    if path and path.exists() and (appended := _append(path, key)):
        return appended
    built = build()
    if path:
        _store(path, built)
    return built


def _path_for(key: str) -> Path | None:
    """None in a checkout, which has no user folder, and where the folder cannot be made."""
    try:
        folder = bpy.utils.extension_path_user(
            __name__.rsplit(".", 2)[0], path="groups", create=True
        )
    except (ValueError, OSError):
        return None
    return Path(folder) / f"{_fingerprint()} {key}.blend" if folder else None


@cache
def _fingerprint() -> str:
    """Of all that the groups depend on, so that no upgrade meets stale ones."""
    digest = hashlib.sha256(bpy.app.version_string.encode())
    for path in sorted(_ADDON.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _append(path: Path, key: str) -> NodeTree | None:
    libraries, groups = set(bpy.data.libraries), set(bpy.data.node_groups)
    files: Any = bpy.data.libraries
    # A damaged file is built again.
    with suppress(OSError), files.load(str(path), link=True) as (stored, wanted):
        wanted.node_groups = stored.node_groups
    # Linked and then made local, since a plain append saves this folder's path in the user's file.
    arrived = set(bpy.data.node_groups) - groups
    uses = {
        group: {getattr(node, "node_tree", None) for node in group.nodes} & arrived
        for group in arrived
    }
    for group in reversed(list(TopologicalSorter(uses).static_order())):
        group.make_local()
    bpy.data.batch_remove(list(set(bpy.data.libraries) - libraries))
    return find_group(key)


def _store(path: Path, group: NodeTree) -> None:
    # Under another name first, since a second Blender may be reading.
    draft = path.with_suffix(f".{os.getpid()}")
    with suppress(OSError, RuntimeError):
        bpy.data.libraries.write(str(draft), {group}, compress=True)
        draft.replace(path)
        for other in path.parent.iterdir():
            if not other.name.startswith(_fingerprint()):
                other.unlink()
