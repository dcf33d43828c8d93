"""Moving pinned control points until the limit passes through them, as the engine's `nets`."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._data.marks import CORNER, MARKED_ABOVE, PIN, SHARPNESS
from ..._nodes.arithmetic import float_math, maximum
from ..._nodes.control import repeat, section, warn_if, where
from ..._nodes.fields import at, attribute, has_attribute, index, store, total
from ..._nodes.functions import dot, mix
from ..._nodes.geometry import anywhere, greatest, sample, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, rows, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Value, Vector
from .basis import FIRST, LONGEST_REACH, PHI, REACH, RESOLUTION, TAPS
from .piece import VALUE

IS_PINNED = flag("is pinned")

# The solver's state is a net whose values are the gaps, so that their limit is found alike.
_GAP = VALUE
_MOVE, _DIRECTION, _EFFECT, _RESPONSE = (
    Column(name, "FLOAT_VECTOR") for name in ("move", "direction", "effect", "response")
)
# Each round may take twice the iterations of the one before. An idle iteration costs time too.
_ROUNDS, _FIRST_ROUND = 5, 7
# Ratios of squared lengths.
_SOLVED, _ACCEPTABLE, _LARGEST_GAIN = 1e-12, 1e-8, 1e6
_FREQUENCIES, _LONGEST_INVERSE, _NEGLIGIBLE = 32, 24, 1e-6


@node_group
def is_pinned() -> Bool:
    """On the user's points: those that the result must go through."""
    return attribute(PIN, "FLOAT") > MARKED_ABOVE


@node_group
def with_marks_kept(geometry: Geometry, plain: Geometry, is_kept: Bool, donor: Int) -> Geometry:
    """Marks stay only on the kept points, which also take those of their donors.

    Grease Pencil cannot be asked for its attributes, so `plain` is the same as plain curves.
    """
    for name in (PIN, CORNER, SHARPNESS):
        mark = attribute(name, "FLOAT")
        changed = store(geometry, name, is_kept * maximum(mark, at(mark, donor)))
        geometry = where(has_attribute(plain, name), changed, geometry)
    return geometry


class Fitted(NamedTuple):
    """`values` is a field for the rows of the net."""

    values: Vector
    has_failed: Bool


def fitted(
    net: Geometry, limit_at_points: Callable[[Geometry], Vector], target: Vector = None
) -> Fitted:
    """Conjugate residuals. `limit_at_points(net)` is the limit of its VALUE at each of its rows.

    The limit is to reach `target`, or without one the VALUE that the net has now.
    """

    def improve(_: Int, state: Geometry, remaining: Float) -> Sequence[Value]:
        return _conjugate_step(state, remaining, initial, limit_at_points(state))

    def one_round(done: Int, state: Geometry, remaining: Float) -> list[Value]:
        count = _iterations(done, remaining, initial)
        return repeat(count, improve, state=state, remaining=remaining)

    with section("How far the limit is from each pinned point"):
        start, initial = _gaps(net, VALUE.here if target is None else target, limit_at_points(net))
    with section("Close the gaps by conjugate residuals"):
        state, remaining = repeat(_ROUNDS, one_round, state=start, remaining=initial)
        return _outcome(net, state, initial, remaining)


def partly_fitted(loose: Sequence[Value], tight: Sequence[Value], fit: Float) -> list[Value]:
    """Fit by points: a share of the way from the solution for the pins to that for all points.

    A solution is some fields, and then whether it has failed. Only those needed are worked out.
    """
    mixed = [mix(*pair, fit) for pair in zip(loose[:-1], tight[:-1], strict=True)]
    ways = zip(loose, (*mixed, loose[-1] | tight[-1]), tight, strict=True)
    return [where(fit > 0.0, where(fit >= 1.0, c, b), a) for a, b, c in ways]


def _product(table: Geometry, one: Column, other: Column) -> Float:
    return sum_over(table, dot(one.here, other.here))


class _Step(NamedTuple):
    """`remaining` is the sum of the squared gaps."""

    state: Geometry
    remaining: Float


