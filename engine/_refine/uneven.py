"""Refinement of a piece whose points are unevenly spaced, or partly sharp.

Point j stands at the knot tⱼ, and the rounding g of its kink is stretched to a width wⱼ:

    f(t) = polygon(t) + Σ Kⱼ·wⱼ·g((t − tⱼ)/wⱼ),    Kⱼ = the change of the polygon's slope at tⱼ

This is as smooth as the scheme for any knots and positive widths. For even knots and wⱼ = 1 it is
the scheme itself.
"""

import numpy as np

from .._arrays import Bools, Floats, Ints
from .basis import reach_of
from .piece import Piece
from .rounding import rounding_of
from .table import Sampling

# A knot interval is the length of its edge to this power. Saved files hold positions in this list.
SPACINGS = {"uniform": 0.0, "centripetal": 0.5, "chordal": 1.0}
# A repeated point makes an edge this long, which narrows both its roundings to a corner.
_SHORTEST_EDGE = 1e-30
# Samples times pieces at a time, so that the work stays in the processor's cache.
_BLOCK = 16_384


def knot_intervals(edges: Floats, powers: Floats) -> Floats:
    lengths = np.sqrt(np.einsum("ij,ij->i", edges, edges))
    return np.asarray(np.maximum(lengths, _SHORTEST_EDGE) ** powers)


def refine_uneven_pieces(
    values: Floats, intervals: Floats, sharpness: Floats, piece: Piece, sampling: Sampling
) -> Floats:
    """Axis 0 runs along the pieces, and axis 1 across them. An interval follows its point."""
    rounding, reach = rounding_of(sampling), max(reach_of(sampling.scheme), 2)
    parameters = piece.parameters(sampling)
    spans = np.floor(parameters).astype(np.int64)
    # The piece is continued beyond its ends, so that every span has all its neighbours.
    first = spans.min() - reach
    points, edges, is_image = _continued(piece, np.arange(first, spans.max() + reach + 1))
    widths, kinks = _roundings(values, intervals, sharpness, piece, reach)
    # A mirror image bends the other way, and its scheme runs backwards.
    sign = np.where(is_image, -1.0, 1.0)[:, None]
    widths, kinks, steps = widths[points] * sign, kinks[points] * sign[..., None], intervals[edges]

    result = np.empty((len(parameters), *values.shape[1:]))
    together = max(_BLOCK // values.shape[1], 1)
    for start in range(0, len(result), together):
        block = slice(start, start + together)
        row, share = spans[block] - first, (parameters[block] - spans[block])[:, None]
        here = values[points[row]]
        samples = here + share[..., None] * (values[points[row + 1]] - here)
        behind, ahead = share * steps[row], (share - 1) * steps[row]
        for away in range(reach):
            for other, offset in ((row - away, behind), (row + 1 + away, ahead)):
                samples += rounding(offset / widths[other])[..., None] * kinks[other]
            behind, ahead = behind + steps[row - away - 1], ahead - steps[row + 1 + away]
        result[block] = samples
    if not piece.closed:
        result[0], result[-1] = values[0], values[-1]
    return result


def _roundings(
    values: Floats, intervals: Floats, sharpness: Floats, piece: Piece, reach: int
) -> tuple[Floats, Floats]:
    """For each point, wⱼ and Kⱼ·wⱼ."""
    count = piece.length
    points, edges, _ = _continued(piece, np.arange(-reach, count + reach))
    before = [intervals[edges[reach - 1 - away :][:count]] for away in range(reach)]
    after = [intervals[edges[reach + away :][:count]] for away in range(reach)]
    # No rounding gets further than `reach` points, so each sample depends on a fixed few.
    widest = np.minimum(sum(before), sum(after)) / (reach - 1)
    widths = np.minimum(2 / (1 / before[0] + 1 / after[0]), widest)
    widths *= np.where(sharpness < 1, 1 - sharpness, 1)
    kinks = (widths / after[0])[..., None] * (values[points[reach + 1 :][:count]] - values)
    kinks += (widths / before[0])[..., None] * (values[points[reach - 1 :][:count]] - values)
    if not piece.closed:
        kinks[[0, -1]] = 0
    return widths, kinks


def _continued(piece: Piece, places: Ints) -> tuple[Ints, Ints, Bools]:
    """The point at each place, the edge after it, and whether it is a mirror image.

    place   −2 −1  0  1  2  3  4  5      on an open piece of four points
    point    2  1  0  1  2  3  2  1
    edge       1  0  0  1  2  2  1
    """
    if piece.closed:
        return places % piece.length, places % piece.length, np.zeros(len(places), bool)
    spans = piece.length - 1
    lap = places % (2 * spans)
    is_image = lap >= spans
    points = np.where(is_image, 2 * spans - lap, lap)
    return points, points - is_image, is_image
