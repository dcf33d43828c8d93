"""Subdivision schemes for curves, grids and meshes. Only the names in `__all__` are public."""

from ._analysis.analysis import analyze, analyze_family
from ._analysis.properties import Analysis
from ._errors import SubdivisionError
from ._mesh.api import limit_mesh
from ._refine.api import limit_curve, limit_grid, refine_curve, refine_grid
from ._refine.interproximate import refine_interproximate
from ._schemes.lookup import scheme
from ._schemes.scheme import Scheme
from ._shape.api import check_grid_shape, check_mesh_shape, check_shape
from ._shape.cures import keep_shape, keep_shape_locally
from ._shape.faults import Fault
from ._shape.findings import Finding, ShapeReport

__all__ = [
    "Analysis",
    "Fault",
    "Finding",
    "Scheme",
    "ShapeReport",
    "SubdivisionError",
    "analyze",
    "analyze_family",
    "check_grid_shape",
    "check_mesh_shape",
    "check_shape",
    "keep_shape",
    "keep_shape_locally",
    "limit_curve",
    "limit_grid",
    "limit_mesh",
    "refine_curve",
    "refine_grid",
    "refine_interproximate",
    "scheme",
]
