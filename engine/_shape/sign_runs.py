"""Finding the places where the result takes a sign that the control points do not have.

Smoothing moves a peak or an inflection, and that is no fault. So the result is cut into runs of
one sign, and a run is a fault only if no control point of that sign accounts for it.
"""

import numpy as np

from .._arrays import Bools, Floats, Ints, ranges_from, run_of_each, run_starts
from .flaws import Flaws, Kind
from .quantities import SignedQuantity
from .sampled import SampledPolygons
from .sequences import Sequences


def lost_sign(
    quantity: SignedQuantity, signal: Floats, sign: int, has: Bools, opposes: Bools, kind: Kind
) -> tuple[Flaws, Ints] | None:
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
    flaws = Flaws.along(shape, kind, sizes[is_fault], starts[is_fault], lengths[is_fault])
    return flaws, np.flatnonzero(np.bincount(halves[is_clear & is_fault[run]] >> 1))


def stretches_of(points: Sequences, has: Bools, opposes: Bools) -> tuple[Bools, Bools]:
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
    own, opposite = stretches_of(points, has, opposes)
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
