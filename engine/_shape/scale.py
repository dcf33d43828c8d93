"""What counts as a difference in some points: more than their rounding, and than the tolerance."""

from __future__ import annotations

import numbers
from dataclasses import dataclass

from .._arrays import Floats
from .._errors import SubdivisionError
from .noise import noise_of
from .vectors import size_of


@dataclass(frozen=True, eq=False)
class Scale:
    """`noise` has an entry for each coordinate. Both are in the points' units."""

    noise: Floats
    smallest_fault: float

    @staticmethod
    def of(points: Floats, precision: float, tolerance: object) -> Scale:
        is_number = isinstance(tolerance, numbers.Real) and not isinstance(tolerance, bool)
        share = float(tolerance) if is_number else -1.0  # type: ignore[arg-type]
        if not 0 <= share <= 1:
            raise SubdivisionError(
                f"tolerance is {tolerance!r:.40}; give a share of the points' size from 0 to 1."
            )
        return Scale(noise_of(points, precision), share and share * size_of(points))
