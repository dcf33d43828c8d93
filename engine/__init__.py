"""Subdivision schemes for curves and grids. Only the names in `__all__` are public."""

from ._errors import SubdivisionError
from ._refine.api import limit_curve, limit_grid, refine_curve, refine_grid
from ._refine.interproximate import refine_interproximate
from ._schemes.lookup import scheme
from ._schemes.scheme import Scheme

__all__ = [
    "Scheme",
    "SubdivisionError",
    "limit_curve",
    "limit_grid",
    "refine_curve",
    "refine_grid",
    "refine_interproximate",
    "scheme",
]
