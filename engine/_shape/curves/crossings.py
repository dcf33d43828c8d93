"""Where a flat curve crosses itself although its polygon does not."""

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..faults import LOOP, Spots
from ..measures import cross_2d, dot, norm
from .lines import SampledPolygons, Sequences
from .signs import whole_planes

# A scribble crosses itself everywhere, and the number of its crossings grows with the square.
_MOST_PAIRS_AN_EDGE = 16
# Smoothing moves a crossing of the polygon by up to so many spans.
_DRIFT = 2


def self_crossings(shape: SampledPolygons) -> Spots | None:
    """The size of each is the thickness of the smallest piece that it cuts off."""
    blur = np.maximum(shape.noise, shape.smallest_fault / 8)
    planes, is_planar = whole_planes(shape.points, blur)
    if not is_planar.any():
        return None
    shape, planes = shape.only(np.flatnonzero(is_planar)), planes[:, :, is_planar]
    curve = _flattened(shape.samples, planes)
    found = _crossings_of(curve)
    if not found.size:
        return None
    sizes, starts, ends = _smallest_pieces(curve, found)
    is_fault = sizes >= shape.least_depth
    is_fault &= ~_near_any(shape, found, _crossings_of(_flattened(shape.points, planes)))
    firsts = starts[:, is_fault].ravel().astype(np.int64)
    lengths = np.maximum(np.ceil(ends[:, is_fault]).ravel().astype(np.int64) - firsts, 1)
    owners = np.tile(np.arange(is_fault.sum()), 2)
    return shape.spots(LOOP, sizes[is_fault], firsts, lengths, owners)


def _flattened(lines: Sequences, planes: Floats) -> Sequences:
    flat = np.einsum("pdk,dk->kp", np.repeat(planes, lines.lengths, axis=2), lines.columns)
    return Sequences.of(lines, flat)


def _crossings_of(lines: Sequences) -> Floats:
    """The early and the late pass of each crossing, as rows with fractions, sorted by the early."""
    one, other = _close_pairs(lines)
    first, second = lines.steps[:, one], lines.steps[:, other]
    gap, turn = lines.columns[:, other] - lines.columns[:, one], cross_2d(first, second)
    is_oblique = np.abs(turn) > 1e-12 * norm(first) * norm(second)
    shares = np.stack([cross_2d(gap, second), cross_2d(gap, first)]) / np.where(is_oblique, turn, 1)
    # An edge owns its start but not its end, so a crossing in a point counts once.
    is_crossing = is_oblique & ((shares >= -1e-9) & (shares < 1 - 1e-9)).all(axis=0)
    passes: Floats = (np.stack([one, other]) + shares.clip(0))[:, is_crossing]
    return passes[:, np.argsort(passes[0])]


def _close_pairs(lines: Sequences) -> tuple[Ints, Ints]:
    """Edges of one line whose boxes overlap, found by halving ranges of edges."""
    # The line's number is a third coordinate, which keeps different lines apart.
    here = np.vstack([lines.columns, lines.line])
    there = np.vstack([lines.columns + lines.steps, lines.line])
    depth = max(lines.count - 1, 1).bit_length()
    spare = ((0, 0), (0, 2**depth - lines.count))
    lows = [np.pad(np.minimum(here, there), spare, constant_values=np.inf)]
    highs = [np.pad(np.maximum(here, there), spare, constant_values=-np.inf)]
    for _ in range(depth - 1):
        lows.append(np.minimum(lows[-1][:, ::2], lows[-1][:, 1::2]))
        highs.append(np.maximum(highs[-1][:, ::2], highs[-1][:, 1::2]))
    arriving = lines.arriving(lines.steps)
    angles = np.abs(np.arctan2(cross_2d(arriving, lines.steps), dot(arriving, lines.steps)))
    angles[~lines.steps.any(axis=0) | ~arriving.any(axis=0)] = np.pi
    angles[lines.firsts] = 0
    turned = np.pad(np.cumsum(angles), spare[1], mode="edge")
    one = other = np.zeros(1, np.int64)
    for level in reversed(range(depth)):
        one = (2 * one[:, None] + (0, 0, 1, 1)).ravel()
        other = (2 * other[:, None] + (0, 1, 0, 1)).ravel()
        # A stretch that turns by less than half a turn cannot meet itself.
        is_bent = turned[(other + 1 << level) - 1] - turned[one << level] > 3
        is_kept = (one <= other) & is_bent
        one, other = one[is_kept], other[is_kept]
        low, high = lows[level], highs[level]
        is_kept = ((low[:, one] <= high[:, other]) & (low[:, other] <= high[:, one])).all(axis=0)
        if is_kept.sum() > _MOST_PAIRS_AN_EDGE * max(lines.count, 10_000):
            line = lines.line[np.minimum(one << level, lines.count - 1)]
            pairs = np.bincount(line[is_kept], minlength=len(lines.lengths))
            is_kept &= (pairs <= _MOST_PAIRS_AN_EDGE * lines.lengths)[line]
        one, other = one[is_kept], other[is_kept]
    is_apart = (other - one > 1) & (lines.following[other] != one)
    return one[is_apart], other[is_apart]


