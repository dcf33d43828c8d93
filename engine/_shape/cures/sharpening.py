"""Curing a curve's faults by narrowing the bends beside them.

A bend's width is 1 − sharpness, and the depth of the fault that it causes is about proportional
to that. So the widths beside the faults are narrowed until none is left, and then widened again
for as long as none comes back.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._arrays import Bools, Floats
from ..curves.check import CurveCheck
from ..curves.lines import Sequences
from ..measures import norm, unit

_NARROWING = 0.6
_NARROWEST = 1 / 500
_WIDENINGS = (np.inf, 2.0, 1.3, 1.12, 1.05)
_MOST_ROUNDS = 80
# Of the tolerance. The rest covers what lies between samples, and the rounding of stored values.
_AIM = 0.95


def least_sharpness(
    check: CurveCheck,
    is_free: Bools | None = None,
    with_warnings: bool = False,
    on_trial: Callable[[], None] = lambda: None,
) -> tuple[Floats, bool]:
    """The sharpness, changed only where `is_free`, and whether it cures all faults."""
    net, curves = check.net, check.net.curves
    lines = Sequences(net.points, curves.lengths, curves.closed)
    given = np.zeros(lines.count) if curves.sharpness is None else curves.sharpness

    def sharpness_of(widths: Floats) -> Floats:
        return np.where(widths < 1 - given, 1 - widths, given)

    def at_fault(widths: Floats, share: float = _AIM) -> Bools:
        on_trial()
        trial = replace(
            check,
            labels=None,
            net=replace(net, curves=replace(curves, sharpness=sharpness_of(widths))),
            scale=replace(check.scale, smallest_fault=share * check.scale.smallest_fault),
        )
        ends = [spots.span_ends for spots in trial.spots()]
        if with_warnings:
            ends += [each._span_ends for each in trial.findings() if each.status == "broken"]
        is_marked = np.zeros(lines.count, bool)
        for each in ends:
            is_marked[each] = True
        return is_marked

    if not at_fault(1 - given, share=1).any():
        return given, True
    is_inner = lines.following != np.arange(lines.count)
    is_inner &= lines.preceding != np.arange(lines.count)
    is_free = is_inner & ~curves.is_corner & (True if is_free is None else is_free)
    widths, left = _narrowed(lines, 1 - given, is_free, at_fault)
    incurable = _around(lines, left, 1)
    widths = _widened(lines, widths, 1 - given, lambda trial: at_fault(trial) & ~incurable)
    return sharpness_of(widths), not (left.any() and at_fault(widths, share=1).any())


def _narrowed(
    lines: Sequences, widths: Floats, is_free: Bools, at_fault: Callable[[Floats], Bools]
) -> tuple[Floats, Bools]:
    leaving = unit(lines.steps)
    bends = norm(leaving - lines.arriving(leaving)) + 1e-3
    if len(leaving) == 1:
        bends = np.abs(lines.steps - lines.arriving(lines.steps))[0]
    widths, faulty = widths.copy(), at_fault(widths)
    for _ in range(_MOST_ROUNDS):
        is_open = is_free & (widths > 0)
        near = _around(lines, faulty, 1) & is_open
        near = near if near.any() else _around(lines, faulty, 3) & is_open
        if not near.any():
            break
        # A ripple comes from the strongest bends beside it, so those go first.
        ringing = bends * widths * near
        chosen = near & (ringing >= lines.largest_nearby(ringing) / 4)
        widths[chosen] *= _NARROWING
        widths[chosen & (widths < _NARROWEST)] = 0
        faulty = at_fault(widths)
    return widths, faulty


def _widened(
    lines: Sequences, widths: Floats, widest: Floats, at_fault: Callable[[Floats], Bools]
) -> Floats:
    """Points three apart are tried together, and those near a fault that returns are taken back."""
    for factor in _WIDENINGS:
        for turn in range(3):
            tried = (widths < widest) & (np.arange(lines.count) % 3 == turn)
            wider = np.minimum(np.maximum(widths, _NARROWEST) * factor, widest)
            for spans in (0, 1, 3, 3):
                if not tried.any():
                    break
                faulty = at_fault(np.where(tried, wider, widths))
                if not faulty.any():
                    widths = np.where(tried, wider, widths)
                    break
                tried &= ~_around(lines, faulty, spans)
    return widths


def _around(lines: Sequences, flags: Bools, spans: int) -> Bools:
    for _ in range(spans):
        flags = flags | flags[lines.preceding] | flags[lines.following]
    return flags
