"""The basis function, and weight tables: a span's samples as sums of the points around it.

The basis function is the response to one raised control point. Positions are in spans from that
point, with the scheme's shift removed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .._schemes.scheme import Scheme, is_symmetric, shift_of
from .._smoothness.continuity import require_convergence
from .._smoothness.symbol import factorise, transition_matrices

_BLOCK, _MOST_PRODUCTS = 2048, 8192


@lru_cache(maxsize=64)
def centre_of(scheme: Scheme) -> Fraction:
    """The shift, kept within the mask: wildly divergent settings put it far outside."""
    lowest = Fraction(scheme.offset)
    return min(max(shift_of(scheme), lowest), lowest + len(scheme.mask) - 1)


def support_of(scheme: Scheme) -> tuple[Fraction, Fraction]:
    start = (scheme.offset - centre_of(scheme)) / (scheme.arity - 1)
    return start, start + Fraction(len(scheme.mask) - 1, scheme.arity - 1)


def reach_of(scheme: Scheme) -> int:
    """The whole spans that cover the support on its longer side."""
    return math.ceil(max(map(abs, support_of(scheme))))


def limit_weights(scheme: Scheme, parameters: Floats, taps: range) -> Floats:
    """φ(t − j) for each parameter t (rows) and control point j in `taps` (columns)."""
    matrices, at_whole_numbers = _cascade(scheme)
    # With many parameters it pays to multiply the matrices of several digits beforehand.
    while len(matrices) * scheme.arity <= min(len(parameters) // 8, _MOST_PRODUCTS):
        matrices = (matrices[:, None] @ _cascade(scheme)[0]).reshape(-1, *matrices.shape[1:])
    weights = np.zeros((len(parameters), len(taps)))
    for first in range(0, len(parameters), _BLOCK):
        from_start = parameters[first : first + _BLOCK] - float(support_of(scheme)[0])
        whole = np.floor(from_start)
        values = _translates(matrices, at_whole_numbers, from_start - whole)
        column = whole.astype(np.int64)[:, None] - np.array(taps)
        inside = (column >= 0) & (column < values.shape[1])
        found = np.take_along_axis(values, column * inside, axis=1)
        weights[first : first + _BLOCK] = found * inside
    return weights


def _translates(matrices: Floats, at_whole_numbers: Floats, fractions: Floats) -> Floats:
    """φ at x, x + 1, … from the start of its support: one matrix for each digit of x.

    The digits are in the base of as many matrices as there are.
    """
    base, digits = len(matrices), []
    for _ in range(math.ceil(52 / math.log2(base))):
        fractions = fractions * base
        digits.append(np.minimum(fractions.astype(np.int64), base - 1))
        fractions -= digits[-1]
    values = np.tile(at_whole_numbers, (len(fractions), 1))
    for digit in reversed(digits):
        values = np.einsum("nij,nj->ni", matrices.take(digit, axis=0), values)
    return values / values.sum(axis=1, keepdims=True)


@lru_cache(maxsize=64)
def _cascade(scheme: Scheme) -> tuple[Floats, Floats]:
    matrices: Floats = np.array(transition_matrices([float(a) for a in scheme.mask], scheme.arity))
    size = matrices.shape[1]
    # The values at whole numbers are the fixed point of digit 0 that sums to one.
    system = np.vstack([matrices[0] - np.eye(size), np.ones(size)])
    return matrices, np.linalg.lstsq(system, np.eye(size + 1)[-1], rcond=None)[0]


def step_shift(scheme: Scheme, levels: int) -> Fraction:
    """After `levels` steps, point m lies at parameter (m − step_shift)/arity^levels."""
    return centre_of(scheme) * Fraction(scheme.arity**levels - 1, scheme.arity - 1)


def step_weights(scheme: Scheme, levels: int, indices: Floats, taps: range) -> Floats:
    """The weights of the control points in `taps` in the polygon after `levels` steps.

    A fractional index lies on the edge between two of its points.
    """
    response = impulse_response(scheme.mask, scheme.arity, levels)
    offset = scheme.offset * (scheme.arity**levels - 1) // (scheme.arity - 1)
    places = indices[:, None] - scheme.arity**levels * np.array(taps) - offset
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(np.interp(places, np.arange(-1, len(response) + 1), np.pad(response, 1)))


def impulse_response(mask: Sequence[Fraction], arity: int, levels: int) -> Floats:
    """What `levels` steps make of a single 1 among zeros."""
    response = np.ones(1)
    for _ in range(levels):
        response = stepped(response, mask, arity)
    return response


def stepped(values: Floats, mask: Sequence[Fraction], arity: int) -> Floats:
    """One step on values that are zero beyond both ends."""
    spread = np.zeros(arity * (len(values) - 1) + 1)
    spread[::arity] = values
    return np.convolve(spread, np.array(mask, dtype=np.float64))


def by_place_in_span(response: Floats, per_span: int) -> Floats:
    """Row k holds every per_span-th value from k: the weights that make one new point."""
    return np.pad(response, (0, -len(response) % per_span)).reshape(-1, per_span).T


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
