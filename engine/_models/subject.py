"""What a shape check is about: a net as it will be refined, at its object's scale."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from .._arrays import Bools, Floats, Ints
from .._mesh.chains import chain_net
from .._mesh.net import MeshNet
from .._mesh.refined_mesh import RefinedMesh
from .._refine.curvature import Comb, curvature_comb
from .._refine.nets import CurveNet
from .._refine.options import Options
from .._refine.polygon import SplineNet
from .._shape.cures import least_sharpness
from .._shape.curves.check import CurveCheck
from .._shape.faults import Faults
from .._shape.measures import SINGLE_PRECISION, Scale
from .._shape.nearness import nearest_points
from .._shape.surfaces.check import MeshCheck

Net = MeshNet | SplineNet
T = TypeVar("T")
# Work that pauses now and then, so that a large model can be checked between frames.
Stepwise = Generator[None, None, T]
# Enough for what can be seen, and quick enough to follow a drag.
_SAMPLES_A_SPAN = 64


def finished(work: Stepwise[T]) -> T:
    try:
        while True:
            next(work)
    except StopIteration as end:
        result: T = end.value
        return result


def result_size(net: Net, options: Options) -> int:
    """The number of its vertices or points."""
    if isinstance(net, MeshNet):
        return RefinedMesh(net, options).vertex_count
    return int(net.polygon(options).result_lengths.sum())


@dataclass(frozen=True, eq=False)
class Subject:
    """Points come in 32 bits. Sizes and traces are those after `stretch`, the object's scale.

    Where other modifiers made the net, `origins` are the places in the object's own mesh that its
    points came from, and that mesh's points.
    """

    net: Net
    stretch: Floats
    origins: tuple[Floats, Floats] | None = None

    @property
    def has_faces(self) -> bool:
        net = self.net
        return isinstance(net, MeshNet) and bool(net.is_refined[net.topology.face_islands].any())

    def owners(self, points: Ints) -> Ints:
        """The object's own points that stand for these of the net."""
        if self.origins is None:
            return points
        return nearest_points(self.origins[0][points], self.origins[1])

    def checks(self, options: Options, only_faces: bool = False) -> list[CurveCheck | MeshCheck]:
        """That of its curves or edge chains if it has any, and then that of its faces."""
        net, stretch = self.net, self.stretch
        curves = None if only_faces else self._curves(options)
        points = curves[0].points if curves and isinstance(net, SplineNet) else net.positions
        found: list[CurveCheck | MeshCheck] = []
        if not (curves or self.has_faces):
            return found
        scale = Scale.of(points * stretch, SINGLE_PRECISION, options.tolerance)
        if curves:
            own, labels = curves
            own = replace(own, points=own.points * stretch)
            found.append(CurveCheck(own, scale, labels, _SAMPLES_A_SPAN))
        if isinstance(net, MeshNet) and self.has_faces:
            found.append(MeshCheck(net, options, scale, stretch))
        return found

    def faults(self, checks: Iterable[CurveCheck | MeshCheck]) -> Stepwise[Faults]:
        """Named by the object's own points, so that a fault and its mirror image are one."""
        found, labels = [], np.full(len(self.net.positions), -1)
        for check in checks:
            for spots in check.spots():
                new = np.unique(spots.span_ends[labels[spots.span_ends] < 0])
                if len(new):
                    labels[new] = self.owners(new)
                found.append(replace(spots, span_ends=labels[spots.span_ends]))
                yield
        if not (isinstance(self.net, MeshNet) and self.has_faces):
            return Faults(found)
        edges = labels[self.net.topology.edges]
        return Faults(found, edges[(edges >= 0).all(axis=1)])

    def sharpened(self, options: Options, on_trial: Callable[[], None]) -> Subject | None:
        """With the sharpness that cures its curves' faults, if any does."""
        net, check = self.net, self.checks(options)[0]
        if not isinstance(check, CurveCheck) or check.labels is None:
            return None
        is_free = net.polygon(options).is_own if isinstance(net, SplineNet) else None
        found, is_cured = least_sharpness(check, is_free, on_trial=on_trial)
        given, raised = check.net.curves.sharpness, net.sharpness.copy()
        is_raised = found > (0 if given is None else given)
        np.maximum.at(raised, check.labels[is_raised], found[is_raised])
        return self.with_sharpness(raised) if is_cured else None

    def with_sharpness(self, sharpness: Floats) -> Subject:
        net = self.net
        if isinstance(net, MeshNet):
            return replace(self, net=replace(net, sharpness=sharpness))
        return replace(self, net=replace(net, splines=replace(net.splines, sharpness=sharpness)))

    def with_corners(self, pins: Bools) -> Subject:
        """These pins of a mesh become corners, which the surface reaches without being pulled."""
        net = self.net
        assert isinstance(net, MeshNet)
        sharpness, creases = (
            np.maximum(each, pins) for each in (net.sharpness, net.vertex_creases)
        )
        net = replace(net, pins=net.pins & ~pins, sharpness=sharpness, vertex_creases=creases)
        return replace(self, net=net)

    def comb(self, options: Options) -> Comb | None:
        """The curvature of its curves or edge chains, if it has any."""
        curves = self._curves(options)
        return curvature_comb(curves[0], self.stretch) if curves else None

    def _curves(self, options: Options) -> tuple[CurveNet, Ints] | None:
        """With the net's point behind each of theirs."""
        net = self.net
        if isinstance(net, SplineNet):
            polygon = net.polygon(options)
            return (polygon.net, polygon.owners) if len(polygon.owners) else None
        chains = chain_net(RefinedMesh(net, replace(options, as_cage=False)).parts, net.positions)
        return (chains, net.chains.vertices) if chains else None
