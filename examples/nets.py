"""The examples' control nets. A third number of 1 marks a point of an outline as a corner."""

import numpy as np
from numpy.typing import NDArray

BORE = 0.6
_SQUARE = (-1, -1), (-1, 1), (1, 1), (1, -1)

LETTER_R = [
    [
        (-0.9, -1.3, 1), (-0.4, -1.3, 1), (-0.4, -0.25, 1), (-0.05, -0.25, 1), (0.25, -0.7, 0),
        (0.45, -1.3, 1), (1.05, -1.3, 1), (0.8, -0.6, 0), (0.45, -0.12, 1), (1.05, 0.2, 0),
        (1.0, 1.3, 0), (0.0, 1.3, 1), (-0.9, 1.3, 1),
    ],
    [(-0.4, 0.2, 1), (-0.4, 0.87, 1), (0.45, 0.95, 0), (0.45, 0.12, 0)],
]  # fmt: skip

_SPANNER_HALF = [
    (0.2, 1.0, 0), (0.24, 1.25, 0), (0.22, 1.6, 1), (0.55, 1.42, 0), (0.6, 0.85, 0),
    (0.17, 0.5, 0), (0.14, 0.0, 0), (0.15, -0.75, 0), (0.46, -1.0, 0), (0.42, -1.6, 0),
]  # fmt: skip
_HEXAGON = [(0.23 * np.cos(a), 0.23 * np.sin(a) - 1.2, 1) for a in np.arange(6) * np.pi / 3]
SPANNER = [_SPANNER_HALF + [(-x, y, mark) for x, y, mark in _SPANNER_HALF[::-1]], _HEXAGON]

# A tank that fills in two bursts. It never loses water, so the curve must never fall.
WATER_LEVEL = np.column_stack(
    [np.linspace(-1.5, 1.5, 8), [0, 0, 0.02, 0.62, 0.64, 0.66, 1.05, 1.05]]
)


def cactus() -> tuple[NDArray[np.float64], list[list[int]]]:
    """The vertices and faces of a box with two arms pulled out of it, standing along Y."""
    vertices = [np.array([x, y, z]) for y in (-1.0, 1.0) for x, z in _SQUARE]
    faces = [[3, 2, 1, 0], *([k, (k + 1) % 4, (k + 1) % 4 + 4, k + 4] for k in range(4))]
    faces.append(top := [4, 5, 6, 7])

    def extrude(face: list[int], x: float, y: float, scale: float = 1) -> list[list[int]]:
        """Moves the face, and gives the new ones round it."""
        old, new = face.copy(), list(range(len(vertices), len(vertices) + 4))
        middle = np.mean([vertices[k] for k in old], axis=0)
        vertices.extend(middle + (x, y, 0) + scale * (vertices[k] - middle) for k in old)
        face[:] = new
        faces.extend([old[k - 1], old[k], new[k], new[k - 1]] for k in range(4))
        return faces[-4:]

    def outermost(some: list[list[int]], axis: int, sign: int) -> list[int]:
        return max(some, key=lambda face: sign * sum(vertices[k][axis] for k in face))

    for sign, gap, height in ((1, 1.2, 2.4), (-1, 2.2, 1.6)):
        arm = outermost(extrude(top, 0, 1.5), 0, sign)
        extrude(top, 0, gap, 1 if sign > 0 else 0.6)
        extrude(arm, 0.9 * sign, 0, 0.7)
        extrude(outermost(extrude(arm, 1.3 * sign, 0), 1, 1), 0, height, 0.7)
    return (np.array(vertices) - (0, 3.2, 0)) * 0.4, faces


def fan_blade() -> NDArray[np.float64]:
    """Five twisted airfoil sections from hub to tip. Each starts at its trailing edge."""
    section = np.array([0.6, 0.1 + 0.12j, -0.35 + 0.14j, -0.5, -0.3 - 0.03j, 0.1 + 0.02j])
    radius = np.array([0.2, 0.5, 0.95, 1.35, 1.5])[:, None]
    chord = np.array([0.25, 0.5, 1.0, 0.9, 0.3])[:, None]
    twist = np.array([1.0, 0.8, 0.55, 0.4, 0.35])[:, None]
    placed = section * chord * np.exp(1j * twist) + 0.15 * radius**2
    return np.stack([placed.real, radius + 0 * placed.real, placed.imag], axis=-1)[::-1]


def bushing(sides: int = 8) -> tuple[NDArray[np.float64], list[list[int]]]:
    """A flanged bushing round Z, with support loops. Its bore has the radius `BORE`."""
    corners = np.array([(BORE, -0.7), (1.5, -0.7), (1.5, -0.3), (1, -0.3), (1, 0.7), (BORE, 0.7)])
    along = np.roll(corners, -1, axis=0) - corners
    loop = 0.05 * along / np.linalg.norm(along, axis=1, keepdims=True)
    profile = np.stack([corners, corners + loop, corners + along - loop], axis=1).reshape(-1, 2)
    rings = profile[:, :1] * np.exp(2j * np.pi * np.arange(sides) / sides)
    vertices = np.stack([rings.real, rings.imag, profile[:, 1:] + 0 * rings.real], axis=-1)
    numbers = np.arange(rings.size).reshape(rings.shape)
    onward = np.roll(numbers, -1, axis=1)
    quads = np.stack([numbers, onward, np.roll(onward, -1, 0), np.roll(numbers, -1, 0)], axis=-1)
    return vertices.reshape(-1, 3), quads.reshape(-1, 4).tolist()
