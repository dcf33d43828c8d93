"""Gathering findings from lines, which may come a batch at a time."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .._arrays import Bools, Ints
from .criteria import Criterion
from .findings import Finding, Property
from .flaws import DENT, Flaws, reversal
from .sign_runs import lost_sign, stretches_of


@dataclass
class _Evidence:
    """For one property. Spans are pairs of labels."""

    reason: str | None
    is_whole: bool = True
    kept_spans: list[Ints] = field(default_factory=list)
    broken_spans: list[Ints] = field(default_factory=list)
    flaws: list[Flaws] = field(default_factory=list)


@dataclass
class Inspection:
    """`prove` gives the reason for a guarantee. On a grid of `grid_shape`, labels are flat."""

    prove: Callable[[Criterion, int], str | None]
    axis_names: list[str]
    direction: str | None = None
    grid_shape: tuple[int, ...] | None = None
    _evidence: dict[tuple[Property, int | None, int], _Evidence] = field(default_factory=dict)

    def add(self, criterion: Criterion, positive: Bools, negative: Bools) -> None:
        """The flags say which signs the control points have."""
        quantity, shape, signal = criterion.quantity, criterion.quantity.shape, None
        stretches: tuple[Bools, Bools] | None = None
        for sign, has, opposes in ((1, positive, negative), (-1, negative, positive)):
            key = criterion.property_of(sign), criterion.axis, sign
            if key not in self._evidence:
                self._evidence[key] = _Evidence(self.prove(criterion, sign))
            evidence = self._evidence[key]
            evidence.is_whole &= not opposes.any()
            if not (has & ~opposes).any():
                continue
            if evidence.reason is None:
                signal = quantity.signal() if signal is None else signal
                kind = reversal(self._subject(key[1]), sign) if key[0] == "monotone" else DENT
                if lost := lost_sign(quantity, signal, sign, has, opposes, kind):
                    evidence.flaws.append(lost[0])
                    evidence.broken_spans.append(shape.ends_of(lost[1]))
            # Once a property is broken, only where it is broken is told.
            if not evidence.flaws:
                stretches = stretches or stretches_of(shape.points, positive, negative)
                halves = quantity.by_half_span(stretches[sign < 0])
                is_span = shape.points.following != np.arange(shape.points.count)
                kept = np.flatnonzero((halves[::2] | halves[1::2]) & is_span)
                evidence.kept_spans.append(_distinct(shape.ends_of(kept)))

    def dips(self, axis: int) -> list[Flaws]:
        """Where this coordinate has lost its direction so far."""
        keys = [key for key in self._evidence if key[:2] == ("monotone", axis)]
        return [flaws for key in keys for flaws in self._evidence[key].flaws]

    def add_broken(self, name: Property, axis: int | None, sign: int, flaws: Flaws | None) -> None:
        """For the properties that are reported only where they fail."""
        if flaws is not None and len(flaws.sizes):
            evidence = self._evidence.setdefault((name, axis, sign), _Evidence(None, False))
            evidence.flaws.append(flaws)
            evidence.broken_spans.append(flaws.span_ends)

    def findings(self) -> list[Finding]:
        return [
            Finding(
                name,
                "broken" if evidence.flaws else "guaranteed" if evidence.reason else "holds",
                axis,
                sign,
                self.direction,
                evidence.is_whole,
                max((float(each.sizes.max()) for each in evidence.flaws), default=0.0),
                evidence.reason,
                self._subject(axis),
                _span_ends=self._named(np.concatenate(spans)),
            )
            for (name, axis, sign), evidence in self._evidence.items()
            if (spans := evidence.broken_spans or evidence.kept_spans)
        ]

    def _subject(self, axis: int | None) -> str:
        if axis is not None:
            return self.axis_names[axis]
        return "The surface" if self.grid_shape else "The curve"

    def _named(self, spans: Ints) -> Ints:
        spans = _distinct(spans)
        if self.grid_shape is None:
            return spans
        return np.stack(np.unravel_index(spans, self.grid_shape), axis=-1)


def _distinct(spans: Ints) -> Ints:
    """Several lines of a surface lie nearest to the same row of control points."""
    return spans[np.sort(np.unique(spans[:, 0], return_index=True)[1])]
