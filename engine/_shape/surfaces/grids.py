"""The properties of a grid along its two directions, and the faults of a height field."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._arrays import Bools, Data, Floats, Ints
from ..._refine.curves import Curves
from ..._refine.nets import GridNet
from ..._refine.table import table_of
from ..curves.check import only_averages, overshoots, proof, summit_heights
from ..curves.lines import SAMPLES_AT_A_TIME, SampledPolygons, Sequences, batches_of, in_order
from ..curves.properties import Findings, axis_names
from ..curves.signs import (
    Quantity,
    Slope,
    direction_along,
    graph_turning,
    moving_axes,
    polygon_turning,
)
from ..faults import FOLD, PAUSE, Faults, Spots
from ..findings import Finding
from ..guarantees import has_non_negative_weights
from ..measures import Scale, measuring, noise_gains, norm, unit, visible_depth
from .sampled import SampledSurface, quads_of

_ALONG_SPAN = (6, 64)
# The same for every size of grid: a fault between two rows can be narrow.
_LINES_A_SPAN = 6


class GridLines:
    """Lines along one axis, on and between the rows. Where it is fitted, a grid has a `cage`."""

    def __init__(
        self, net: GridNet, cage: Floats | None, axis: int, scale: Scale, labels: Ints
    ) -> None:
        density = SAMPLES_AT_A_TIME / labels.size / _LINES_A_SPAN
        self._along, self._across = (
            replace(curves, sampling=measuring(curves.sampling, wanted))
            for curves, wanted in (
                (net.directions[axis], float(np.clip(density, *_ALONG_SPAN))),
                (net.directions[1 - axis], _LINES_A_SPAN),
            )
        )
        self._axis, self._scale, self._origin = axis, scale, net.points[0, 0]
        self._cage, self._is_fitted = cage, cage is not None
        self._rows, self._labels = self._by_row(net.points), self._by_row(labels)
        self._length = self._rows.shape[1]
        self.control = self._as_lines(self._rows)
        self._signs: dict[tuple[int, int | None], tuple[Bools, Bools]] = {}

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

    def _by_row(self, values: Data) -> Data:
        return values if self._axis else values.swapaxes(0, 1)

    def bands(self) -> Iterator[tuple[Ints, SampledPolygons]]:
        """The lines' numbers and the lines, a few at a time."""
        along, across, scale = self._along, self._across, self._scale
        polygons = across.refine(self._rows - self._origin)
        cages = polygons
        if self._cage is not None:
            cages = across.refine(self._by_row(self._cage) - self._origin)
        nearest = np.rint(across.parameters).astype(np.int64) % len(self._rows)
        # The other direction's weights may be negative, which about doubles the noise.
        slope_gain, bend_gain = (2 * each for each in noise_gains(along.sampling, self._is_fitted))
        smallest = max(scale.smallest_fault, visible_depth(scale.noise) * along.has_corners)
        for band in batches_of(np.full(len(polygons), along.samples.count)):
            curves, columns = self._repeated(len(band)), cages[band].swapaxes(0, 1)
            samples, parameters = in_order(along.refine(np.ascontiguousarray(columns)), along)
            shape = SampledPolygons(
                self._as_lines(polygons[band] + self._origin),
                # Straight into the order that the checks read, which spares a copy.
                Sequences.of(curves.samples, samples.T.reshape(samples.shape[2], -1).T),
                np.tile(parameters, len(band)),
                self._origin,
                self._labels[nearest[band]].ravel(),
                curves.sharpness,
                scale.noise,
                smallest,
                (slope_gain, bend_gain),
            )
            yield band, shape

    def signs(self, quantity: Quantity, band: Ints) -> tuple[Bools, Bools]:
        """A line may take any sign found in the rows that it is a mean of."""
        if quantity.axis is None:
            return quantity.signs(quantity.shape.points)
        key = quantity.axis, quantity.across
        if key not in self._signs:
            self._signs[key] = quantity.signs(self.control)
        rows, has_weight = (each[band] for each in self._nearby_rows)
        positive, negative = (
            (flags.reshape(-1, self._length)[rows] & has_weight[..., None]).any(axis=1).ravel()
            for flags in self._signs[key]
        )
        return positive, negative

    def guarantee(self, quantity: Quantity, sign: int) -> str | None:
        """That of the rows, if every line between them is a mean of them."""
        along, across = self._along, self._across
        is_plain = all(c.sampling.levels is None and not c.has_corners for c in (along, across))
        if self._is_fitted or along.closed[0] or not is_plain:
            return None
        is_mean = has_non_negative_weights(across.sampling.scheme, across.count - 1, *across.closed)
        return proof(along, self.control, quantity, sign) if is_mean else None

    def overshoots(
        self, band: Ints, shape: SampledPolygons, name: str
    ) -> Iterator[tuple[int, Spots]]:
        """Of a height field, for each sign. A line counts from the higher of the rows beside it."""
        places = self._across.parameters[band]
        one, other = np.floor(places + 1e-9).astype(int), np.ceil(places - 1e-9).astype(int)
        for sign, both in self._ceilings.items():
            is_higher = both[0][one] >= both[0][other]
            heights, tops = (np.where(is_higher, each[one], each[other]).ravel() for each in both)
            yield sign, overshoots(shape, 2, sign, heights, tops, name)

    @cached_property
    def _ceilings(self) -> dict[int, tuple[Floats, Floats]]:
        """For each sign, sign·height and that of its summit, row by row."""
        heights, noise = self._rows[..., 2], self._scale.noise[2]
        if only_averages(self._along) and only_averages(self._across) and not self._is_fitted:
            return {s: (s * heights, np.full_like(heights, (s * heights).max())) for s in (1, -1)}
        return {sign: (sign * heights, summit_heights(sign * heights, noise)) for sign in (1, -1)}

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
        return Sequences.of(self._repeated(len(rows)), rows.reshape(-1, rows.shape[2]))

    def _repeated(self, count: int) -> Curves:
        return self._along.only(np.zeros(count, np.int64))


