"""The shape check of a grid."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._arrays import Floats, Ints
from .._refine.nets import GridNet
from .criteria import Criterion, axis_names, function_criterion, polygon_criterion, slope_criterion
from .faults import Faults
from .findings import Finding
from .flaws import Flaws, depths_at_points, overshoot
from .grid_cage import find_cage
from .grid_lines import GridLines
from .grid_loops import grid_loops
from .inspection import Inspection
from .modelling import modelling_flaws
from .overshoot import beyond_dips, only_averages, overshoots, summit_heights
from .pausing import finished
from .sampled import SampledPolygons
from .scale import Scale
from .vectors import norm, unit


class GridCheck:
    """`labels` are the user's numbers for the points. Bare values are heights over the indices."""

    def __init__(
        self, net: GridNet, scale: Scale, labels: Ints | None = None, cage: Floats | None = None
    ) -> None:
        self._shape, self._known_cage = net.points.shape[:2], cage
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
        inspections = [
            Inspection(lines.guarantee, self._names, name, self._shape)
            for lines, name in zip(directions, "UV", strict=True)
        ]
        is_field = not any(lines.control.closed.any() for lines in directions) and (
            self._is_bare or (self._height == 2 and all(lines.runs_along for lines in directions))
        )
        peaks: list[tuple[int, Flaws]] = []
        for lines, inspection in zip(directions, inspections, strict=True):
            ceilings = self._ceilings(lines) if is_field and lines is directions[0] else {}
            for band, shape in lines.bands():
                for criterion in self._criteria(lines, shape):
                    inspection.add(criterion, *lines.signs(criterion, band))
                peaks += self._overshoots(lines, band, shape, ceilings)
        dips = depths_at_points(
            [flaws for each in inspections for flaws in each.dips(self._height)]
        )
        whole = Inspection(lambda *_: None, self._names, None, self._shape)
        for sign, flaws in peaks:
            whole.add_broken("bounded", self._height, sign, beyond_dips(flaws, dips))
        return [finding for each in (*inspections, whole) for finding in each.findings()]

    def faults(self) -> Faults:
        flaws = list(self.height_flaws())
        if not self._is_bare:
            net, labels = self._net, self._labels
            for shape in grid_loops(net, self._cage, self._scale, labels[..., None]):
                flaws += modelling_flaws(shape)
        pairs = [(rows[:-1], rows[1:]) for rows in (self._labels, self._labels.T)]
        edges = np.concatenate([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
        return Faults(flaws, edges, self._shape)

    def height_flaws(self) -> Iterator[Flaws]:
        """A height field's dips and overshoots, on and between its rows, a little at a time."""
        if not self.is_height_field() or not np.ptp(self._net.points[..., 2]):
            return
        for axis, lines in enumerate(self._directions()):
            ceilings = {} if axis else self._ceilings(lines)
            for band, shape in lines.bands():
                inspection = Inspection(lines.guarantee, self._names)
                criterion = slope_criterion(shape, self._height)
                inspection.add(criterion, *lines.signs(criterion, band))
                yield from inspection.dips(self._height) or [Flaws.none()]
                yield from (flaws for _, flaws in self._overshoots(lines, band, shape, ceilings))

    def is_guaranteed(self) -> bool:
        """Whether this is a height field, all of whose properties are proved."""
        if self._net.pins.any() or self._net.fit or not self.is_height_field():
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

    @cached_property
    def _cage(self) -> Floats:
        return finished(find_cage(self._net)) if self._known_cage is None else self._known_cage

    def _directions(self) -> list[GridLines]:
        net, origin = self._net, self._net.points[0, 0]
        cage = self._cage - origin
        return [GridLines(net, cage, axis, self._scale, self._labels, origin) for axis in (0, 1)]

    def _criteria(self, lines: GridLines, shape: SampledPolygons) -> Iterator[Criterion]:
        for axis in lines.moving_axes:
            if axis == self._height or not self._is_bare:
                yield slope_criterion(shape, axis)
        if lines.runs_along and self._height in lines.moving_axes:
            yield function_criterion(shape, lines.runs_along[0], self._height)
        elif not self._is_bare and (criterion := polygon_criterion(shape)):
            yield criterion

    def _ceilings(self, lines: GridLines) -> dict[int, tuple[Floats, Floats]]:
        """For each sign, sign·height and that of its summit, row by row."""
        heights, noise = lines.by_row(self._net.points[..., 2]), self._scale.noise[2]
        net = self._net
        if all(map(only_averages, net.directions)) and not (net.pins.any() or net.fit):
            return {s: (s * heights, np.full_like(heights, (s * heights).max())) for s in (1, -1)}
        return {sign: (sign * heights, summit_heights(sign * heights, noise)) for sign in (1, -1)}

    def _overshoots(
        self,
        lines: GridLines,
        band: Ints,
        shape: SampledPolygons,
        ceilings: dict[int, tuple[Floats, Floats]],
    ) -> Iterator[tuple[int, Flaws]]:
        for sign, both in ceilings.items():
            one, other = lines.rows_beside(band)
            is_higher = both[0][one] >= both[0][other]
            heights, tops = (np.where(is_higher, each[one], each[other]).ravel() for each in both)
            yield sign, overshoots(shape, 2, sign, heights, tops, overshoot(self._names[2]))
