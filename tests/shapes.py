"""Control nets and meshes that several tests share."""

import numpy as np

PRESETS = ["smooth", "smoothest", "close_fit", "through_points", "b_spline"]

# One or more of each family: primal, dual and non-symmetric, at arities 2 to 5.
SETTINGS = [
    ("relaxed_quaternary", {}),
    ("relaxed_quaternary", {"alpha": -0.1, "beta": 0}),
    ("relaxed_quaternary", {"alpha": -0.31, "beta": 2}),
    ("four_point_quaternary", {"omega": 0.75}),
    ("combined_quaternary", {"alpha": 0.5, "beta": 0}),
    ("combined_binary", {"alpha": 0, "beta": -1 / 16}),
    ("combined_binary_alpha", {"alpha": 0.3}),
    ("five_point", {"arity": 2, "mu": 0.5}),
    ("five_point", {"arity": 3, "mu": 0.683}),
    ("five_point", {"arity": 5, "mu": 0.5}),
]


def grid_faces(nu, nv, closed=(False, False), twist=0):
    """Quads over vertices numbered u·nv + v. `twist` shifts V where U closes."""

    def vertex(u, v):
        return (u % nu) * nv + (v + twist * (u == nu)) % nv

    return [
        [vertex(u, v), vertex(u + 1, v), vertex(u + 1, v + 1), vertex(u, v + 1)]
        for u in range(nu - (not closed[0]))
        for v in range(nv - (not closed[1]))
    ]


def moebius_faces(length=8, width=3):
    faces = grid_faces(length, width)
    last = (length - 1) * width
    joins = [[last + v, width - 1 - v, width - 2 - v, last + v + 1] for v in range(width - 1)]
    return faces + joins


def torus_net(nu, nv, major=2.0, minor=0.7):
    u, v = np.meshgrid(np.arange(nu) / nu, np.arange(nv) / nv, indexing="ij")
    radius = major + minor * np.cos(2 * np.pi * v)
    around = 2 * np.pi * u
    height = minor * np.sin(2 * np.pi * v)
    return np.stack([radius * np.cos(around), radius * np.sin(around), height], axis=-1)


def bumpy_net(nu, nv, closed=(False, False), seed=0):
    noise = np.random.default_rng(seed).normal(0, 0.1, (nu, nv, 3))
    if any(closed):
        return torus_net(nu, nv) + noise
    u, v = np.meshgrid(np.arange(nu), np.arange(nv), indexing="ij")
    return np.stack([u, v, 0 * u], axis=-1) + 2 * noise


def capped_tube(ring, rows, ends):
    """Points and faces of a bulging tube. Each of the two `ends` is "open", "cap" or "pole"."""
    angle, height = np.meshgrid(
        2 * np.pi * np.arange(ring) / ring, np.arange(1, rows + 1) / (rows + 1), indexing="ij"
    )
    radius = np.sin(np.pi * height)
    net = np.stack([radius * np.cos(angle), radius * np.sin(angle), -np.cos(np.pi * height)], -1)
    points, faces = net.reshape(-1, 3).tolist(), grid_faces(ring, rows, (True, False))
    for kind, row, z in zip(ends, (0, rows - 1), (-1, 1), strict=True):
        rim = [u * rows + row for u in range(ring)][::z]
        if kind == "cap":
            faces.append(rim)
        elif kind == "pole":
            faces += [[rim[k - 1], rim[k], len(points)] for k in range(ring)]
            points.append([0, 0, z])
    return np.array(points), faces


def shuffled(points, faces, rng, faces_too=True):
    """The same mesh with other numbers; with `faces_too`, other face order and first corners."""
    new_number = rng.permutation(len(points))
    faces = [[int(new_number[v]) for v in face] for face in faces]
    if faces_too:
        faces = [np.roll(faces[k], rng.integers(4)).tolist() for k in rng.permutation(len(faces))]
    return points[np.argsort(new_number)], faces


def assert_same_points(actual, expected, tolerance=1e-9):
    """The same points in any order."""
    from scipy.spatial import KDTree

    actual, expected = (np.reshape(p, (-1, np.shape(p)[-1])) for p in (actual, expected))
    assert len(actual) == len(expected)
    assert KDTree(expected).query(actual)[0].max() <= tolerance
    assert KDTree(actual).query(expected)[0].max() <= tolerance


# What the files in data/ hold.
SAVED_NET = torus_net(5, 6)[:, :4]
SAVED_POLYGON = np.array([(0, 0, 0), (1, 2, 0), (2, 2, 1), (4, 0, 1), (5, 1, 3), (6, 0, 0)], float)
