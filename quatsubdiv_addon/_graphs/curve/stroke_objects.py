"""The modifier of hair and of Grease Pencil."""

from ..._data.drawings import POLY
from ..._nodes.arithmetic import where
from ..._nodes.functions import index, on, sum_before
from ..._nodes.geometry import join, sample, size, store
from ..._nodes.groups import node_group
from ..._nodes.tables import TALLY, Column, stored, tally
from ..._nodes.tree import Bool, Geometry, Int, Node, call, frame
from .. import inputs
from ..kind import Given, Kind
from .drawn import drawn_polygons, has_drawn_splines
from .marked_points import without_repeated_ends
from .strokes import has_enough_points, refined_polygons

_LAYER = Column("layer")


def refined_curves(curves: Geometry, given: Given) -> Geometry:
    """Curves of any type, refined into poly curves."""
    control = _control_polygons(curves, curves, index(), given(inputs.USE_HANDLES))
    polygons = Node("CurveSplineType", spline_type="POLY")(control, has_enough_points())[0]
    refined, has_failed = refined_polygons(polygons, control, index(), given)
    is_wanted = (size(curves, "CURVE") > 0) & ~given.diverges
    return where(where(is_wanted, has_failed, True), curves, refined)


@node_group
def _control_polygons(curves: Geometry, plain: Geometry, curve: Int, use_handles: Bool) -> Geometry:
    """The curves with the points that are to be refined."""
    is_drawn = where(use_handles, has_drawn_splines(plain), False)
    return without_repeated_ends(
        where(is_drawn, drawn_polygons(curves, plain, curve), curves), plain
    )


@node_group
def _layers_as_curves(layers: Geometry) -> Geometry:
    """All strokes as plain curves, each in its layer's own space."""
    instances = call("GreasePencilToCurves", layers, layers_as_instances=True)
    instances = stored(instances, {_LAYER: index()}, "INSTANCE")
    unmoved = call(
        "SetInstanceTransform", instances, transform=call("FunctionNodeCombineTransform")
    )
    return call("RealizeInstances", unmoved)


def _refined_layers(layers: Geometry, given: Given) -> Geometry:
    """The strokes are refined within their layers, so that the layers keep all their settings."""
    plain, layer_count = _layers_as_curves(layers), size(layers, "GREASEPENCIL", "Layer")
    counts = tally(plain, _LAYER.here, layer_count, size(plain, "CURVE", "Spline"), "CURVE")
    curve = on("LAYER", sample(counts, sum_before(TALLY.here), index())) + index()
    control = _control_polygons(layers, plain, curve, given(inputs.USE_HANDLES))
    # Set Spline Type does not take Grease Pencil.
    polygons = store(control, "curve_type", POLY, "CURVE", "INT8", only=has_enough_points())
    refined, has_failed = refined_polygons(polygons, _layers_as_curves(control), curve, given)
    return where(where((layer_count > 0) & ~given.diverges, has_failed, True), layers, refined)


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with frame("Curves"):
        parts = Node("SeparateComponents")(geometry)
        curves = refined_curves(parts["Curve"], given)
    with frame("Grease Pencil"):
        layers = _refined_layers(parts["Grease Pencil"], given)
    with frame("Everything else passes through"):
        others = (parts[name] for name in ("Mesh", "Point Cloud", "Volume", "Instances"))
        return join(curves, layers, *others)


STROKES = Kind("Strokes", ("CURVES", "GREASEPENCIL"), (inputs.USE_HANDLES,), _refine)
