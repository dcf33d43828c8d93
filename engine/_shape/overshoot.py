"""Where data goes past a highest or a lowest point."""

import numpy as np

from .._arrays import Floats, Ints, run_starts
from .._refine.curves import Curves
from .flaws import Flaws, Kind
from .sampled import SampledPolygons
from .sequences import Sequences


def only_averages(curves: Curves) -> bool:
    """Then a peak may drift to a lower summit, but only the highest point can be gone past."""
    return min(curves.sampling.scheme.mask) >= 0


def summits(values: Floats, lines: Sequences, noise: float) -> Ints:
    """For each point, the highest that can be reached along its line without going down."""
    rises = values[lines.following] - values
    stops_ahead, stops_behind = rises < -2 * noise, lines.arriving(rises) > 2 * noise
    stops_ahead[lines.lasts] = stops_behind[lines.firsts] = True
    ahead, behind = lines.nearest(stops_ahead, True), lines.nearest(stops_behind, False)
    best = np.where(values[ahead] >= values[behind], ahead, behind)
    return np.where(values[best] > values, best, np.arange(lines.count))


def summit_heights(heights: Floats, noise: float) -> Floats:
    """The height of the hill that each point of a height field lies on."""
    flat, targets = heights.ravel(), []
    numbers = np.arange(heights.size).reshape(heights.shape)
    for order in (numbers, numbers.T):
        lines = Sequences(
            np.empty((heights.size, 0)),
            np.full(len(order), order.size // len(order)),
            np.zeros(len(order), bool),
        )
        target = np.empty(heights.size, np.int64)
        target[order.ravel()] = order.ravel()[summits(flat[order.ravel()], lines, noise)]
        targets.append(target)
    target = np.where(flat[targets[0]] >= flat[targets[1]], *targets)
    while not np.array_equal(target, higher := target[target]):
        target = higher
    return flat[target].reshape(heights.shape)


def overshoots(
    shape: SampledPolygons, axis: int, sign: int, heights: Floats, ceilings: Floats, kind: Kind
) -> Flaws:
    """The peaks of sign·result that stand above the summit of the higher end of their span.

    `heights` and `ceilings` hold sign·value for each control point and for its summit.
    """
    dense, following = shape.samples, shape.points.following
    by_span = np.where(heights >= heights[following], ceilings, ceilings[following])
    excess = sign * dense.columns[axis] - (by_span - sign * shape.origin[axis])[shape.spans]
    starts, lengths = dense.runs(excess > 0)
    rows, rises = dense.rows_of_runs(starts, lengths), sign * dense.steps[axis]
    is_peak = (rises[dense.preceding[rows]] >= 0) & (rises[rows] <= 0)
    peaks = np.append(excess[rows] * is_peak, 0)
    sizes = np.maximum.reduceat(peaks, run_starts(lengths)) if len(starts) else peaks[:0]
    is_fault = sizes > max(shape.smallest_fault, 16 * shape.noise[axis])
    return Flaws.along(shape, kind, sizes[is_fault], starts[is_fault], lengths[is_fault])


def beyond_dips(flaws: Flaws, dips: Floats) -> Flaws:
    """Those that no dip or bulge of about their size stands for. `dips` has depths at points."""
    return flaws.only(flaws.deepest_beside(dips) < 0.9 * flaws.sizes)
