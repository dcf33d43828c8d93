"""The modifier of a legacy curve, and the one that keeps its bevel while that is hidden.

A legacy curve reaches a modifier without its marks and material slots. They come as text, a line
for each element, as long as its number: the text layout node is the only one that turns a string
into a field.
"""

import numpy as np
from bpy.types import NodeTree

from ..._data.marks import CORNER, CORNER_BIT, PIN, PIN_BIT, SHARPNESS, SHARPNESS_LEVELS
from ..._nodes.arithmetic import maximum
from ..._nodes.control import section, warn_if, where
from ..._nodes.fields import index, store
from ..._nodes.functions import text_length
from ..._nodes.geometry import delete, join, size
from ..._nodes.groups import add_socket, find_group, new_group, node_group
from ..._nodes.tables import TALLY, stored, tally, without_columns
from ..._nodes.tree import Geometry, Int, Node, String, call, source
from ...engine._host import Ints
from .. import inputs
from ..grid.transfer import with_materials
from ..inputs import read_input
from ..kind import Given, Kind
from . import bevel_inputs
from .bevel import bevel_and_fill
from .strokes import refined_curves

_DIGITS = (100, 10, 1)


def encode_numbers(numbers: Ints) -> str:
    counts = np.trim_zeros(numbers, "b")
    letters = np.full(len(counts) + counts.sum(), b"x")
    letters[np.cumsum(counts + 1) - 1] = b"\n"
    return letters.tobytes().decode()


def encode_sharpness(levels: Ints) -> str:
    """Three lines for each point, with the digits of its level, which keeps the lines short."""
    return encode_numbers((levels[:, None] // np.array(_DIGITS) % 10).ravel())


@node_group
def _line_lengths(text: String, line_count: Int) -> Geometry:
    """A table whose rows tally the letters on each line of the text."""
    letters = Node("StringToCurves")(text)
    counts = tally(letters[0], letters["Line"], line_count, text_length(text), "INSTANCE")
    # The line break counts as a letter.
    return stored(counts, {TALLY: maximum(TALLY.here - 1, 0)})


@node_group
def with_legacy_data(
    curves: Geometry, marks: String, slots: String, sharpness: String = ""
) -> Geometry:
    """Put the marks and material slots on the curves as attributes."""
    with section("Pins and corners"):
        count, marked = size(curves, "CURVE"), curves
        bits = TALLY.of(_line_lengths(marks, count), index())
        for name, bit in ((PIN, PIN_BIT), (CORNER, CORNER_BIT)):
            marked = store(marked, name, bits // bit % 2, data_type="FLOAT")
        curves = where(text_length(marks) > 0, marked, curves)
    with section("Sharpness"):
        digits = _line_lengths(sharpness, len(_DIGITS) * count)
        level = sum(
            worth * TALLY.of(digits, len(_DIGITS) * index() + place)
            for place, worth in enumerate(_DIGITS)
        )
        sharpened = store(curves, SHARPNESS, level / SHARPNESS_LEVELS)
        curves = where(text_length(sharpness) > 0, sharpened, curves)
    with section("Material slots"):
        slot = TALLY.of(_line_lengths(slots, size(curves, "CURVE", "Spline")), index())
        return where(text_length(slots) > 0, store(curves, "material_index", slot, "CURVE"), curves)


STAND_IN_KEY = "bevel stand-in"
STAND_IN_INPUTS = (*bevel_inputs.BEVEL, *bevel_inputs.FOLLOWED, *inputs.OF_BEVELS)


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with section("The curves, with their marks"):
        parts = Node("SeparateComponents")(geometry)
        texts = (
            given(inputs.MARKS),
            given(inputs.SPLINE_SLOTS),
            given(inputs.SHARPNESS),
        )
        curves = refined_curves(with_legacy_data(parts["Curve"], *texts), given)
    with section("Bevel and fill"):
        curves = where(given(bevel_inputs.DEFERS), curves, _solid_or(curves, curves))
    with section("Everything else passes through"):
        came_as_mesh = warn_if(
            size(parts["Mesh"], "MESH", "Face") > 0,
            "The curve arrives as a mesh: set its bevel and fill on this modifier instead",
        )
        others = (parts[name] for name in ("Mesh", "Point Cloud", "Volume", "Instances"))
        return where(came_as_mesh, geometry, join(curves, *others))


def _solid_or(plain: Geometry, curves: Geometry) -> Geometry:
    """The bevelled or filled curves with their materials, if the settings ask for that."""
    materials = list(map(read_input, inputs.MATERIALS))
    bare = bevel_and_fill(curves, read_input)
    solid = without_columns(with_materials(bare, read_input(inputs.MATERIAL_COUNT), materials))
    # Exporters want the active UV map, and of all nodes only Ico Sphere makes one active. A join
    # takes that from its first mesh, so one vertex of the sphere goes along and is then deleted.
    sphere = call("ReplaceMaterial", call("MeshIcoSphere"), new=materials[0])
    activated = delete(join(delete(sphere, index() > 0), solid), index() == 0)
    solid = where(read_input(inputs.NEEDS_MESH_SETTINGS), activated, solid)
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
        inputs.record_identifiers(tree)
        geometry = source("NodeGroupInput")["Geometry"]
        drawn = Node("ResampleCurve", mode="EVALUATED")(geometry)[0]
        curves = with_legacy_data(drawn, "", read_input(inputs.SPLINE_SLOTS))
        Node("NodeGroupOutput")(_solid_or(geometry, curves))
    return tree


CURVE = Kind(
    "Curve",
    ("CURVE",),
    (
        inputs.OF_OPTION["use_handles"],
        *STAND_IN_INPUTS,
        *(bevel_inputs.DEFERS, bevel_inputs.SEEN, inputs.MARKS, inputs.SHARPNESS),
    ),
    _refine,
)
