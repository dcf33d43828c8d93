"""A scheme's basis function: its response to one raised control point.

Positions are in spans from that point, with the scheme's shift removed.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._arrays import Floats
from .._schemes.scheme import Scheme, shift_of
from .._smoothness.symbol import transition_matrices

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
