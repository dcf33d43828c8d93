"""The depth of a surface's hollows: below a flat plate laid across them.

  ._______________________.     The plate is a facet of the convex hull of the samples nearby.
 /  ˙·.     | depth    .·˙  \\    It may rest only where the reference is convex or flat, so a
/      ˙·.__|___..··˙˙       \\   hollow that the modeller has made is none of ours.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..measures import cross_3d, unit

# Passing through the points deepens a hollow of theirs up to about so many times.
DEEPENING = 4
_PLATES_A_FACE, _MOST_PIVOTS = 3, 16
# The first plate rests on these made-up points, in units of the samples' reach. Rows are 1, x, y.
_FIRST_FEET, _FIRST_HEIGHT = np.array([(1, 1, 1), (20, -10, -10), (0, 17, -17)]), -20.0


class Side(NamedTuple):
    """One side of a surface. `bend` is how concave each sample is, where the reference is not.

    A plate `rests` on samples where the reference is convex, or with None only on flat panels.
    """

    points: Floats
    normals: Floats
    reference: Floats
    reference_normals: Floats
    bend: Floats
    rests: Bools | None


def deepest_hollows(side: Side, own: Ints, around: Ints, least: float) -> tuple[Floats, Ints]:
    """For each face, its depth or 0 if under `least`, and the samples in their deep parts.

    Rows hold a face's `own` samples and those `around` it. The first plate is laid over the most
    concave sample. No sample lies deeper than it does below any plate, so each next one is laid
    over the sample that may still be the deepest.
    """
    sizes, depths = np.zeros(len(own)), np.full(own.shape, np.inf)
    is_concave, rows = side.bend[own] > 0, np.arange(len(own))
    seeds = own[rows, side.bend[own].argmax(axis=1)]

    def seen_from_seeds(points: Floats, samples: Ints) -> Floats:
        return np.asarray(points.take(samples[rows], 1) - points[:, seeds, None]).swapaxes(0, 1)

    def heights(offsets: Floats, up: Floats) -> Floats:
        return np.asarray(up.T[:, None] @ offsets)[:, 0]

    for _ in range(_PLATES_A_FACE):
        up = side.reference_normals[:, seeds]
        usual, beside = (heights(seen_from_seeds(side.reference, k), up) for k in (own, around))
        if side.rests is None:
            usual, beside = np.abs(usual), np.abs(beside)
        else:
            beside[~side.rests[around[rows]]] = np.inf
        usual_depth, is_usable = usual.max(axis=1), beside <= least / DEEPENING
        offsets = seen_from_seeds(side.points, around) * is_usable[:, None]
        depth, plate = _plate_above(offsets, up)
        # The tangent plane is a plate too, once it is lifted clear.
        depth = np.minimum(depth, heights(offsets, side.normals[:, seeds]).max(axis=1))
        is_fault = depth >= np.maximum(least, DEEPENING * usual_depth)
        sizes[rows] = np.maximum(sizes[rows], depth * is_fault)
        below = heights(offsets, plate).max(axis=1, keepdims=True)
        below = below - heights(seen_from_seeds(side.points, own), plate)
        depths[rows] = np.minimum(depths[rows], below)
        left = depths * is_concave
        rows = np.flatnonzero(left.max(axis=1) > np.maximum(least, 1.02 * sizes))
        seeds = own[rows, left[rows].argmax(axis=1)]
        if not len(rows):
            break
    is_deep = left >= np.minimum(sizes, left.max(axis=1))[:, None] / 2
    return sizes, own[is_deep & (sizes > 0)[:, None]]


def _plate_above(offsets: Floats, up: Floats) -> tuple[Floats, Floats]:
    """The distance and normal of the hull's facet above the origin, by the simplex method.

    `offsets` has axes row, coordinate, point. The plate rests on three feet around the origin. The
    point that stands highest above it replaces one foot, chosen so that they still surround it.
    """
    rows = np.arange(len(offsets))
    east = unit(cross_3d(up, np.eye(3)[:, np.abs(up).argmin(axis=0)]))
    frames = np.stack([up, east, cross_3d(up, east)]).transpose(2, 0, 1)
    reach = np.abs(offsets).max(axis=(1, 2)) + 1e-150
    plan = frames / reach[:, None, None] @ offsets
    heights, plan[:, 0] = plan[:, 0].copy(), 1
    # A point at the origin, such as the seed itself, would hold the plate on one foot.
    heights[~offsets.any(axis=1)] = _FIRST_HEIGHT
    # This takes (1, x, y) to the weights of the three feet.
    to_weights = np.tile(np.linalg.inv(_FIRST_FEET), (len(rows), 1, 1))
    feet = np.full((len(rows), 1, 3), _FIRST_HEIGHT)
    for _ in range(_MOST_PIVOTS):
        above = heights - (feet @ to_weights @ plan)[:, 0]
        new = above.argmax(axis=1)
        if above[rows, new].max() < 1e-5:
            break
        shares = (to_weights @ plan[rows, :, new, None])[..., 0]
        ratios = np.where(shares > 1e-6, to_weights[..., 0] / shares.clip(1e-6), np.inf)
        old = ratios.argmin(axis=1)
        pivot = to_weights[rows, old] / shares[rows, old, None]
        to_weights -= shares[..., None] * pivot[:, None]
        to_weights[rows, old], feet[rows, 0, old] = pivot, heights[rows, new]
    height, *slopes = (feet @ to_weights)[:, 0].T
    normals = np.einsum("kr,rkd->dr", [np.ones_like(height), -slopes[0], -slopes[1]], frames)
    return height * reach / np.sqrt(1 + slopes[0] ** 2 + slopes[1] ** 2), unit(normals)
