"""Subdivision schemes for curves and grids. Only the names in `__all__` are public."""

from ._analysis.analysis import analyze
from ._analysis.family import analyze_family
from ._errors import SubdivisionError
from ._refine.api import limit_curve, limit_grid, refine_curve, refine_grid
from ._refine.interproximate import refine_interproximate
from ._schemes.lookup import scheme
from ._schemes.scheme import Scheme
from ._shape.api import check_grid_shape, check_shape, keep_shape

__all__ = [
    "Scheme",
    "SubdivisionError",
    "analyze",
    "analyze_family",
    "check_grid_shape",
    "check_shape",
    "keep_shape",
    "limit_curve",
    "limit_grid",
    "refine_curve",
    "refine_grid",
    "refine_interproximate",
    "scheme",
]
