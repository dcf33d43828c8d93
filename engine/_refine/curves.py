"""Refinement of many curves at once, each cut into smooth pieces at its corners."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, groups_of_equal, run_of_each, run_starts
from .piece import Piece, refine_piece
from .rounding import refine_uneven_pieces
from .table import Sampling

# Knot intervals that differ by less than this share are even.
_EVEN_WITHIN = 1e-12
# A repeated point makes an edge this long, which narrows both its roundings to a corner.
_SHORTEST_EDGE = 1e-30


@dataclass(frozen=True)
class _Batch:
    """Pieces of one shape. `sources` and `targets` have a column for each."""

    piece: Piece
    starts: Ints
    sources: Ints
    targets: Ints


@dataclass(frozen=True, eq=False)
class Curves:
    """Curves whose points are stored end to end, and how they are to be sampled.

    `poles` applies to a lone open curve: the direction of a grid that ends in poles.
    `spacing` is the power of an edge's length that gives its knot interval: one of `SPACINGS`,
    for all curves or for each. A point whose `sharpness` is 1 is a corner.
    """

    sampling: Sampling
    lengths: Ints
    closed: Bools
    corners: Bools | None = None
    poles: tuple[bool, bool] = (False, False)
    spacing: Floats | float = 0.0
    sharpness: Floats | None = None
    # For the edge after each point. `measured_on` sets them.
    intervals: Floats | None = None

    @staticmethod
    def single(
        sampling: Sampling,
        length: int,
        closed: bool,
        corners: Bools | None = None,
        poles: tuple[bool, bool] = (False, False),
    ) -> "Curves":
        return Curves(sampling, np.array([length]), np.array([closed]), corners, poles)

    @cached_property
    def has_corners(self) -> bool:
        return bool(self.is_corner.any())

    @cached_property
    def is_corner(self) -> Bools:
        marked = np.zeros(self.lengths.sum(), bool) if self.corners is None else self.corners
        return marked if self.sharpness is None else marked | (self.sharpness >= 1)

    def measured_on(self, points: Floats) -> "Curves":
        """With the knots of these (n, d) points, unless it has knots or needs none.

        From then on refinement is linear, and treats any values as it treats those points.
        """
        if self.intervals is not None or not np.any(self.spacing):
            return self
        firsts = run_starts(self.lengths)
        lasts = firsts + self.lengths - 1
        edges = np.diff(points, axis=0, append=points[:1])
        # No edge follows an open end. A copy of the one before keeps even curves even.
        edges[lasts] = points[np.where(self.closed, firsts, lasts - 1)] - points[lasts]
        powers = np.repeat(np.broadcast_to(self.spacing, self.lengths.shape), self.lengths)
        distances = np.sqrt(np.einsum("ij,ij->i", edges, edges))
        return replace(self, intervals=np.maximum(distances, _SHORTEST_EDGE) ** powers)

    @cached_property
    def is_even(self) -> bool:
        """Whether this is the scheme itself, whose guarantees then hold. Measure it first."""
        if self.sharpness is not None and (self.sharpness * ~self.is_corner).any():
            return False
        if self.intervals is None:
            return not np.any(self.spacing)
        firsts = np.repeat(self.intervals[run_starts(self.lengths)], self.lengths)
        return bool((np.abs(self.intervals - firsts) <= _EVEN_WITHIN * firsts).all())

    @cached_property
    def sample_counts(self) -> Ints:
        """The number of samples on each curve."""
        if self._lone_piece:
            return np.array([self._lone_piece.sample_count(self.sampling)])
        curve, _, spans, is_loop = self._pieces
        own = spans * self.sampling.per_span + self.sampling.straddles_points * ~is_loop
        return np.bincount(curve, own, len(self.lengths)).astype(np.int64) + ~self.closed

    @property
    def sample_count(self) -> int:
        return int(self.sample_counts.sum())

    def refine(self, values: Floats) -> Floats:
        """Along axis 0. Pins are the business of `refine_curves`."""
        if not self.is_even:
            measured = self.measured_on(values)
            return measured.refine(values) if measured.is_even else measured._refine_uneven(values)
        if self._lone_piece:
            return refine_piece(values, self._lone_piece, self.sampling)
        result = np.empty((self.sample_count, *values.shape[1:]))
        for batch in self._batches:
            result[batch.targets] = refine_piece(values[batch.sources], batch.piece, self.sampling)
        return result

    def _refine_uneven(self, values: Floats) -> Floats:
        intervals = np.ones(len(values)) if self.intervals is None else self.intervals
        sharpness = np.zeros(len(values)) if self.sharpness is None else self.sharpness
        result = np.empty((self.sample_count, values.shape[1]))
        for batch in self._batches:
            rows = batch.sources
            result[batch.targets] = refine_uneven_pieces(
                values[rows], intervals[rows], sharpness[rows], batch.piece, self.sampling
            )
        return result

    @cached_property
    def parameters(self) -> Floats:
        """Where each sample lies on its curve, in spans. On a loop it may overrun a little."""
        if self._are_alike:
            one = Piece(int(self.lengths[0]), bool(self.closed[0]))
            return np.tile(one.parameters(self.sampling), len(self.lengths))
        result = np.empty(self.sample_count)
        for batch in self._batches:
            result[batch.targets] = batch.piece.parameters(self.sampling)[:, None] + batch.starts
        curve = run_of_each(self.sample_counts)
        has_wrapped = self._is_cut[curve] & self.closed[curve] & (result >= self.lengths[curve])
        return result - self.lengths[curve] * has_wrapped

    @cached_property
    def _are_alike(self) -> bool:
        """Whether all curves are uncut and of one shape."""
        shapes = 2 * self.lengths + self.closed
        return not self.has_corners and len(shapes) > 0 and bool((shapes == shapes[0]).all())

    @cached_property
    def _lone_piece(self) -> Piece | None:
        if len(self.lengths) != 1 or not self._are_alike:
            return None
        return Piece(int(self.lengths[0]), bool(self.closed[0]), self.poles)

    @cached_property
    def _is_cut(self) -> Bools:
        return ~self.closed | np.logical_or.reduceat(self.is_corner, run_starts(self.lengths))

    @cached_property
    def _pieces(self) -> tuple[Ints, Ints, Ints, Bools]:
        """For each piece: its curve, its first point on that curve, its spans, whether it loops.

        A piece runs from one corner (■) or open end to the next. On a closed curve the last piece
        runs on through point 0 to the first corner, and without corners it is a loop:

            open     0───1───■───3───4          (start 0, 2 spans), (start 2, 2 spans)
            closed   0───■───2───■───4───(0)    (start 1, 2 spans), (start 3, 3 spans)
        """
        offsets = run_starts(self.lengths)
        begins = self.is_corner.copy()
        begins[offsets[~self.closed | ~self._is_cut]] = True
        begins[(offsets + self.lengths - 1)[~self.closed]] = False
        first_point = np.flatnonzero(begins)
        curve = np.searchsorted(offsets, first_point, side="right") - 1
        start = first_point - offsets[curve]
        # Each piece ends where the next begins; a curve's last, at its end or its first piece.
        first_start = start[np.searchsorted(curve, curve)]
        curve_end = self.lengths[curve] + np.where(self.closed[curve], first_start, -1)
        is_last = np.diff(curve, append=-1) != 0
        spans = np.where(is_last, curve_end, np.roll(start, -1)) - start
        return curve, start, spans, ~self._is_cut[curve]

    @cached_property
    def _batches(self) -> list[_Batch]:
        curve, start, spans, is_loop = self._pieces
        rank = np.arange(len(curve)) - np.searchsorted(curve, curve)
        first_sample = start * self.sampling.per_span + rank * self.sampling.straddles_points
        from_pole = self.poles[0] & (start == 0)
        to_pole = self.poles[1] & (start + spans == self.lengths[curve] - 1)
        point_offsets, sample_offsets = run_starts(self.lengths), run_starts(self.sample_counts)
        batches = []
        for members in groups_of_equal(8 * spans + 4 * is_loop + 2 * from_pole + to_pole):
            one, on = members[0], curve[members]
            poles = bool(from_pole[one]), bool(to_pole[one])
            piece = Piece(int(spans[one] + (not is_loop[one])), bool(is_loop[one]), poles)
            points = start[members] + np.arange(piece.length)[:, None]
            samples = first_sample[members] + np.arange(piece.sample_count(self.sampling))[:, None]
            sources = point_offsets[on] + points % self.lengths[on]
            targets = sample_offsets[on] + samples % self.sample_counts[on]
            batches.append(_Batch(piece, start[members], sources, targets))
        return batches
