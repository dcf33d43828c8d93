"""Moving pinned control points until the limit passes through them, as the engine's `fitting`."""

from collections.abc import Callable
from typing import NamedTuple

from ..._nodes.functions import dot, index, warn_if
from ..._nodes.geometry import anywhere, statistic
from ..._nodes.tables import Column, flag, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector, frame, where
from ..._nodes.zones import repeat
from .piece import VALUE

IS_PINNED = flag("is pinned")

_GAP, _MOVE, _DIRECTION, _EFFECT, _RESPONSE = (
    Column(name, "FLOAT_VECTOR") for name in ("gap", "move", "direction", "effect", "response")
)
_MOST_ITERATIONS = 200
# Ratios of squared lengths.
_SOLVED, _ACCEPTABLE, _LARGEST_GAIN = 1e-12, 1e-8, 1e6


class Fitted(NamedTuple):
    net: Geometry
    has_failed: Bool


def fitted(net: Geometry, limit_at_points: Callable[[Geometry], Vector]) -> Fitted:
    """Conjugate residuals. `limit_at_points(net)` is the limit of its VALUE at each of its rows."""

    def product(table: Geometry, one: Column, other: Column) -> Float:
        return statistic("Sum", table, dot(one.here, other.here))

    def improve(_: Int, state: Geometry, remaining: Float) -> list[Geometry]:
        trial = stored(state, {VALUE: _GAP.here})
        trial = stored(trial, {_RESPONSE: limit_at_points(trial) * IS_PINNED.here})
        overlap = product(trial, _RESPONSE, _EFFECT) / product(trial, _EFFECT, _EFFECT)
        turned = {
            _DIRECTION: _GAP.here - overlap * _DIRECTION.here,
            _EFFECT: _RESPONSE.here - overlap * _EFFECT.here,
        }
        trial = stored(trial, turned)
        step = product(trial, _GAP, _EFFECT) / product(trial, _EFFECT, _EFFECT)
        moved = {_MOVE: _MOVE.here + step * _DIRECTION.here, _GAP: _GAP.here - step * _EFFECT.here}
        trial = stored(trial, moved)
        is_solved = remaining <= _SOLVED * initial
        return [
            where(is_solved, state, trial),
            where(is_solved, remaining, product(trial, _GAP, _GAP)),
        ]

    with frame("How far the limit is from each pinned point"):
        start = stored(net, {_GAP: (VALUE.here - limit_at_points(net)) * IS_PINNED.here})
        initial = product(start, _GAP, _GAP)
    with frame("Close the gaps by conjugate residuals"):
        state, remaining = repeat(_MOST_ITERATIONS, improve, state=start, remaining=initial)
    with frame("Only where there are pins, and only if it worked"):
        is_wild = product(state, _MOVE, _MOVE) > _LARGEST_GAIN * initial
        has_pins = anywhere(net, IS_PINNED.here)
        has_failed = warn_if(
            where(has_pins, ~(remaining <= _ACCEPTABLE * initial) | is_wild, False),
            "Cannot pass through: singular setting",
        )
        moved = stored(net, {VALUE: VALUE.here + _MOVE.of(state, index())})
        return Fitted(where(has_pins, moved, net), has_failed)
