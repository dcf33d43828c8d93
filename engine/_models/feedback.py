"""A net as it will be refined, and what to tell a modeller about it, before or after."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TypeVar

import numpy as np

from .._arrays import Bools, Floats, Ints, as_items
from .._errors import SubdivisionError
from .._mesh.chains import ChainPart
from .._mesh.grid_recognition import NotAGridError
from .._mesh.net import MeshNet
from .._mesh.refined_mesh import RefinedMesh, mesh_smoothness_line
from .._refine.drawn import SplineNet
from .._refine.nets import CurveNet
from .._refine.options import Options
from .._refine.polygon import Polygon
from .._schemes.scheme import is_symmetric
from .._shape.cures import least_sharpness
from .._shape.curves.check import CurveCheck
from .._shape.curves.lines import Comb, curvature_comb
from .._shape.faults import Fault, Faults
from .._shape.measures import SINGLE_PRECISION, Scale, nearest_points
from .._shape.surfaces.check import NO_SURFACE_FAULT, MeshCheck
from .._smoothness.continuity import converges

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
    return int(Polygon(net, options).result_lengths.sum())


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
        is_free = Polygon(net, options).is_own if isinstance(net, SplineNet) else None
        found, is_cured = least_sharpness(check, is_free, on_trial=on_trial)
        raised, is_raised = net.sharpness.copy(), found > check.net.curves.sharpness
        np.maximum.at(raised, check.labels[is_raised], found[is_raised])
        return replace(self, net=replace(net, sharpness=raised)) if is_cured else None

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
            polygon = Polygon(net, options)
            return (polygon.net, polygon.owners) if len(polygon.owners) else None
        chains = ChainPart(net.chains, net.pins, net.sharpness, options)
        return (chains.net(net.positions), net.chains.vertices) if net.chains.count else None


LISTED_FAULTS = 3
# The worst faults come first, and more red than this would slow the viewport.
_MOST_TRACED_EDGES = 100_000
# Beyond this no proof is sought.
_MOST_PROVED_POINTS = 2_500
_PROVED, _NO_CURVE_FAULT = "Shape is kept (guaranteed)", "No curl, dent or ripple found"
IGNORED_CREASES = "Steps honour only whole loops of full creases; use Limit"


@dataclass(frozen=True)
class Feedback:
    """`faults` are the worst of `fault_count`, with sizes in world units.

    `trace` holds the ends of short edges along all of them, in the object's own space.
    """

    vertex_count: int | None = None
    # What is counted, and where in the stack.
    counted: str = "vertices"
    # In place of the scheme's own line, where that is not true everywhere. Empty for no line.
    smoothness: str | None = None
    has_chains: bool = False
    notes: tuple[str, ...] = ()
    # What the modifier itself complains of.
    alerts: tuple[str, ...] = ()
    # Why the shape is not checked. Empty if it is.
    unchecked: str = "Checking…"
    # What to say if there is no fault.
    all_clear: str = _NO_CURVE_FAULT
    # From the points to the surface, with Fit and without: the mean and the greatest.
    gaps: tuple[tuple[float, float], ...] = ()
    faults: tuple[Fault, ...] = ()
    fault_count: int = 0
    trace: Floats = field(default_factory=lambda: np.empty((0, 2, 3)))
    refusal: str | None = None
    is_no_grid: bool = False


def feedback_for(
    subject: Subject, options: Options, unchecked: str = "", with_gaps: bool = False
) -> Stepwise[Feedback]:
    """With a reason to leave it `unchecked`, only the size and the smoothness."""
    facts = Feedback()
    try:
        facts = _facts(subject, options)
        options.require_room_for(facts.vertex_count or 0)
        if subject.has_faces and not converges(options.scheme):
            unchecked = "Shape is not checked: the steps have no limit surface"
        if unchecked:
            return replace(facts, unchecked=unchecked)
        yield
        if not (checks := subject.checks(options)):
            return replace(facts, unchecked="No spline has enough points to refine")
        faults = yield from subject.faults(checks)
        is_proved = (
            not (len(faults) or options.as_cage)
            and len(subject.net.positions) <= _MOST_PROVED_POINTS
            and all(check.is_guaranteed() for check in checks)
        )
        gaps = []
        for of_reference in (False, True):
            if with_gaps and isinstance(checks[-1], MeshCheck):
                gaps.append(checks[-1].gaps(of_reference))
                yield
    except SubdivisionError as error:
        return replace(refusal(error), vertex_count=facts.vertex_count, counted=facts.counted)
    return replace(
        facts,
        unchecked="",
        all_clear=_PROVED if is_proved else facts.all_clear,
        gaps=tuple((float(each.mean()), float(each.max())) for each in gaps),
        faults=tuple(islice(faults, LISTED_FAULTS)),
        fault_count=len(faults),
        trace=faults.trace[:_MOST_TRACED_EDGES] / subject.stretch,
    )


def refusal(error: SubdivisionError) -> Feedback:
    return Feedback(refusal=str(error), is_no_grid=isinstance(error, NotAGridError))


def combined_feedback(parts: Sequence[Feedback]) -> Feedback:
    """For several objects; the traces stay with each object."""
    faults = sorted((fault for part in parts for fault in part.faults), key=lambda f: -f.size)
    by_caution = NO_SURFACE_FAULT, _NO_CURVE_FAULT, _PROVED
    lines = list(dict.fromkeys(part.smoothness for part in parts))
    return Feedback(
        sum(part.vertex_count or 0 for part in parts),
        parts[0].counted if len(parts) == 1 else "vertices",
        lines[0] if len(lines) == 1 else "Smoothness differs between the objects",
        has_chains=any(part.has_chains for part in parts),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        unchecked=next(filter(None, (part.refusal or part.unchecked for part in parts)), ""),
        all_clear=min((part.all_clear for part in parts), key=by_caution.index),
        faults=tuple(faults[:LISTED_FAULTS]),
        fault_count=sum(part.fault_count for part in parts),
    )


def _facts(subject: Subject, options: Options) -> Feedback:
    if not isinstance(subject.net, MeshNet):
        return Feedback(result_size(subject.net, options), "points")
    mesh = RefinedMesh(subject.net, options)
    return Feedback(
        mesh.vertex_count,
        smoothness=(
            "As smooth as the Subdivision Surface after it"
            if options.as_cage
            else mesh_smoothness_line(mesh, options.scheme)
        ),
        has_chains=bool(mesh.chains),
        all_clear=NO_SURFACE_FAULT if subject.has_faces else _NO_CURVE_FAULT,
        notes=() if options.as_cage else tuple(_notes_on(mesh, options)),
    )


def _notes_on(mesh: RefinedMesh, options: Options) -> Iterator[str]:
    for part in mesh.others:
        if part.resolution != options.resolution:
            yield (
                f"Resolution {options.resolution} is rounded up to {part.resolution} "
                "where the mesh is not a grid"
            )
        if part.ignores_corners:
            yield "Corners do nothing on loose edges that fork or join faces"
        if options.fits_faces and options.fit and not part.mesh.faces_at_edge.all():
            yield "Fit by faces does not move loose edges that fork or join faces"
        if not is_symmetric(options.scheme):
            yield "Flip does nothing where the mesh is not a grid"
    if options.fit_group and not options.fits_faces:
        yield "The vertex group acts only on Fit by faces"
    if mesh.ignores_creases:
        yield IGNORED_CREASES
    if count := _unjoined_count(mesh.net):
        yield (
            f"Parts meet in {count:,} places without being joined, so the surface tears or "
            "creases there; use Merge by Distance"
        )


def _unjoined_count(net: MeshNet) -> int:
    """The places that two or more border vertices share. One alone is parts that only touch."""
    border = net.positions[net.topology.vertices_of_edges(net.topology.faces_at_edge == 1)]
    cells = np.rint(border / (1e-5 * np.ptp(net.positions, axis=0).max() or 1)) + 0.0
    count = int((np.unique(as_items(cells).ravel(), return_counts=True)[1] > 1).sum())
    return count * (count > 1)
