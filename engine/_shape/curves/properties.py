"""Which properties of the control points the result keeps.

Smoothing moves a peak or an inflection, and that is no fault. So the result is cut into runs of
one sign, and a run is a fault only if no control point of that sign accounts for it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..._arrays import Bools, Floats, Ints, ranges_from, run_of_each, run_starts
from ..faults import Kind, Spots, on_grid, reversal
from ..findings import Finding, Property
from .lines import SampledPolygons, Sequences
from .signs import Quantity


@dataclass
class _Evidence:
    """For one property. Spans are pairs of labels."""

    reason: str | None
    is_whole: bool = True
    kept_spans: list[Ints] = field(default_factory=list)
    broken_spans: list[Ints] = field(default_factory=list)
    spots: list[Spots] = field(default_factory=list)


@dataclass
class Findings:
    """Gathered from lines, which may come a batch at a time.

    `prove` gives the reason for a guarantee. On a grid of `grid_shape`, labels are flat.
    """

    axis_names: list[str]
    prove: Callable[[Quantity, int], str | None] | None = None
    direction: str | None = None
    grid_shape: tuple[int, ...] | None = None
    _evidence: dict[tuple[Property, int | None, int], _Evidence] = field(default_factory=dict)

    def add(self, quantity: Quantity, positive: Bools, negative: Bools) -> list[Spots]:
        """The flags say which signs the control points have. Returns where one is lost."""
        shape, signal, found = quantity.shape, None, []
        stretches: tuple[Bools, Bools] | None = None
        for sign, has, opposes in ((1, positive, negative), (-1, negative, positive)):
            key = quantity.property_of(sign), quantity.axis, sign
            if key not in self._evidence:
                self._evidence[key] = _Evidence(self.prove(quantity, sign) if self.prove else None)
            evidence = self._evidence[key]
            evidence.is_whole &= not opposes.any()
            if not (has & ~opposes).any():
                continue
            if evidence.reason is None:
                signal = quantity.signal() if signal is None else signal
                kind = reversal(self._subject(quantity.axis), sign)
                if lost := _lost_sign(quantity, signal, sign, has, opposes, kind):
                    found.append(lost[0])
                    evidence.spots.append(lost[0])
                    evidence.broken_spans.append(shape.ends_of(lost[1]))
            # Once a property is broken, only where it is broken is told.
            if not evidence.spots:
                stretches = stretches or _stretches_of(shape.points, positive, negative)
                halves = quantity.by_half_span(stretches[sign < 0])
                spans = shape.points.edges[:, 0]
                kept = spans[(halves[::2] | halves[1::2])[spans]]
                evidence.kept_spans.append(_distinct(shape.ends_of(kept)))
        return found

    def dips(self, axis: int) -> list[Spots]:
        """Where this coordinate has lost its direction so far."""
        keys = [key for key in self._evidence if key[:2] == ("monotone", axis)]
        return [spots for key in keys for spots in self._evidence[key].spots]

    def add_broken(self, name: Property, axis: int | None, sign: int, spots: Spots | None) -> None:
        """For the properties that are reported only where they fail."""
        if spots is not None and len(spots.sizes):
            evidence = self._evidence.setdefault((name, axis, sign), _Evidence(None, False))
            evidence.spots.append(spots)
            evidence.broken_spans.append(spots.span_ends)

    def listed(self) -> list[Finding]:
        return [
            Finding(
                name,
                "broken" if evidence.spots else "guaranteed" if evidence.reason else "holds",
                axis,
                sign,
                self.direction,
                evidence.is_whole,
                max((float(each.sizes.max()) for each in evidence.spots), default=0.0),
                evidence.reason,
                self._subject(axis),
                _span_ends=on_grid(_distinct(np.concatenate(spans)), self.grid_shape),
            )
            for (name, axis, sign), evidence in self._evidence.items()
            if (spans := evidence.broken_spans or evidence.kept_spans)
        ]

    def _subject(self, axis: int | None) -> str:
        if axis is not None:
            return self.axis_names[axis]
        return "The surface" if self.grid_shape else "The curve"


def _distinct(spans: Ints) -> Ints:
    """Several lines of a surface lie nearest to the same row of control points."""
    return spans[np.sort(np.unique(spans[:, 0], return_index=True)[1])]


def axis_names(dimension: int) -> list[str]:
    return list("XYZ") if dimension <= 3 else [f"Coordinate {k}" for k in range(dimension)]


def _lost_sign(
    quantity: Quantity, signal: Floats, sign: int, has: Bools, opposes: Bools, kind: Kind
) -> tuple[Spots, Ints] | None:
    """Where the result loses `sign`, which the control points in `has` have, and in which spans."""
    shape = quantity.shape
    is_opposite = signal < 0 if sign > 0 else signal > 0
    if not is_opposite.any():
        return None
    starts, ends = _runs(is_opposite, shape.samples)
    is_unexplained = ~_is_explained(shape, starts, ends, quantity.by_half_span(opposes))
    starts, ends = starts[is_unexplained], ends[is_unexplained]
    if not len(starts):
        return None
    lengths = ends - starts + 1
    samples = ranges_from(starts, lengths)
    is_clear = np.abs(signal[samples]) > quantity.noise_at(samples)
    if not is_clear.any():
        return None
    halves = shape.half_span(samples)
    is_claimed = quantity.by_half_span(has)[halves]
    if not is_claimed[is_clear].all():
        is_claimed = quantity.by_half_span(_with_flat_runs(shape.points, has, opposes))[halves]
    is_clear &= is_claimed
    is_fault, run = np.logical_or.reduceat(is_clear, run_starts(lengths)), run_of_each(lengths)
    sizes = np.zeros(len(starts))
    if is_fault.any():
        sizes[is_fault] = quantity.depths(samples[is_fault[run]], lengths[is_fault])
    is_fault &= sizes >= shape.smallest_fault
    if not is_fault.any():
        return None
    spots = shape.spots(kind, sizes[is_fault], starts[is_fault], lengths[is_fault])
    return spots, np.flatnonzero(np.bincount(halves[is_clear & is_fault[run]] >> 1))


def _stretches_of(points: Sequences, has: Bools, opposes: Bools) -> tuple[Bools, Bools]:
    """For each of the two signs, the points that have it and the flat runs that adjoin them."""
    own, opposite = has & ~opposes, opposes & ~has
    starts, lengths = points.runs(~(has | opposes))
    # At an open end these are in the run itself, and so have no sign.
    sides = points.preceding[starts], points.following[points.shifted(starts, lengths - 1)]
    flat = points.rows_of_runs(starts, lengths)
    for flags in (own, opposite):
        flags[flat] = np.repeat(flags[sides[0]] | flags[sides[1]], lengths)
    return own, opposite


def _with_flat_runs(points: Sequences, has: Bools, opposes: Bools) -> Bools:
    """A flat run takes the sign of its neighbours; a wholly flat line has both signs."""
    own, opposite = _stretches_of(points, has, opposes)
    return own | ~opposite


def _runs(flags: Bools, samples: Sequences) -> tuple[Ints, Ints]:
    begins, finishes = flags.copy(), flags.copy()
    begins[1:] &= ~flags[:-1]
    finishes[:-1] &= ~flags[1:]
    begins[samples.firsts], finishes[samples.lasts] = flags[samples.firsts], flags[samples.lasts]
    return np.flatnonzero(begins), np.flatnonzero(finishes)


def _is_explained(shape: SampledPolygons, starts: Ints, ends: Ints, allowed: Bools) -> Bools:
    """Which runs of samples have their sign from a control point, and so are no fault.

    `allowed` marks the half spans in which the control points themselves have that sign. With −
    for the sign in question:

        control points    + + + − − + + + + + + + − + + + +
        result            + + + + − − + + − + + + + + − + +
                                  (a)    (b)         (c)

    (a) overlaps allowed half spans: the feature has only moved. (b) is near none, and is a fault.
    (c) overlaps none, but lies within a span of one that no run covers: a larger neighbour drowned
    that point's sign where it stands, and it surfaces here.
    """
    if not len(starts) or not allowed.any():
        return np.zeros(len(starts), bool)
    points, samples = shape.points, shape.samples
    first, beyond = shape.half_span(starts), shape.half_span(ends) + 1

    def touches(halves: Bools) -> Bools:
        places = np.append(np.flatnonzero(halves), len(halves))
        return places[np.searchsorted(places, first)] < beyond

    is_explained = touches(allowed)
    if is_explained.all():
        return is_explained
    is_uncovered = allowed.copy()
    is_uncovered[ranges_from(first, beyond - first)] = False
    early, late = is_uncovered[::2], is_uncovered[1::2]
    is_drowned = late & (early | early[points.following])
    is_near = is_drowned | is_drowned[points.preceding] | is_drowned[points.following]
    is_explained |= touches(np.repeat(is_near, 2))
    # On a loop, the last run goes on into the first.
    heads = np.minimum(np.searchsorted(starts, samples.firsts), len(starts) - 1)
    tails = np.minimum(np.searchsorted(ends, samples.lasts), len(ends) - 1)
    wraps = samples.closed & (starts[heads] == samples.firsts) & (ends[tails] == samples.lasts)
    heads, tails = heads[wraps], tails[wraps]
    is_explained[heads] = is_explained[tails] = is_explained[heads] | is_explained[tails]
    return is_explained
