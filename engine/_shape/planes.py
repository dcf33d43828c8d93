"""The planes in which polygons, or stretches of them, lie."""

import numpy as np

from .._arrays import Bools, Floats, Ints
from .quantities import edges_around
from .sequences import Sequences
from .vectors import norm, unit


def whole_planes(points: Sequences, noise: Floats) -> tuple[Floats, Bools]:
    """For each line, two directions that span it best, and whether it lies in their plane."""
    rest = points.columns - points.columns[:, points.firsts[points.line]]
    directions = []
    for _ in range(2):
        direction = unit(rest[:, _largest_in_each(np.square(rest).sum(axis=0), points.firsts)])
        along = direction[:, points.line]
        rest = rest - along * (rest * along).sum(axis=0)
        directions.append(direction)
    is_off_plane = np.square(rest).sum(axis=0) > 16 * np.square(noise).sum()
    return np.array(directions), ~points.any_in_line(is_off_plane)


def stretch_planes(points: Sequences, noise: Floats) -> tuple[Floats, Bools]:
    """For each point, the plane of the flat stretch around it, and whether there is one."""
    arriving, leaving = edges_around(points, noise)
    first = unit(arriving)
    aside = leaving - first * (leaving * first).sum(axis=0)
    shorter = np.maximum(norm(arriving), 1e-16 * norm(leaving) + 1e-150)
    blur = 4 * np.linalg.norm(noise) * (1 + norm(leaving) / shorter)
    turns = np.flatnonzero((norm(aside) > blur) & (norm(arriving) > 0))
    planes = np.array([first[:, turns], unit(aside[:, turns])])
    sharpness = norm(aside[:, turns]) / blur[turns]
    # Two turns in a row share a plane if the edge out of the second lies in the plane of the first.
    onward = unit(leaving[:, turns[1:]])
    off_plane = norm(
        onward - (planes[..., :-1] * (planes[..., :-1] * onward).sum(axis=1)[:, None]).sum(axis=0)
    )
    tolerance = 1 / sharpness[:-1] + blur[turns[1:]] / norm(leaving[:, turns[1:]])
    is_linked = (off_plane <= np.minimum(tolerance, 0.01)) & (np.diff(points.line[turns]) == 0)
    if not is_linked.any():
        return np.zeros((2, len(noise), 1)), np.zeros(points.count, bool)
    begins = np.append(True, ~is_linked)
    stretch_of_turn = np.cumsum(begins) - 1
    # The spare last entry is what a point without a turn before or after it looks up.
    stretch = np.full(points.count + 1, -1)
    stretch[turns] = np.where(
        np.bincount(stretch_of_turn)[stretch_of_turn] > 1, stretch_of_turn, -1
    )
    is_turn = np.bincount(turns, minlength=points.count) > 0
    before, after = (stretch[points.nearest(is_turn, forwards)] for forwards in (False, True))
    own = np.where(before >= 0, before, after)
    # At the edge of a stretch the result already bends out of its plane.
    is_known = (own >= 0) & (own[points.preceding] == own) & (own[points.following] == own)
    return planes[:, :, _largest_in_each(sharpness, np.flatnonzero(begins))[own]], is_known


def _largest_in_each(values: Floats, starts: Ints) -> Ints:
    lengths = np.diff(starts, append=len(values))
    winners = np.flatnonzero(values == np.repeat(np.maximum.reduceat(values, starts), lengths))
    return winners[np.searchsorted(winners, starts)]
