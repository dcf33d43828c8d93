"""Python functions as node groups. A group is built once a file and shared by all its users.

The large ones are also kept in the extension's user folder, since appending is far quicker.
"""

import functools
import hashlib
import inspect
import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from graphlib import TopologicalSorter
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, Literal, ParamSpec, TypeVar, cast, get_type_hints

import bpy
from bpy.types import GeometryNodeTree, NodeTree, NodeTreeInterfaceSocket

from .arithmetic import Operand
from .tree import Draft, Node, Value, shared, source, writing

P = ParamSpec("P")
R = TypeVar("R")

# Saved groups are never rewritten. Raise this with any change to what the groups compute or to
# their inputs: new modifiers then get new groups, and old files keep their results.
FORMAT_VERSION = 3
KEY_PROPERTY, VERSION_PROPERTY = "quatsubdiv_group", "quatsubdiv_format"


def is_current(tree: NodeTree) -> bool:
    return bool(tree.get(VERSION_PROPERTY) == FORMAT_VERSION)


def find_group(key: str) -> NodeTree | None:
    for tree in bpy.data.node_groups:
        if tree.get(KEY_PROPERTY) == key and is_current(tree) and not tree.library:
            return tree
    return None


@contextmanager
def new_group(key: str, name: str, description: str) -> Iterator[GeometryNodeTree]:
    tree = cast(GeometryNodeTree, bpy.data.node_groups.new(name, "GeometryNodeTree"))
    try:
        with writing(Draft(tree, Operand, node_group)):
            yield tree
        _arrange(tree)
    except BaseException:
        bpy.data.node_groups.remove(tree)
        raise
    tree.description = description
    tree[KEY_PROPERTY], tree[VERSION_PROPERTY] = key, FORMAT_VERSION


def add_socket(
    tree: NodeTree, name: str, kind: str, side: Literal["INPUT", "OUTPUT"] = "INPUT"
) -> NodeTreeInterfaceSocket:
    socket_type: Any = "NodeSocket" + {"BOOLEAN": "Bool", "RGBA": "Color"}.get(kind, kind.title())
    assert tree.interface is not None
    return tree.interface.new_socket(name, in_out=side, socket_type=socket_type)


def label_of(name: str) -> str:
    return name.replace("_", " ").strip().title()


def node_group(function: Callable[P, R]) -> Callable[P, R]:
    """Calls add a group node. The annotations give the sockets; a named tuple gives several.

    A `str` is a setting, with a group for each choice. A `Value` has the setting `kind` as type.

    A file spends 600 bytes on each socket of each node, used or not. A group around a common node
    shows only the sockets that we use, and takes two microseconds to enter.
    """
    hints, name = get_type_hints(function, include_extras=True), function.__name__.strip("_")

    @functools.wraps(function)
    def add_node(*by_position: P.args, **by_name: P.kwargs) -> R:
        given = inspect.signature(function).bind(*by_position, **by_name)
        given.apply_defaults()
        arguments = given.arguments
        settings = {each: arguments.pop(each) for each in hints if hints[each] is str}
        values = chain(*(each if _is_tuple(hints[k]) else [each] for k, each in arguments.items()))
        key = " ".join([name, *settings.values()]).lower().replace(" ", "_")
        tree = find_group(key) or _build(key, function, hints, settings)
        node = shared("GeometryNodeGroup", {"node_tree": tree, "label": label_of(key)}, *values)
        return cast(R, _gathered(hints["return"], map(node.__getitem__, count())))

    return add_node


