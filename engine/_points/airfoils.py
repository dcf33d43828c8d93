"""Airfoils: their two orders of points, and their sharp trailing edge.

Selig's order runs from the trailing edge over the top to the nose, and back underneath. Lednicer's
gives the two sides' numbers of points, and then each side from the nose.
"""

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .cells import Row

# Shares of the chord: how far x may run the wrong way, and how far short a side may end.
_BACKLASH, _SHORTFALL = 0.01, 0.2
_SHARP_TAIL = np.radians(30)


def outline(points: Floats, rows: list[Row]) -> tuple[Floats, list[Row]]:
    """An airfoil in Selig's order, and the rows that were no points of it. Other points stay."""
    if points.shape[1] != 2 or len(points) < 5:
        return points, []
    if (joined := _from_lednicer(points, rows[0])) is not None:
        return joined, []
    # A title such as "63 215", or a note such as "12 2005 revised", reads like a point.
    for stray, rest in ((0, points[1:]), (-1, points[:-1])):
        is_far = np.abs(points[stray] - rest.mean(axis=0)).max() > 3 * np.ptp(rest[:, 0])
        is_text = stray == 0 or len(rows[stray].cells) > len(rows[1].cells)
        if is_far and is_text and not (points[stray] % 1).any() and trailing_edge(rest):
            return rest, [rows[stray]]
    return points, []


def trailing_edge(points: Floats) -> list[int]:
    """Its points, one on each side, if these are the outline of an airfoil along X."""
    if points.shape[1] != 2 or len(points) < 5:
        return []
    order, x = np.arange(len(points)), points[:, 0]
    if x[0] < x.mean():
        # It starts at the nose, so the edge is in the middle.
        first, *_, last = np.flatnonzero(x == x.max()).repeat(2)
        order = np.concatenate([order[last:], order[: first + 1]])
    if not _runs_round_an_airfoil(points[order]):
        return []
    repeats_start = (points[order[0]] == points[order[-1]]).all()
    return sorted(order[[0] if repeats_start else [0, -1]].tolist())


def _runs_round_an_airfoil(points: Floats) -> bool:
    """Whether x falls and rises again, round a flat shape with its sharper end at the start."""
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    x, (chord, height), nose = points[:, 0], np.ptp(points, axis=0), int(points[:, 0].argmin())
    if not 1 < nose < len(points) - 2 or height > chord:
        return False
    if max(np.diff(x[: nose + 1]).max(), -np.diff(x[nose:]).min()) > _BACKLASH * chord:
        return False
    ends = points[[0, -1]]
    if x.max() - ends[:, 0].min() > _SHORTFALL * chord or np.ptp(ends[:, 1]) > 0.6 * height:
        return False
    at_tail = _angle(points[1] - points[0], points[-2] - points[-1])
    at_nose = _angle(points[nose - 1] - points[nose], points[nose + 1] - points[nose])
    return bool(at_tail < max(0.9 * at_nose, _SHARP_TAIL))


def _angle(one: Floats, other: Floats) -> float:
    return float(abs(np.angle(complex(*one) / complex(*other))))


def _from_lednicer(points: Floats, first: Row) -> Floats | None:
    counts, sides = points[0], points[1:]
    if counts.min() < 2 or (counts % 1).any():
        return None
    steps, chord = np.diff(sides[:, 0]), np.ptp(sides[:, 0])
    restarts = np.flatnonzero(steps < -_BACKLASH * chord) + 1
    if len(restarts) != 1:
        return None
    upper, lower = np.split(sides, restarts)
    joined = np.concatenate([upper[::-1], lower[int((upper[0] == lower[0]).all()) :]])
    if counts.tolist() == [len(upper), len(lower)]:
        return joined
    if counts[1] > np.abs(sides[:, 1]).max() and trailing_edge(joined):
        raise SubdivisionError(
            f"line {first.line} promises sides of {counts[0]:.0f} and {counts[1]:.0f} points, but "
            f"they have {len(upper)} and {len(lower)}; correct it, or restore the missing lines."
        )
    return None
