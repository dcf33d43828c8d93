"""A curvature comb: a tooth at each sample, as long as the curve bends there."""

from dataclasses import dataclass, replace

import numpy as np

from ..._arrays import Floats, Ints
from ..._refine.curves import Blending
from ..._refine.nets import CurveNet
from ..._refine.table import Sampling
from ..measures import norm
from .lines import Sequences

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
    dense = Sequences.of(curves.samples, samples * stretch)
    polygon = Sequences.of(curves, net.points * stretch)
    size = np.ptp(polygon.columns, axis=1).max()
    # The polygon's length for each radian that it turns, counting at least one for each curve.
    radius = norm(polygon.steps).sum() / max(np.nansum(norm(_turns(polygon))), len(curves.lengths))
    lengths = norm(dense.steps)
    curvature = 2 * _turns(dense) / (lengths + dense.arriving(lengths))
    has_tooth = np.isfinite(curvature[0])
    has_tooth[Blending(curves).samples_of_points[curves.is_corner]] = False
    teeth = np.where(has_tooth, -curvature, 0) * _USUAL * size * radius
    teeth /= np.maximum(norm(teeth) / (_LONGEST * size or 1), 1)
    return Comb(samples, teeth.T / stretch, dense.edges[has_tooth[dense.edges].all(axis=1)])


def _turns(lines: Sequences) -> Floats:
    """The change of direction at each point. Ends and repeated points have none: NaN."""
    lengths = norm(lines.steps)
    leaving = lines.steps / np.where(lengths > 1e-9 * lengths.max(), lengths, np.nan)
    return leaving - lines.arriving(leaving)
