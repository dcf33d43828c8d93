"""Which marks a mesh's selection stands for."""

from typing import cast

import bpy
import numpy as np

from .._data.attributes import Layer, values_of, write_layer
from .._data.marks import CORNER, EDGE_CREASE, PIN, SHARP
from .._data.mesh import read_positions, read_topology
from ..engine._host import whole_loops
from ..engine._host.arrays import Bools
from .mark_layers import Marks, in_attribute


def mesh_marks(obj: bpy.types.Object, is_corner: bool) -> list[Marks]:
    data = cast(bpy.types.Mesh, obj.data)
    attributes, mesh = data.attributes, read_topology(data)
    vertices = values_of(attributes, ".select_vert", "POINT", mesh.vertex_count) > 0
    if not is_corner:
        return [in_attribute(attributes, PIN, vertices)]
    edges = values_of(attributes, ".select_edge", "EDGE", len(mesh.edges)) > 0
    edges &= mesh.faces_at_edge > 0
    loops, is_rung = whole_loops(mesh, edges, read_positions(data.vertices))
    # What is already marked as a loop stays that kind of mark, so that it can be cleared.
    loops |= edges & (values_of(attributes, SHARP, "EDGE", len(mesh.edges)) > 0) & ~is_rung
    is_tip = ~mesh.vertices_of_edges(edges) | (
        values_of(attributes, CORNER, "POINT", mesh.vertex_count) > 0
    )
    return [
        in_attribute(attributes, CORNER, vertices & is_tip),
        in_attribute(attributes, SHARP, loops),
        _in_creases(attributes, edges & ~loops & ~is_rung),
    ]


def _in_creases(attributes: bpy.types.AttributeGroupMesh, selected: Bools) -> Marks:
    """Edges that are no whole loop of a grid get Blender's own crease."""
    creases = values_of(attributes, EDGE_CREASE, "EDGE", len(selected))

    def write(flags: Bools) -> None:
        values = np.where(selected, flags, creases)
        write_layer(attributes, EDGE_CREASE, Layer("EDGE", "FLOAT", values[:, None]))
        if not values.any():
            attributes.remove(attributes[EDGE_CREASE])

    return Marks(creases >= 1, selected, write)