@node_group
def _gaps(net: Geometry, target: Vector, limit: Vector) -> _Step:
    """The solver's first state."""
    state = stored(net, {_GAP: (target - limit) * IS_PINNED.here})
    return _Step(state, _product(state, _GAP, _GAP))


@node_group
def _iterations(round_number: Int, remaining: Float, initial: Float) -> Int:
    """How many that round may take."""
    return (remaining > _SOLVED * initial) * (_FIRST_ROUND * 2**round_number)


@node_group
def _conjugate_step(
    before: Geometry, remaining: Float, initial: Float, limit_of_gaps: Vector
) -> _Step:
    """Move along the gaps, less what the last move has already done."""
    state = stored(before, {_RESPONSE: limit_of_gaps * IS_PINNED.here})
    overlap = -(_product(state, _RESPONSE, _EFFECT) / _product(state, _EFFECT, _EFFECT))
    turned = {
        _DIRECTION: _GAP.here + overlap * _DIRECTION.here,
        _EFFECT: _RESPONSE.here + overlap * _EFFECT.here,
    }
    state = stored(state, turned)
    step = _product(state, _GAP, _EFFECT) / _product(state, _EFFECT, _EFFECT)
    moved = {_MOVE: _MOVE.here + step * _DIRECTION.here, _GAP: _GAP.here - step * _EFFECT.here}
    state = stored(state, moved)
    is_solved = remaining <= _SOLVED * initial
    return _Step(
        where(is_solved, before, state), where(is_solved, remaining, _product(state, _GAP, _GAP))
    )


@node_group
def _outcome(net: Geometry, state: Geometry, initial: Float, remaining: Float) -> Fitted:
    """The moved values, and whether they reach their pins."""
    is_wild = _product(state, _MOVE, _MOVE) > _LARGEST_GAIN * initial
    has_pins = anywhere(net, IS_PINNED.here)
    has_failed = warn_if(
        where(has_pins, ~(remaining <= _ACCEPTABLE * initial) | is_wild, False),
        "Cannot pass through: singular setting",
    )
    own = VALUE.of(net, index())
    return Fitted(where(has_pins, own + _MOVE.of(state, index()), own), has_failed)


class Inverse(NamedTuple):
    kernel: Geometry
    exists: Bool


@node_group
def inverse_kernel(kernel: Geometry) -> Inverse:
    """The kernel whose limit at the points is the cage through them, for a symmetric scheme."""

    def cosine(place: Int, frequency: Int) -> Float:
        # Whole turns are taken off first, since floats would blur them.
        quarters = place * (2 * frequency + 1) % (4 * _FREQUENCIES)
        return float_math("COSINE", quarters * (math.pi / (2 * _FREQUENCIES)))

    with section("The spectrum of φ at the whole numbers"):
        width = 2 * LONGEST_REACH + 1
        frequency, place = index() // width, index() % width - LONGEST_REACH
        phi = PHI.or_zero(kernel, place * RESOLUTION.throughout(kernel) - FIRST.throughout(kernel))
        gain = total(phi * cosine(place, frequency), frequency)
    with section("Back from its reciprocal"):
        place, frequency = index() // _FREQUENCIES, index() % _FREQUENCIES
        term = cosine(place, frequency) / sample(
            rows(_FREQUENCIES * width), gain, frequency * width
        )
        sums = stored(rows(_FREQUENCIES * (_LONGEST_INVERSE + 2)), {PHI: total(term, place)})
    with section("As far as it matters"):
        is_felt = abs(PHI.here) > _NEGLIGIBLE * _FREQUENCIES
        reach = maximum(greatest(sums, place * is_felt), 1)
        weight = sample(sums, PHI.here, abs(index() - reach) * _FREQUENCIES)
        count = 2 * reach + 1
        columns = {
            PHI: weight / total(weight),
            FIRST: -reach,
            RESOLUTION: 1,
            TAPS: count,
            REACH: reach,
        }
        return Inverse(stored(rows(count), columns), reach < _LONGEST_INVERSE)
