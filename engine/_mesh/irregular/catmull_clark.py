"""Samples of the Catmull–Clark limit surface, with creases as Blender's Subdivision Surface.

After one step every face is a ring of square patches. Given a ghost row beyond each side, a patch
refines as a plain cubic B-spline, except at its four corners.
"""

import numpy as np

from ..._arrays import Bools, Floats, Ints, connected_components, sums_by_key
from ..topology import Topology
from .cage import INFINITE_STEPS, CreaseSteps
from .patches import BESIDE_SIDES, NODES, SIDES, Patches

# Subdivision Surface follows creases for as many steps as its Quality, which starts at 3.
LEAST_CREASE_STEPS = 3
_FACES_A_PIECE, _MOST_PIECES = 4000, 32
_BESIDE_NODES = ((1, 1), (-2, 1), (1, -2), (-2, -2))


def limit_patches(
    mesh: Topology, steps: CreaseSteps, cage: Floats, levels: int, is_wanted: Bools
) -> Floats:
    """The wanted faces' patches at 2^levels samples an edge. Axes are U, V, corner, value."""
    depth = max(levels, LEAST_CREASE_STEPS * bool(steps.is_creased.any()))
    faces, blocks = np.flatnonzero(is_wanted), []
    # A face depends only on those around it, so a large mesh goes in pieces that fit the cache.
    for chosen in np.array_split(faces, min(len(faces) // _FACES_A_PIECE + 1, _MOST_PIECES)):
        is_chosen = np.bincount(chosen, minlength=len(is_wanted)) > 0
        piece = mesh.around(is_chosen)
        creases = steps.edges[piece.edges], steps.vertices[piece.vertices]
        values = _limit(Patches(piece.mesh), *creases, cage[piece.vertices], levels, depth)
        is_kept = is_chosen[mesh.corner_faces[piece.corners]]
        blocks.append(values if is_kept.all() else values.compress(is_kept, axis=2))
    return blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=2)


def _limit(
    patches: Patches, of_edges: Floats, of_vertices: Floats, cage: Floats, levels: int, depth: int
) -> Floats:
    mesh = patches.mesh
    of_vertices = np.where(_is_pinched(mesh), INFINITE_STEPS, of_vertices)
    values = _first_step(patches, of_edges, of_vertices, cage)
    lines, nodes = np.zeros(patches.line_ends.shape[1]), np.zeros(patches.node_count)
    lines[: mesh.edges.size], nodes[: mesh.vertex_count] = (
        np.repeat(of_edges, 2),
        of_vertices,
    )
    for _ in range(depth - 1):
        lines, nodes = _worn(lines), _worn(nodes)
        ring = _ring_of_nodes(patches, values)
        values = _stepped(_stepped(_with_ghosts(patches, values, lines.clip(max=1)), 0), 1)
        _set_nodes(patches, values, ring.stepped(lines, nodes))
    ring, stride = _ring_of_nodes(patches, values), 2 ** (depth - levels)
    values = _with_ghosts(patches, values, np.where(lines >= INFINITE_STEPS, 1.0, 0.0))
    values = (values[:-2:stride] + values[2::stride]) + 4 * values[1:-1:stride]
    values = ((values[:, :-2:stride] + values[:, 2::stride]) + 4 * values[:, 1:-1:stride]) / 36
    _set_nodes(patches, values, ring.limit(_worn(lines), _worn(nodes)))
    return values


def limit_of_loose_edges(mesh: Topology, cage: Floats, resolution: int) -> Floats:
    """Cubic B-splines, which end wherever edges fork. Axes are place, edge, value."""
    ends = mesh.edges[mesh.faces_at_edge == 0].T
    own, other = cage[ends], cage[ends[::-1]]
    around = sums_by_key(mesh.edges.ravel(), cage[mesh.edges[:, ::-1].ravel()], len(cage))
    bends = np.where(mesh.edges_at_vertex[ends, None] == 2, around[ends] - 2 * own, 0)
    t = np.linspace(0, 1, resolution + 1)[:, None, None]
    return np.asarray(
        (1 - t) * own[0] + t * other[0] + ((1 - t) ** 3 * bends[0] + t**3 * bends[1]) / 6
    )


class _Ring:
    """Points, and the edges and faces around each. `owners` says whose an edge is."""

    def __init__(self, points: Floats, owners: Ints, neighbours: Floats, centres: Floats) -> None:
        self._points, self._owners = points, owners
        self._offsets = neighbours - points[owners]
        self._valence = np.maximum(np.bincount(owners, minlength=len(points)), 1)[:, None]
        # The sums of the offsets along the edges and to the centres of the faces.
        self._to_edges = sums_by_key(owners, self._offsets, len(points))
        self._to_faces = centres - self._valence * points

    def stepped(self, of_edges: Floats, of_points: Floats) -> Floats:
        """A crease that ends within this step counts by the part of the step that it lasts."""
        smooth = (self._to_edges + self._to_faces) / self._valence**2
        of_edges = np.resize(of_edges, len(self._owners))
        now, then = (
            self._move(smooth, of_edges > steps, of_points > steps, 1 / 8) for steps in (0, 1)
        )
        edge_ends, point_ends = ((each > 0) & (each <= 1) for each in (of_edges, of_points))
        total = self._count(of_edges * edge_ends) + of_points * point_ends
        share = (total / np.maximum(self._count(edge_ends) + point_ends, 1))[:, None]
        return np.asarray(self._points + then + share * (now - then))

    def limit(self, of_edges: Floats, of_points: Floats) -> Floats:
        """What is left of partial creases counts only where it meets the end of a full one."""
        valence = self._valence
        smooth = (2 * self._to_edges + 4 * self._to_faces) / (valence * (valence + 5))
        of_edges = np.resize(of_edges, len(self._owners))
        is_crease = of_edges >= INFINITE_STEPS
        is_held = (of_points > 0) | (self._count(of_edges > 0) > 1)
        is_corner = (of_points >= INFINITE_STEPS) | (is_held & (self._count(is_crease) == 1))
        return self._points + self._move(smooth, is_crease, is_corner, 1 / 6)

    def _move(self, smooth: Floats, is_crease: Bools, is_corner: Bools, pull: float) -> Floats:
        creases = self._count(is_crease)[:, None]
        along = sums_by_key(self._owners[is_crease], self._offsets[is_crease], len(smooth))
        return np.where(
            is_corner[:, None], 0, np.where(creases < 2, smooth, pull * along * (creases == 2))
        )

    def _count(self, weights: np.ndarray) -> Floats:
        return np.bincount(self._owners, weights, len(self._points)).astype(np.float64)


def _first_step(patches: Patches, of_edges: Floats, of_vertices: Floats, cage: Floats) -> Floats:
    mesh = patches.mesh
    centres = mesh.face_means(cage[mesh.corner_vertices])
    at_corners, middles = centres[mesh.corner_faces], cage[mesh.edges].mean(axis=1)
    beside = sums_by_key(mesh.corner_edges, at_corners, len(middles)) / 2
    middles += (1 - of_edges.clip(max=1))[:, None] * (beside - middles) / 2
    around = sums_by_key(mesh.corner_vertices, at_corners, len(cage))
    ring = _Ring(cage, mesh.edges.T.ravel(), cage[mesh.edges.T[::-1].ravel()], around)
    values = np.empty((2, 2, len(at_corners), cage.shape[1]))
    nodes = np.concatenate([ring.stepped(of_edges, of_vertices), middles, centres])
    _set_nodes(patches, values, nodes)
    return values


def _ring_of_nodes(patches: Patches, values: Floats) -> _Ring:
    width = values.shape[3]
    points = np.zeros((patches.node_count, width))
    neighbours = np.zeros((*patches.line_ends.shape, width))
    for side, lines in zip(SIDES, patches.lines, strict=True):
        neighbours[:, lines] = values[side][[1, -2]]
    centres = []
    for (u, v), (inner_u, inner_v), nodes in zip(NODES, _BESIDE_NODES, patches.nodes, strict=True):
        points[nodes] = values[u, v]
        centres.append(values[[u, u, inner_u, inner_u], [v, inner_v, v, inner_v]].mean(axis=0))
    around = sums_by_key(patches.nodes.ravel(), np.concatenate(centres), len(points))
    return _Ring(points, patches.line_ends.ravel(), neighbours.reshape(-1, width), around)


def _set_nodes(patches: Patches, values: Floats, points: Floats) -> None:
    for place, nodes in zip(NODES, patches.nodes, strict=True):
        values[place] = points[nodes]


def _with_ghosts(patches: Patches, values: Floats, crispness: Floats) -> Floats:
    """Beyond each side: the neighbour's row, or beyond a crease the patch's own, mirrored."""
    size, _, count, width = values.shape
    beside = np.concatenate([values[row] for row in BESIDE_SIDES], axis=1)
    ghosts, share = beside.take(patches.twin_sides, axis=1), crispness[patches.lines.ravel()]
    sharp = np.flatnonzero(share)
    if len(sharp):
        on_sides = np.concatenate([values[row] for row in SIDES], axis=1)[:, sharp]
        ghosts[:, sharp] += share[sharp, None] * (
            2 * on_sides - beside[:, sharp] - ghosts[:, sharp]
        )
    padded = np.zeros((size + 2, size + 2, count, width))
    padded[1:-1, 1:-1] = values
    for number, side in enumerate(SIDES):
        padded[side][1:-1] = ghosts[:, number * count : (number + 1) * count]
    return padded


def _stepped(padded: Floats, axis: int) -> Floats:
    """One B-spline step along an axis, which uses up its ghosts."""
    shape = list(padded.shape)
    shape[axis] = 2 * shape[axis] - 5
    result = np.empty(shape)
    old, new = padded.swapaxes(0, axis), result.swapaxes(0, axis)
    sums = old[:-1] + old[1:]
    np.multiply(sums[1:-1], 0.5, out=new[1::2])
    np.add(sums[:-1], sums[1:], out=new[::2])
    new[::2] *= 0.125
    new[::2] += np.multiply(old[1:-1], 0.5, out=sums[1:])
    return result


def _worn(steps: Floats) -> Floats:
    return np.where(steps >= INFINITE_STEPS, steps, (steps - 1).clip(min=0))


def _is_pinched(mesh: Topology) -> Bools:
    """Where separate fans of faces touch in one vertex, as two cones do at their tips."""
    corners = np.flatnonzero(mesh.is_seamless[mesh.corner_edges])
    links = np.stack([corners, mesh.next_corners[mesh.twin_corners[corners]]], axis=1)
    fans = connected_components(len(mesh.corner_vertices), links)
    owners = mesh.corner_vertices[np.unique(fans, return_index=True)[1]]
    is_torn = mesh.vertices_of_edges(~mesh.is_seamless & (mesh.faces_at_edge > 1))
    return (np.bincount(owners, minlength=mesh.vertex_count) > 1) & ~is_torn
