"""What a modeller is shown: one fault for each place, folds first and then the deepest.

A check hands back *spots*: small parts of the result, each with its depth. A ring round a vase is
a spot on every face, and one fault.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, connected_components, run_of_each, run_starts

# The outer waves of a ripple, below this share of its depth, are not traced.
_FAINTEST = 1 / 3


class Kind(NamedTuple):
    """`wording` is followed by the size. Spots in different layers never make one fault."""

    name: str
    wording: str
    layer: int = 0


# To a modeller, a loop is an edge loop.
LOOP, DENT, RIPPLE = Kind("loop", "Curl of"), Kind("dent", "Dent of"), Kind("ripple", "Ripple of")
BULGE, FOLD = Kind("bulge", "Bulge of", 1), Kind("fold", "Fold of", 2)


def reversal(subject: str, sign: int) -> Kind:
    """Falling where the points rise, or for a negative sign the other way round."""
    name = "dip" if sign > 0 else "bulge"
    return Kind(name, f"{subject} {name}s by")


@dataclass(frozen=True, eq=False)
class Spots:
    """`sizes` has a row for each spot. The rest have one for each short edge of the result in it:
    the spot's number, the edge's two ends, the labels at both ends of its span, and whether it is
    drawn.
    """

    kind: Kind
    sizes: Floats
    owners: Ints
    trace: Floats
    span_ends: Ints
    is_shown: Bools

    def beyond(self, others: Sequence[Spots], share: float = 0.9) -> Spots:
        """Those that no other spot stands for, of over that share of their size at their points."""
        depths = np.zeros(1 + max(each.span_ends.max(initial=0) for each in (self, *others)))
        for each in others:
            np.maximum.at(depths, each.span_ends, each.sizes[each.owners, None])
        is_covered = depths[self.span_ends].max(axis=1, initial=0) > share * self.sizes[self.owners]
        return self.only(np.bincount(self.owners, is_covered, len(self.sizes)) == 0)

    def only(self, is_kept: Bools) -> Spots:
        edges = is_kept[self.owners]
        owners = (np.cumsum(is_kept) - 1)[self.owners[edges]]
        rest = self.trace[edges], self.span_ends[edges], self.is_shown[edges]
        return Spots(self.kind, self.sizes[is_kept], owners, *rest)


# What a long check yields to say that its caller may pause.
_NO_SPANS = np.empty((0, 2), np.int64)
PAUSE = Spots(DENT, np.empty(0), _NO_SPANS[:, 0], np.empty((0, 2, 3)), _NO_SPANS, np.empty(0, bool))


@dataclass(frozen=True, repr=False, eq=False)
class Fault:
    """One place where the result has a shape that its points do not.

    Attributes
    ----------
    kind : {"loop", "dent", "ripple", "fold", "dip", "bulge", "overshoot"}
        A mesh has folds, dents and bulges. The last three are found in data: a graph over x, or a
        height field. A curve that crosses itself or doubles back has a loop, as has a folded grid.
    size : float
        Its depth, in the points' units. For a fold, how far the surface has slid there.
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
    """Spots gathered by place. A fault is worded only when asked for, as there may be thousands.

    Spots are at one place if they share a control point, or a mesh's `edges` join their points.
    """

    def __init__(
        self,
        found: Iterable[Spots],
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
        layers = np.array([kind.layer for kind in self._kinds])[sources]
        places = _places(owners, ends, layers[owners], edges)
        worst = np.zeros(places.max() + 1)
        np.maximum.at(worst, places, sizes)
        # Rounded, so that equal faults keep their order when the model is turned.
        is_fold = np.bincount(places, layers == FOLD.layer) > 0
        order = np.lexsort((-np.round(worst / worst.max(), 4), ~is_fold))
        ranks = np.argsort(order)[places]
        # A place is named after a loop if it has one, and else after its deepest spot.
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
        for rank in range(len(self)):
            spans = np.unique(self._span_ends[slice(*self._span_bounds[rank : rank + 2])], axis=0)
            kind = self._kinds[self._sources[rank]]
            points = on_grid(np.unique(spans), self._grid_shape)
            yield Fault(
                kind.name,
                float(self.sizes[rank]),
                tuple(points.tolist() if points.ndim == 1 else map(tuple, points.tolist())),
                self.trace[slice(*self._trace_bounds[rank : rank + 2])],
                _wording=kind.wording,
                _place=self._place(spans),
            )

    def _place(self, spans: Ints) -> str:
        points, proper = np.unique(spans), spans[spans[:, 0] != spans[:, 1]]
        if len(points) == 1:
            return f"at point {point_name(on_grid(points, self._grid_shape)[0])}"
        tips = np.append(np.setdiff1d(*proper.T), np.setdiff1d(*proper.T[::-1]))
        if len(tips) == 2 and len(proper) == len(points) - 1:
            return "between points {} and {}".format(
                *map(point_name, on_grid(tips, self._grid_shape))
            )
        return f"around {len(points):,} points"


def on_grid(labels: Ints, grid_shape: tuple[int, ...] | None) -> Ints:
    """Flat labels as (u, v) pairs, if there is a grid."""
    return labels if grid_shape is None else np.stack(np.unravel_index(labels, grid_shape), axis=-1)


def point_name(label: Ints) -> str:
    return str(tuple(label.tolist())) if label.ndim else str(label)


def _by_rank(rows: Data, ranks: Ints) -> tuple[Data, Ints]:
    """The rows sorted, and where those of each rank begin and end."""
    return rows[np.argsort(ranks, kind="stable")], np.append(0, np.cumsum(np.bincount(ranks)))


def _places(owners: Ints, span_ends: Ints, layers: Ints, edges: Ints | None) -> Ints:
    """For each spot, its island in a graph that joins spots to their points, a layer at a time."""
    first_point = int(owners.max()) + 1
    count = 1 + max(int(span_ends.max()), 0 if edges is None else int(edges.max(initial=0)))
    nodes = first_point + span_ends + count * layers[:, None]
    is_new = np.append(True, np.diff(owners).astype(bool) | np.diff(nodes, axis=0).any(axis=1))
    links = [np.column_stack([owners[is_new], end]) for end in nodes[is_new].T]
    is_at_fault = np.bincount(nodes.ravel(), minlength=first_point + count * (FOLD.layer + 1)) > 0
    for first in range(first_point, len(is_at_fault), count):
        if edges is not None:
            links.append(first + edges[is_at_fault[first + edges].all(axis=1)])
    return connected_components(len(is_at_fault), np.concatenate(links))[:first_point]
