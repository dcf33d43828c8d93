"""The shape check of curves."""

from dataclasses import replace

import numpy as np

from .._arrays import Bools, Floats, Ints
from .._refine.curves import Curves
from .._refine.fitting import refine_curves
from .aspects import Slope
from .findings import Finding
from .guarantees import convex_reason, monotone_reason, ratio_reason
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
from .lines import Lines
from .noise import FITTING_GAIN, measuring, noise_gains, noise_of
from .planes import whole_planes

_SAMPLE_BUDGET = 60_000
_PER_SPAN = (8, 256)


def inspect_curves(
    points: Floats, curves: Curves, pins: Bools, labels: Ints | None = None
) -> list[Finding]:
    """One-dimensional points are read as a function of their index."""
    wanted = float(np.clip(_SAMPLE_BUDGET / len(points), *_PER_SPAN))
    curves = replace(curves, sampling=measuring(curves.sampling, wanted))
    noise, origin = noise_of(points), points[0]
    samples = refine_curves(points - origin, curves, pins)
    gain = FITTING_GAIN if pins.any() else 1
    slope_gain, bend_gain = (gain * each for each in noise_gains(curves.sampling))
    is_series = points.shape[1] == 1 and not curves.closed.any()
    if is_series:
        points = np.column_stack([points, np.arange(len(points))])
        samples, noise = np.column_stack([samples, curves.parameters]), np.append(noise, 0)
    lines = Lines(points, samples, origin, curves, noise, (slope_gain, bend_gain))
    inspection = Inspection(
        lines,
        np.arange(len(points)) if labels is None else labels,
        lambda view, sign: None if pins.any() else _guarantee(lines, view, sign),
        ["The value"] if len(origin) == 1 else axis_names(len(origin)),
    )
    views = [View(Slope(lines, axis), axis) for axis in range(len(origin))]
    views += [function_view(lines, 1, 0)] if is_series else _turning_views(lines)
    return [
        finding
        for view in views
        for finding in inspection.findings(view, *view.aspect.signs(lines.points))
    ]


def _turning_views(lines: Lines) -> list[View]:
    heights = [axis for axis in moving_axes(lines.points, lines.noise) if axis > 0]
    is_function = direction_along(lines.points, 0, lines.noise) != 0
    if is_function and (len(heights) < 2 or not whole_planes(lines.points, lines.noise)[1].all()):
        return [function_view(lines, 0, axis) for axis in heights]
    view = polygon_view(lines)
    return [view] if view else []


def _guarantee(lines: Lines, view: View, sign: int) -> str | None:
    curves, points = lines.curves, lines.points
    if curves.sampling.levels is not None or curves.closed.any() or view.axis is None:
        return None
    scheme, spans = curves.sampling.scheme, int(curves.lengths.min()) - 1
    if view.across is None:
        reason = monotone_reason(scheme, curves.has_corners)
        if reason or curves.has_corners or len(curves.lengths) > 1:
            return reason
        return ratio_reason(scheme, sign * points.steps[view.axis, :-1])
    if curves.has_corners or not is_evenly_spaced(points, view.across, lines.noise):
        return None
    return convex_reason(scheme, spans)
