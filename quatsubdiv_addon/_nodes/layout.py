"""Placing nodes: each frame is a block of columns, and blocks follow one another to the right."""

from collections import defaultdict
from graphlib import TopologicalSorter
from typing import cast

from bpy.types import Node, NodeTree

_COLUMN_WIDTH = 210
_BLOCK_GAP = 140
_WIDE_NODES = ("GROUP", "STORE_NAMED_ATTRIBUTE", "INPUT_ATTRIBUTE")


def arrange(tree: NodeTree) -> None:
    nodes = [node for node in tree.nodes if node.type != "FRAME"]
    feeds: dict[Node, list[Node]] = {node: [] for node in nodes}
    used = set()
    for link in tree.links:
        feeds[cast(Node, link.from_node)].append(cast(Node, link.to_node))
        used.add(link.from_socket)
    blocks: dict[Node | int, list[Node]] = defaultdict(list)
    block: Node | int | None = None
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
    nodes: list[Node], feeds: dict[Node, list[Node]], left: int, places: dict[Node, tuple[int, int]]
) -> int:
    """Each node stands just left of the first node that it feeds. Returns the right edge."""
    members = set(nodes)
    inside = {node: [fed for fed in feeds[node] if fed in members] for node in nodes}
    from_right: dict[Node, int] = {}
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


def _carries_geometry(node: Node) -> bool:
    return any(socket.type == "GEOMETRY" for socket in node.outputs)
