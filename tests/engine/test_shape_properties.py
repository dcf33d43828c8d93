"""Random points and options, against dense measurements that share no code with the check."""

from collections import Counter

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist
from shapes import PRESETS

import quatsubdiv as qs

TOLERANCE = 0.002


def random_options(rng, count):
    def some(share):
        return np.flatnonzero(rng.random(count) < share * rng.integers(2))

    return {
        "scheme": rng.choice(PRESETS),
        "pins": some(0.3),
        "corners": some(0.2),
        "fit": rng.choice([0, 0, 0.5, 1]),
        "spacing": rng.choice(["uniform", "uniform", "centripetal", "chordal"]),
        "sharpness": rng.random(count) * (rng.random(count) < 0.4) * rng.integers(2),
    }


def random_data(rng, is_rising):
    count = rng.integers(3, 10)
    steps = np.exp(rng.normal(0, 1, (count, 2)) * (0.5 * rng.integers(2), 1.5))
    steps[:, 1] *= rng.choice([0, 1, 1, 1 if is_rising else -2], count)
    steps[1, 1] += 0.1
    return np.cumsum(steps, axis=0)


def random_polygon(rng, roughness):
    count = rng.integers(4, 11)
    angles = 2 * np.pi * (np.arange(count) + rng.uniform(0, 0.98, count)) / count
    corners = np.exp(1j * angles + roughness * rng.normal(size=count))
    return np.column_stack([corners.real, corners.imag]) * (1, rng.choice([1, 0.3]))


def fall(values, axis=0):
    return (np.maximum.accumulate(values, axis) - values).max()


def depth_in_hull(curve):
    facets = ConvexHull(curve).equations
    return (-(curve @ facets[:, :2].T + facets[:, 2])).min(axis=1).max()


def crosses_itself(ring):
    starts = ring @ [1, 1j]
    edges = np.roll(starts, -1) - starts
    sides = ((starts[None] - starts[:, None]) * edges[:, None].conj()).imag
    straddles = sides * np.roll(sides, -1, axis=1) < -1e-20
    return bool((straddles & straddles.T).any())


def test_rising_data_with_any_options_and_offset():
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(150):
        points = random_data(rng, is_rising=True)
        options, limit = random_options(rng, len(points)), TOLERANCE * pdist(points).max()
        depth = fall(qs.limit_curve(points, resolution=500, **options)[:, 1])
        offset = rng.choice([0, 1e3, 5e6])
        report = qs.check_shape(points + offset, tolerance=TOLERANCE, **options)
        (rise,) = [f for f in report.findings if (f.property, f.axis) == ("monotone", 1)]
        seen[rise.status] += 1
        assert rise.status != "guaranteed" or depth < 1e-10, (points, options)
        assert rise.status != "broken" or depth > 0.9 * limit, (points, options)
        if depth > 1.2 * limit:
            assert rise.status == "broken", (points, options)
            assert report.faults[0].size > depth / 2, (points, options)
    assert min(seen[status] for status in ("guaranteed", "holds", "broken")) >= 5


def test_data_that_leaves_its_range_is_at_fault_and_can_be_cured():
    rng, seen = np.random.default_rng(1), 0
    for _ in range(60):
        points = random_data(rng, is_rising=False)
        options, limit = random_options(rng, len(points)), TOLERANCE * pdist(points).max()

        def excess(points=points, options=options):
            heights = qs.limit_curve(points, resolution=500, **options)[:, 1]
            return max(heights.max() - points[:, 1].max(), points[:, 1].min() - heights.min())

        if excess() > 1.1 * limit:
            seen += 1
            report = qs.check_shape(points, tolerance=TOLERANCE, **options)
            assert report.warnings, (points, options)
            assert report.faults, (points, options)
            if seen <= 5:
                options["sharpness"] = qs.keep_shape_locally(points, tolerance=TOLERANCE, **options)
                assert excess() <= 1.1 * limit, (points, options)
    assert seen > 15


def test_a_convex_polygon_is_dented_when_its_hull_says_so():
    rng, seen = np.random.default_rng(2), Counter()
    for _ in range(150):
        points = random_polygon(rng, roughness=0)
        options, limit = random_options(rng, len(points)), TOLERANCE * pdist(points).max()
        depth = depth_in_hull(qs.limit_curve(points, closed=True, resolution=60, **options))
        faults = qs.check_shape(points + 1e3, closed=True, tolerance=TOLERANCE, **options).faults
        assert faults or depth < 2 * limit, (points, options)
        assert not faults or depth > limit / 2 or faults[0].kind == "loop", (points, options)
        seen[bool(faults)] += 1
    assert min(seen[True], seen[False]) >= 20


def test_a_simple_polygon_crosses_itself_when_brute_force_says_so():
    rng, seen = np.random.default_rng(3), Counter()
    for _ in range(90):
        points = random_polygon(rng, roughness=1.2)
        options = random_options(rng, len(points))
        if not crosses_itself(points):
            coarse, fine = (
                crosses_itself(qs.limit_curve(points, closed=True, resolution=density, **options))
                for density in (11, 48)
            )
            report = qs.check_shape(points, closed=True, **options)
            is_reported = any(w.property == "simple" for w in report.warnings)
            assert coarse != fine or is_reported == fine, (points, options)
            seen[is_reported] += 1
    assert min(seen[True], seen[False]) >= 8


def test_a_small_rough_patch_in_a_large_grid():
    rng, seen = np.random.default_rng(4), Counter()
    for _ in range(10):
        rises = np.ones((90, 70))
        u, v = rng.integers(6, 60, 2)
        rises[u : u + 3, v : v + 3] = np.exp(rng.normal(0, rng.choice([0.1, 1.5]), (3, 3)))
        heights = np.cumsum(rises, axis=0)
        options = {"scheme": rng.choice(PRESETS), "fit": rng.choice([0, 1])}
        depth = fall(qs.limit_grid(heights, resolution=10, **options))
        report = qs.check_grid_shape(heights + rng.choice([0, 5e6]), **options)
        (rise,) = [f for f in report.findings if (f.property, f.direction) == ("monotone", "U")]
        assert rise.status != "guaranteed" or depth < 1e-10, options
        assert abs(rise.size - depth) <= 0.02 + 0.2 * depth, options
        seen[rise.status == "broken"] += 1
    assert min(seen[True], seen[False]) >= 2
