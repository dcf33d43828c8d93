"""What to tell a modeller about a net and some options, before or after refining."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..engine import Scheme, SubdivisionError, scheme
from ..engine._arrays import Floats
from ..engine._mesh.grid_diagnosis import NotAGridError
from ..engine._refine.validation import require_size
from ..engine._shape.findings import ShapeReport, headline, trace_of
from ..engine._shape.search import nearest_scheme
from .nets import Net
from .options import Options

# Beyond these a check would stall the interface.
MOST_CHECKED_POINTS = 40_000
_MOST_CHECKED_GRIDS = 64


@dataclass(frozen=True)
class Feedback:
    """`trace` holds the ends of short edges along the broken spans, in the object's own space."""

    vertex_count: int | None = None
    is_checked: bool = False
    is_guaranteed: bool = False
    warnings: tuple[str, ...] = ()
    trace: Floats = field(default_factory=lambda: np.empty((0, 2, 3)))
    refusal: str | None = None
    is_no_grid: bool = False


def feedback_for(net: Net, options: Options) -> Feedback:
    count = None
    try:
        count = net.vertex_count(options)
        require_size(count, options.max_vertices)
        if not _can_check(net):
            return Feedback(count)
        findings = net.findings(options)
    except SubdivisionError as error:
        return refusal(error, count)
    broken = ShapeReport(tuple(findings)).warnings
    return Feedback(
        count,
        is_checked=True,
        is_guaranteed=bool(findings) and all(f.status == "guaranteed" for f in findings),
        warnings=tuple(dict.fromkeys(map(headline, broken))),
        trace=np.concatenate([np.empty((0, 2, 3)), *map(trace_of, broken)]),
    )


def refusal(error: SubdivisionError, vertex_count: int | None = None) -> Feedback:
    return Feedback(vertex_count, refusal=str(error), is_no_grid=isinstance(error, NotAGridError))


def combined(parts: Sequence[Feedback]) -> Feedback:
    """For several objects; the traces stay with each object."""
    return Feedback(
        sum(part.vertex_count or 0 for part in parts),
        is_checked=all(part.is_checked for part in parts),
        is_guaranteed=all(part.is_guaranteed for part in parts),
        warnings=tuple(warning for part in parts for warning in part.warnings),
    )


def shape_keeping_scheme(
    nets: Sequence[Net], options: Options, progress: Callable[[float], None]
) -> Scheme:
    for net in nets:
        # A net that cannot be refined says so here, rather than failing every trial.
        net.vertex_count(Options(scheme()))
        if not _can_check(net):
            raise SubdivisionError("There are too many points or islands to search; use a part.")

    trials = itertools.count()

    def keeps_shape(trial: Scheme) -> bool:
        # The number of trials is not known beforehand, so this only approaches one.
        progress(1 - 0.98 ** next(trials))
        tried = replace(options, scheme=trial)
        return not any(f.status == "broken" for net in nets for f in net.findings(tried))

    return nearest_scheme(options.scheme, keeps_shape)


def _can_check(net: Net) -> bool:
    return len(net.positions) <= MOST_CHECKED_POINTS and net.separate_checks <= _MOST_CHECKED_GRIDS
