"""Refined edge chains."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._arrays import Data, Floats, Ints
from .._refine.blending import Blending
from .._refine.curves import Curves
from .._refine.fitting import refine_curves
from .._refine.nets import CurveNet
from .._refine.validation import spacing_power
from .chain_recognition import Chains
from .part import Part, Recipe, RefinedTopology
from .topology import Topology


class ChainPart:
    def __init__(self, chains: Chains, recipe: Recipe) -> None:
        self.chains = chains
        self.pins = recipe.pins[chains.vertices]
        self.fit = recipe.fit
        self.curves = Curves(
            recipe.along_u,
            chains.lengths,
            chains.closed,
            recipe.corners[chains.vertices],
            spacing=spacing_power(recipe.spacing),
            sharpness=(
                None if recipe.sharpness is None else recipe.sharpness[chains.vertices].clip(0, 1)
            ),
        )

    @property
    def vertex_count(self) -> int:
        return self.curves.sample_count

    def net(self, positions: Floats) -> CurveNet:
        points = positions[self.chains.vertices]
        return CurveNet(points, self.curves.measured_on(points), self.pins, fit=self.fit)

    def build(self) -> RefinedTopology:
        blending, nothing = self._blending, np.empty(0, np.int64)
        edges = np.stack([blending.segment_starts, blending.segment_ends], axis=1)
        topology = Topology(self.vertex_count, edges, nothing, nothing, nothing)
        return RefinedTopology(topology, self.chains.edges[blending.segment_spans], nothing)

    def vertex_images(self) -> tuple[Ints, Ints]:
        return self.chains.vertices, self._blending.samples_of_points

    def refine(self, positions: Floats) -> Floats:
        return refine_curves(positions[self.chains.vertices], self.curves, self.pins, self.fit)

    def blend_vertices(self, values: Data, nearest: bool) -> Data:
        return self._blending.at_samples(values[self.chains.vertices], nearest)

    def blend_corners(self, values: Data, nearest: bool) -> Data:
        return values[:0]

    @cached_property
    def _blending(self) -> Blending:
        return Blending(self.curves)


def chain_net(parts: Sequence[Part], positions: Floats) -> CurveNet | None:
    """The chains among the parts of a mesh, as curves."""
    for part in parts:
        if isinstance(part, ChainPart):
            return part.net(positions)
    return None
