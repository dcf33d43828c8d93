"""The shape check of a modeller's object: what the add-on calls."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._arrays import Bools, Floats, Ints
from .._mesh.chains import ChainPart
from .._mesh.refined_mesh import RefinedMesh
from .._refine.nets import CurveNet
from .curve_check import CurveCheck
from .faults import Faults
from .mesh_check import MeshCheck
from .noise import SINGLE_PRECISION, visible_depth
from .pausing import Stepwise
from .scale import Scale
from .sharpening import least_sharpness

# Beyond this no proof is sought, which only weakens "guaranteed" to "measured".
_MOST_PROVED_POINTS = 2_500
# Enough for what can be seen, and quick enough to follow a drag.
_SAMPLES_A_SPAN = 64


@dataclass(frozen=True, eq=False)
class Review:
    """Points come in 32 bits. Sizes and traces are those after `stretch`, the object's scale.

    `labels` give the user's own point for each that is refined. Several may have the same.
    """

    _check: CurveCheck | MeshCheck
    _labels: Ints
    _edges: Ints | None = None

    @staticmethod
    def of_curves(net: CurveNet, labels: Ints, tolerance: float, stretch: Floats) -> Review:
        curves, points = net.curves.measured_on(net.points), net.points * stretch
        scale = Scale.of(points, SINGLE_PRECISION, tolerance)
        net = replace(net, points=points, curves=curves)
        return Review(CurveCheck(net, scale, most_a_span=_SAMPLES_A_SPAN), labels)

    @staticmethod
    def of_mesh(
        mesh: RefinedMesh,
        positions: Floats,
        edges: Ints,
        labels: Ints,
        tolerance: float,
        stretch: Floats,
    ) -> Review:
        scale = Scale.of(positions * stretch, SINGLE_PRECISION, tolerance)
        check = MeshCheck(mesh, positions, stretch, scale)
        if len(mesh.parts) == 1 and isinstance(chains := mesh.parts[0], ChainPart):
            of_chains = replace(check.of_chains(chains), labels=None, most_a_span=_SAMPLES_A_SPAN)
            return Review(of_chains, labels[chains.chains.vertices])
        return Review(check, labels, labels[edges])

    def find_faults(self) -> Stepwise[Faults]:
        found = []
        for flaws in self._check.flaws():
            found.append(replace(flaws, span_ends=self._labels[flaws.span_ends]))
            yield
        return Faults(found, self._edges)

    def has_faults(self) -> bool:
        return any(len(flaws.sizes) for flaws in self._check.flaws())

    def is_guaranteed(self) -> bool:
        return len(self._labels) <= _MOST_PROVED_POINTS and self._check.is_guaranteed()

    def largest_miss(self) -> float:
        """How far the result stays from a control point, at worst. Rounding counts as 0."""
        check = self._check
        if isinstance(check, CurveCheck):
            curves = check.net.curves
            at_points = replace(curves, sampling=curves.sampling.at_control_points())
            gaps = replace(check.net, curves=at_points).refined() - check.net.points
        else:
            landed = check.mesh.refine(check.positions)[check.mesh.vertex_images]
            gaps = (landed - check.positions) * check.stretch
        largest = float(np.linalg.norm(gaps, axis=1).max())
        return largest if largest > visible_depth(check.scale.noise) else 0.0

    def sharpened(
        self, sharpness: Floats, is_free: Bools | None, on_trial: Callable[[], None]
    ) -> Floats | None:
        """The user's `sharpness`, raised beside the faults of curves. None if that is no cure."""
        if not isinstance(self._check, CurveCheck):
            return None
        found, is_cured = least_sharpness(self._check, is_free, on_trial=on_trial)
        given = self._check.net.curves.sharpness
        is_raised, raised = found > (0 if given is None else given), sharpness.copy()
        np.maximum.at(raised, self._labels[is_raised], found[is_raised])
        return raised if is_cured else None
