"""How a scheme rounds a single kink.

A polygon is a straight line plus one kink at each point, and a scheme leaves straight lines alone.
So its limit is the polygon plus Σ Dⱼ·g(t − j), where Dⱼ is the second difference at point j:

      polygon  /                limit  /               g
              /                       /
    _________/        →     _______.-'        =     ___/\\___   +   polygon
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .._smoothness.symbol import factorise
from .basis import reach_of
from .table import Sampling, weights_at

# Samples a span in the table of g. The usual resolutions divide it, and so read it exactly.
_DENSITY = 5040
# Sliders hold 32 bits, so an interpolating setting may be off by this much.
INTERPOLATES_WITHIN = 1e-4


def rounding_of(sampling: Sampling) -> Callable[[Floats], Floats]:
    """The function g. It is zero from one span within the scheme's reach."""
    return _rounding_of(sampling.at_control_points())


def interpolates(sampling: Sampling) -> bool:
    """Whether the scheme, on evenly spaced points, goes through them."""
    reach = reach_of(sampling.scheme)
    weights = weights_at(sampling, np.zeros(1), range(-reach, reach + 1))[0]
    return bool(np.abs(weights - (np.arange(-reach, reach + 1) == 0)).sum() < INTERPOLATES_WITHIN)


@lru_cache(maxsize=16)
def _rounding_of(sampling: Sampling) -> Callable[[Floats], Floats]:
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
