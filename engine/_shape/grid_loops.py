"""The rows and columns of grids, beside the result along them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._arrays import Data, Floats, Ints
from .._refine.curves import Curves
from .._refine.fitting import refine_surface
from .._refine.nets import GridNet
from .noise import measuring
from .sampled import SAMPLES_AT_A_TIME, SampledPolygons, batches_of, in_order
from .scale import Scale
from .sequences import Sequences

_PER_SPAN = (6, 16)


def grid_loops(net: GridNet, cage: Floats, scale: Scale, labels: Ints) -> Iterator[SampledPolygons]:
    """A few loops at a time. `labels` has axes (u, v, island); the islands' coordinates lie side
    by side on the last axis of the points.
    """
    dimension, islands = len(scale.noise), labels.shape[2]
    origin = net.points[0, 0, :dimension]
    points = net.points - np.tile(origin, islands)
    cage = cage - np.tile(origin, islands)
    wanted = float(np.clip(SAMPLES_AT_A_TIME / labels.size, *_PER_SPAN))
    for axis in (0, 1):
        own, other = net.directions[axis], net.directions[1 - axis]
        along = replace(own, sampling=measuring(own.sampling, wanted))
        across = replace(other, sampling=other.sampling.at_control_points())

        def by_loop(values: Data, axis: int = axis) -> Data:
            split = values.reshape(*values.shape[:2], islands, -1)
            return np.moveaxis(split, axis, 2).reshape(-1, split.shape[axis], split.shape[3])

        first, second = (across, along) if axis else (along, across)
        samples = by_loop(refine_surface(cage, first, second, None))
        polygons, names = by_loop(points), by_loop(labels)
        sides = (_one_along(points, 1 - axis, other.closed[0], way) for way in (-1, 1))
        blended = by_loop((4 * points + sum(sides)) / 6)
        is_pole = np.zeros(polygons.shape[1], bool)
        is_pole[[0, -1]] = along.poles
        for loops in batches_of(np.full(len(polygons), along.sample_count)):
            lengths, closed = along.lengths.repeat(len(loops)), along.closed.repeat(len(loops))
            corners = np.tile(along.is_corner, len(loops))
            yield SampledPolygons(
                Sequences(polygons[loops].reshape(-1, dimension), lengths, closed),
                *in_order(
                    samples[loops].reshape(-1, dimension),
                    Curves(along.sampling, lengths, closed, corners),
                ),
                origin,
                names[loops].ravel(),
                corners.astype(np.float64),
                scale.noise,
                scale.smallest_fault,
                with_neighbours=Sequences(blended[loops].reshape(-1, dimension), lengths, closed),
                is_cut_off=np.tile(is_pole, len(loops)),
            )


def _one_along(values: Data, axis: int, closed: bool, way: int) -> Data:
    neighbours = np.arange(values.shape[axis]) + way
    return values.take(neighbours, axis, mode="wrap" if closed else "clip")
