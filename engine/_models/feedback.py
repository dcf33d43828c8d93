"""What to tell a modeller about a net and some options, before or after refining."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from .._arrays import Floats, as_items
from .._errors import SubdivisionError
from .._mesh.chains import ChainPart
from .._mesh.grid_recognition import NotAGridError
from .._mesh.irregular_part import IrregularPart
from .._mesh.net import MeshNet
from .._mesh.refined_mesh import RefinedMesh
from .._mesh.smoothness import mesh_smoothness_line
from .._refine.options import Options
from .._schemes.scheme import is_symmetric
from .._shape.faults import Fault
from .._shape.surfaces.check import NO_SURFACE_FAULT, MeshCheck
from .._smoothness.continuity import converges
from .subject import Stepwise, Subject, result_size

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

    @property
    def is_guaranteed(self) -> bool:
        return self.all_clear == _PROVED and not self.alerts

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, self.faults))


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
        has_chains=any(isinstance(part, ChainPart) for part in mesh.parts),
        all_clear=NO_SURFACE_FAULT if subject.has_faces else _NO_CURVE_FAULT,
        notes=() if options.as_cage else tuple(_notes_on(mesh, options)),
    )


def _notes_on(mesh: RefinedMesh, options: Options) -> Iterator[str]:
    for part in mesh.parts:
        if isinstance(part, IrregularPart):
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
