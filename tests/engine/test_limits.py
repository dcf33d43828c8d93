"""Memory: absurd requests are refused before anything is allocated."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import quatsubdiv as qs

ABSURD = """
import itertools, pathlib, resource
import numpy as np
import quatsubdiv as qs
from quatsubdiv._points.reader import read_point_file

line, sheet = np.eye(3), np.ones((3, 3, 3))
qs.limit_curve(line)
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300 * 2**20,) * 2)
for call in (
    lambda: qs.refine_curve(line, levels=15),
    lambda: qs.refine_curve(line, levels=10**100),
    lambda: qs.limit_curve(line, resolution=2**31),
    lambda: qs.limit_curve(line, resolution=10**400),
    lambda: qs.limit_grid(sheet, resolution=2**31),
    lambda: qs.refine_grid(sheet, levels=(1, 14)),
    lambda: qs.refine_interproximate(line, [(0, 0)] * 3, levels=30),
    lambda: qs.scheme("five_point", arity=10**9),
    lambda: qs.scheme("five_point", mu=10**5000),
    lambda: qs.Scheme.from_mask(itertools.repeat(1)),
    lambda: qs.Scheme.from_mask([1], arity=10**12),
    lambda: qs.analyze("smooth").basis_function(10**9),
    lambda: qs.analyze("smooth").contraction(0, 40),
    lambda: read_point_file(pathlib.Path("huge.csv")),
):
    try:
        call()
    except qs.SubdivisionError:
        continue
    raise SystemExit(f"line {call.__code__.co_firstlineno} was not refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_absurd_sizes_are_refused_under_a_memory_cap(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**33)
    done = subprocess.run(
        [sys.executable, "-c", ABSURD], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("refine", "shape", "density"),
    [
        (qs.limit_curve, (30_000, 3), 4),
        (qs.refine_curve, (30_000, 3), 2),
        (qs.limit_grid, (64, 64, 3), 4),
        (qs.refine_grid, (64, 64, 3), 2),
    ],
)
@pytest.mark.parametrize("closed", [False, True])
def test_peak_memory_is_under_twice_the_output(any_scheme, refine, shape, density, closed):
    points = np.random.default_rng(0).normal(size=shape)
    refine(points, any_scheme, density, closed)
    tracemalloc.start()
    output = refine(points, any_scheme, density, closed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * output.nbytes
