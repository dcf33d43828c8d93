"""How a scheme rounds a single kink, and with that, unevenly spaced or partly sharp points.

A polygon is a straight line plus one kink at each point, and a scheme leaves straight lines alone.
So its limit is the polygon plus Σ Dⱼ·g(t − j), where Dⱼ is the second difference at point j:

      polygon  /                limit  /               g
              /                       /
    _________/        →     _______.-'        =     ___/\\___   +   polygon

Unevenly spaced, point j stands at the knot tⱼ, and g is stretched to a width wⱼ:

    f(t) = polygon(t) + Σ Kⱼ·wⱼ·g((t − tⱼ)/wⱼ),    Kⱼ = the change of the polygon's slope at tⱼ

This is as smooth as the scheme for any knots and positive widths. For even knots and wⱼ = 1 it is
the scheme itself.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .._arrays import Bools, Floats, Ints
from .._errors import SubdivisionError
from .._smoothness.symbol import factorise
from .piece import Piece
from .table import Sampling, reach_of, weights_at

# Samples a span in the table of g. The usual resolutions divide it, and so read it exactly.
_DENSITY = 5040
# Sliders hold 32 bits, so an interpolating setting may be off by this much.
INTERPOLATES_WITHIN = 1e-4


def interpolates(sampling: Sampling) -> bool:
    """Whether the scheme, on evenly spaced points, goes through them."""
    reach = reach_of(sampling.scheme)
    weights = weights_at(sampling, np.zeros(1), range(-reach, reach + 1))[0]
    return bool(np.abs(weights - (np.arange(-reach, reach + 1) == 0)).sum() < INTERPOLATES_WITHIN)


@lru_cache(maxsize=16)
def _rounding_of(sampling: Sampling) -> Callable[[Floats], Floats]:
    """The function g. It is zero from one span within the scheme's reach."""
    if factorise(sampling.scheme).order < 2:
        raise SubdivisionError(
            f"The scheme {sampling.scheme} does not keep straight lines straight, which spacing "
            "and sharpness rest on; use uniform spacing and whole corners, or another mask."
        )
    return _of_limit(sampling) if sampling.levels is None else _of_steps(sampling)


def _refined_kink(sampling: Sampling, parameters: Floats) -> Floats:
    """What the scheme makes of max(t, 0), at these parameters of each span within its reach."""
    reach = reach_of(sampling.scheme)
    taps = range(-reach - 1, reach + 2)
    kinks = np.maximum(np.arange(-reach, reach)[:, None] + np.array(taps), 0)
    return np.asarray(kinks @ weights_at(sampling, parameters, taps).T).ravel()


def _of_limit(sampling: Sampling) -> Callable[[Floats], Floats]:
    """Cubics between the samples of a table: a smooth scheme's error is then that of rounding."""
    reach = reach_of(sampling.scheme)
    kink = _refined_kink(sampling, np.arange(_DENSITY) / _DENSITY)
    kink = np.concatenate([[0], kink, reach + np.arange(3) / _DENSITY])
    before, start, end, after = kink[:-3], kink[1:-2], kink[2:-1], kink[3:]
    cubic = (after - before) / 6 + (start - end) / 2
    square = (before + end) / 2 - start
    linear = end - start - square - cubic

    def rounding(places: Floats) -> Floats:
        places = places.clip(-reach, reach)
        rows = (places + reach) * _DENSITY
        row = rows.astype(np.int64)
        x = rows - row
        value = start.take(row) + x * (
            linear.take(row) + x * (square.take(row) + x * cubic.take(row))
        )
        return np.asarray(value - np.maximum(places, 0))

    return rounding


def _of_steps(sampling: Sampling) -> Callable[[Floats], Floats]:
    """Steps give a polygon, so straight lines between its points are exact."""
    reach, per_span = reach_of(sampling.scheme), sampling.scheme.arity ** (sampling.levels or 0)
    phase = Sampling(sampling.scheme, per_span, sampling.levels).phase(closed=False)
    parameters = (np.arange(per_span) + float(phase)) / per_span
    known = (np.arange(-reach, reach)[:, None] + parameters).ravel()
    kink = np.append(_refined_kink(sampling, parameters), reach + 1)
    known = np.append(known, reach + 1)

    def rounding(places: Floats) -> Floats:
        places = places.clip(-reach, reach)
        return np.asarray(np.interp(places, known, kink) - np.maximum(places, 0))

    return rounding


# A knot interval is the length of its edge to this power. Saved files hold positions in this list.
SPACINGS = {"uniform": 0.0, "centripetal": 0.5, "chordal": 1.0}
# Samples times pieces at a time, so that the work stays in the processor's cache.
_BLOCK = 16_384


def refine_uneven_pieces(
    values: Floats, intervals: Floats, sharpness: Floats, piece: Piece, sampling: Sampling
) -> Floats:
    """Axis 0 runs along the pieces, and axis 1 across them. An interval follows its point."""
    rounding, reach = _rounding_of(sampling.at_control_points()), max(reach_of(sampling.scheme), 2)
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
