"""Seeded hard-surface cages, and measures of a surface that owe nothing to the engine."""

import itertools

import numpy as np
from scipy.spatial import ConvexHull


def box(lines):
    """A closed box of quads, with a loop at each of the given places along X, Y and Z."""
    numbers, faces = {}, []
    for axis, side in itertools.product(range(3), (0, -1)):
        u, v = (axis + 1) % 3, (axis + 2) % 3
        for i, j in itertools.product(range(len(lines[u]) - 1), range(len(lines[v]) - 1)):
            face = []
            for a, b in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)):
                place = dict(
                    zip((axis, u, v), (lines[axis][side], lines[u][a], lines[v][b]), strict=True)
                )
                face.append(numbers.setdefault((place[0], place[1], place[2]), len(numbers)))
            faces.append(face if side else face[::-1])
    return np.array(list(numbers), float), faces


def looped_box(rng):
    """Each end of each axis has a support loop of its own width, or none."""
    lines = []
    for half in rng.uniform(0.4, 2, 3):
        widths = half * rng.uniform(0.01, 0.4, 2)
        loops = np.array([widths[0] - half, half - widths[1]])[rng.random(2) < 0.85]
        lines.append([-half, *loops, half])
    return box(lines)


def turned(profile, sides):
    """Rows of (radius, height) round Z. A radius of 0 is a pole, and other ends get n-gons.

    A profile that ends where it began makes a ring.
    """
    is_ring = profile[0] == profile[-1]
    angles, points, rows = np.arange(sides) * 2 * np.pi / sides, [], []
    for radius, height in profile[: len(profile) - is_ring]:
        count = sides if radius else 1
        rows.append([len(points) + k % count for k in range(sides)])
        points += [(radius * np.cos(a), radius * np.sin(a), height) for a in angles[:count]]
    faces = [
        list(dict.fromkeys([low[k - 1], low[k], high[k], high[k - 1]]))
        for low, high in itertools.pairwise(rows + rows[:is_ring])
        for k in range(sides)
    ]
    caps = [] if is_ring else [rows[0][::-1], rows[-1]]
    return np.array(points), faces + [cap for cap in caps if len(set(cap)) > 1]


def with_support(corners, widths):
    """A profile with two more points on each stretch, that far from its ends."""
    profile = [tuple(corners[0])]
    for start, end in itertools.pairwise(np.array(corners, float)):
        along = (end - start) / np.linalg.norm(end - start)
        loops = [start + next(widths) * along] * bool(start[0])
        loops += [end - next(widths) * along] * bool(end[0])
        profile += map(tuple, [*loops, end])
    return profile


def turned_part(rng, steps):
    """A shaft of that many diameters, with support loops. With one it is convex."""
    heights = np.cumsum(rng.uniform(0.6, 1.5, steps + 1))
    radii = rng.permutation([0.6, 1.2, 1.8])[:steps]
    corners = [(r, heights[k + end]) for k, r in enumerate(radii) for end in (0, 1)]
    widths = iter(rng.uniform(0.01, 0.2, 100))
    profile = with_support([(0, heights[0]), *corners, (0, heights[-1])], widths)
    return turned(profile[1:-1] if rng.random() < 0.5 else profile, int(rng.integers(5, 17)))


def uv_sphere(segments, rings):
    angles = np.arange(1, rings) * np.pi / rings
    return turned([(0, -1), *zip(np.sin(angles), -np.cos(angles), strict=True), (0, 1)], segments)


def radii(points):
    return np.hypot(*points[:, :2].T)


def _turns(points, quads):
    """The cosine of the angle between each two neighbouring quads."""
    normals = np.cross(*(points[quads[:, k + 2]] - points[quads[:, k]] for k in (0, 1)))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    keys = np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=2)) @ [len(points), 1]
    order = np.argsort(keys.ravel())
    is_pair = np.diff(keys.ravel()[order]) == 0
    return (normals[order[1:][is_pair] // 4] * normals[order[:-1][is_pair] // 4]).sum(axis=1)


def fold_count(points, reference, quads):
    """Neighbours over 90° apart, where the reference has them under 60°."""
    return int(((_turns(points, quads) < 0) & (_turns(reference, quads) > 0.5)).sum())


def hollow(points):
    """How deep the deepest point lies inside the convex hull, as a share of the size."""
    planes = ConvexHull(points).equations
    depths = -(points @ planes[:, :3].T + planes[:, 3]).max(axis=1)
    return depths.max() / np.linalg.norm(np.ptp(points, axis=0))
