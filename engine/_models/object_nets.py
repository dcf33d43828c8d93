"""An object's control points with their marks: enough to predict and check a result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .._arrays import Bools, Floats
from .._errors import SubdivisionError
from .._mesh.part import Recipe
from .._mesh.refined_mesh import MeshStructure, RefinedMesh
from .._mesh.topology import Topology
from .._refine.drawn import Splines
from .._refine.polygon import Polygon
from .._refine.validation import require_finite
from .options import Options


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


@dataclass(frozen=True, eq=False)
class SplineNet:
    """`chosen` picks points, and with them their splines; None is all. `keys` are shape keys."""

    splines: Splines
    chosen: Bools | None = None
    keys: Sequence[Splines] = ()

    @property
    def positions(self) -> Floats:
        return self.splines.positions

    @property
    def pins(self) -> Bools:
        return self.splines.pins

    @property
    def sharpness(self) -> Floats:
        return self.splines.sharpness

    @property
    def corners(self) -> Bools:
        return self.splines.sharpness >= 1

    def polygon(self, options: Options) -> Polygon:
        if not len(self.positions):
            raise SubdivisionError("The curve has no points; draw at least two.")
        shapes = [self.splines, *self.keys]
        own, *keys = shapes if options.use_handles else (replace(s, drawing=None) for s in shapes)
        fit = options.effective_fit
        return Polygon(own, options.along_u, fit, options.spacing, self.chosen, keys)

    def vertex_count(self, options: Options) -> int:
        return int(self.polygon(options).result_lengths.sum())


Net = MeshNet | SplineNet