def _build(
    key: str, function: Callable[..., Value], hints: Mapping[str, Any], settings: Mapping[str, str]
) -> NodeTree:
    inputs = {name: hints[name] for name in hints if name not in (*settings, "return")}
    summary = (function.__doc__ or "").split("\n")[0]
    # The leading dot keeps a helper out of Blender's menus.
    with new_group(key, f".QuatSubdiv {label_of(key)}", summary) as tree:
        for name, hint in (*inputs.items(), ("result", hints["return"])):
            parts = get_type_hints(hint, include_extras=True) if _is_tuple(hint) else {name: hint}
            for label, part in parts.items():
                kind = settings["kind"] if part is Value else part.__metadata__[0]
                add_socket(tree, label_of(label), kind, "INPUT" if name in inputs else "OUTPUT")
        sockets = map(source("NodeGroupInput").__getitem__, count())
        values = {name: _gathered(hint, sockets) for name, hint in inputs.items()}
        result = function(**values, **settings)
        Node("NodeGroupOutput")(*(result if _is_tuple(hints["return"]) else [result]))
    return tree


def _is_tuple(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, tuple)


def _gathered(hint: Any, sockets: Iterator[Value]) -> Value:
    return hint(*islice(sockets, len(hint._fields))) if _is_tuple(hint) else next(sockets)


_COLUMN_WIDTH = 210
_BLOCK_GAP = 140
_WIDE_NODES = ("GROUP", "STORE_NAMED_ATTRIBUTE", "INPUT_ATTRIBUTE")


def _arrange(tree: NodeTree) -> None:
    """Each section is a block of columns, and blocks follow one another to the right."""
    nodes = [node for node in tree.nodes if node.type != "FRAME"]
    feeds: dict[bpy.types.Node, list[bpy.types.Node]] = {node: [] for node in nodes}
    used = set()
    for link in tree.links:
        feeds[cast(bpy.types.Node, link.from_node)].append(cast(bpy.types.Node, link.to_node))
        used.add(link.from_socket)
    blocks: dict[bpy.types.Node | int, list[bpy.types.Node]] = defaultdict(list)
    block: bpy.types.Node | int | None = None
    for node in nodes:
        # A run of nodes between two frames is a block of its own.
        block = node.parent or (block if isinstance(block, int) else len(blocks))
        blocks[block].append(node)
        if len(node.outputs) > 2:
            unused = [socket not in used and bool(socket.name) for socket in node.outputs]
            node.outputs.foreach_set("hide", unused)
    left, places = 0, dict.fromkeys(tree.nodes, (0, 0))
    for members in blocks.values():
        left = _place_block(members, feeds, left, places) + _BLOCK_GAP
    # All at once, since Blender goes through the whole tree after each single change.
    tree.nodes.foreach_set("location", [number for place in places.values() for number in place])
    tree.nodes.foreach_set("width", [180 if node.type in _WIDE_NODES else 140 for node in places])


def _place_block(
    nodes: list[bpy.types.Node],
    feeds: dict[bpy.types.Node, list[bpy.types.Node]],
    left: int,
    places: dict[bpy.types.Node, tuple[int, int]],
) -> int:
    """Each node stands just left of the first node that it feeds. Returns the right edge."""
    members = set(nodes)
    inside = {node: [fed for fed in feeds[node] if fed in members] for node in nodes}
    from_right: dict[bpy.types.Node, int] = {}
    for node in TopologicalSorter(inside).static_order():
        from_right[node] = max((from_right[fed] + 1 for fed in inside[node]), default=0)
    right = left + _COLUMN_WIDTH * (max(from_right.values()) + 1)
    tops: dict[int, int] = defaultdict(int)
    # Geometry runs along the top, with the fields that feed it below.
    for node in sorted(nodes, key=lambda node: not _carries_geometry(node)):
        column = from_right[node]
        places[node] = right - _COLUMN_WIDTH * (column + 1), tops[column]
        shown = [s for s in (*node.inputs, *node.outputs) if s.enabled and not s.hide]
        open_vectors = sum(s.type == "VECTOR" and not s.is_linked for s in shown)
        tops[column] -= 110 + 23 * len(shown) + 60 * open_vectors
    return right


def _carries_geometry(node: bpy.types.Node) -> bool:
    return any(socket.type == "GEOMETRY" for socket in node.outputs)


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
