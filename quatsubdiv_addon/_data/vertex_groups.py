"""Vertex group weights in bulk. Blender offers them to Python only one vertex at a time."""

from contextlib import ExitStack
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Mesh, Object

from ..engine._host.arrays import Data, groups_of_equal
from .attributes import read_layer
from .bulk import temporary

_LEVELS = 2048


def read_weights(obj: Object) -> Data:
    """A column for each group, read by letting a throwaway node group copy them to attributes."""
    names = [group.name for group in obj.vertex_groups]
    count = len(cast(Mesh, obj.data).vertices)
    if not names or not count:
        return np.zeros((count, len(names)), np.float32)
    with ExitStack() as stack:
        tree = stack.enter_context(temporary(bpy.data.node_groups, "GeometryNodeTree"))
        scene = stack.enter_context(temporary(bpy.data.scenes))
        reader = stack.enter_context(temporary(bpy.data.objects, obj.data))
        _copy_groups_to_attributes(tree, names)
        reader.modifiers.new("Weights", "NODES").node_group = tree
        scene.collection.objects.link(reader)
        with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
            attributes = reader.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.attributes
        return np.hstack([read_layer(attributes[_copy_name(k)]).values for k in range(len(names))])


def write_weights(obj: Object, weights: Data) -> None:
    """Blender sets one weight for many vertices a call, so varied weights go in as two digits."""
    for group, column in zip(obj.vertex_groups, weights.T, strict=True):
        members = np.flatnonzero(column > 0)
        terms = [column[members].astype(np.float64)]
        if len(np.unique(terms[0])) > 2 * _LEVELS:
            coarse, fine = np.divmod(np.rint(terms[0] * _LEVELS**2), _LEVELS)
            terms = [coarse / _LEVELS, fine / _LEVELS**2]
        for term in terms:
            for equal in groups_of_equal(term.view(np.int64)):
                group.add(members[equal].tolist(), term[equal[0]], "ADD")


def _copy_name(index: int) -> str:
    return f"quatsubdiv_weight_{index}"


def _copy_groups_to_attributes(tree: Any, names: list[str]) -> None:
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    geometry = tree.nodes.new("NodeGroupInput").outputs[0]
    for index, name in enumerate(names):
        weight = tree.nodes.new("GeometryNodeInputNamedAttribute")
        store = tree.nodes.new("GeometryNodeStoreNamedAttribute")
        weight.inputs["Name"].default_value = name
        store.inputs["Name"].default_value = _copy_name(index)
        tree.links.new(weight.outputs["Attribute"], store.inputs["Value"])
        tree.links.new(geometry, store.inputs["Geometry"])
        geometry = store.outputs[0]
    tree.links.new(geometry, tree.nodes.new("NodeGroupOutput").inputs[0])
