"""A curve's points with their marks: enough to predict and check a result."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._data.marks import CORNER_BIT, PIN_BIT, split_weights
from .._data.splines import POSITION, SplineContent
from ..engine import SubdivisionError
from ..engine._arrays import Bools, Floats, Ints, run_of_each, run_starts
from ..engine._refine.curves import Curves
from ..engine._refine.validation import (
    fewest_points,
    repeats_first_point,
    require_enough_points,
    require_finite,
)
from ..engine._shape.curve_check import inspect_curves
from ..engine._shape.findings import Finding
from .options import Options


@dataclass(frozen=True, eq=False)
class CurveNet:
    """`chosen` picks points, and with them their curves; None is all."""

    positions: Floats
    lengths: Ints
    closed: Bools
    pins: Bools
    corners: Bools
    chosen: Bools | None = None

    separate_checks = 1

    @staticmethod
    def of(content: SplineContent, selected_only: bool = False) -> "CurveNet":
        bits = split_weights(content.soft_body_weights)[1]
        marks = bits & PIN_BIT > 0, bits & CORNER_BIT > 0
        chosen = content.selected if selected_only else None
        return CurveNet(
            content.shapes[0][:, POSITION], content.lengths, content.closed, *marks, chosen
        )

    @cached_property
    def is_refined(self) -> Bools:
        """A stray point among proper curves is left as it is."""
        require_finite(self.positions)
        if not len(self.lengths):
            raise SubdivisionError("The curve has no points; draw at least two.")
        is_wanted = np.ones(len(self.lengths), bool)
        if self.chosen is not None:
            is_wanted = np.logical_or.reduceat(self.chosen, run_starts(self.lengths))
        is_refined = is_wanted & (self.lengths >= fewest_points(self.closed))
        if is_wanted.any() and not is_refined.any():
            require_enough_points(int(self.lengths[is_wanted][0]), bool(self.closed[is_wanted][0]))
        return np.asarray(is_refined)

    @cached_property
    def sources(self) -> Ints:
        """The control points of the refined curves."""
        is_source = self.is_refined[run_of_each(self.lengths)]
        is_source[(np.cumsum(self.lengths) - 1)[self._has_repeat]] = False
        return np.flatnonzero(is_source)

    def curves(self, options: Options) -> Curves:
        lengths = (self.lengths - self._has_repeat)[self.is_refined]
        closed, corners = self.closed[self.is_refined], self.corners[self.sources]
        return Curves(options.along_u, lengths, closed, corners)

    def pins_for(self, options: Options) -> Bools:
        return self.pins[self.sources] | options.pass_through

    def vertex_count(self, options: Options) -> int:
        return int(self.lengths[~self.is_refined].sum()) + self.curves(options).sample_count

    def findings(self, options: Options) -> list[Finding]:
        if not len(self.sources):
            return []
        points = self.positions[self.sources]
        return inspect_curves(points, self.curves(options), self.pins_for(options), self.sources)

    @cached_property
    def _has_repeat(self) -> Bools:
        return self.closed & repeats_first_point(self.positions, self.lengths)
