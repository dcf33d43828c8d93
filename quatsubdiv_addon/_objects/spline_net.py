"""A curve object's splines, put to the engine under the add-on's options."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._data.curve_keys import POSITION
from .._data.splines import SplineContent
from ..engine import SubdivisionError
from ..engine._arrays import Bools, Floats
from ..engine._refine.polygon import Polygon
from ..engine._refine.splines import Drawing, Splines
from .options import Options


@dataclass(frozen=True, eq=False)
class SplineNet:
    """`chosen` picks points, and with them their splines; None is all. `keys` are shape keys."""

    splines: Splines
    chosen: Bools | None = None
    keys: Sequence[Splines] = ()

    @staticmethod
    def of(content: SplineContent, selected_only: bool = False) -> "SplineNet":
        types, marks = np.array(content.types, str), content.marks
        order, endpoint, bezier = (
            content.settings[name][:, 0] for name in ("order_u", "use_endpoint_u", "use_bezier_u")
        )
        handles, weights = content.handles_and_weights()
        order = order.astype(np.int64) * (types == "NURBS")
        drawing = Drawing(types == "BEZIER", order, endpoint, bezier, handles, weights)
        own, *keys = (
            Splines(
                shape[:, POSITION],
                content.lengths,
                content.closed,
                marks.pins,
                marks.sharpness,
                None if (types == "POLY").all() else replace(drawing, handles=each.astype(float)),
            )
            for shape, each in zip(content.shapes, [handles, *content.key_handles], strict=True)
        )
        return SplineNet(own, content.selected if selected_only else None, keys)

    @property
    def positions(self) -> Floats:
        return self.splines.positions

    @property
    def pins(self) -> Bools:
        return self.splines.pins

    @property
    def sharpness(self) -> Floats:
        return self.splines.sharpness

    @property
    def corners(self) -> Bools:
        return self.splines.sharpness >= 1

    def polygon(self, options: Options) -> Polygon:
        if not len(self.positions):
            raise SubdivisionError("The curve has no points; draw at least two.")
        shapes = [self.splines, *self.keys]
        own, *keys = shapes if options.use_handles else (replace(s, drawing=None) for s in shapes)
        fit = options.effective_fit
        return Polygon(own, options.along_u, fit, options.spacing, self.chosen, keys)

    def vertex_count(self, options: Options) -> int:
        return int(self.polygon(options).result_lengths.sum())
