"""The modifier of a legacy curve, and the one that keeps its bevel while that is hidden."""

from bpy.types import NodeTree

from ..._nodes.arithmetic import where
from ..._nodes.functions import index, warn_if
from ..._nodes.geometry import delete, join, size
from ..._nodes.groups import add_socket, find_group, new_group
from ..._nodes.tables import without_columns
from ..._nodes.tree import Geometry, Node, call, frame, source
from .. import hidden_inputs, inputs
from ..kind import Given, Kind, read_input
from ..materials import with_materials
from . import bevel_inputs
from .bevel import bevel_and_fill
from .legacy import with_legacy_data
from .stroke_objects import refined_curves

STAND_IN_KEY = "bevel stand-in"
STAND_IN_INPUTS = (*bevel_inputs.BEVEL, *bevel_inputs.FOLLOWED, *hidden_inputs.OF_BEVELS)


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with frame("The curves, with their marks"):
        parts = Node("SeparateComponents")(geometry)
        texts = (
            given(hidden_inputs.MARKS),
            given(hidden_inputs.SPLINE_SLOTS),
            given(hidden_inputs.SHARPNESS),
        )
        curves = refined_curves(with_legacy_data(parts["Curve"], *texts), given)
    with frame("Bevel and fill"):
        curves = where(given(bevel_inputs.DEFERS), curves, _solid_or(curves, curves))
    with frame("Everything else passes through"):
        came_as_mesh = warn_if(
            size(parts["Mesh"], "MESH", "Face") > 0,
            "The curve arrives as a mesh: set its bevel and fill on this modifier instead",
        )
        others = (parts[name] for name in ("Mesh", "Point Cloud", "Volume", "Instances"))
        return where(came_as_mesh, geometry, join(curves, *others))


def _solid_or(plain: Geometry, curves: Geometry) -> Geometry:
    """The bevelled or filled curves with their materials, if the settings ask for that."""
    materials = list(map(read_input, hidden_inputs.MATERIALS))
    bare = bevel_and_fill(curves, read_input)
    solid = without_columns(
        with_materials(bare, read_input(hidden_inputs.MATERIAL_COUNT), materials)
    )
    # Exporters want the active UV map, and of all nodes only Ico Sphere makes one active. A join
    # takes that from its first mesh, so one vertex of the sphere goes along and is then deleted.
    sphere = call("ReplaceMaterial", call("MeshIcoSphere"), new=materials[0])
    activated = delete(join(delete(sphere, index() > 0), solid), index() == 0)
    solid = where(read_input(hidden_inputs.NEEDS_MESH_SETTINGS), activated, solid)
    return where(where(size(curves, "CURVE") > 0, size(bare, "MESH") > 0, False), solid, plain)


def stand_in_group() -> NodeTree:
    """Bevels curves without refining them. What our modifier has made a mesh passes through."""
    tree: NodeTree = find_group(STAND_IN_KEY) or _build_stand_in()
    return tree


def _build_stand_in() -> NodeTree:
    description = "The curve's bevel and fill, while its QuatSubdiv modifier is hidden"
    tree: NodeTree
    with new_group(STAND_IN_KEY, ".QuatSubdiv Bevel Stand-In", description) as tree:
        add_socket(tree, "Geometry", "GEOMETRY", "OUTPUT")
        add_socket(tree, "Geometry", "GEOMETRY")
        for each in STAND_IN_INPUTS:
            add_socket(tree, each.name, each.kind).hide_in_modifier = True
        hidden_inputs.record_identifiers(tree)
        geometry = source("NodeGroupInput")["Geometry"]
        drawn = Node("ResampleCurve", mode="EVALUATED")(geometry)[0]
        curves = with_legacy_data(drawn, "", read_input(hidden_inputs.SPLINE_SLOTS))
        Node("NodeGroupOutput")(_solid_or(geometry, curves))
    return tree


CURVE = Kind(
    "Curve",
    ("CURVE",),
    (
        inputs.USE_HANDLES,
        *STAND_IN_INPUTS,
        *(bevel_inputs.DEFERS, bevel_inputs.SEEN, hidden_inputs.MARKS, hidden_inputs.SHARPNESS),
    ),
    _refine,
)
