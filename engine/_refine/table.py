"""Weight tables: the samples of one span as combinations of the control points around it."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .._schemes.scheme import Scheme, is_symmetric
from .._smoothness.continuity import require_convergence
from .._smoothness.symbol import factorise
from .basis import limit_weights, reach_of, step_shift, step_weights

_LARGEST_CACHED = 4096


@dataclass(frozen=True)
class Sampling:
    """How one direction is refined: the limit, `per_span` samples a span, or `levels` steps."""

    scheme: Scheme
    per_span: int
    levels: int | None = None

    def phase(self, closed: bool) -> Fraction:
        """Sample m lies at parameter (m + phase)/per_span.

        A loop keeps the papers' numbering. An open curve starts at the sample nearest its end.
        """
        if self.levels is None:
            return Fraction(0)
        phase = -step_shift(self.scheme, self.levels) if self.per_span > 1 else Fraction(0)
        return phase if closed else phase - math.floor(phase + Fraction(1, 2))

    @property
    def straddles_points(self) -> bool:
        """Whether samples lie evenly to both sides of each control point, as a dual scheme's do."""
        return self.phase(closed=False) == Fraction(-1, 2)

    def at_control_points(self) -> "Sampling":
        """The same shape, sampled once at each control point."""
        return Sampling(self.scheme, 1, self.levels)


@dataclass(frozen=True)
class Table:
    """Row k, for sample k of span i, weighs control points i + taps[0], i + taps[1], …"""

    taps: range
    weights: Floats
    # Applied to the second differences that lie beyond an open end; None where it is zero.
    end_correction: Floats | None


def table_of(sampling: Sampling, closed: bool) -> Table:
    build = _cached_table if sampling.per_span <= _LARGEST_CACHED else _build_table
    return build(sampling, closed)


def _build_table(sampling: Sampling, closed: bool) -> Table:
    phase = sampling.phase(closed)
    parameters = (np.arange(sampling.per_span) + float(phase)) / sampling.per_span
    reach = reach_of(sampling.scheme)
    taps = range(math.floor(parameters[0]) - reach - 1, math.ceil(parameters[-1]) + reach + 2)
    weights = weights_at(sampling, parameters, taps)
    # The correction below rests on straight lines staying straight.
    if closed or is_symmetric(sampling.scheme) or factorise(sampling.scheme).order < 2:
        used = _used_columns(weights)
        return Table(taps[used], weights[:, used].copy(), None)
    # Beyond an open end the mirrored points are refined by the mirrored scheme, so that both
    # sides cancel at the end itself. docs/architecture.md derives this.
    mirrored = weights_at(sampling, -parameters, range(1 - taps.stop, 1 - taps.start))[:, ::-1]
    used = _used_columns(np.abs(weights) + np.abs(mirrored))
    column = np.arange(len(taps[used]))
    ramps = np.maximum(column[:, None] - column[1:-1], 0)
    correction = (mirrored - weights)[:, used] @ ramps
    return Table(taps[used], weights[:, used].copy(), correction if correction.size else None)


_cached_table = lru_cache(maxsize=128)(_build_table)


def weights_at(sampling: Sampling, parameters: Floats, taps: range) -> Floats:
    """The weight of each control point in `taps` (columns) at each parameter (rows)."""
    scheme, levels = sampling.scheme, sampling.levels
    if levels is None:
        require_convergence(scheme)
        return limit_weights(scheme, parameters, taps)
    indices = parameters * scheme.arity**levels + float(step_shift(scheme, levels))
    nearest = np.rint(indices)
    indices = np.where(np.abs(indices - nearest) < 1e-7, nearest, indices)
    weights = step_weights(scheme, levels, indices, taps)
    if not np.abs(weights).max() < 1e100:
        raise SubdivisionError(
            f"The scheme {scheme} diverges so fast that the numbers overflow; "
            "take fewer steps, or move its parameters back towards a preset."
        )
    return weights


def _used_columns(weights: Floats) -> slice:
    used = np.flatnonzero(np.abs(weights).max(axis=0) > 1e-15)
    return slice(used[0], used[-1] + 1) if len(used) else slice(0, 1)
