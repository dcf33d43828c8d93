"""The depth of a dent as the eye sees it: below a ruler laid across it.

    left ._______________________. right
        /  ˙·.     | depth    .·˙  \\
       /      ˙·.__|___..··˙˙       \\
               └─ the run ─┘

Only the run bends the wrong way, but the ruler rests on the humps to both sides of it.
"""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from .sampled import SampledPolygons
from .vectors import cross_2d, dot, norm

_REACH_IN_SPANS = 2
_TRIED = 16


class Pockets(NamedTuple):
    """`before` and `after` count the samples from each run to the ends of its ruler."""

    depths: Floats
    before: Ints
    after: Ints
    # The first and the last sample at half the depth or more, counted from the run's start.
    deep_part: tuple[Ints, Ints]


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
        depths = depth_below(*trial)
        chosen[moving] = depths.argmax(axis=1)
    deepest, back, on = depths.max(axis=1), before[runs, chosen[0]], after[runs, chosen[2]]
    under = np.linspace(-back, lengths - 1 + on, 2 * _TRIED + 1, axis=1).round().astype(np.int64)
    profile = depth_below(trial[0], flattened(under), trial[2])
    is_deep = profile >= profile.max(axis=1, keepdims=True) / 2
    first, last = is_deep.argmax(axis=1), 2 * _TRIED - is_deep[:, ::-1].argmax(axis=1)
    return Pockets(deepest, back, on, (under[runs, first], under[runs, last]))


def depth_below(left: Floats, bottom: Floats, right: Floats) -> Floats:
    """How far a point lies to the right of the line from `left` to `right`, in a plane."""
    ruler = right - left
    return cross_2d(bottom - left, ruler) / np.maximum(norm(ruler), 1e-150)
