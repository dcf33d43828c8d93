"""Following a successor array from many starts at once, doubling the stride each round."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays import Bools, Ints, run_starts

END = -1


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
        lengths = np.full(len(starts), len(self._strides[0])) if longest is None else longest.copy()
        walk, place, state = np.arange(len(starts)), np.zeros_like(starts), starts
        finished = [(walk[:0], place[:0], state[:0])]
        doublings = 0
        while len(state):
            ahead, further = self._stride(doublings)[state], place + 2**doublings
            stops = (ahead == END) | (ahead == starts[walk])
            np.minimum.at(lengths, walk[stops], further[stops])
            is_new = further < lengths[walk]
            walk = np.concatenate([walk, walk[is_new]])
            place = np.concatenate([place, further[is_new]])
            state = np.concatenate([state, ahead[is_new]])
            doublings += 1
            is_done = lengths[walk] <= 2**doublings
            finished.append((walk[is_done], place[is_done], state[is_done]))
            walk, place, state = walk[~is_done], place[~is_done], state[~is_done]
        walk, place, state = map(np.concatenate, zip(*finished, strict=True))
        states = np.empty_like(state)
        states[run_starts(lengths)[walk] + place] = state
        return Walks(states, lengths, self._strides[0][states[np.cumsum(lengths) - 1]] == starts)

    def _stride(self, doublings: int) -> NDArray[np.int32]:
        while len(self._strides) <= doublings:
            self._strides.append(self._strides[-1][self._strides[-1]])
        return self._strides[doublings]
