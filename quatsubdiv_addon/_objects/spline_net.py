"""Reading a legacy curve's splines as a net for the engine."""

from dataclasses import replace

import numpy as np

from .._data.curve_keys import POSITION
from .._data.legacy_curves import SplineContent
from ..engine._host import Drawing, SplineNet, Splines


def net_of_splines(content: SplineContent, selected_only: bool = False) -> SplineNet:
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
