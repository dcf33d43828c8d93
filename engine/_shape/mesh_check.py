"""The shape check of a mesh, with points named by vertex number."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .._arrays import Floats
from .._mesh.chain_part import ChainPart
from .._mesh.grid_part import GridPart
from .._mesh.polygon_part import PolygonPart
from .._mesh.refined_mesh import RefinedMesh
from .._refine.nets import CurveNet, GridNet
from .._schemes.lookup import scheme
from .curve_check import CurveCheck
from .edge_loops import edge_loops
from .flaws import Flaws
from .grid_check import GridCheck
from .grid_loops import grid_loops
from .modelling import modelling_flaws
from .scale import Scale

# Samples along an edge, for up to so many edges. The whole surface is computed to get them.
_DENSITIES = ((40_000, 8), (400_000, 4), (np.inf, 2))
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
                labels = np.moveaxis(part.grids.vertices, 0, -1)
                side_by_side = points[labels].reshape(*labels.shape[:2], -1)
                for shape in grid_loops(_net_of(part, side_by_side), self.scale, labels):
                    yield from modelling_flaws(shape)
                for sheet in self._sheets(part, points):
                    yield from sheet.height_flaws()
            elif isinstance(part, PolygonPart):
                yield from self._of_polygons(part, points)

    def is_guaranteed(self) -> bool:
        """Whether it is all graphs and height fields, all of whose properties are proved."""
        points = self.positions * self.stretch

        def is_proved(part: object) -> bool:
            if isinstance(part, ChainPart):
                return self.of_chains(part).is_guaranteed()
            if not isinstance(part, GridPart):
                return False
            sheets = list(self._sheets(part, points))
            return bool(sheets) and all(sheet.is_guaranteed() for sheet in sheets)

        return all(map(is_proved, self.mesh.parts))

    def of_chains(self, part: ChainPart) -> CurveCheck:
        vertices = part.chains.vertices
        points = self.positions[vertices]
        curves = part.curves.measured_on(points)
        net = CurveNet(points * self.stretch, curves, part.pins, fit=part.fit)
        return CurveCheck(net, self.scale, vertices)

    def _of_polygons(self, part: PolygonPart, points: Floats) -> Iterator[Flaws]:
        """A loop wavers near poles under Subdivision Surface too. Only what we add is a fault."""
        found = []
        for flaws in _along_loops(part, points, self.scale):
            found += [flaws] * bool(len(flaws.sizes))
            yield Flaws.none()
        if not found:
            return
        plain, least = copy.copy(part), self.scale.smallest_fault
        plain.cage = replace(
            part.cage, scheme=scheme("b_spline"), pins=np.zeros_like(part.cage.pins), fit=0.0
        )
        inborn = []
        for flaws in _along_loops(plain, points, replace(self.scale, smallest_fault=least / 4)):
            inborn.append(flaws)
            yield Flaws.none()
        for flaws in found:
            yield flaws.only(flaws.sizes - _WAVERING * flaws.deepest_beside(inborn) >= least)

    def _sheets(self, part: GridPart, points: Floats) -> Iterator[GridCheck]:
        if not any(part.grids.shape.closed):
            for vertices in part.grids.vertices:
                yield GridCheck(_net_of(part, points[vertices]), self.scale, vertices)


def _along_loops(part: PolygonPart, points: Floats, scale: Scale) -> Iterator[Flaws]:
    density = next(each for most, each in _DENSITIES if len(part.mesh.edges) <= most)
    samples = part.edge_samples(points, density)
    yield Flaws.none()
    for shape in edge_loops(part.mesh, points[part.vertices], samples, scale, part.vertices):
        yield from modelling_flaws(shape)


def _net_of(part: GridPart, points: Floats) -> GridNet:
    return GridNet(points, (part.along_v, part.along_u), part.pins, False, part.fit)
