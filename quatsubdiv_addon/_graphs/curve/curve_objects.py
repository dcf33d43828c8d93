"""The modifier of a legacy curve."""

from ..._nodes.functions import warn_if
from ..._nodes.geometry import join, size
from ..._nodes.tables import without_columns
from ..._nodes.tree import Geometry, Node, frame, where
from .. import hidden_inputs, inputs
from ..kind import Given, Kind
from ..materials import with_materials
from . import bevel_inputs
from .bevel import bevel_and_fill
from .legacy import with_legacy_data
from .stroke_objects import refined_curves


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with frame("The curves, with their marks"):
        parts = Node("SeparateComponents")(geometry)
        texts = given(hidden_inputs.MARKS), given(hidden_inputs.SPLINE_SLOTS)
        curves = refined_curves(with_legacy_data(parts["Curve"], *texts), given)
    with frame("Bevel and fill"):
        slots = given(hidden_inputs.MATERIAL_COUNT), list(map(given, hidden_inputs.MATERIALS))
        solid = bevel_and_fill(curves, *map(given, bevel_inputs.BEVEL))
        is_solid = where(size(curves, "CURVE") > 0, size(solid, "MESH") > 0, False)
        curves = where(is_solid, without_columns(with_materials(solid, *slots)), curves)
    with frame("Everything else passes through"):
        came_as_mesh = warn_if(
            size(parts["Mesh"], "MESH", "Face") > 0,
            "The curve arrives as a mesh: set its bevel and fill on this modifier instead",
        )
        others = (parts[name] for name in ("Mesh", "Point Cloud", "Volume", "Instances"))
        return where(came_as_mesh, geometry, join(curves, *others))


CURVE = Kind(
    "Curve",
    ("CURVE",),
    (inputs.USE_HANDLES, *bevel_inputs.BEVEL, *hidden_inputs.OF_CURVES),
    _refine,
)
