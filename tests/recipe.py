"""Following docs/adding-a-family.md on a copy of the engine, and the values it must then give."""

import re
import textwrap
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import published

PAGE = Path(__file__).parents[1] / "docs/adding-a-family.md"


def with_the_new_family(source):
    """The text of families.py, edited as the page says."""
    function, entry = re.findall(r"```python\n(.*?)\n```", PAGE.read_text("utf-8"), re.DOTALL)
    before, rest = source.split("\n_ALL = (\n")
    families, after = rest.split("\n)\n", 1)
    return (
        f"{before}\n{function}\n_ALL = (\n{families}\n{textwrap.indent(entry, '    ')},\n)\n{after}"
    )


def six_point_curve(points, steps, closed):
    """Steps of Lagrange interpolation, with the papers' ghost points at open ends.

    The scheme keeps old points, so these lie on its limit.
    """
    weights = np.array(published.dubuc_deslauriers(6)[::2], dtype=F).astype(float)
    points = np.asarray(points, float)
    for _ in range(steps):
        margins = [(2, 3 if closed else 2)] + [(0, 0)] * (points.ndim - 1)
        ghosts = {"mode": "wrap"} if closed else {"mode": "reflect", "reflect_type": "odd"}
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(points, margins, **ghosts), 6, 0)
        points = np.insert(points, np.arange(len(windows)) + 1, windows @ weights, axis=0)
    return points
