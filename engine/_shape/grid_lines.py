"""Lines across a surface, on and between the rows of its grid."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints
from .._refine.curves import Curves
from .._refine.nets import GridNet
from .._refine.table import table_of
from .criteria import Criterion, direction_along, moving_axes
from .guarantees import (
    convex_reason,
    has_non_negative_weights,
    is_convex_over_even_steps,
    monotone_reason,
)
from .noise import measuring, noise_gains, visible_depth
from .sampled import SAMPLES_AT_A_TIME, SampledPolygons, batches_of, in_order
from .scale import Scale
from .sequences import Sequences

_ALONG_SPAN = (6, 64)
# The same for every size of grid: a fault between two rows can be narrow.
_LINES_A_SPAN = 6


class GridLines:
    """Those that run along one axis. `cage` is what refines into the surface, less `origin`."""

    def __init__(
        self, net: GridNet, cage: Floats, axis: int, scale: Scale, labels: Ints, origin: Floats
    ) -> None:
        density = SAMPLES_AT_A_TIME / labels.size / _LINES_A_SPAN
        self._along, self._across = (
            replace(curves, sampling=measuring(curves.sampling, wanted))
            for curves, wanted in (
                (net.directions[axis], float(np.clip(density, *_ALONG_SPAN))),
                (net.directions[1 - axis], _LINES_A_SPAN),
            )
        )
        self._axis, self._scale, self._origin = axis, scale, origin
        self._is_fitted = bool(net.pins.any() or net.fit)
        self._rows, self._cage, self._labels = map(self.by_row, (net.points, cage, labels))
        self._length = self._rows.shape[1]
        self.control = self._as_lines(self._rows)
        self._signs: dict[tuple[int, int | None], tuple[Bools, Bools]] = {}
        self._guarantees: dict[tuple[int | None, int | None, int], str | None] = {}

    @cached_property
    def moving_axes(self) -> list[int]:
        return moving_axes(self.control, self._scale.noise)

    @cached_property
    def runs_along(self) -> list[int]:
        """The level axes along which all rows run one way, the longest first."""
        steps, noise = self.control.steps, self._scale.noise
        axes = [
            axis for axis in range(len(steps) - 1) if direction_along(self.control, axis, noise)
        ]
        return sorted(axes, key=lambda axis: -abs(steps[axis].sum()))

    def by_row(self, values: Data) -> Data:
        return values if self._axis else values.swapaxes(0, 1)

    def bands(self) -> Iterator[tuple[Ints, SampledPolygons]]:
        """The lines' numbers and the lines, a few at a time."""
        along, across, scale = self._along, self._across, self._scale
        polygons = across.refine(self._rows - self._origin)
        cages = across.refine(self._cage) if self._is_fitted else polygons
        nearest = np.rint(across.parameters).astype(np.int64) % len(self._rows)
        # The other direction's weights may be negative, which about doubles the noise.
        slope_gain, bend_gain = (2 * each for each in noise_gains(along.sampling, self._is_fitted))
        smallest = max(scale.smallest_fault, visible_depth(scale.noise) * along.has_corners)
        for band in batches_of(np.full(len(polygons), along.sample_count)):
            count, corners = len(band), np.tile(along.is_corner, len(band))
            curves = Curves(
                along.sampling, along.lengths.repeat(count), along.closed.repeat(count), corners
            )
            samples = along.refine(np.ascontiguousarray(cages[band].swapaxes(0, 1)))
            # Straight into the order that the checks read, which spares a copy.
            columns = samples.T.reshape(samples.shape[2], -1)
            yield (
                band,
                SampledPolygons(
                    self._as_lines(polygons[band] + self._origin),
                    *in_order(columns.T, curves),
                    self._origin,
                    self._labels[nearest[band]].ravel(),
                    corners.astype(np.float64),
                    scale.noise,
                    smallest,
                    (slope_gain, bend_gain),
                ),
            )

    def signs(self, criterion: Criterion, band: Ints) -> tuple[Bools, Bools]:
        """A line may take any sign found in the rows that it is a mean of."""
        quantity = criterion.quantity
        if criterion.axis is None:
            return quantity.signs(quantity.shape.points)
        key = criterion.axis, criterion.across
        if key not in self._signs:
            self._signs[key] = quantity.signs(self.control)
        rows, has_weight = (each[band] for each in self._nearby_rows)
        positive, negative = (
            (flags.reshape(-1, self._length)[rows] & has_weight[..., None]).any(axis=1).ravel()
            for flags in self._signs[key]
        )
        return positive, negative

    def rows_beside(self, band: Ints) -> tuple[Ints, Ints]:
        """The two rows that each line of an open grid lies between."""
        places = self._across.parameters[band]
        return np.floor(places + 1e-9).astype(np.int64), np.ceil(places - 1e-9).astype(np.int64)

    def guarantee(self, criterion: Criterion, sign: int) -> str | None:
        """It reads all rows, and each band asks for it."""
        key = criterion.axis, criterion.across, sign
        if key not in self._guarantees:
            self._guarantees[key] = self._proof(criterion, sign)
        return self._guarantees[key]

    def _proof(self, criterion: Criterion, sign: int) -> str | None:
        along, across = self._along, self._across
        is_plain = (
            not self._is_fitted
            and not along.closed[0]
            and all(c.sampling.levels is None and not c.has_corners for c in (along, across))
        )
        if not is_plain or criterion.axis is None:
            return None
        spans, closed = int(across.lengths[0]) - 1, bool(across.closed[0])
        if not has_non_negative_weights(across.sampling.scheme, spans, closed):
            return None
        # Exactly: a step that is lost in the noise may go the wrong way.
        rises, scheme = sign * np.diff(self._rows[..., criterion.axis]), along.sampling.scheme
        if criterion.across is None:
            return monotone_reason(scheme, has_corners=False) if rises.min() >= 0 else None
        runs, noise = np.diff(self._rows[..., criterion.across]), self._scale.noise
        if not is_convex_over_even_steps(runs, rises, noise[criterion.across]):
            return None
        return convex_reason(scheme, self._length - 1)

    @cached_property
    def _nearby_rows(self) -> tuple[Ints, Bools]:
        """For each line, the rows in its window, and which of them have a positive weight."""
        across, closed = self._across, bool(self._across.closed[0])
        table, per_span = table_of(across.sampling, closed), across.sampling.per_span
        index = np.rint(across.parameters * per_span - float(across.sampling.phase(closed)))
        span, place = np.divmod(index.astype(np.int64), per_span)
        rows = np.arange(len(self._rows)).take(
            span[:, None] + np.array(table.taps), mode="wrap" if closed else "clip"
        )
        return rows, table.weights[place] > 1e-9

    def _as_lines(self, rows: Floats) -> Sequences:
        lengths, closed = self._along.lengths, self._along.closed
        return Sequences(
            rows.reshape(-1, rows.shape[2]), lengths.repeat(len(rows)), closed.repeat(len(rows))
        )
