"""Subdivision schemes for curves, grids and meshes. Only the names in `__all__` are public."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._errors import SubdivisionError
from ._schemes.lookup import scheme
from ._schemes.scheme import Scheme

if TYPE_CHECKING:
    from ._analysis.analysis import Analysis, analyze
    from ._analysis.family import analyze_family
    from ._mesh.api import limit_mesh
    from ._refine.api import limit_curve, limit_grid, refine_curve, refine_grid
    from ._refine.interproximate import refine_interproximate
    from ._shape.api import check_grid_shape, check_shape, keep_shape, keep_shape_locally
    from ._shape.faults import Fault
    from ._shape.findings import Finding, ShapeReport
else:
    # Imported when first used, so that enabling the add-on stays quick.
    _HOMES = {
        **dict.fromkeys(("Analysis", "analyze"), "._analysis.analysis"),
        **dict.fromkeys(("Finding", "ShapeReport"), "._shape.findings"),
        "analyze_family": "._analysis.family",
        **dict.fromkeys(
            ("limit_curve", "limit_grid", "refine_curve", "refine_grid"), "._refine.api"
        ),
        "limit_mesh": "._mesh.api",
        "refine_interproximate": "._refine.interproximate",
        **dict.fromkeys(
            ("check_grid_shape", "check_shape", "keep_shape", "keep_shape_locally"), "._shape.api"
        ),
        "Fault": "._shape.faults",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(_HOMES[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__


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
