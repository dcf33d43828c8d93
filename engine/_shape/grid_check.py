"""The shape check of a grid: lines across the surface, on and between the rows of points."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._arrays import Bools, Data, Floats, Ints
from .._refine.curves import Curves
from .._refine.fitting import refine_surface
from .._refine.table import table_of
from .aspects import Slope
from .findings import Finding
from .guarantees import convex_reason, has_non_negative_weights, monotone_reason
from .inspection import (
    Inspection,
    View,
    axis_names,
    direction_along,
    function_view,
    is_evenly_spaced,
    moving_axes,
    polygon_view,
)
from .lines import Lines, Sequences
from .noise import FITTING_GAIN, measuring, noise_gains, noise_of

_SAMPLE_BUDGET = 60_000
_ALONG_SPAN = (4, 64)
_ACROSS_SPAN = (2, 6)


def inspect_grid(
    points: Floats,
    directions: tuple[Curves, Curves],
    pins: Bools,
    labels: Ints | None = None,
    names: str = "UV",
    budget_share: float = 1.0,
) -> list[Finding]:
    """`names` are those of axes 0 and 1. One-dimensional points are heights over their indices."""
    indices = np.moveaxis(np.indices(points.shape[:2]), 0, -1)
    noise, subjects = noise_of(points), axis_names(points.shape[2])
    checked_axes = range(points.shape[2])
    if points.shape[2] == 1:
        points, noise = np.dstack([indices, points]), np.append([1e-12, 1e-12], noise)
        subjects, checked_axes = ["U", "V", "The value"], range(2, 3)
    findings: list[Finding] = []
    density = _SAMPLE_BUDGET * budget_share / pins.size
    for axis in (0, 1):
        net = _Rows(points, directions, pins, axis, noise, density)
        inspection = Inspection(
            net.lines,
            net.nearest_row(indices if labels is None else labels),
            net.guarantee,
            subjects,
            names[axis],
        )
        for view in net.views(checked_axes):
            findings += inspection.findings(view, *net.signs(view))
    return findings


class _Rows:
    """The lines that run along one axis of the grid."""

    def __init__(
        self,
        points: Floats,
        directions: tuple[Curves, Curves],
        pins: Bools,
        axis: int,
        noise: Floats,
        density: float,
    ) -> None:
        line_density = float(np.clip(math.sqrt(density) / 2, *_ACROSS_SPAN))
        along, across = (
            replace(curves, sampling=measuring(curves.sampling, wanted))
            for curves, wanted in (
                (directions[axis], float(np.clip(density / line_density, *_ALONG_SPAN))),
                (directions[1 - axis], line_density),
            )
        )
        self._axis, self._along, self._across, self._is_fitted = (
            axis,
            along,
            across,
            bool(pins.any()),
        )
        origin, dimension = points[0, 0], points.shape[2]
        first, second = (across, along) if axis else (along, across)
        surface = self._by_row(refine_surface(points - origin, first, second, pins))
        rows = self._by_row(points)
        row_count, self._length = rows.shape[:2]
        closed = bool(along.closed[0])
        self._control = Sequences(
            rows.reshape(-1, dimension),
            np.full(row_count, self._length),
            np.full(row_count, closed),
        )
        count = across.sample_count
        corners = None if along.corners is None else np.tile(along.corners, count)
        curves = Curves(
            along.sampling, np.full(count, self._length), np.full(count, closed), corners
        )
        # The other direction's weights may be negative, which about doubles the noise.
        gain = 2 * (FITTING_GAIN**2 if self._is_fitted else 1)
        slope_gain, bend_gain = (gain * each for each in noise_gains(along.sampling))
        polygons = across.refine(rows).reshape(-1, dimension)
        self.lines = Lines(polygons, surface, origin, curves, noise, (slope_gain, bend_gain))

    def views(self, axes: range) -> Iterator[View]:
        noise, height = self.lines.noise, axes[-1]
        moving = moving_axes(self._control, noise)
        yield from (View(Slope(self.lines, axis), axis) for axis in axes if axis in moving)
        runs = [a for a in moving if a < height and direction_along(self._control, a, noise)]
        if runs and height in moving:
            longest = max(runs, key=lambda a: abs(self._control.steps[a].sum()))
            yield function_view(self.lines, longest, height)
        elif len(axes) > 1 and (view := polygon_view(self.lines)):
            yield view

    def signs(self, view: View) -> tuple[Bools, Bools]:
        """A line may take any sign found in the rows that it is a mean of."""
        if view.axis is None:
            return view.aspect.signs(self.lines.points)
        positive, negative = view.aspect.signs(self._control)
        return self._in_nearby_rows(positive), self._in_nearby_rows(negative)

    def nearest_row(self, labels: Ints) -> Ints:
        rows = self._by_row(labels)
        nearest = np.rint(self._across.parameters).astype(np.int64) % len(rows)
        return rows[nearest].reshape(-1, *labels.shape[2:])

    def guarantee(self, view: View, sign: int) -> str | None:
        along, across = self._along, self._across
        is_plain = (
            not self._is_fitted
            and not along.closed[0]
            and all(
                curves.sampling.levels is None and not any(curves.poles) and not curves.has_corners
                for curves in (along, across)
            )
        )
        if not is_plain or view.axis is None:
            return None
        spans, closed = int(across.lengths[0]) - 1, bool(across.closed[0])
        if not has_non_negative_weights(across.sampling.scheme, spans, closed):
            return None
        if view.across is None:
            return monotone_reason(along.sampling.scheme, has_corners=False)
        if not is_evenly_spaced(self._control, view.across, self.lines.noise):
            return None
        return convex_reason(along.sampling.scheme, self._length - 1)

    def _in_nearby_rows(self, flags: Bools) -> Bools:
        across, rows = self._across, flags.reshape(-1, self._length)
        if (rows == rows[0]).all():
            return np.tile(rows[0], across.sample_count)
        closed = bool(across.closed[0])
        table, per_span = table_of(across.sampling, closed), across.sampling.per_span
        index = np.rint(across.parameters * per_span - float(across.sampling.phase(closed)))
        span, place = np.divmod(index.astype(np.int64), per_span)
        found = np.zeros((len(span), self._length), bool)
        for tap, weights in zip(table.taps, table.weights.T, strict=True):
            nearby = rows.take(span + tap, axis=0, mode="wrap" if closed else "clip")
            found |= nearby & (weights[place] > 1e-9)[:, None]
        return found.ravel()

    def _by_row(self, values: Data) -> Data:
        return values if self._axis else values.swapaxes(0, 1)
