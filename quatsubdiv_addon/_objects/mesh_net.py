"""A mesh's points and faces with their marks: enough to predict and check a result."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._data.marks import CORNER, MARKED_ABOVE, PIN, SHARP, read_marks
from .._data.mesh import MeshContent, current_mesh, read_positions, read_topology
from ..engine._arrays import Bools, Floats
from ..engine._mesh.part import Recipe
from ..engine._mesh.refined_mesh import MeshStructure, RefinedMesh
from ..engine._mesh.topology import Topology
from ..engine._refine.validation import require_finite
from ..engine._shape.findings import Finding
from ..engine._shape.mesh_check import inspect_mesh
from .options import Options


@dataclass(frozen=True, eq=False)
class MeshNet:
    """`chosen` picks vertices, and with them their islands; None is all."""

    positions: Floats
    topology: Topology
    pins: Bools
    corners: Bools
    creases: Bools
    chosen: Bools | None = None

    @staticmethod
    def of(content: MeshContent, selected_only: bool = False) -> "MeshNet":
        def flags(name: str, domain: str = "POINT") -> Bools:
            layer = content.layers.get(name)
            if layer and layer.domain == domain and layer.data_type != "STRING":
                return layer.values[:, 0] > MARKED_ABOVE
            return np.zeros(
                len(content.topology.edges if domain == "EDGE" else content.positions), bool
            )

        marks = flags(PIN), flags(CORNER), flags(SHARP, "EDGE")
        chosen = flags(".select_vert") if selected_only else None
        return MeshNet(content.positions, content.topology, *marks, chosen)

    @cached_property
    def structure(self) -> MeshStructure:
        require_finite(self.positions)
        return MeshStructure(self.topology, self.positions, self.chosen)

    @property
    def is_partly_chosen(self) -> bool:
        is_refined = self.structure.is_refined
        return bool(is_refined.any() and not is_refined.all())

    @property
    def separate_checks(self) -> int:
        return sum(len(grids.vertices) for grids in self.structure.grids)

    def refined(self, options: Options) -> RefinedMesh:
        pins = self.pins | options.pass_through
        recipe = Recipe(options.along_u, options.along_v, pins, self.corners, self.creases)
        return RefinedMesh(self.structure, recipe)

    def vertex_count(self, options: Options) -> int:
        return self.refined(options).vertex_count

    def findings(self, options: Options) -> list[Finding]:
        return inspect_mesh(self.refined(options), self.positions)


def read_mesh_net(obj: Any) -> MeshNet:
    with current_mesh(obj) as mesh:
        pins, corners = (
            read_marks(mesh.attributes, name, len(mesh.vertices)) for name in (PIN, CORNER)
        )
        creases = read_marks(mesh.attributes, SHARP, len(mesh.edges))
        return MeshNet(read_positions(mesh.vertices), read_topology(mesh), pins, corners, creases)
