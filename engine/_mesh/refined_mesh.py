"""A whole mesh refined: its grids, chains and other islands, put end to end."""

from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, joined, run_starts
from .._errors import SubdivisionError
from .._smoothness.continuity import converges
from .chains import ChainPart, find_chains, is_chain
from .frames import roles_of
from .grid_diagnosis import raise_for_islands
from .grid_marks import has_free_creases, has_wanted_ends, rim_edges, with_crisp_rims
from .grid_part import GridPart, grid_parts
from .grid_recognition import find_grids
from .irregular_part import IrregularPart
from .part import KeptPart, Part, Recipe, RefinedTopology
from .topology import Topology
from .uvs import places_in_faces, shifts_at, uv_shifts


class MeshStructure:
    """The grids and chains of the islands that hold a `chosen` vertex."""

    def __init__(
        self, mesh: Topology, positions: Floats | None = None, chosen: Bools | None = None
    ) -> None:
        self.mesh, self._positions = mesh, positions
        self.is_refined = mesh.count_by_island(mesh.edge_islands) > 0
        if not self.is_refined.any():
            raise SubdivisionError("The mesh has no edges; join its vertices into a chain or grid.")
        if chosen is not None:
            self.is_refined &= mesh.count_by_island(mesh.vertex_islands[chosen]) > 0
        self.grids = find_grids(mesh, self.is_refined, positions)
        self.chains = find_chains(mesh, self.is_refined)
        self.is_irregular: Bools = self.is_refined & ~is_chain(mesh)
        for grids in self.grids:
            self.is_irregular[mesh.vertex_islands[grids.vertices[:, 0, 0]]] = False

    def require_grids(self) -> None:
        """Raises `NotAGridError`, with the vertices at fault, unless all are grids and chains."""
        if self.is_irregular.any():
            roles = roles_of(self.mesh, self._positions)
            raise_for_islands(self.mesh, roles, self.is_irregular[self.mesh.vertex_islands])


class RefinedMesh:
    """Nothing large is allocated until it is asked for, so the size can be checked first."""

    def __init__(self, structure: MeshStructure, recipe: Recipe) -> None:
        mesh = self._mesh = structure.mesh
        self._recipe = recipe
        self.parts: list[Part] = []
        if not structure.is_refined.all() and not recipe.as_cage:
            self.parts.append(KeptPart(mesh, ~structure.is_refined))
        if len(structure.chains.lengths) and not recipe.as_cage:
            self.parts.append(ChainPart(structure.chains, recipe))
        self._add_surfaces(structure, recipe)

    def _add_surfaces(self, structure: MeshStructure, recipe: Recipe) -> None:
        mesh, in_steps = self._mesh, recipe.along_u.levels is not None
        if in_steps:
            structure.require_grids()
        # A cage is one part, so that it keeps its numbering.
        is_other = structure.is_irregular | recipe.as_cage
        self.edge_creases: Floats = recipe.crease_at_edges()
        # Steps exist on grids only, so there a grid stays one whatever its creases.
        self.ignores_creases = False
        for grids in structure.grids:
            stays = np.zeros(len(grids.vertices), bool)
            if has_wanted_ends(grids, recipe.caps):
                is_creased = has_free_creases(mesh, grids, recipe)
                self.ignores_creases |= in_steps and bool(is_creased.any())
                stays = (~is_creased | in_steps) & (not recipe.as_cage)
                self.edge_creases = with_crisp_rims(self.edge_creases, rim_edges(mesh, grids))
            elif in_steps:
                raise SubdivisionError(
                    "Steps need a grid, and with this Caps setting a closed tube or a box is none; "
                    "use Limit with a resolution, or set Caps to All Tubes."
                )
            is_other[mesh.vertex_islands[grids.vertices[~stays, 0, 0]]] = True
            if stays.any():
                kept = grids if stays.all() else grids.only(np.flatnonzero(stays))
                self.parts += grid_parts(mesh, kept, recipe)
        if is_other.any():
            self.parts.append(IrregularPart(mesh, is_other, recipe, self.edge_creases))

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

    def faces(self) -> tuple[Ints, Ints]:
        """The sizes of the faces and their vertices end to end, without the cost of edges."""
        sizes, vertices = zip(*map(_faces_of, self.parts), strict=True)
        return joined(sizes), _shifted(list(vertices), self._vertex_offsets)

    def refine(self, positions: Floats) -> Floats:
        return joined([part.refine(positions) for part in self.parts])

    def blend_vertices(self, values: Data, nearest: bool = False) -> Data:
        return joined([part.blend_vertices(values, nearest) for part in self.parts])

    def blend_corners(self, values: Data, nearest: bool = False) -> Data:
        return joined([part.blend_corners(values, nearest) for part in self.parts])

    def smooth_uvs(self, uvs: Data) -> Data:
        """As `blend_corners`, but the UVs follow the surface inside each UV island."""
        exact = uvs.astype(np.float64)
        shifts = self._grid_uv_shifts(exact) if np.isfinite(exact).all() else None
        blocks = []
        for part in self.parts:
            if isinstance(part, IrregularPart) and np.isfinite(exact).all():
                blocks.append(part.smooth_uvs(exact).astype(uvs.dtype))
                continue
            blocks.append(part.blend_corners(uvs, False))
            if isinstance(part, GridPart) and shifts is not None:
                places = part.blend_corners(places_in_faces(self._mesh), False)
                faces = part.blend_corners(self._mesh.corner_faces[:, None], True)[:, 0]
                blocks[-1] += shifts_at(shifts, faces, places)
        return joined(blocks)

    def _grid_uv_shifts(self, uvs: Floats) -> Floats | None:
        grids = [part for part in self.parts if isinstance(part, GridPart)]
        if not grids or not converges(self._recipe.along_u.scheme):
            return None
        mesh, is_grid = self._mesh, np.zeros(self._mesh.island_count, bool)
        is_grid[mesh.vertex_islands[joined([part.grids.vertices[:, 0, 0] for part in grids])]] = (
            True
        )
        is_cut = ~is_grid[mesh.edge_islands]
        is_cut[joined([part.sharp_edges() for part in grids])] = True
        return uv_shifts(mesh, uvs, is_cut, self._recipe)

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


def _faces_of(part: Part) -> tuple[Ints, Ints]:
    if isinstance(part, IrregularPart):
        return part.faces()
    mesh = part.build().topology
    return mesh.face_sizes, mesh.corner_vertices


def _shifted(blocks: list[Ints], offsets: Ints) -> Ints:
    result, start = np.empty((sum(map(len, blocks)), *blocks[0].shape[1:]), np.int64), 0
    for block, offset in zip(blocks, offsets, strict=True):
        np.add(block, offset, out=result[start : start + len(block)])
        start += len(block)
    return result
