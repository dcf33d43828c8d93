"""A surface beside its reference, and the folds, dents and bulges that only the surface has.

The reference is the same cage under the cubic B-spline, without Fit or pins: Subdivision Surface's
shape, with the same faces. Here the coordinates run along the first axis.

The depth of a hollow is measured below a flat plate laid across them.

  ._______________________.     The plate is a facet of the convex hull of the samples nearby.
 /  ˙·.     | depth    .·˙  \\    It may rest only where the reference is convex or flat, so a
/      ˙·.__|___..··˙˙       \\   hollow that the modeller has made is none of ours.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints, ranges_from
from ..._mesh.topology import Topology, face_normals
from ..._refine.curves import Curves
from ..._refine.nets import GridNet
from ..._refine.table import Sampling
from ..._schemes.lookup import scheme
from ..faults import BULGE, DENT, FOLD, PAUSE, Kind, Spots
from ..measures import Lists, Scale, cross_3d, dot, in_space, measuring, norm, unit, visible_depth

_MOST_SAMPLES = 300_000
_FACES_AT_A_TIME = 48


def checked_resolution(face_count: int, resolution: int = 8) -> int:
    """Samples an edge: enough to show a fold, and fewer where they would take too long."""
    samples = 16 if resolution > 8 else 8
    while samples > 2 and face_count * samples**2 > _MOST_SAMPLES:
        samples //= 2
    return samples


def quads_of(counts: Sequence[int], directions: Sequence[Curves]) -> Topology:
    """Over a grid of so many points, numbered row by row."""
    spans = [count - ~each.closed[0] for count, each in zip(counts, directions, strict=True)]
    u, v = np.indices(spans)[..., None] + np.reshape([(0, 1, 1, 0), (0, 0, 1, 1)], (2, 1, 1, 4))
    corners = np.ravel_multi_index((u, v), counts, mode="wrap").ravel()
    return Topology.from_corners(np.full(len(corners) // 4, 4), corners, np.empty((0, 2), np.int64))


def _on_b_spline(rows: Floats, curves: Curves) -> Floats:
    """Along axis 0, beside the samples of `curves`. Steps put some halfway between the usual."""
    density = 2 * curves.sampling.per_span
    fine = replace(curves, sampling=Sampling(scheme("b_spline"), density)).refine(rows)
    places = np.rint(curves.parameters * density).astype(np.int64)
    return fine.take(places, axis=0, mode="wrap" if curves.closed[0] else "clip")


def _spans_of_cells(curves: Curves) -> Ints:
    starts = curves.parameters[: curves.samples.count - ~curves.closed[0]]
    middles = np.floor(starts + 0.5 / curves.sampling.per_span).astype(np.int64)
    return middles.clip(0, curves.lengths[0] - 1 - ~curves.closed[0])


@dataclass(frozen=True, eq=False)
class SampledSurface:
    """`points` and `reference` lie on the `fine` mesh, whose faces have `sources` in the cage."""

    cage: Topology
    cage_points: Floats
    fine: Topology
    sources: Ints
    points: Floats
    reference: Floats
    scale: Scale

    @staticmethod
    def of_grid(net: GridNet, scale: Scale) -> SampledSurface:
        per_span = checked_resolution(net.pins.size)
        u, v = (replace(c, sampling=measuring(c.sampling, per_span)) for c in net.directions)
        points = replace(net, directions=(u, v)).refined()
        across = _on_b_spline(np.ascontiguousarray(net.points.swapaxes(0, 1)), v)
        reference = _on_b_spline(np.ascontiguousarray(across.swapaxes(0, 1)), u)
        cage = quads_of(net.pins.shape, (u, v))
        cells = np.arange(len(cage.face_sizes)).reshape(int(u.lengths[0]) - ~u.closed[0], -1)
        return SampledSurface(
            cage,
            in_space(net.points),
            quads_of(points.shape[:2], (u, v)),
            cells[np.ix_(_spans_of_cells(u), _spans_of_cells(v))].ravel(),
            in_space(points),
            in_space(reference),
            scale,
        )

    def folds(self, kind: Kind = FOLD) -> Spots:
        """Faces that point against the reference's, or against a neighbour where its do not."""
        fine, (normals, usual) = self.fine, self._face_normals
        upright = face_normals(self.cage, self.cage_points.T).T[:, self.sources]
        # Where the reference points against the cage, it is the one that has turned over.
        is_folded = (dot(normals, usual) < 0) & (dot(usual, upright) > 0)
        corners = np.flatnonzero(fine.twin_corners > np.arange(len(fine.twin_corners)))
        one, other = fine.corner_faces[corners], fine.corner_faces[fine.twin_corners[corners]]
        is_kinked = dot(normals.take(one, 1), normals.take(other, 1)) < 0
        one, other = one[is_kinked], other[is_kinked]
        is_new = dot(usual[:, one], usual[:, other]) > 0.5
        is_folded[one[is_new]] = is_folded[other[is_new]] = True
        # A cap is one large face, which `_face_normals` only estimates.
        is_folded &= fine.face_sizes <= 4
        sizes = np.zeros(len(self.cage.face_sizes))
        np.maximum.at(sizes, self.sources[is_folded], self._displacements[is_folded])
        return self._spots(kind, sizes, is_folded)

    def hollows(self, known: Sequence[Spots] = ()) -> Iterator[Spots]:
        """Dents, and bulges, which are dents seen from inside. `known` spots stand for both."""
        least = max(self.scale.smallest_fault, visible_depth(self.scale.noise))
        # Of a hollow this deep, the bottom or the rim has left the reference by about half of it.
        has_moved = np.zeros(len(self.cage.face_sizes), bool)
        has_moved[self.sources[self._displacements > least / 3]] = True
        for _ in range(2):
            has_moved = self.cage.count_by_face(self.cage.vertices_of_faces(has_moved)) > 0
        if not has_moved.any():
            return
        normals, usual = map(self._at_vertices, self._face_normals)
        yield PAUSE
        bends, usual_bends = self._bends(self.points, normals), self._bends(self.reference, usual)
        yield PAUSE
        fine, samples_a_face = self.fine, len(self.sources) / len(has_moved)
        samples = Lists.of(self.sources[fine.corner_faces], fine.corner_vertices, len(has_moved))
        dents: list[Spots] = []
        for sign, kind in ((1, DENT), (-1, BULGE)):
            yield PAUSE
            bend, usual_bend = (
                np.bincount(fine.edges.ravel(), (sign * each).clip(0).repeat(2), fine.vertex_count)
                for each in (bends, usual_bends)
            )
            is_convex = usual_bend * samples_a_face < least
            # Where the surface is about to fold, its normal says nothing of a hollow.
            bend *= is_convex & (bend > _DEEPENING * usual_bend) & (dot(normals, usual) > 0.5)
            rests = is_convex if kind is DENT else None
            side = _Side(self.points, sign * normals, self.reference, sign * usual, bend, rests)
            may_be_deep = np.maximum.reduceat(bend[samples.values], samples.starts)
            faces = np.flatnonzero(has_moved & (may_be_deep * samples_a_face > least / 2))
            sizes, is_deep = np.zeros(len(has_moved)), np.zeros(fine.vertex_count, bool)
            for first in range(0, len(faces), _FACES_AT_A_TIME):
                batch = faces[first : first + _FACES_AT_A_TIME]
                own = samples.of_rows(np.arange(len(batch)), batch)
                around = samples.of_rows(*self._faces_around(batch))
                sizes[batch], deep = _deepest_hollows(side, own, around, least)
                is_deep[deep] = True
                yield PAUSE
            found = self._spots(kind, sizes, fine.count_by_face(is_deep) > 0).beyond(dents)
            yield found.beyond(known, share=0)
            dents = [found]

    @cached_property
    def _face_normals(self) -> list[Floats]:
        """Outwards, from the diagonals. Zero for a face that is no wider than rounding."""
        fine, cage, normals = self.fine, self.cage, []
        corners = fine.corner_vertices[fine.face_starts + fine.face_sizes * np.c_[:4] // 4]
        for points in (self.points, self.reference):
            one, other = (
                points.take(corners[k + 2], 1) - points.take(corners[k], 1) for k in (0, 1)
            )
            spanned = cross_3d(one, other)
            blur = 2 * np.linalg.norm(self.scale.noise) * (norm(one) + norm(other))
            normals.append(unit(spanned) * (norm(spanned) > blur))
        # An island that is wound inwards has a negative volume.
        islands, places = cage.face_islands[self.sources], self.reference.take(corners[0], 1)
        centres = [np.bincount(islands, each) for each in places] / np.bincount(islands).clip(1)
        volumes = np.bincount(islands, dot(places - centres[:, islands], spanned) + blur)
        return [each * np.where(volumes < 0, -1, 1)[islands] for each in normals]

    @cached_property
    def _displacements(self) -> Floats:
        """For each fine face, how far its farthest corner is from the reference."""
        distances = norm(self.points - self.reference)[self.fine.corner_vertices]
        return np.maximum.reduceat(distances, self.fine.face_starts)

    def _at_vertices(self, normals: Floats) -> Floats:
        fine, count = self.fine, self.fine.vertex_count
        sums = [
            np.bincount(fine.corner_vertices, n.repeat(fine.face_sizes), count) for n in normals
        ]
        return unit(np.array(sums))

    def _bends(self, points: Floats, normals: Floats) -> Floats:
        """For each fine edge, its curvature times its length squared. Positive is concave."""
        one, other = np.ascontiguousarray(self.fine.edges.T)
        along = points.take(other, 1) - points.take(one, 1)
        return dot(normals.take(one, 1) - normals.take(other, 1), along)

    def _faces_around(self, faces: Ints) -> tuple[Ints, Ints]:
        """Pairs of a place in `faces` and a face of the cage that lies within two rings of it."""
        rows = np.arange(len(faces))
        for step in self._ring_steps * 2:
            rows, faces = step.followed(rows, faces)
        return rows, faces

    @cached_property
    def _ring_steps(self) -> list[Lists]:
        cage = self.cage
        return [
            Lists.of(cage.corner_faces, cage.corner_vertices, len(cage.face_sizes)),
            Lists.of(cage.corner_vertices, cage.corner_faces, cage.vertex_count),
        ]

    def _spots(self, kind: Kind, sizes: Floats, is_drawn: Bools) -> Spots:
        """One for each face of the cage with a size: its sides name it, and fine edges show it."""
        cage, fine, is_spot = self.cage, self.fine, sizes > 0
        named = np.flatnonzero(is_spot[cage.corner_faces])
        drawn = np.flatnonzero(is_drawn & is_spot[self.sources])
        shown = ranges_from(fine.face_starts[drawn], fine.face_sizes[drawn])
        shown = shown[np.unique(fine.corner_edges[shown], return_index=True)[1]]
        corners = np.append(named, cage.face_starts[self.sources[fine.corner_faces[shown]]])
        ends = np.pad(fine.edges[fine.corner_edges[shown]], ((len(named), 0), (0, 0)))
        return Spots(
            kind,
            sizes[is_spot],
            (np.cumsum(is_spot) - 1)[cage.corner_faces[corners]],
            self.points.T[ends][..., : len(self.scale.noise)],
            cage.edges[cage.corner_edges[corners]],
            np.arange(len(corners)) >= len(named),
        )


# Passing through the points deepens a hollow of theirs up to about so many times.
_DEEPENING = 4
_PLATES_A_FACE, _MOST_PIVOTS = 3, 16
# The first plate rests on these made-up points, in units of the samples' reach. Rows are 1, x, y.
_FIRST_FEET, _FIRST_HEIGHT = np.array([(1, 1, 1), (20, -10, -10), (0, 17, -17)]), -20.0


class _Side(NamedTuple):
    """One side of a surface. `bend` is how concave each sample is, where the reference is not.

    A plate `rests` on samples where the reference is convex, or with None only on flat panels.
    """

    points: Floats
    normals: Floats
    reference: Floats
    reference_normals: Floats
    bend: Floats
    rests: Bools | None


def _deepest_hollows(side: _Side, own: Ints, around: Ints, least: float) -> tuple[Floats, Ints]:
    """For each face, its depth or 0 if under `least`, and the samples in their deep parts.

    Rows hold a face's `own` samples and those `around` it. The first plate is laid over the most
    concave sample. No sample lies deeper than it does below any plate, so each next one is laid
    over the sample that may still be the deepest.
    """
    sizes, depths = np.zeros(len(own)), np.full(own.shape, np.inf)
    is_concave, rows = side.bend[own] > 0, np.arange(len(own))
    seeds = own[rows, side.bend[own].argmax(axis=1)]

    def seen_from_seeds(points: Floats, samples: Ints) -> Floats:
        return np.asarray(points.take(samples[rows], 1) - points[:, seeds, None]).swapaxes(0, 1)

    def heights(offsets: Floats, up: Floats) -> Floats:
        return np.asarray(up.T[:, None] @ offsets)[:, 0]

    for _ in range(_PLATES_A_FACE):
        up = side.reference_normals[:, seeds]
        usual, beside = (heights(seen_from_seeds(side.reference, k), up) for k in (own, around))
        if side.rests is None:
            usual, beside = np.abs(usual), np.abs(beside)
        else:
            beside[~side.rests[around[rows]]] = np.inf
        usual_depth, is_usable = usual.max(axis=1), beside <= least / _DEEPENING
        offsets = seen_from_seeds(side.points, around) * is_usable[:, None]
        depth, plate = _plate_above(offsets, up)
        # The tangent plane is a plate too, once it is lifted clear.
        depth = np.minimum(depth, heights(offsets, side.normals[:, seeds]).max(axis=1))
        is_fault = depth >= np.maximum(least, _DEEPENING * usual_depth)
        if (is_slight := is_fault & (depth < 2 * least)).any() and side.rests is not None:
            # Within a deeper hollow of the reference, this only says that its floor has shifted.
            usual = seen_from_seeds(side.reference, around)[is_slight]
            is_fault[is_slight] = _plate_above(usual, up[:, is_slight])[0] < depth[is_slight]
        sizes[rows] = np.maximum(sizes[rows], depth * is_fault)
        below = heights(offsets, plate).max(axis=1, keepdims=True)
        below = below - heights(seen_from_seeds(side.points, own), plate)
        depths[rows] = np.minimum(depths[rows], below)
        left = depths * is_concave
        rows = np.flatnonzero(left.max(axis=1) > np.maximum(least, 1.02 * sizes))
        seeds = own[rows, left[rows].argmax(axis=1)]
        if not len(rows):
            break
    is_deep = left >= np.minimum(sizes, left.max(axis=1))[:, None] / 2
    return sizes, own[is_deep & (sizes > 0)[:, None]]


def _plate_above(offsets: Floats, up: Floats) -> tuple[Floats, Floats]:
    """The distance and normal of the hull's facet above the origin, by the simplex method.

    `offsets` has axes row, coordinate, point. The plate rests on three feet around the origin. The
    point that stands highest above it replaces one foot, chosen so that they still surround it.
    """
    rows = np.arange(len(offsets))
    east = unit(cross_3d(up, np.eye(3)[:, np.abs(up).argmin(axis=0)]))
    frames = np.stack([up, east, cross_3d(up, east)]).transpose(2, 0, 1)
    reach = np.abs(offsets).max(axis=(1, 2)) + 1e-150
    plan = frames / reach[:, None, None] @ offsets
    heights, plan[:, 0] = plan[:, 0].copy(), 1
    # A point at the origin, such as the seed itself, would hold the plate on one foot.
    heights[~offsets.any(axis=1)] = _FIRST_HEIGHT
    # This takes (1, x, y) to the weights of the three feet.
    to_weights = np.tile(np.linalg.inv(_FIRST_FEET), (len(rows), 1, 1))
    feet = np.full((len(rows), 1, 3), _FIRST_HEIGHT)
    for _ in range(_MOST_PIVOTS):
        above = heights - (feet @ to_weights @ plan)[:, 0]
        new = above.argmax(axis=1)
        if above[rows, new].max() < 1e-5:
            break
        shares = (to_weights @ plan[rows, :, new, None])[..., 0]
        ratios = np.where(shares > 1e-6, to_weights[..., 0] / shares.clip(1e-6), np.inf)
        old = ratios.argmin(axis=1)
        pivot = to_weights[rows, old] / shares[rows, old, None]
        to_weights -= shares[..., None] * pivot[:, None]
        to_weights[rows, old], feet[rows, 0, old] = pivot, heights[rows, new]
    height, *slopes = (feet @ to_weights)[:, 0].T
    normals = np.einsum("kr,rkd->dr", [np.ones_like(height), -slopes[0], -slopes[1]], frames)
    return height * reach / np.sqrt(1 + slopes[0] ** 2 + slopes[1] ** 2), unit(normals)
