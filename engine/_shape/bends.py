"""Dents, ripples and doubling back, in space and without reference to any axis."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._arrays import Bools, Floats, Ints, place_in_run, run_of_each, run_starts
from .flaws import DENT, LOOP, RIPPLE, Flaws
from .pockets import Pockets, deepest_pockets, depth_below
from .quantities import edges_around
from .sampled import SampledPolygons
from .sequences import Sequences
from .vectors import cross_3d, dot, norm, unit

# A bend smaller than this share of its neighbours' does not account for one in the result.
_SLIGHT = 0.1
# Passing through the points deepens a hollow of theirs up to about so many times.
_DEEPENING = 4
# The cosine of the angle within which two bends count as one.
_ALIKE = 0.5
# In radians.
_STRAIGHT = 1e-7


def dents(shape: SampledPolygons) -> Iterator[Flaws]:
    """Where the result bends about an axis that neither end of its span bends about.

    A dent with another in the same span is a ripple.
    """
    dense = shape.samples
    leaving = unit(_in_space(dense.steps))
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
    # The flaw is the whole run, since its cause lies beside that. Only the deep part is shown.
    begin, end = np.minimum(first, -1), np.maximum(last, lengths)
    found = Flaws.along(
        shape, DENT, pockets.depths[is_fault], dense.shifted(starts, begin), end - begin
    )
    place = place_in_run(end - begin) + begin[found.owners]
    found = replace(
        found, is_shown=(place >= first[found.owners] - 1) & (place <= last[found.owners])
    )
    yield found.only(~is_ripple)
    yield replace(found.only(is_ripple), kind=RIPPLE)


def doubling_back(shape: SampledPolygons) -> Flaws:
    """Where the result runs against the edge of its span, and with neither edge beside that."""
    dense, spans = shape.samples, shape.spans
    progress = dot(dense.steps, unit(shape.points.steps)[:, spans])
    backwards = np.flatnonzero(progress < 0)
    for polygon in _polygons(shape):
        own = spans[backwards]
        is_led = np.zeros(len(own), bool)
        for edges in (polygon.preceding[own], own, polygon.following[own]):
            is_led |= dot(dense.steps[:, backwards], polygon.steps[:, edges]) > 0
        backwards = backwards[~is_led]
    if shape.is_cut_off is not None:
        own = spans[backwards]
        backwards = backwards[~(shape.is_cut_off | shape.is_cut_off[shape.points.following])[own]]
    starts, lengths = dense.runs(np.bincount(backwards, minlength=dense.count) > 0)
    rows = dense.rows_of_runs(starts, lengths)
    sizes = -np.bincount(run_of_each(lengths), progress[rows], len(starts))
    return Flaws.along(shape, LOOP, sizes, starts, lengths).only(sizes >= shape.least_depth)


def _polygons(shape: SampledPolygons) -> list[Sequences]:
    return [each for each in (shape.points, shape.with_neighbours) if each is not None]


def _is_accounted_for(shape: SampledPolygons, axes: Floats) -> Bools:
    points, spans = shape.points, shape.spans
    is_corner = shape.sharpness >= 1
    # A corner bends the result in that very point, and nowhere else.
    at_corner = is_corner[spans] & (shape.parameters % 1 < 1e-9)
    is_accounted = np.zeros(len(spans), bool)
    for polygon in _polygons(shape):
        arriving, leaving = (unit(_in_space(each)) for each in edges_around(polygon, shape.noise))
        across = cross_3d(arriving, leaving)
        angles = np.arctan2(norm(across), dot(arriving, leaving))
        bends = unit(across) * angles
        least = np.maximum(_SLIGHT * points.largest_nearby(angles * ~is_corner), _STRAIGHT)
        least[_has_no_one_axis(polygon, bends) & ~is_corner] = -np.inf
        if shape.is_cut_off is not None:
            least[shape.is_cut_off] = -np.inf
        behind, ahead = (
            dot(bends.take(end, axis=1), axes) > least[end]
            for end in (spans, points.following[spans])
        )
        is_accounted |= behind & (at_corner | ~is_corner[spans])
        is_accounted |= ahead & ~at_corner & ~is_corner[points.following][spans]
    return is_accounted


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
    deepest = np.zeros(len(starts))
    for polygon in _polygons(shape):
        left, bottom, right = (
            np.einsum("pdk,dk->pk", planes[:, :, run], polygon.columns[:, rows])
            for rows in (points.preceding[under], under, points.following[under])
        )
        hollows = depth_below(left, bottom, right).clip(0)
        deepest = np.maximum(deepest, np.bincount(run, hollows, len(starts)))
    return deepest


def _shares_a_span(shape: SampledPolygons, starts: Ints, lengths: Ints) -> Bools:
    first, last = (shape.spans[shape.samples.shifted(starts, by)] for by in (0, lengths - 1))
    runs_at = np.bincount(np.append(first, last[last != first]), minlength=shape.points.count)
    return (runs_at[first] > 1) | (runs_at[last] > 1)


def _in_space(vectors: Floats) -> Floats:
    return vectors if len(vectors) == 3 else np.pad(vectors, ((0, 3 - len(vectors)), (0, 0)))
