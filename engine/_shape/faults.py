"""What a modeller is shown: one fault for each place, worst first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._arrays import Data, Floats, Ints, run_of_each, run_starts
from .._mesh.topology import Topology
from .flaws import LOOP, Flaws

# The outer waves of a ripple, below this share of its depth, are not traced.
_FAINTEST = 1 / 3


@dataclass(frozen=True, repr=False, eq=False)
class Fault:
    """One place where the result has a shape that its points do not.

    Attributes
    ----------
    kind : {"loop", "dent", "ripple", "dip", "bulge", "overshoot"}
        The last three are found only in data: a graph over x, or a height field.
    size : float
        Its depth, in the points' units.
    points : tuple
        The control points around it: indices, or on a grid (u, v) pairs.
    trace : ndarray, shape (edges, 2, d)
        Short edges of the result that cover its deep part.

    Examples
    --------
    >>> import quatsubdiv as qs
    >>> points = [(3, 5), (0, 0), (5, 0), (5, 1)]
    >>> (notch,) = qs.check_shape(points, closed=True, corners=[3], pass_through=True).faults
    >>> notch.kind, round(notch.size, 2)
    ('dent', 0.63)
    """

    kind: str
    size: float
    points: tuple[Any, ...]
    trace: Floats
    _wording: str = field(kw_only=True)
    _place: str = field(kw_only=True)

    def worded(self, size: str) -> str:
        """The message, with the size written as the caller likes, such as "5 cm"."""
        return f"{self._wording} {size} {self._place}"

    def __str__(self) -> str:
        return self.worded(f"{self.size:.2g}" if self.size < 10 else f"{self.size:,.0f}")

    def __repr__(self) -> str:
        return f"<Fault {self}>"


class Faults:
    """Flaws gathered by place. A fault is worded only when asked for, as there may be thousands.

    Flaws are at one place if they share a control point, or a mesh's `edges` join their points.
    """

    def __init__(
        self,
        found: Iterable[Flaws] = (),
        edges: Ints | None = None,
        grid_shape: tuple[int, ...] | None = None,
    ) -> None:
        parts = [each for each in found if len(each.sizes)]
        self._kinds, self._grid_shape = [each.kind for each in parts], grid_shape
        self.sizes, self.trace = np.empty(0), np.empty((0, 2, 3))
        if not parts:
            return
        counts = np.array([len(each.sizes) for each in parts])
        sizes, sources = np.concatenate([each.sizes for each in parts]), run_of_each(counts)
        owners = np.concatenate(
            [each.owners + first for each, first in zip(parts, run_starts(counts), strict=True)]
        )
        ends = np.concatenate([each.span_ends for each in parts])
        places = _places(owners, ends, edges)
        worst = np.zeros(places.max() + 1)
        np.maximum.at(worst, places, sizes)
        # Rounded, so that equal faults keep their order when the model is turned.
        order = np.argsort(-np.round(worst / worst.max(), 4), kind="stable")
        ranks = np.argsort(order)[places]
        # A place is named after a loop if it has one, and else after its deepest flaw.
        is_loop = np.array([kind == LOOP for kind in self._kinds])[sources]
        by_rank = np.lexsort((-sizes, ~is_loop, ranks))
        self._sources = sources[by_rank[run_starts(np.bincount(ranks))]]
        self.sizes = worst[order]
        self._span_ends, self._span_bounds = _by_rank(ends, ranks[owners])
        is_shown = np.concatenate([each.is_shown for each in parts])
        is_shown &= (is_loop | (sizes >= _FAINTEST * worst[places]))[owners]
        trace = np.concatenate([each.trace for each in parts])
        self.trace, self._trace_bounds = _by_rank(trace[is_shown], ranks[owners[is_shown]])

    def __len__(self) -> int:
        return len(self.sizes)

    def __iter__(self) -> Iterator[Fault]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, rank: int) -> Fault:
        spans = np.unique(self._span_ends[slice(*self._span_bounds[rank : rank + 2])], axis=0)
        kind = self._kinds[self._sources[rank]]
        points = self._named(np.unique(spans))
        return Fault(
            kind.name,
            float(self.sizes[rank]),
            tuple(points.tolist() if points.ndim == 1 else map(tuple, points.tolist())),
            self.trace[slice(*self._trace_bounds[rank : rank + 2])],
            _wording=kind.wording,
            _place=self._place(spans),
        )

    def _named(self, labels: Ints) -> Ints:
        if self._grid_shape is None:
            return labels
        return np.stack(np.unravel_index(labels, self._grid_shape), axis=-1)

    def _place(self, spans: Ints) -> str:
        points, proper = np.unique(spans), spans[spans[:, 0] != spans[:, 1]]
        if len(points) == 1:
            return f"at point {point_name(self._named(points)[0])}"
        tips = np.append(np.setdiff1d(*proper.T), np.setdiff1d(*proper.T[::-1]))
        if len(tips) == 2 and len(proper) == len(points) - 1:
            return "between points {} and {}".format(*map(point_name, self._named(tips)))
        return f"around {len(points):,} points"


def point_name(label: Ints) -> str:
    return str(tuple(label.tolist())) if label.ndim else str(label)


def _by_rank(rows: Data, ranks: Ints) -> tuple[Data, Ints]:
    """The rows sorted, and where those of each rank begin and end."""
    return rows[np.argsort(ranks, kind="stable")], np.append(0, np.cumsum(np.bincount(ranks)))


def _places(owners: Ints, span_ends: Ints, edges: Ints | None) -> Ints:
    """For each flaw, its island in a graph that joins flaws to their points."""
    first_point = int(owners.max()) + 1
    count = 1 + max(int(span_ends.max()), 0 if edges is None else int(edges.max(initial=0)))
    is_new = np.append(True, np.diff(owners).astype(bool) | np.diff(span_ends, axis=0).any(axis=1))
    links = [np.column_stack([owners[is_new], first_point + end]) for end in span_ends[is_new].T]
    if edges is not None:
        is_at_fault = np.bincount(span_ends.ravel(), minlength=count) > 0
        links.append(first_point + edges[is_at_fault[edges].all(axis=1)])
    nothing = np.empty(0, np.int64)
    graph = Topology(first_point + count, np.concatenate(links), nothing, nothing, nothing)
    return graph.vertex_islands[:first_point]
