"""The shape check of a mesh, with points named by vertex number."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .._arrays import Floats
from .._mesh.chains import ChainPart
from .._mesh.grid_part import GridPart
from .._mesh.irregular.cage import Stencils
from .._mesh.irregular.patches import Patches
from .._mesh.irregular.surface import surface_of
from .._mesh.irregular_part import IrregularPart
from .._mesh.refined_mesh import RefinedMesh
from .._refine.nets import GridNet
from .._schemes.lookup import scheme
from .curve_check import CurveCheck
from .edge_loops import edge_loops
from .flaws import Flaws, depths_at_points
from .grid_cage import find_cage
from .grid_check import GridCheck
from .grid_loops import grid_loops
from .modelling import modelling_flaws
from .scale import Scale
from .tiles import Tile, tiles_of

_PER_EDGE = 8
# A flaw up to so many times as deep as under Subdivision Surface is still that one.
_WAVERING = 1.5


@dataclass(frozen=True, eq=False)
class MeshCheck:
    """The mesh is refined from `positions`, and then judged with each axis times its `stretch`."""

    mesh: RefinedMesh
    positions: Floats
    stretch: Floats
    scale: Scale

    def flaws(self) -> Iterator[Flaws]:
        """What a modeller would call a fault, a little at a time."""
        points = self.positions * self.stretch
        for part in self.mesh.parts:
            if isinstance(part, ChainPart):
                yield from self.of_chains(part).flaws()
            elif isinstance(part, GridPart):
                yield from self._of_grids(part, points)
            elif isinstance(part, IrregularPart):
                own = points[part.vertices]
                for tile in tiles_of(part.stencils, own, self.scale.smallest_fault):
                    for flaws in _of_tile(tile, own[tile.vertices], self.scale):
                        labels = part.vertices[tile.vertices[flaws.span_ends]]
                        yield replace(flaws, span_ends=labels)

    def is_guaranteed(self) -> bool:
        """Whether it is all graphs and height fields, all of whose properties are proved."""
        points = self.positions * self.stretch

        def is_proved(part: object) -> bool:
            if isinstance(part, ChainPart):
                return self.of_chains(part).is_guaranteed()
            if not isinstance(part, GridPart):
                return False
            sheets = part.grids.vertices
            return not any(part.grids.shape.closed) and all(
                GridCheck(_net_of(part, points[each]), self.scale).is_guaranteed()
                for each in sheets
            )

        return all(map(is_proved, self.mesh.parts))

    def of_chains(self, part: ChainPart) -> CurveCheck:
        net = part.net(self.positions)
        stretched = replace(net, points=net.points * self.stretch)
        return CurveCheck(stretched, self.scale, part.chains.vertices)

    def _of_grids(self, part: GridPart, points: Floats) -> Iterator[Flaws]:
        labels = np.moveaxis(part.grids.vertices, 0, -1)
        side_by_side = _net_of(part, points[labels].reshape(*labels.shape[:2], -1))
        cage = yield from find_cage(side_by_side)
        for shape in grid_loops(side_by_side, cage, self.scale, labels):
            yield from modelling_flaws(shape)
        if not any(part.grids.shape.closed):
            cages = np.moveaxis(cage.reshape(*labels.shape, -1), 2, 0)
            for vertices, own in zip(part.grids.vertices, cages, strict=True):
                sheet = GridCheck(_net_of(part, points[vertices]), self.scale, vertices, own)
                yield from sheet.height_flaws()
                yield Flaws.none()


def _of_tile(tile: Tile, points: Floats, scale: Scale) -> Iterator[Flaws]:
    """A loop wavers near poles under Subdivision Surface too. Only what we add is a fault."""
    found = [
        flaws.only(np.bincount(flaws.owners, tile.is_core[flaws.span_ends[:, 0]]) > 0)
        for flaws in _along_loops(tile.cage, points, scale)
        if len(flaws.sizes)
    ]
    yield Flaws.none()
    if found:
        unpinned, least = np.zeros(len(points), bool), scale.smallest_fault
        plain = replace(tile.cage, scheme=scheme("b_spline"), pins=unpinned, fit=0.0)
        faint = replace(scale, smallest_fault=least / 4)
        inborn = depths_at_points(list(_along_loops(plain, points, faint)))
        for flaws in found:
            yield flaws.only(flaws.sizes - _WAVERING * flaws.deepest_beside(inborn) >= least)


def _along_loops(cage: Stencils, points: Floats, scale: Scale) -> Iterator[Flaws]:
    patches = Patches(cage.mesh)
    surface = surface_of(cage, patches, points, _PER_EDGE)
    samples = surface[patches.edge_samples(_PER_EDGE // 2).T]
    for shape in edge_loops(cage.mesh, points, samples, scale):
        yield from modelling_flaws(shape)


def _net_of(part: GridPart, points: Floats) -> GridNet:
    return GridNet(points, (part.along_v, part.along_u), part.pins, False, part.fit)
