"""Dents, ripples and doubling back, in space and without reference to any axis.

A dent's depth is measured as the eye sees it, below a ruler laid across it.

    left ._______________________. right
        /  ˙·.     | depth    .·˙  \\
       /      ˙·.__|___..··˙˙       \\
               └─ the run ─┘

Only the run bends the wrong way, but the ruler rests on the humps to both sides of it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints, place_in_run, run_of_each, run_starts
from ..faults import DENT, LOOP, RIPPLE, Spots
from ..measures import cross_2d, cross_3d, dot, in_space, norm, unit
from .lines import SampledPolygons, Sequences, edges_around

# A bend smaller than this share of its neighbours' does not account for one in the result.
_SLIGHT = 0.1
# Passing through the points deepens a hollow of theirs up to about so many times.
_DEEPENING = 4
# The cosine of the angle within which two bends count as one.
_ALIKE = 0.5
# In radians.
_STRAIGHT = 1e-7
_REACH_IN_SPANS = 2
_TRIED = 16


class Pockets(NamedTuple):
    """`before` and `after` count the samples from each run to the ends of its ruler."""

    depths: Floats
    before: Ints
    after: Ints
    # The first and the last sample at half the depth or more, counted from the run's start.
    deep_part: tuple[Ints, Ints]


def dents(shape: SampledPolygons) -> Iterator[Spots]:
    """Where the result bends about an axis that neither end of its span bends about.

    A dent with another in the same span is a ripple.
    """
    dense = shape.samples
    leaving = unit(in_space(dense.steps.T))
    turns = cross_3d(dense.arriving(leaving), leaving)
    is_turning = norm(turns) > _STRAIGHT
    axes = unit(turns) * is_turning
    is_stray = is_turning & ~_is_accounted_for(shape, axes)
    if not is_stray.any():
        return
    starts, lengths = dense.runs(is_stray, dot(axes, dense.arriving(axes)) > 0)
    rows = dense.rows_of_runs(starts, lengths)
    whole_turns = np.add.reduceat(turns[:, rows], run_starts(lengths), axis=1)
    # A run that goes on into a bend of the points is that bend, a little moved.
    axis, is_moved = unit(whole_turns), np.zeros(len(starts), bool)
    for outside in (dense.shifted(starts, -1), dense.shifted(starts, lengths)):
        is_moved |= (dot(axes[:, outside], axis) > _ALIKE) & ~is_stray[outside]
    longest_edge = shape.points.largest_nearby(norm(shape.points.steps))[shape.spans[starts]]
    deepest = norm(whole_turns) * longest_edge * (1 + lengths / shape.per_span)
    kept = np.flatnonzero(~is_moved & (deepest >= shape.least_depth))
    if not len(kept):
        return
    starts, lengths, axis = starts[kept], lengths[kept], axis[:, kept]
    ahead = unit(cross_3d(cross_3d(axis, leaving[:, starts]), axis))
    planes = np.stack([ahead, cross_3d(axis, ahead)])[:, : len(shape.noise)]
    pockets = deepest_pockets(shape, starts, lengths, planes)
    own = _depth_of_the_points(shape, starts, lengths, planes, pockets)
    is_fault = pockets.depths >= np.maximum(shape.least_depth, _DEEPENING * own)
    starts, lengths = starts[is_fault], lengths[is_fault]
    is_ripple = _shares_a_span(shape, starts, lengths)
    first, last = (end[is_fault] for end in pockets.deep_part)
    # The spot is the whole run, since its cause lies beside that. Only the deep part is shown.
    begin, end = np.minimum(first, -1), np.maximum(last, lengths)
    found = shape.spots(DENT, pockets.depths[is_fault], dense.shifted(starts, begin), end - begin)
    place = place_in_run(end - begin) + begin[found.owners]
    found = replace(
        found, is_shown=(place >= first[found.owners] - 1) & (place <= last[found.owners])
    )
    yield found.only(~is_ripple)
    yield replace(found.only(is_ripple), kind=RIPPLE)


def doubling_back(shape: SampledPolygons) -> Spots:
    """Where the result runs against the edge of its span, and with neither edge beside that."""
    dense, spans = shape.samples, shape.spans
    progress = dot(dense.steps, unit(shape.points.steps)[:, spans])
    backwards = np.flatnonzero(progress < 0)
    polygon, own, is_led = shape.points, spans[backwards], np.zeros(len(backwards), bool)
    for edges in (polygon.preceding[own], polygon.following[own]):
        is_led |= dot(dense.steps[:, backwards], polygon.steps[:, edges]) > 0
    backwards = backwards[~is_led]
    starts, lengths = dense.runs(np.bincount(backwards, minlength=dense.count) > 0)
    rows = dense.rows_of_runs(starts, lengths)
    sizes = -np.bincount(run_of_each(lengths), progress[rows], len(starts))
    return shape.spots(LOOP, sizes, starts, lengths).only(sizes >= shape.least_depth)


def _is_accounted_for(shape: SampledPolygons, axes: Floats) -> Bools:
    points, spans = shape.points, shape.spans
    is_corner = shape.sharpness >= 1
    # A corner bends the result in that very point, and nowhere else.
    at_corner = is_corner[spans] & (shape.parameters % 1 < 1e-9)
    arriving, leaving = (unit(in_space(each.T)) for each in edges_around(points, shape.noise))
    across = cross_3d(arriving, leaving)
    angles = np.arctan2(norm(across), dot(arriving, leaving))
    bends = unit(across) * angles
    least = np.maximum(_SLIGHT * points.largest_nearby(angles * ~is_corner), _STRAIGHT)
    least[_has_no_one_axis(points, bends) & ~is_corner] = -np.inf
    behind, ahead = (
        dot(bends.take(end, axis=1), axes) > least[end] for end in (spans, points.following[spans])
    )
    behind &= at_corner | ~is_corner[spans]
    return np.asarray(behind | (ahead & ~at_corner & ~is_corner[points.following][spans]))


def _has_no_one_axis(polygon: Sequences, bends: Floats) -> Bools:
    """Turning right round, or a curl: an edge so short that its two neighbours cross.

    Smoothing takes a curl out, and then turns the other, shorter way.
    """
    lengths, ahead = norm(polygon.steps), polygon.following
    excess = norm(bends + bends[:, ahead]) - np.pi
    beside = np.minimum(lengths[polygon.preceding], lengths[ahead])
    is_curl = (excess > 0) & (lengths < 0.99 * beside * np.sin(excess))
    return np.asarray(is_curl | is_curl[polygon.preceding] | (norm(bends) > 3.1))


def _depth_of_the_points(
    shape: SampledPolygons, starts: Ints, lengths: Ints, planes: Floats, pockets: Pockets
) -> Floats:
    """How hollow the control polygon itself is under each ruler."""
    points, dense = shape.points, shape.samples
    first, last = (
        shape.nearest_point(dense.shifted(starts, by))
        for by in (-pockets.before, lengths - 1 + pockets.after)
    )
    counts = (last - first) % points.lengths[points.line[first]] + 1
    under, run = points.rows_of_runs(first, counts), run_of_each(counts)
    left, bottom, right = (
        np.einsum("pdk,dk->pk", planes[:, :, run], points.columns[:, rows])
        for rows in (points.preceding[under], under, points.following[under])
    )
    return np.asarray(np.bincount(run, _depth_below(left, bottom, right).clip(0), len(starts)))


def _shares_a_span(shape: SampledPolygons, starts: Ints, lengths: Ints) -> Bools:
    first, last = (shape.spans[shape.samples.shifted(starts, by)] for by in (0, lengths - 1))
    runs_at = np.bincount(np.append(first, last[last != first]), minlength=shape.points.count)
    return (runs_at[first] > 1) | (runs_at[last] > 1)


def deepest_pockets(shape: SampledPolygons, starts: Ints, lengths: Ints, planes: Floats) -> Pockets:
    """`planes` has axes (direction, coordinate, run). Each run turns left in its own."""
    dense, runs = shape.samples, np.arange(len(starts))

    def flattened(offsets: Ints) -> Floats:
        rows = dense.shifted(starts[:, None], offsets)
        flat: Floats = np.einsum("pdr,drk->prk", planes, dense.columns[:, rows])
        return flat

    def hump(edge: Ints, way: int) -> tuple[Floats, Ints]:
        """Samples outwards from a run, for as long as the curve does not turn left again."""
        stride = max(_REACH_IN_SPANS * shape.per_span // _TRIED, 1)
        count = min(_TRIED, _REACH_IN_SPANS * shape.per_span)
        outwards = 1 + stride * np.arange(count + 1)
        points = flattened(edge[:, None] + way * outwards)
        steps = np.diff(points)
        turns = way * cross_2d(steps[..., :-1], steps[..., 1:])
        turns_left = turns > 1e-3 * dot(steps[..., 1:], steps[..., 1:])
        usable = 1 + np.logical_and.accumulate(~turns_left, axis=1).sum(axis=1)
        tried = np.minimum(np.arange(count + 1), usable[:, None])
        return points[:, runs[:, None], tried], outwards[tried]

    (lefts, before), (rights, after) = hump(0 * lengths, -1), hump(lengths - 1, 1)
    bottoms = flattened(np.linspace(0, lengths - 1, _TRIED + 1, axis=1).round().astype(np.int64))
    # Each of the three points in turn goes where the pocket is deepest.
    candidates = [lefts, bottoms, rights]
    chosen = [0 * runs, 0 * runs + _TRIED // 2, 0 * runs]
    for moving in (1, 0, 2) * 2 + (1,):
        trial = [each[:, runs, k, None] for each, k in zip(candidates, chosen, strict=True)]
        trial[moving] = candidates[moving]
        depths = _depth_below(*trial)
        chosen[moving] = depths.argmax(axis=1)
    deepest, back, on = depths.max(axis=1), before[runs, chosen[0]], after[runs, chosen[2]]
    under = np.linspace(-back, lengths - 1 + on, 2 * _TRIED + 1, axis=1).round().astype(np.int64)
    profile = _depth_below(trial[0], flattened(under), trial[2])
    is_deep = profile >= profile.max(axis=1, keepdims=True) / 2
    first, last = is_deep.argmax(axis=1), 2 * _TRIED - is_deep[:, ::-1].argmax(axis=1)
    return Pockets(deepest, back, on, (under[runs, first], under[runs, last]))


def _depth_below(left: Floats, bottom: Floats, right: Floats) -> Floats:
    """How far a point lies to the right of the line from `left` to `right`, in a plane."""
    ruler = right - left
    return cross_2d(bottom - left, ruler) / np.maximum(norm(ruler), 1e-150)
