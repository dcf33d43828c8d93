"""A mesh's points and faces with their marks: enough to predict and check a result."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import bpy
import numpy as np

from .._data.attributes import values_of
from .._data.marks import CORNER, MARKED_ABOVE, PIN, SHARP, SHARPNESS
from .._data.mesh import MeshContent, current_mesh, read_positions, read_topology
from ..engine._arrays import Bools, Data, Floats
from ..engine._mesh.part import Recipe
from ..engine._mesh.refined_mesh import MeshStructure, RefinedMesh
from ..engine._mesh.topology import Topology
from ..engine._refine.validation import require_finite
from .options import Options

# Blender's own attributes.
EDGE_CREASE, VERTEX_CREASE = "crease_edge", "crease_vert"


@dataclass(frozen=True, eq=False)
class MeshNet:
    """`creases` are the edges marked as corners. `chosen` picks vertices, and so their islands."""

    positions: Floats
    topology: Topology
    pins: Bools
    corners: Bools
    creases: Bools
    sharpness: Floats
    edge_creases: Floats
    vertex_creases: Floats
    chosen: Bools | None = None

    @staticmethod
    def of(content: MeshContent, selected_only: bool = False) -> "MeshNet":
        def read(name: str, domain: str, count: int) -> Data:
            layer = content.layers.get(name)
            is_usable = layer and layer.domain == domain and layer.data_type != "STRING"
            return layer.values[:, 0] if layer and is_usable else np.zeros(count)

        return _net(content.positions, content.topology, read, selected_only)

    @cached_property
    def structure(self) -> MeshStructure:
        require_finite(self.positions)
        return MeshStructure(self.topology, self.positions, self.chosen)

    @property
    def is_partly_chosen(self) -> bool:
        is_refined = self.structure.is_refined
        return bool(is_refined.any() and not is_refined.all())

    def refined(self, options: Options) -> RefinedMesh:
        recipe = Recipe(
            options.along_u,
            options.along_v,
            self.pins | (options.effective_fit == 1),
            self.corners,
            self.creases,
            fit=options.effective_fit,
            spacing=options.spacing,
            sharpness=self.sharpness if self.sharpness.any() else None,
            caps=options.caps,
            edge_creases=self.edge_creases,
            vertex_creases=self.vertex_creases,
            as_cage=options.as_cage,
        )
        return RefinedMesh(self.structure, recipe)

    def vertex_count(self, options: Options) -> int:
        return self.refined(options).vertex_count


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
