"""Turning the aspects of some lines into findings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .._arrays import Bools, Floats, Ints
from .aspects import Aspect, Slope, Turning
from .findings import Finding, Property
from .lines import Lines, Sequences
from .planes import stretch_planes, whole_planes
from .sign_runs import find_fault, stretches_of


@dataclass(frozen=True)
class View:
    """An aspect and what it means. `across` is the x of a coordinate seen as a function."""

    aspect: Aspect
    axis: int | None
    across: int | None = None

    def property_of(self, sign: int) -> Property:
        if isinstance(self.aspect, Slope):
            return "monotone"
        return "concave" if self.axis is not None and sign < 0 else "convex"


@dataclass(frozen=True)
class Inspection:
    """`labels` name the control points of the lines; `prove` gives the reason for a guarantee."""

    lines: Lines
    labels: Ints
    prove: Callable[[View, int], str | None]
    axis_names: list[str]
    direction: str | None = None

    def findings(self, view: View, positive: Bools, negative: Bools) -> Iterator[Finding]:
        signal = None
        for sign, has, opposes in ((1, positive, negative), (-1, negative, positive)):
            if not (has & ~opposes).any():
                continue
            is_whole = not opposes.any()
            reason = self.prove(view, sign) if is_whole else None
            fault = None
            if reason is None:
                signal = view.aspect.signal() if signal is None else signal
                fault = find_fault(view.aspect, signal, sign, has, opposes)
            spans = _given(fault.spans) if fault else self._stretches(view, has, opposes)
            yield Finding(
                view.property_of(sign),
                "broken" if fault else "guaranteed" if reason else "holds",
                view.axis,
                sign,
                self.direction,
                is_whole,
                fault.size if fault else 0.0,
                reason,
                self._subject(view),
                _edges=self._edges(spans),
                _trace=self._trace(spans),
            )

    def _subject(self, view: View) -> str:
        if view.axis is not None:
            return self.axis_names[view.axis]
        return "The surface" if self.direction else "The curve"

    def _stretches(self, view: View, has: Bools, opposes: Bools) -> Callable[[], Ints]:
        def spans() -> Ints:
            points = self.lines.points
            halves = view.aspect.by_half_span(stretches_of(points, has, opposes)[0]).reshape(-1, 2)
            return np.flatnonzero(
                halves.any(axis=1) & (points.following != np.arange(points.count))
            )

        return spans

    def _edges(self, spans: Callable[[], Ints]) -> Callable[[], Ints]:
        def edges() -> Ints:
            firsts = spans()
            ends = self.labels[np.stack([firsts, self.lines.points.following[firsts]], axis=1)]
            if self.direction is None:
                return ends
            # Several lines of a surface lie nearest to the same row of control points.
            return ends[np.sort(np.unique(ends[:, 0], axis=0, return_index=True)[1])]

        return edges

    def _trace(self, spans: Callable[[], Ints]) -> Callable[[], Floats]:
        def trace() -> Floats:
            dense = self.lines.samples
            is_chosen = np.bincount(spans(), minlength=self.lines.points.count) > 0
            starts = self.lines.samples_around(is_chosen)
            ends = np.stack([starts, dense.following[starts]], axis=1)
            return dense.columns.T[ends] + self.lines.origin

        return trace


def _given(spans: Ints) -> Callable[[], Ints]:
    return lambda: spans


def axis_names(dimension: int) -> list[str]:
    return list("XYZ") if dimension <= 3 else [f"Coordinate {k}" for k in range(dimension)]


def moving_axes(points: Sequences, noise: Floats) -> list[int]:
    is_moving = (np.abs(points.steps) > 2 * noise[:, None]).any(axis=1)
    return [int(axis) for axis in np.flatnonzero(is_moving)]


def direction_along(points: Sequences, axis: int, noise: Floats) -> int:
    """+1 or −1 if every line runs strictly that way along the axis, and otherwise 0."""
    spans = points.count - np.count_nonzero(~points.closed)
    for sign in (1, -1):
        if np.count_nonzero(sign * points.steps[axis] > 2 * noise[axis]) == spans:
            return sign
    return 0


def function_view(lines: Lines, across: int, axis: int) -> View:
    plane = np.zeros((2, len(lines.noise), 1))
    plane[0, across], plane[1, axis] = np.sign(lines.points.steps[across].sum()), 1
    return View(Turning(lines, plane, np.ones(lines.points.count, bool)), axis, across)


def polygon_view(lines: Lines) -> View | None:
    """Each line in its own plane, or where it has none, in the planes of its stretches."""
    points = lines.points
    axes = moving_axes(points, lines.noise)
    everywhere = np.ones(points.count, bool)
    if len(axes) < 2:
        return None
    if len(axes) == 2:
        return View(Turning(lines, np.eye(len(lines.noise))[axes, :, None], everywhere), None)
    planes, is_planar = whole_planes(points, lines.noise)
    if is_planar.all():
        planes = planes if len(is_planar) == 1 else planes[:, :, points.line]
        return View(Turning(lines, planes, everywhere), None)
    local, is_known = stretch_planes(points, lines.noise)
    is_known |= is_planar[points.line]
    if not is_known.any():
        return None
    planes = np.where(is_planar[points.line], planes[:, :, points.line], local)
    return View(Turning(lines, planes, is_known), None)


def is_evenly_spaced(points: Sequences, axis: int, noise: Floats) -> bool:
    steps = np.delete(points.steps[axis], points.lasts)
    return bool(np.ptp(steps) <= 4 * noise[axis])
