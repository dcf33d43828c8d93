"""A curvature comb: a tooth at each sample, as long as the curve bends there."""

from dataclasses import dataclass, replace

import numpy as np

from .._arrays import Floats, Ints, run_starts
from .blending import Blending
from .curves import Curves
from .nets import CurveNet
from .table import Sampling

# About so many teeth in all, but within these numbers a span.
_TEETH, _PER_SPAN = 400, (2, 24)
# As shares of the size: the tooth of the polygon's mean curvature, and the longest.
_USUAL, _LONGEST = 0.08, 0.5


@dataclass(frozen=True)
class Comb:
    """Teeth point away from the centre of curvature. `joins` pairs the tips that are neighbours."""

    roots: Floats
    teeth: Floats
    joins: Ints


def curvature_comb(net: CurveNet, stretch: Floats | float = 1.0) -> Comb:
    """Of the limit curve, as it bends once its axes are scaled by `stretch`.

    The length of the teeth depends on the polygon alone, so that schemes can be compared.
    """
    per_span = int(np.clip(_TEETH // len(net.points), *_PER_SPAN))
    curves = replace(net.curves, sampling=Sampling(net.curves.sampling.scheme, per_span))
    samples = replace(net, curves=curves).refined()
    blending = Blending(curves)
    starts, ends = blending.segment_starts, blending.segment_ends
    curvature = _curvature(samples * stretch, starts, ends)

    has_tooth = np.isfinite(curvature).all(axis=1)
    has_tooth[blending.samples_of_points[curves.is_corner]] = False
    polygon = net.points * stretch
    size = float(np.ptp(polygon, axis=0).max())
    teeth = (
        np.where(has_tooth[:, None], -curvature, 0) * _USUAL * size * _mean_radius(polygon, curves)
    )
    teeth /= np.maximum(np.linalg.norm(teeth, axis=1, keepdims=True) / (_LONGEST * size or 1), 1)
    joins = np.column_stack([starts, ends])[has_tooth[starts] & has_tooth[ends]]
    return Comb(samples, teeth / stretch, joins)


def _curvature(points: Floats, starts: Ints, ends: Ints) -> Floats:
    """The change of direction per length at each point. Ends and repeated points have none: NaN."""
    steps = points[ends] - points[starts]
    lengths = np.linalg.norm(steps, axis=1, keepdims=True)
    leaving, arriving = np.full((2, len(points), points.shape[1] + 1), np.nan)
    is_step = lengths > 1e-9 * lengths.max()
    directions = steps / np.where(is_step, lengths, np.nan)
    leaving[starts] = arriving[ends] = np.hstack([directions, lengths])
    return np.asarray(2 * (leaving - arriving)[:, :-1] / (leaving + arriving)[:, -1:])


def _mean_radius(polygon: Floats, curves: Curves) -> float:
    """The polygon's length for each radian that it turns, counting at least one for each curve."""
    steps = np.diff(polygon, axis=0, append=polygon[:1])
    firsts = run_starts(curves.lengths)
    lasts = firsts + curves.lengths - 1
    steps[lasts] = (polygon[firsts] - polygon[lasts]) * curves.closed[:, None]
    lengths = np.linalg.norm(steps, axis=1, keepdims=True)
    directions = steps / np.where(lengths > 0, lengths, np.nan)
    turns = np.linalg.norm(np.diff(directions, axis=0), axis=1)
    turns[lasts[:-1]] = 0
    return float(lengths.sum() / max(np.nansum(turns), len(firsts)))
