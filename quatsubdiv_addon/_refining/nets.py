"""The control points of an object with their marks: enough to predict and check a result."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._data.marks import CORNER, CORNER_BIT, MARKED_ABOVE, PIN, PIN_BIT, SHARP, split_weights
from .._data.mesh import MeshContent
from .._data.splines import POSITION, SplineContent
from ..engine import SubdivisionError
from ..engine._arrays import Bools, Floats, Ints, run_of_each, run_starts
from ..engine._mesh.part import Recipe
from ..engine._mesh.refined_mesh import MeshStructure, RefinedMesh
from ..engine._mesh.topology import Topology
from ..engine._refine.curves import Curves
from ..engine._refine.validation import (
    fewest_points,
    repeats_first_point,
    require_enough_points,
    require_finite,
)
from ..engine._shape.curves import inspect_curves
from ..engine._shape.findings import Finding
from ..engine._shape.meshes import inspect_mesh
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


@dataclass(frozen=True, eq=False)
class CurveNet:
    """`chosen` picks points, and with them their curves; None is all."""

    positions: Floats
    lengths: Ints
    closed: Bools
    pins: Bools
    corners: Bools
    chosen: Bools | None = None

    separate_checks = 1

    @staticmethod
    def of(content: SplineContent, selected_only: bool = False) -> "CurveNet":
        bits = split_weights(content.soft_body_weights)[1]
        marks = bits & PIN_BIT > 0, bits & CORNER_BIT > 0
        chosen = content.selected if selected_only else None
        return CurveNet(
            content.shapes[0][:, POSITION], content.lengths, content.closed, *marks, chosen
        )

    @cached_property
    def is_refined(self) -> Bools:
        """A stray point among proper curves is left as it is."""
        require_finite(self.positions)
        if not len(self.lengths):
            raise SubdivisionError("The curve has no points; draw at least two.")
        is_wanted = np.ones(len(self.lengths), bool)
        if self.chosen is not None:
            is_wanted = np.logical_or.reduceat(self.chosen, run_starts(self.lengths))
        is_refined = is_wanted & (self.lengths >= fewest_points(self.closed))
        if is_wanted.any() and not is_refined.any():
            require_enough_points(int(self.lengths[is_wanted][0]), bool(self.closed[is_wanted][0]))
        return np.asarray(is_refined)

    @cached_property
    def sources(self) -> Ints:
        """The control points of the refined curves."""
        is_source = self.is_refined[run_of_each(self.lengths)]
        is_source[(np.cumsum(self.lengths) - 1)[self._has_repeat]] = False
        return np.flatnonzero(is_source)

    def curves(self, options: Options) -> Curves:
        lengths = (self.lengths - self._has_repeat)[self.is_refined]
        closed, corners = self.closed[self.is_refined], self.corners[self.sources]
        return Curves(options.along_u, lengths, closed, corners)

    def pins_for(self, options: Options) -> Bools:
        return self.pins[self.sources] | options.pass_through

    def vertex_count(self, options: Options) -> int:
        return int(self.lengths[~self.is_refined].sum()) + self.curves(options).sample_count

    def findings(self, options: Options) -> list[Finding]:
        if not len(self.sources):
            return []
        points = self.positions[self.sources]
        return inspect_curves(points, self.curves(options), self.pins_for(options), self.sources)

    @cached_property
    def _has_repeat(self) -> Bools:
        return self.closed & repeats_first_point(self.positions, self.lengths)


Net = MeshNet | CurveNet
