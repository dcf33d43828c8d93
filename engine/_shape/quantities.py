"""What has a sign along a curve: each coordinate's slope, and the turning in a plane."""

from abc import ABC, abstractmethod

import numpy as np

from .._arrays import Bools, Floats, Ints, run_starts
from .pockets import deepest_pockets
from .sampled import SampledPolygons
from .sequences import Sequences
from .vectors import cross_2d


class SignedQuantity(ABC):
    """A signed quantity at each control point and at each sample."""

    def __init__(self, shape: SampledPolygons) -> None:
        self.shape = shape

    @abstractmethod
    def signs(self, points: Sequences) -> tuple[Bools, Bools]:
        """Where control points are clearly positive, and clearly negative. Both means unknown."""

    @abstractmethod
    def by_half_span(self, flags: Bools) -> Bools:
        """Spread flags of control points over the half spans they speak for."""

    @abstractmethod
    def signal(self) -> Floats: ...

    @abstractmethod
    def noise_at(self, samples: Ints) -> Floats: ...

    @abstractmethod
    def depths(self, samples: Ints, run_lengths: Ints) -> Floats:
        """The size of each of these runs of samples, as a distance."""


class Slope(SignedQuantity):
    def __init__(self, shape: SampledPolygons, axis: int) -> None:
        super().__init__(shape)
        self.axis = axis

    def signs(self, points: Sequences) -> tuple[Bools, Bools]:
        steps, noise = points.steps[self.axis], 2 * self.shape.noise[self.axis]
        return steps > noise, steps < -noise

    def by_half_span(self, flags: Bools) -> Bools:
        return np.repeat(flags, 2)

    def signal(self) -> Floats:
        steps: Floats = self.shape.samples.steps[self.axis]
        return steps

    def noise_at(self, samples: Ints) -> Floats:
        return np.full(len(samples), self.shape.noise[self.axis] * self.shape.gains[0])

    def depths(self, samples: Ints, run_lengths: Ints) -> Floats:
        return np.abs(np.add.reduceat(self.signal()[samples], run_starts(run_lengths)))


class Turning(SignedQuantity):
    """Turning to the left is positive, seen in a plane.

    `planes` has axes (first or second direction, coordinate, control point); its last axis may
    have length one. Nothing is claimed where `is_known` is false.
    """

    def __init__(
        self, shape: SampledPolygons, planes: Floats, is_known: Bools | None = None
    ) -> None:
        super().__init__(shape)
        self._planes, self._is_known = planes, is_known

    def signs(self, points: Sequences) -> tuple[Bools, Bools]:
        everywhere = np.arange(points.count)
        arriving, leaving = (
            self._project(edges, self._planes) for edges in edges_around(points, self.shape.noise)
        )
        turn = cross_2d(arriving, leaving)
        noise = 2 * self._cross_noise(np.abs(arriving) + np.abs(leaving), everywhere)
        is_reversal = (np.abs(turn) <= noise) & ((arriving * leaving).sum(axis=0) < 0)
        is_unknown = is_reversal if self._is_known is None else is_reversal | ~self._is_known
        return (turn > noise) | is_unknown, (turn < -noise) | is_unknown

    def by_half_span(self, flags: Bools) -> Bools:
        return np.stack([flags, flags[self.shape.points.following]], axis=1).ravel()

    def signal(self) -> Floats:
        samples = self.shape.samples
        if self._planes.shape[2] == 1:
            leaving = self._project(samples.steps, self._planes)
            return cross_2d(samples.arriving(leaving), leaving)
        # One span beyond the known points is enough to see that a run goes on into the unknown.
        points, signal = self.shape.points, np.zeros(samples.count)
        is_known = np.ones(points.count, bool) if self._is_known is None else self._is_known
        is_near = is_known | is_known[points.following] | is_known[points.preceding]
        near = np.flatnonzero(is_near[self.shape.spans])
        signal[near] = cross_2d(*self._steps_around(near))
        return signal

    def noise_at(self, samples: Ints) -> Floats:
        arriving, leaving = self._steps_around(samples)
        slope_gain, bend_gain = self.shape.gains
        sizes = bend_gain * np.abs(leaving) + slope_gain * np.abs(leaving - arriving)
        return self._cross_noise(sizes, self.shape.nearest_point(samples))

    def depths(self, samples: Ints, run_lengths: Ints) -> Floats:
        dense, starts = self.shape.samples, run_starts(run_lengths)
        before = np.repeat(dense.preceding[samples[starts]], run_lengths)
        after = np.repeat(dense.following[samples[starts + run_lengths - 1]], run_lengths)
        planes = self._planes_at(self.shape.nearest_point(samples))
        chord, offset = (
            self._project(dense.columns[:, ends] - dense.columns[:, before], planes)
            for ends in (after, samples)
        )
        heights = np.abs(cross_2d(chord, offset)) / np.maximum(np.hypot(*chord), 1e-300)
        depths: Floats = np.maximum.reduceat(heights, starts)
        # A notch turns the wrong way in a single point, so its own run says nothing of its depth.
        is_sharp = self.shape.sharpness[self.shape.nearest_point(samples)] > 0
        notches = np.flatnonzero(np.logical_or.reduceat(is_sharp, starts))
        if len(notches):
            firsts = samples[starts[notches]]
            own = self._planes_at(self.shape.nearest_point(firsts))
            sign = np.sign(cross_2d(*self._steps_around(firsts)))
            facing = np.stack([own[0] * sign, own[1] * np.ones_like(sign)])
            pockets = deepest_pockets(self.shape, firsts, run_lengths[notches], facing)
            depths[notches] = np.maximum(depths[notches], pockets.depths)
        return depths

    def _steps_around(self, samples: Ints) -> tuple[Floats, Floats]:
        dense, planes = self.shape.samples, self._planes_at(self.shape.nearest_point(samples))
        before = dense.preceding[samples]
        arriving = dense.steps.take(before, axis=1) * (before != samples)
        leaving = dense.steps.take(samples, axis=1)
        return self._project(arriving, planes), self._project(leaving, planes)

    def _cross_noise(self, sizes: Floats, points: Ints) -> Floats:
        noise = self._project(self.shape.noise[:, None], np.abs(self._planes_at(points)))
        total: Floats = sizes[0] * noise[1] + sizes[1] * noise[0]
        return total

    def _planes_at(self, points: Ints) -> Floats:
        return self._planes if self._planes.shape[2] == 1 else self._planes.take(points, axis=2)

    @staticmethod
    def _project(vectors: Floats, planes: Floats) -> Floats:
        projected: Floats = (
            planes[..., 0] @ vectors if planes.shape[2] == 1 else (planes * vectors).sum(axis=1)
        )
        return projected


def edges_around(points: Sequences, noise: Floats) -> tuple[Floats, Floats]:
    """The edges into and out of each point, looking past repeated points."""
    has_length = (np.abs(points.steps) > 2 * noise[:, None]).any(axis=0)
    if has_length.sum() == points.count - np.count_nonzero(~points.closed):
        return points.arriving(points.steps), points.steps
    before, after = (points.nearest(has_length, forwards) for forwards in (False, True))
    behind = points.steps[:, before] * (before >= 0)
    behind[:, points.lasts[~points.closed]] = 0
    return points.arriving(behind), points.steps[:, after] * (after >= 0)
