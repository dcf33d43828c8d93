"""A whole mesh refined: its grids, its chains and what is left alone, put end to end."""

from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, joined, run_starts
from .._errors import SubdivisionError
from .chain_part import ChainPart
from .chain_recognition import find_chains
from .grid_part import grid_parts
from .grid_recognition import find_grids
from .kept_part import KeptPart
from .part import Part, Recipe, RefinedTopology
from .topology import Topology


class MeshStructure:
    """The grids and chains of the islands that hold a `chosen` vertex."""

    def __init__(
        self, mesh: Topology, positions: Floats | None = None, chosen: Bools | None = None
    ) -> None:
        self.mesh = mesh
        self.is_refined = mesh.count_by_island(mesh.edge_islands) > 0
        if not self.is_refined.any():
            raise SubdivisionError("The mesh has no edges; join its vertices into a chain or grid.")
        if chosen is not None:
            self.is_refined &= mesh.count_by_island(mesh.vertex_islands[chosen]) > 0
        self.grids = find_grids(mesh, self.is_refined, positions)
        self.chains = find_chains(mesh, self.is_refined)


class RefinedMesh:
    """Nothing large is allocated until it is asked for, so the size can be checked first."""

    def __init__(self, structure: MeshStructure, recipe: Recipe) -> None:
        mesh = self._mesh = structure.mesh
        self.parts: list[Part] = []
        if not structure.is_refined.all():
            self.parts.append(KeptPart(mesh, ~structure.is_refined))
        if len(structure.chains.lengths):
            self.parts.append(ChainPart(structure.chains, recipe))
        for grids in structure.grids:
            self.parts += grid_parts(mesh, grids, recipe)

    @property
    def vertex_count(self) -> int:
        return sum(part.vertex_count for part in self.parts)

    def build(self) -> RefinedTopology:
        built = [part.build() for part in self.parts]
        if len(built) == 1:
            return built[0]
        meshes = [each.topology for each in built]
        edge_offsets = run_starts(np.array([len(mesh.edges) for mesh in meshes]))
        topology = Topology(
            self.vertex_count,
            _shifted([mesh.edges for mesh in meshes], self._vertex_offsets),
            joined([mesh.face_sizes for mesh in meshes]),
            _shifted([mesh.corner_vertices for mesh in meshes], self._vertex_offsets),
            _shifted([mesh.corner_edges for mesh in meshes], edge_offsets),
        )
        edge_sources = joined([each.edge_sources for each in built])
        return RefinedTopology(
            topology, edge_sources, joined([each.face_sources for each in built])
        )

    def refine(self, positions: Floats) -> Floats:
        return joined([part.refine(positions) for part in self.parts])

    def blend_vertices(self, values: Data, nearest: bool = False) -> Data:
        return joined([part.blend_vertices(values, nearest) for part in self.parts])

    def blend_corners(self, values: Data, nearest: bool = False) -> Data:
        return joined([part.blend_corners(values, nearest) for part in self.parts])

    @cached_property
    def vertex_images(self) -> Ints:
        """The new vertex that stands for each old one."""
        old, new = zip(*(part.vertex_images() for part in self.parts), strict=True)
        images = np.empty(self._mesh.vertex_count, np.int64)
        images[joined(old)] = _shifted(list(new), self._vertex_offsets)
        return images

    @cached_property
    def _vertex_offsets(self) -> Ints:
        return run_starts(np.array([part.vertex_count for part in self.parts]))


def _shifted(blocks: list[Ints], offsets: Ints) -> Ints:
    return joined([block + offset for block, offset in zip(blocks, offsets, strict=True)])
