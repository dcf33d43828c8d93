"""Whether two node groups, or two curves, differ in nothing but their names."""

import pickle
from functools import cache
from typing import Any, cast

import bpy
from bpy.types import ID, Curve, NodeTree

from .legacy_curves import read_splines

# What changes by looking, by drawing or by Blender's own bookkeeping.
_IGNORED = {"rna_type", "select", "dimensions", "width", "height", "location_absolute", "index"}
_IGNORED |= {"active_index", "active_item", "texspace_location", "texspace_size", "node"}
_IGNORED |= {"node_tree", "parent"}
_OF_EVERY_BLOCK = set(ID.bl_rna.properties.keys())


def are_alike(one: Curve, other: Curve) -> bool:
    """Curves with animation or shape keys are never taken to be."""

    def content(curve: Curve) -> object:
        splines = pickle.dumps(read_splines(curve))
        return _settings(curve), curve.dimensions, splines, curve.materials[:], _custom(curve)

    has_more = any(curve.animation_data or curve.shape_keys for curve in (one, other))
    return not has_more and content(one) == content(other)


def group_content(group: NodeTree, known: dict[NodeTree, object]) -> object:
    """Equal for groups that compute and show the same. `known` spares reading one twice."""
    if group not in known:
        tree: Any = group
        nodes = {node.name: _node_content(node, known) for node in tree.nodes}
        links = sorted(
            (
                *_end(link.from_socket),
                *_end(link.to_socket),
                link.multi_input_sort_id,
                link.is_muted,
            )
            for link in tree.links
        )
        sockets = [_settings(item) for item in tree.interface.items_tree]
        # An animated group equals only itself.
        known[group] = nodes, links, sockets, _custom(group), tree.animation_data
    return known[group]


def _node_content(node: Any, known: dict[NodeTree, object]) -> object:
    inner = getattr(node, "node_tree", None)
    values = [
        _plain(getattr(socket, "default_value", None))
        for socket in (node.inputs or node.outputs)
        if socket.enabled
    ]
    items = [(each.name, each.description) for each in getattr(node, "enum_items", ())]
    return node.bl_idname, _settings(node), values, items, inner and group_content(inner, known)


def _end(socket: Any) -> tuple[str, str]:
    return socket.node.name, socket.identifier


def _settings(struct: Any) -> list[object]:
    """The values that can be edited, less the structs and node groups that it points to."""
    return [_plain(getattr(struct, name)) for name in _editable(cast(Any, type(struct)))]


@cache
def _editable(kind: Any) -> list[str]:
    left_out = _IGNORED | (_OF_EVERY_BLOCK if issubclass(kind, ID) else set())
    names = (each.identifier for each in kind.bl_rna.properties if not each.is_readonly)
    return [name for name in names if name not in left_out and not name.startswith("bl_")]


def _plain(value: Any) -> object:
    if isinstance(value, bpy.types.VectorFont):
        # Even the built-in font is copied along with a group.
        return value.filepath
    is_sequence = hasattr(value, "__len__") and not isinstance(value, str | set)
    return tuple(map(_plain, value)) if is_sequence else value


def _custom(block: ID) -> dict[str, object]:
    return {
        key: value.to_dict() if hasattr(value, "to_dict") else _plain(value)
        for key, value in block.items()
    }
