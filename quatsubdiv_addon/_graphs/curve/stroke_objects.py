"""The modifier of hair and of Grease Pencil."""

from ..._nodes.geometry import join, size
from ..._nodes.tree import Geometry, Node, frame, where
from .. import inputs
from ..kind import Given, Kind
from .strokes import refine_curves, refine_grease_pencil, without_repeated_ends


def refined_curves(curves: Geometry, given: Given) -> Geometry:
    control = without_repeated_ends(curves)
    refined = refine_curves(control, given.u_kernel, given.fit >= 1, given.max_vertices)
    return where((size(curves, "CURVE") > 0) & ~given.diverges, refined, curves)


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with frame("Curves and Grease Pencil"):
        parts = Node("SeparateComponents")(geometry)
        layers = parts["Grease Pencil"]
        pencil = refine_grease_pencil(layers, given.u_kernel, given.fit >= 1, given.max_vertices)
        has_layers = (size(layers, "GREASEPENCIL", "Layer") > 0) & ~given.diverges
        others = (parts[name] for name in ("Mesh", "Point Cloud", "Volume", "Instances"))
        return join(
            refined_curves(parts["Curve"], given), where(has_layers, pencil, layers), *others
        )


STROKES = Kind("Strokes", ("CURVES", "GREASEPENCIL"), (inputs.USE_HANDLES,), _refine)