class GridCheck:
    """`labels` are the user's numbers for the points. Bare values are heights over the indices.

    `moved` are the points after Fit by faces, which are refined in their place.
    """

    def __init__(
        self, net: GridNet, scale: Scale, labels: Ints | None = None, moved: Floats | None = None
    ) -> None:
        self._shape, self._moved = net.points.shape[:2], moved
        self._is_fitted = bool(net.pins.any() or net.fit or moved is not None)
        self._labels = np.arange(net.pins.size).reshape(self._shape) if labels is None else labels
        self._is_bare = net.points.shape[2] == 1
        self._names = ["U", "V", "The value"] if self._is_bare else axis_names(net.points.shape[2])
        if self._is_bare:
            indices = np.moveaxis(np.indices(self._shape), 0, -1)
            net = replace(net, points=np.dstack([indices, net.points]))
            scale = replace(scale, noise=np.append([1e-12, 1e-12], scale.noise))
        self._net, self._scale, self._height = net, scale, net.points.shape[2] - 1

    def findings(self) -> list[Finding]:
        directions = self._directions()
        gathered = [
            Findings(self._names, lines.guarantee, name, self._shape)
            for lines, name in zip(directions, "UV", strict=True)
        ]
        is_field = not any(lines.control.closed.any() for lines in directions) and (
            self._is_bare or (self._height == 2 and all(lines.runs_along for lines in directions))
        )
        peaks: list[tuple[int, Spots]] = []
        for lines, findings in zip(directions, gathered, strict=True):
            for band, shape in lines.bands():
                for quantity in self._quantities(lines, shape):
                    findings.add(quantity, *lines.signs(quantity, band))
                if is_field and lines is directions[0]:
                    peaks += lines.overshoots(band, shape, self._names[2])
        dips = [spots for each in gathered for spots in each.dips(self._height)]
        whole = Findings(self._names, grid_shape=self._shape)
        for sign, spots in peaks:
            whole.add_broken("bounded", self._height, sign, spots.beyond(dips))
        return [finding for each in (*gathered, whole) for finding in each.listed()]

    def faults(self) -> Faults:
        spots = list(self.height_spots())
        if self._height in (1, 2) and not self._is_bare:
            surface = SampledSurface.of_grid(self._net, self._scale)
            # Scripts know a grid's fold as a loop.
            spots += [*surface.hollows(spots), surface.folds(FOLD._replace(name="loop"))]
        return Faults(spots, quads_of(self._shape, self._net.directions).edges, self._shape)

    def height_spots(self) -> Iterator[Spots]:
        """A height field's dips and overshoots, on and between its rows, a little at a time."""
        if not self.is_height_field() or not np.ptp(self._net.points[..., 2]):
            return
        for axis, lines in enumerate(self._directions()):
            findings = Findings(self._names, lines.guarantee)
            for band, shape in lines.bands():
                slope = Slope(shape, self._height)
                yield from findings.add(slope, *lines.signs(slope, band)) or [PAUSE]
                if axis == 0:
                    yield from (spots for _, spots in lines.overshoots(band, shape, self._names[2]))

    def is_guaranteed(self) -> bool:
        """Whether this is a height field, all of whose properties are proved."""
        if self._is_fitted or not self.is_height_field():
            return False
        return {finding.status for finding in self.findings()} == {"guaranteed"}

    def is_height_field(self) -> bool:
        """Whether, seen from above, the points stand in straight, parallel rows and columns."""
        if self._height != 2 or any(curves.closed[0] for curves in self._net.directions):
            return False
        plan, blur = np.moveaxis(self._net.points[..., :2], 2, 0), 8 * self._scale.noise[:2].max()
        column, row = plan[:, :, 0] - plan[:, :1, 0], plan[:, 0] - plan[:, :1, 0]
        if norm(plan - plan[:, :1] - column[..., None]).max() > blur:
            return False
        ways = [unit(line[:, -1:]) for line in (column, row)]
        for line, way in zip((column, row), ways, strict=True):
            along = (line * way).sum(axis=0)
            if np.diff(along).min() <= blur or norm(line - way * along).max() > blur:
                return False
        return bool(abs(np.vdot(*ways)) < 0.99)

    def _directions(self) -> list[GridLines]:
        net, cage = self._net, None
        if self._is_fitted:
            cage = (net if self._moved is None else replace(net, points=self._moved)).fitted()
        return [GridLines(net, cage, axis, self._scale, self._labels) for axis in (0, 1)]

    def _quantities(self, lines: GridLines, shape: SampledPolygons) -> Iterator[Quantity]:
        for axis in lines.moving_axes:
            if axis == self._height or not self._is_bare:
                yield Slope(shape, axis)
        if lines.runs_along and self._height in lines.moving_axes:
            yield graph_turning(shape, lines.runs_along[0], self._height)
        elif not self._is_bare and (quantity := polygon_turning(shape)):
            yield quantity