def _smallest_pieces(curve: Sequences, found: Floats) -> tuple[Floats, Floats, Floats]:
    """For each crossing, the thickness of a piece, and the starts and ends of its two sides.

    inside          outside          between two crossings
     ,-.            ___   ,--        --.   ,-.   ,--
    (   )          <___ ><              ><     ><
     `><´                 `--        --´   `-´   `--
    """
    early, late = found
    line = curve.line[early.astype(np.int64)]
    first, end = curve.firsts[line], curve.lasts[line] + curve.closed[line]
    pieces = [(early, late, late, late), (first, early, late, end)]
    for step in (-1, 1):
        beside = (np.arange(len(early)) + step).clip(0, len(early) - 1)
        is_lens = (np.maximum(early, early[beside]) < np.minimum(late, late[beside])) & (
            beside != np.arange(len(early))
        )
        lens = early, early[beside], late[beside], late
        pieces.append(tuple(np.where(is_lens, lens, pieces[0])))
    # Axes: piece, the four ends of its two sides, crossing.
    marks = np.array(pieces, np.float64)
    rows = np.minimum(marks.astype(np.int64), curve.lasts[line])
    shares, steps = marks - rows, curve.steps

    def along_sides(of_edges: Floats) -> Floats:
        so_far: Floats = (np.cumsum(of_edges) - of_edges)[rows] + shares * of_edges[rows]
        return so_far[:, 1::2] - so_far[:, ::2]

    places = curve.columns[:, rows] + shares * steps[:, rows]
    # The outside of an open curve is closed by the line between its ends.
    doubled = along_sides(cross_2d(curve.columns, steps)).sum(axis=1)
    doubled += cross_2d(places[:, :, 3], places[:, :, 0])
    outline = np.abs(along_sides(norm(steps))).sum(axis=1)
    outline += norm(places[:, :, 3] - places[:, :, 0])
    # Four times area over outline: a circle's diameter, and a sliver's greatest width.
    thickness = 2 * np.abs(doubled) / np.maximum(outline, 1e-150)
    best = marks[thickness.argmin(axis=0), :, np.arange(len(early))].T
    return (
        thickness.min(axis=0),
        np.minimum(best[::2], best[1::2]),
        np.maximum(best[::2], best[1::2]),
    )


def _near_any(shape: SampledPolygons, found: Floats, of_polygon: Floats) -> Bools:
    count = shape.points.count
    one, other = of_polygon.astype(np.int64)
    known = np.append(one * count + other, other * count + one)
    drifts = np.arange(-_DRIFT, _DRIFT + 1)
    early, late = (
        shape.points.shifted(shape.spans[each.astype(np.int64), None], drifts) for each in found
    )
    return np.asarray(np.isin(early[:, :, None] * count + late[:, None], known).any(axis=(1, 2)))
