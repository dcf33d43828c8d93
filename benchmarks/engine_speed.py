"""The engine beside SciPy, the cost of the shape checks, and growth with size."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from measuring import (
    COMPARISON,
    Case,
    Work,
    median_seconds,
    milliseconds,
    print_comparison,
    print_header,
    print_row,
    traced_megabytes,
)
from scipy.interpolate import BSpline, RectBivariateSpline

import quatsubdiv as qs
from quatsubdiv._analysis.analysis import smoothness_line
from quatsubdiv._arrays import Floats
from quatsubdiv._mesh.grid_part import Lattice
from quatsubdiv._mesh.grid_recognition import Shape, find_grids
from quatsubdiv._mesh.topology import Topology
from quatsubdiv._schemes.families import FAMILIES

RANDOM = np.random.default_rng(0)


def beside_scipy() -> None:
    print_header(*COMPARISON)
    net, knots, places = RANDOM.normal(size=(64, 64, 3)), np.arange(64), np.linspace(0, 63, 1024)
    splines = [RectBivariateSpline(knots, knots, net[..., axis]) for axis in range(3)]
    surface = Case(lambda: [spline(places, places) for spline in splines])
    points, along = RANDOM.normal(size=(65_536, 3)), np.linspace(3, 65_536, 16 * 65_536)
    curve = Case(partial(BSpline(np.arange(65_540.0), points, 3), along))
    rows: list[tuple[str, Callable[[], Floats], str, Case]] = [
        (
            "limit_grid",
            partial(qs.limit_grid, net, "smooth", 16, True),
            "RectBivariateSpline",
            surface,
        ),
        (
            "refine_grid",
            partial(qs.refine_grid, net, "smooth", 2, True),
            "RectBivariateSpline",
            surface,
        ),
        ("limit_curve", partial(qs.limit_curve, points, "smooth", 16), "BSpline", curve),
        ("refine_curve", partial(qs.refine_curve, points, "smooth", 2), "BSpline", curve),
    ]
    for name, work, peer_name, peer in rows:
        peak, output = traced_megabytes(work), work().nbytes / 1e6
        memory = f"{peak:.0f} MB, {peak / output:.2f} × its output"
        print_comparison(
            f"`{name}`", f"`{peer_name}`", median_seconds(Case(work), peer, rounds=21), 8, memory
        )


def slider_changes() -> None:
    """Every round takes a new setting, so that no cache helps."""
    print_header("Slider change in", "Analysis", "Check of a curve", "Check of a grid")
    walk = RANDOM.normal(size=(10_000, 3)).cumsum(axis=0)
    heights = RANDOM.normal(size=(100, 100)).cumsum(axis=0)
    terrain = np.dstack([*np.indices((100, 100)), heights])
    tasks: list[Callable[[qs.Scheme], object]] = [
        smoothness_line,
        partial(qs.check_shape, walk),
        partial(qs.check_grid_shape, terrain),
    ]
    for name in (
        "relaxed_quaternary",
        "four_point_quaternary",
        "combined_quaternary",
        "combined_binary",
        "five_point",
    ):
        times = median_seconds(*(Case(_at_new_settings(name, task)) for task in tasks), rounds=21)
        print_row(f"`{name}`", *map(milliseconds, times))


def _at_new_settings(name: str, task: Callable[[qs.Scheme], object]) -> Work:
    def work() -> object:
        sliders = FAMILIES[name].shape_parameters
        values = {
            p.name: float(
                np.float32(float(p.default) + 0.15 * (RANDOM.uniform(*p.useful) - float(p.default)))
            )
            for p in sliders
        }
        return task(qs.scheme(name, **values))

    return work


def _poked_torus(face_count: int) -> tuple[Floats, list[list[int]]]:
    """Unevenly spaced and lumpy, and one face in each 10×10 is a fan of triangles."""
    side = round(face_count**0.5)
    quads = Lattice(side, side, Shape((True, True))).quad_vertices().reshape(-1, 4)
    u, v = (np.indices((side, side)).reshape(2, -1) + RANDOM.uniform(0, 0.8, (2, side**2))) / side
    tube = (0.7 + 0.1 * np.sin(24 * np.pi * u)) * np.exp(2j * np.pi * v)
    ring = (2 + tube.real) * np.exp(2j * np.pi * u)
    points = np.column_stack([ring.real, ring.imag, tube.imag])
    is_poked = (np.indices((side, side)) % 10 == 5).all(axis=0).ravel()
    poked = quads[is_poked]
    centres = np.broadcast_to(side**2 + np.arange(len(poked))[:, None], poked.shape)
    fans = np.stack([poked, np.roll(poked, -1, axis=1), centres], axis=-1).reshape(-1, 3)
    faces = quads[~is_poked].tolist() + fans.tolist()
    return np.vstack([points, points[poked].mean(axis=1)]), faces


def mesh_check() -> None:
    """On as many faces as a character has, beside making the surface that it looks at."""
    print_header(
        "`check_mesh_shape` on 13,000 faces", "Time", "`limit_mesh`", "Times as long", "Faults"
    )
    mesh = _poked_torus(13_000)
    settings: dict[str, dict[str, Any]] = {
        "No Fit": {},
        "Fit 1 by faces": {"fit": 1, "fit_by": "FACES"},
        "Pass Through": {"pass_through": True},
    }
    for name, options in settings.items():
        check, peer = (partial(f, *mesh, **options) for f in (qs.check_mesh_shape, qs.limit_mesh))
        times = median_seconds(Case(check), Case(peer), rounds=5)
        faults = qs.check_mesh_shape(*mesh, **options).faults
        print_row(name, *map(milliseconds, times), f"{times[0] / times[1]:.1f}", str(len(faults)))


def growth() -> None:
    print_header("From 100,000 to 1,000,000 points", "Time grows by", "Memory grows by")

    def curve(count: int) -> Floats:
        return RANDOM.normal(size=(count, 3)).cumsum(axis=0)

    def grid(count: int) -> Floats:
        return RANDOM.normal(size=(round(count**0.5),) * 2 + (3,))

    def recognition(count: int) -> Work:
        side = round(count**0.5)
        corners = Lattice(side, side, Shape((True, True))).quad_vertices().ravel()
        mesh = Topology.from_corners(np.full(side * side, 4), corners, np.empty((0, 2), np.int64))
        return lambda: find_grids(replace(mesh))

    tasks: dict[str, Callable[[int], Work]] = {
        "`limit_curve`": lambda n: partial(qs.limit_curve, curve(n), resolution=16),
        "`limit_grid`": lambda n: partial(qs.limit_grid, grid(n), resolution=4),
        "`limit_curve`, passing through": lambda n: partial(
            qs.limit_curve, curve(n), resolution=4, pass_through=True
        ),
        "`limit_mesh`, from 10,000 to 100,000 faces": lambda n: partial(
            qs.limit_mesh, *_poked_torus(n // 10)
        ),
        "Grid recognition": recognition,
        "`check_shape`": lambda n: partial(qs.check_shape, curve(n), "close_fit"),
        "`check_grid_shape`": lambda n: partial(qs.check_grid_shape, grid(n), "close_fit"),
    }
    for name, make in tasks.items():
        small, large = make(100_000), make(1_000_000)
        times = median_seconds(Case(small), Case(large), rounds=3)
        print_row(
            name,
            f"{times[1] / times[0]:.1f}",
            f"{traced_megabytes(large) / traced_megabytes(small):.1f}",
        )


if __name__ == "__main__":
    beside_scipy()
    slider_changes()
    mesh_check()
    growth()
