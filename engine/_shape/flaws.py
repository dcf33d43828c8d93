"""What a check hands back: stretches of the result, each with its depth.

Several flaws at one place make one of the faults that a modeller is shown.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints, run_of_each
from .sampled import SampledPolygons


class Kind(NamedTuple):
    """`wording` is followed by the size, as in "Dent of 0.05"."""

    name: str
    wording: str


LOOP, DENT, RIPPLE = Kind("loop", "Loop of"), Kind("dent", "Dent of"), Kind("ripple", "Ripple of")


def reversal(subject: str, sign: int) -> Kind:
    """Falling where the points rise, or for a negative sign the other way round."""
    name = "dip" if sign > 0 else "bulge"
    return Kind(name, f"{subject} {name}s by")


def overshoot(subject: str) -> Kind:
    return Kind("overshoot", f"{subject} overshoots by")


@dataclass(frozen=True, eq=False)
class Flaws:
    """`sizes` has a row for each flaw. The rest have one for each short edge of the result in it:
    the flaw's number, the edge's two ends, the labels at both ends of its span, and whether it is
    drawn.
    """

    kind: Kind
    sizes: Floats
    owners: Ints
    trace: Floats
    span_ends: Ints
    is_shown: Bools

    @staticmethod
    def none() -> Flaws:
        """What a long check yields to say that its caller may pause."""
        labels = np.empty((0, 2), np.int64)
        return Flaws(
            DENT, np.empty(0), labels[:, 0], np.empty((0, 2, 3)), labels, np.empty(0, bool)
        )

    @staticmethod
    def along(
        shape: SampledPolygons,
        kind: Kind,
        sizes: Floats,
        starts: Ints,
        lengths: Ints,
        owners: Ints | None = None,
    ) -> Flaws:
        """From runs of samples: one a flaw, unless `owners` says whose each run is."""
        dense = shape.samples
        rows = dense.rows_of_runs(starts, lengths)
        ends = np.stack([rows, dense.following[rows]], axis=1)
        return Flaws(
            kind,
            sizes,
            run_of_each(lengths) if owners is None else np.repeat(owners, lengths),
            dense.columns.T[ends] + shape.origin,
            shape.ends_of(shape.spans[rows]),
            np.ones(len(rows), bool),
        )

    def deepest_beside(self, depths: Floats) -> Floats:
        """For each flaw, the greatest of the `depths_at_points` among its control points."""
        beside = np.zeros(len(self.sizes))
        at_ends = depths.take(self.span_ends, mode="clip")
        np.maximum.at(beside, self.owners, at_ends.max(axis=1, initial=0))
        return beside

    def only(self, is_kept: Bools) -> Flaws:
        edges = is_kept[self.owners]
        owners = (np.cumsum(is_kept) - 1)[self.owners[edges]]
        rest = self.trace[edges], self.span_ends[edges], self.is_shown[edges]
        return Flaws(self.kind, self.sizes[is_kept], owners, *rest)


def depths_at_points(found: list[Flaws]) -> Floats:
    """By label, the size of the worst flaw there. The last, zero, stands for all higher labels."""
    depths = np.zeros(2 + max((int(each.span_ends.max(initial=0)) for each in found), default=0))
    for each in found:
        np.maximum.at(depths, each.span_ends, each.sizes[each.owners, None])
    return depths
