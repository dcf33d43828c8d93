"""What lies near what: lists of neighbours, nearest points, and the distance to a result."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints, as_items, ranges_from, run_starts
from .._mesh.topology import Topology
from .measures import cross_3d, dot, norm

_LONGEST_ROW = 2_100
_PAIRS_AT_A_TIME = 1_000_000


class Lists(NamedTuple):
    """A list of distinct numbers for each key, stored end to end."""

    values: Ints
    starts: Ints
    lengths: Ints

    @staticmethod
    def of(keys: Ints, values: Ints, key_count: int) -> Lists:
        keys, values = _distinct_pairs(keys, values)
        lengths = np.bincount(keys, minlength=key_count)
        return Lists(values, run_starts(lengths), lengths)

    def followed(self, rows: Ints, keys: Ints) -> tuple[Ints, Ints]:
        """From pairs of a row and a key, to pairs of that row and what the key lists."""
        values = self.values[ranges_from(self.starts[keys], self.lengths[keys])]
        return _distinct_pairs(rows.repeat(self.lengths[keys]), values)

    def of_rows(self, rows: Ints, keys: Ints) -> Ints:
        """The same as a table. A short row repeats its values, and a very long one is thinned."""
        lengths = self.lengths[keys]
        totals = np.bincount(rows, lengths).astype(np.int64)
        width = min(int(totals.max()), _LONGEST_ROW)
        places = run_starts(totals)[:, None] + np.arange(width) * totals[:, None] // width
        pairs = np.searchsorted(np.cumsum(lengths), places, "right")
        return self.values.take((self.starts[keys] - run_starts(lengths))[pairs] + places)


def _distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    base = second.max() + 1
    keys = np.sort(first * base + second)
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], base)


def nearest_points(targets: Floats, points: Floats) -> Ints:
    """For each row of `targets`, the nearest row of `points`."""
    rows = as_items(np.concatenate([points, targets]) + 0.0).ravel()
    _, first_equal, kinds = np.unique(rows, return_index=True, return_inverse=True)
    nearest: Ints = first_equal[kinds[len(points) :]]
    left, targets, points = (
        np.flatnonzero(nearest >= len(points)),
        targets - points[0],
        points - points[0],
    )
    halved_squares = np.square(points).sum(axis=1) / 2
    for some in np.array_split(left, 1 + len(left) * len(points) // _PAIRS_AT_A_TIME):
        nearest[some] = (halved_squares - targets[some] @ points.T).argmin(axis=1)
    return nearest


def distances_to(mesh: Topology, points: Floats, targets: Floats, starts: Ints) -> Floats:
    """From each target to a fine mesh: downhill from `starts`, and then onto an edge or a face."""
    neighbours = Lists.of(mesh.edges.ravel(), mesh.edges[:, ::-1].ravel(), mesh.vertex_count)
    at, moving = starts.copy(), np.arange(len(starts))
    squares = np.square(targets - points[:, at]).sum(axis=0)
    while len(moving):
        rows, onward = neighbours.followed(moving, at[moving])
        trials = np.square(targets[:, rows] - points[:, onward]).sum(axis=0)
        best = np.lexsort((trials, rows))[run_starts(neighbours.lengths[at[moving]])]
        best = best[trials[best] < squares[moving]]
        moving = rows[best]
        at[moving], squares[moving] = onward[best], trials[best]
    gaps = targets - points[:, at]
    rows, onward = neighbours.followed(np.arange(len(at)), at)
    edges = points[:, onward] - points[:, at[rows]]
    shares = (dot(gaps[:, rows], edges) / (dot(edges, edges) + 1e-300)).clip(0, 1)
    distances = np.sqrt(squares)
    np.minimum.at(distances, rows, norm(gaps[:, rows] - shares * edges))
    if len(corners := np.arange(len(mesh.corner_vertices))):
        corners_at = Lists.of(mesh.corner_vertices, corners, mesh.vertex_count)
        rows, corners = corners_at.followed(np.arange(len(at)), at)
        one, other = (
            points[:, mesh.corner_vertices[beside[corners]]] - points[:, at[rows]]
            for beside in (mesh.next_corners, mesh.previous_corners)
        )
        gaps, normals = gaps[:, rows], cross_3d(one, other)
        areas = dot(normals, normals) + 1e-300
        shares = np.array([dot(cross_3d(*pair), normals) for pair in ((gaps, other), (one, gaps))])
        is_above = ((shares > 0) & (shares < areas)).all(axis=0)
        heights = np.abs(dot(gaps, normals)) / np.sqrt(areas)
        np.minimum.at(distances, rows[is_above], heights[is_above])
    return np.asarray(distances)
