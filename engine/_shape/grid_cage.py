"""The control points that a grid's pins and fit call for, found a band at a time."""

from collections.abc import Generator

import numpy as np

from .._arrays import Floats
from .._refine.fitting import fitted_to_curves, fitted_to_surface, partly_fitted
from .._refine.nets import GridNet
from .flaws import Flaws

_NUMBERS_AT_A_TIME = 30_000


def find_cage(net: GridNet) -> Generator[Flaws, None, Floats]:
    """Yields no flaws: only the chance to pause."""
    tight = None
    if (net.fit or net.pins.all()) and not any(net.directions[0].poles):
        # Passing through all points is one problem for each row, and then for each column.
        tight = net.points.copy()
        for lines, curves in zip((tight, tight.swapaxes(0, 1)), net.directions, strict=True):
            pins, width = np.ones(len(lines), bool), max(_NUMBERS_AT_A_TIME // lines[:, 0].size, 1)
            for first in range(0, lines.shape[1], width):
                band = lines[:, first : first + width]
                band[:] = fitted_to_curves(np.ascontiguousarray(band), curves, pins)
                yield Flaws.none()
    return partly_fitted(
        lambda pins: (
            tight
            if tight is not None and pins is not None and pins.all()
            else fitted_to_surface(net.points, *net.directions, pins)
        ),
        net.pins,
        net.pins.shape,
        net.fit,
    )
