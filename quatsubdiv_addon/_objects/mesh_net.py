"""Reading a mesh's points, faces and marks as a net for the engine."""

from collections.abc import Callable

import bpy
import numpy as np

from .._data.attributes import values_of
from .._data.marks import CORNER, EDGE_CREASE, MARKED_ABOVE, PIN, SHARP, SHARPNESS, VERTEX_CREASE
from .._data.mesh import MeshContent, current_mesh, read_positions, read_topology
from ..engine._host import MeshNet, Topology
from ..engine._host.arrays import Data, Floats

# Blender's own attributes.


def net_of_content(content: MeshContent, selected_only: bool = False) -> MeshNet:
    def read(name: str, domain: str, count: int) -> Data:
        layer = content.layers.get(name)
        is_usable = layer and layer.domain == domain and layer.data_type != "STRING"
        return layer.values[:, 0] if layer and is_usable else np.zeros(count)

    return _net(content.positions, content.topology, read, selected_only)


def read_mesh_net(obj: bpy.types.Object) -> MeshNet:
    with current_mesh(obj) as mesh:
        return net_of_mesh(mesh)


def net_of_mesh(mesh: bpy.types.Mesh) -> MeshNet:
    def read(name: str, domain: str, count: int) -> Data:
        return values_of(mesh.attributes, name, domain, count)

    return _net(read_positions(mesh.vertices), read_topology(mesh), read)


def _net(
    positions: Floats,
    mesh: Topology,
    read: Callable[[str, str, int], Data],
    selected_only: bool = False,
) -> MeshNet:
    def shares(name: str, domain: str = "POINT") -> Floats:
        values = read(name, domain, len(mesh.edges if domain == "EDGE" else positions))
        return np.nan_to_num(values.astype(np.float64)).clip(0, 1)

    return MeshNet(
        positions,
        mesh,
        pins=shares(PIN) > MARKED_ABOVE,
        corners=shares(CORNER) > MARKED_ABOVE,
        creases=shares(SHARP, "EDGE") > MARKED_ABOVE,
        sharpness=shares(SHARPNESS),
        edge_creases=shares(EDGE_CREASE, "EDGE"),
        vertex_creases=shares(VERTEX_CREASE),
        chosen=shares(".select_vert") > 0 if selected_only else None,
    )
