"""Following a successor array from many starts at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools, Ints, run_starts

END = -1
# A round costs about as much as doubling the stride of this many states.
_STATES_A_ROUND = 4000


@dataclass(frozen=True)
class Walks:
    """The states of all walks end to end. A closed walk stops before repeating its start."""

    states: Ints
    lengths: Ints
    closed: Bools

    @property
    def last_states(self) -> Ints:
        return self.states[np.cumsum(self.lengths) - 1]


class Walker:
    def __init__(self, successors: Ints) -> None:
        """No two states may share a successor, so every walk ends or returns to its start."""
        self._strides: list[NDArray[np.int32]] = [np.append(successors, END).astype(np.int32)]

    def walk(self, starts: Ints, longest: Ints | None = None) -> Walks:
        """Each walk has a front of 2ⁿ states, which moves on by 2ⁿ in a round.

        Doubling n goes through all states, so it waits until the rounds have cost as much.
        """
        lengths = np.full(len(starts), len(self._strides[0])) if longest is None else longest.copy()
        walk, place, state = np.arange(len(starts)), np.zeros_like(starts), starts
        finished = [(walk, place, state)]
        doublings, patience = 0, len(self._strides[0]) // _STATES_A_ROUND
        while len(state):
            ahead, further = self._stride(doublings)[state], place + 2**doublings
            stops = (ahead == END) | (ahead == starts[walk])
            if stops.any():
                np.minimum.at(lengths, walk[stops], further[stops])
            is_new = further < lengths[walk]
            finished.append((walk[is_new], further[is_new], ahead[is_new]))
            if len(finished) > (doublings + 1) * patience or doublings + 1 < len(self._strides):
                doublings += 1
                both = zip((walk, place, state), finished[-1], strict=True)
                walk, place, state = (np.concatenate([old[is_new], new]) for old, new in both)
            else:
                walk, place, state = finished[-1]
        walk, place, state = map(np.concatenate, zip(*finished, strict=True))
        states = np.empty_like(state)
        states[run_starts(lengths)[walk] + place] = state
        return Walks(states, lengths, self._strides[0][states[np.cumsum(lengths) - 1]] == starts)

    def _stride(self, doublings: int) -> NDArray[np.int32]:
        while len(self._strides) <= doublings:
            self._strides.append(self._strides[-1][self._strides[-1]])
        return self._strides[doublings]
