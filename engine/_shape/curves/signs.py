"""What has a sign along a curve: each coordinate's slope, and the turning in a plane."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Bools, Floats, Ints, run_starts
from ..findings import Property
from ..measures import cross_2d, norm, unit
from .dents import deepest_pockets
from .lines import SampledPolygons, Sequences, edges_around


@dataclass(frozen=True, eq=False)
class Slope:
    shape: SampledPolygons
    axis: int
    across = None

    def property_of(self, sign: int) -> Property:
        return "monotone"

    def signs(self, points: Sequences) -> tuple[Bools, Bools]:
        """Where control points are clearly positive, and clearly negative. Both means unknown."""
        steps, noise = points.steps[self.axis], 2 * self.shape.noise[self.axis]
        return steps > noise, steps < -noise

    def by_half_span(self, flags: Bools) -> Bools:
        """Spread flags of control points over the half spans they speak for."""
        return np.repeat(flags, 2)

    def signal(self) -> Floats:
        steps: Floats = self.shape.samples.steps[self.axis]
        return steps

    def noise_at(self, samples: Ints) -> Floats:
        return np.full(len(samples), self.shape.noise[self.axis] * self.shape.gains[0])

    def depths(self, samples: Ints, run_lengths: Ints) -> Floats:
        """The size of each of these runs of samples, as a distance."""
        return np.abs(np.add.reduceat(self.signal()[samples], run_starts(run_lengths)))


@dataclass(frozen=True, eq=False)
class Turning:
    """Turning to the left is positive, seen in a plane.

    `planes` has axes (first or second direction, coordinate, control point); its last axis may
    have length one. Nothing is claimed where `is_known` is false. In a graph, `axis` is a function
    of `across`.
    """

    shape: SampledPolygons
    planes: Floats
    is_known: Bools | None = None
    axis: int | None = None
    across: int | None = None

    def property_of(self, sign: int) -> Property:
        return "concave" if self.axis is not None and sign < 0 else "convex"

    def signs(self, points: Sequences) -> tuple[Bools, Bools]:
        everywhere = np.arange(points.count)
        arriving, leaving = (
            self._project(edges, self.planes) for edges in edges_around(points, self.shape.noise)
        )
        turn = cross_2d(arriving, leaving)
        noise = 2 * self._cross_noise(np.abs(arriving) + np.abs(leaving), everywhere)
        is_reversal = (np.abs(turn) <= noise) & ((arriving * leaving).sum(axis=0) < 0)
        is_unknown = is_reversal if self.is_known is None else is_reversal | ~self.is_known
        return (turn > noise) | is_unknown, (turn < -noise) | is_unknown

    def by_half_span(self, flags: Bools) -> Bools:
        return np.stack([flags, flags[self.shape.points.following]], axis=1).ravel()

    def signal(self) -> Floats:
        samples = self.shape.samples
        if self.planes.shape[2] == 1:
            leaving = self._project(samples.steps, self.planes)
            return cross_2d(samples.arriving(leaving), leaving)
        # One span beyond the known points is enough to see that a run goes on into the unknown.
        points, signal = self.shape.points, np.zeros(samples.count)
        is_known = np.ones(points.count, bool) if self.is_known is None else self.is_known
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
        return self.planes if self.planes.shape[2] == 1 else self.planes.take(points, axis=2)

    @staticmethod
    def _project(vectors: Floats, planes: Floats) -> Floats:
        projected: Floats = (
            planes[..., 0] @ vectors if planes.shape[2] == 1 else (planes * vectors).sum(axis=1)
        )
        return projected


Quantity = Slope | Turning


def moving_axes(points: Sequences, noise: Floats) -> list[int]:
    is_moving = (np.abs(points.steps) > 2 * noise[:, None]).any(axis=1)
    return [int(axis) for axis in np.flatnonzero(is_moving)]


def direction_along(points: Sequences, axis: int, noise: Floats) -> int:
    """+1 or −1 if every line runs strictly that way along the axis, and otherwise 0."""
    for sign in (1, -1):
        if np.count_nonzero(sign * points.steps[axis] > 2 * noise[axis]) == points.span_count:
            return sign
    return 0


def graph_turning(shape: SampledPolygons, across: int, axis: int) -> Turning:
    plane = np.zeros((2, len(shape.noise), 1))
    plane[0, across], plane[1, axis] = np.sign(shape.points.steps[across].sum()), 1
    return Turning(shape, plane, None, axis, across)


def polygon_turning(shape: SampledPolygons) -> Turning | None:
    """Each line in its own plane, or where it has none, in the planes of its stretches."""
    points = shape.points
    axes = moving_axes(points, shape.noise)
    if len(axes) < 2:
        return None
    if len(axes) == 2:
        return Turning(shape, np.eye(len(shape.noise))[axes, :, None])
    planes, is_planar = whole_planes(points, shape.noise)
    if is_planar.all():
        planes = planes if len(is_planar) == 1 else planes[:, :, points.line]
        return Turning(shape, planes)
    local, is_known = stretch_planes(points, shape.noise)
    is_known |= is_planar[points.line]
    if not is_known.any():
        return None
    planes = np.where(is_planar[points.line], planes[:, :, points.line], local)
    return Turning(shape, planes, is_known)


def whole_planes(points: Sequences, noise: Floats) -> tuple[Floats, Bools]:
    """For each line, two directions that span it best, and whether it lies in their plane."""
    rest = points.columns - points.columns[:, points.firsts[points.line]]
    directions = []
    for _ in range(2):
        direction = unit(rest[:, _largest_in_each(np.square(rest).sum(axis=0), points.firsts)])
        along = direction[:, points.line]
        rest = rest - along * (rest * along).sum(axis=0)
        directions.append(direction)
    is_off_plane = np.square(rest).sum(axis=0) > 16 * np.square(noise).sum()
    return np.array(directions), ~points.any_in_line(is_off_plane)


def stretch_planes(points: Sequences, noise: Floats) -> tuple[Floats, Bools]:
    """For each point, the plane of the flat stretch around it, and whether there is one."""
    arriving, leaving = edges_around(points, noise)
    first = unit(arriving)
    aside = leaving - first * (leaving * first).sum(axis=0)
    shorter = np.maximum(norm(arriving), 1e-16 * norm(leaving) + 1e-150)
    blur = 4 * np.linalg.norm(noise) * (1 + norm(leaving) / shorter)
    turns = np.flatnonzero((norm(aside) > blur) & (norm(arriving) > 0))
    planes = np.array([first[:, turns], unit(aside[:, turns])])
    sharpness = norm(aside[:, turns]) / blur[turns]
    # Two turns in a row share a plane if the edge out of the second lies in the plane of the first.
    onward = unit(leaving[:, turns[1:]])
    off_plane = norm(
        onward - (planes[..., :-1] * (planes[..., :-1] * onward).sum(axis=1)[:, None]).sum(axis=0)
    )
    tolerance = 1 / sharpness[:-1] + blur[turns[1:]] / norm(leaving[:, turns[1:]])
    is_linked = (off_plane <= np.minimum(tolerance, 0.01)) & (np.diff(points.line[turns]) == 0)
    if not is_linked.any():
        return np.zeros((2, len(noise), 1)), np.zeros(points.count, bool)
    begins = np.append(True, ~is_linked)
    stretch_of_turn = np.cumsum(begins) - 1
    # The spare last entry is what a point without a turn before or after it looks up.
    stretch = np.full(points.count + 1, -1)
    stretch[turns] = np.where(
        np.bincount(stretch_of_turn)[stretch_of_turn] > 1, stretch_of_turn, -1
    )
    is_turn = np.bincount(turns, minlength=points.count) > 0
    before, after = (stretch[points.nearest(is_turn, forwards)] for forwards in (False, True))
    own = np.where(before >= 0, before, after)
    # At the edge of a stretch the result already bends out of its plane.
    is_known = (own >= 0) & (own[points.preceding] == own) & (own[points.following] == own)
    return planes[:, :, _largest_in_each(sharpness, np.flatnonzero(begins))[own]], is_known


def _largest_in_each(values: Floats, starts: Ints) -> Ints:
    lengths = np.diff(starts, append=len(values))
    winners = np.flatnonzero(values == np.repeat(np.maximum.reduceat(values, starts), lengths))
    return winners[np.searchsorted(winners, starts)]
