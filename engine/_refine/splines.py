"""Curves as a modeller holds them: many at once, with marks, handles and stray points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Floats, Ints, run_of_each, run_starts


@dataclass(frozen=True, eq=False)
class Drawing:
    """What shapes Bézier and NURBS splines besides their points."""

    # For each spline. The order is 0 unless it is a NURBS; for the two flags see `Knots`.
    is_bezier: Bools
    orders: Ints
    endpoint_knots: Bools
    bezier_knots: Bools
    # For each point: its left and right handle, and its NURBS weight.
    handles: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Splines:
    """The points of all splines end to end. Without a `drawing` they are taken as polygons."""

    positions: Floats
    lengths: Ints
    closed: Bools
    pins: Bools
    # 1 at corners.
    sharpness: Floats
    drawing: Drawing | None = None

    @cached_property
    def spline(self) -> Ints:
        """Of each point."""
        return run_of_each(self.lengths)

    @cached_property
    def following(self) -> Ints:
        """The next point. An open end follows itself."""
        following, firsts = np.arange(1, len(self.positions) + 1), run_starts(self.lengths)
        lasts = firsts + self.lengths - 1
        following[lasts] = np.where(self.closed, firsts, lasts)
        return following
