"""The inputs of the modifier: those that stand for options, and the hidden ones."""

from dataclasses import dataclass, replace
from typing import Any, cast

from bpy.types import NodeTree, NodeTreeInterfaceSocket

from .._nodes.groups import add_socket
from .._nodes.tree import Value, source
from ..engine._host import OPTIONS, Option, Scope
from .grid.attribute_list import LIKELY_LIST

# On a modifier's group: each input's identifier by the name that we gave it.
IDENTIFIERS_PROPERTY = "quatsubdiv_inputs"
HIGHEST_RESOLUTION = 4096
HIGHEST_MAX_VERTICES = 2**28
# These stand at the top of the modifier's panel, and the other options in a closed sub-panel.
_MAIN = ("fit", "resolution")
_KINDS = {bool: "BOOLEAN", int: "INT", float: "FLOAT", str: "STRING"}
_HIGHEST = {"resolution": HIGHEST_RESOLUTION, "max_vertices": HIGHEST_MAX_VERTICES}


@dataclass(frozen=True)
class Input:
    """An input without a description is hidden: the add-on keeps it up to date."""

    name: str
    kind: str
    default: object = None
    description: str = ""
    limits: tuple[float, float] | None = None
    subtype: str | None = None
    # Of a menu: value, label and tooltip. Inside the graph it is the position in this list.
    items: tuple[tuple[str, str, str], ...] = ()
    panel: str = ""

    def place_of(self, value: str) -> int:
        return [item[0] for item in self.items].index(value)


def _input_for(name: str, option: Option) -> Input:
    return Input(
        option.label,
        "MENU" if option.items else _KINDS[type(option.default)],
        option.default,
        option.description,
        (1, _HIGHEST[name]) if name in _HIGHEST else option.limits,
        "FACTOR" if option.limits == (0, 1) else None,
        option.items,
        "" if name in _MAIN or option.scope == Scope.SLIDERS else "Options",
    )


# By the name of the field of `Options`.
OF_OPTION = {
    name: _input_for(name, option)
    for name, option in OPTIONS.items()
    if option.scope != Scope.CHECK
}
RENDER_RESOLUTION = replace(
    OF_OPTION["resolution"], name="Render Resolution", description="The resolution in renders"
)
ON_TOP = (*(OF_OPTION[name] for name in _MAIN), RENDER_RESOLUTION)


def of_options(*names: str) -> tuple[Input, ...]:
    return tuple(OF_OPTION[name] for name in names)


# Keyframes and drivers address an input by its position here, so this order is part of the format.
COMMON = (
    OF_OPTION["resolution"],
    RENDER_RESOLUTION,
    *of_options("pass_through", "flip_u", "flip_v", "max_vertices", "fit", "spacing"),
)


def add_input(tree: NodeTree, wanted: Input) -> NodeTreeInterfaceSocket:
    # Each type of socket has its own properties.
    socket: Any = add_socket(tree, wanted.name, wanted.kind)
    socket.description, socket.hide_in_modifier = wanted.description, not wanted.description
    if wanted.default is not None and not wanted.items:
        socket.default_value, socket.force_non_field = wanted.default, True
    if wanted.limits:
        socket.min_value, socket.max_value = wanted.limits
    if wanted.subtype:
        socket.subtype = wanted.subtype
    return cast(NodeTreeInterfaceSocket, socket)


def record_identifiers(tree: NodeTree) -> None:
    """So that the add-on still finds an input after the user has renamed it."""
    tree[IDENTIFIERS_PROPERTY] = {
        item.name: item.identifier
        for item in cast(Any, tree.interface).items_tree
        if item.item_type == "SOCKET" and item.in_out == "INPUT"
    }


def read_input(wanted: Input | str) -> Value:
    """Of the group that is being written. A string names an option."""
    name = OF_OPTION[wanted].name if isinstance(wanted, str) else wanted.name
    return source("NodeGroupInput")[name]


# The rest are hidden: what nodes cannot see of their object, and the add-on writes into them. The
# defaults are for a group inside the user's own node tree, which nobody tells anything.

# The sliders of the families that the modifier had before, as JSON. No node reads it.
TUNED_SLIDERS = Input("Tuned Sliders", "STRING")
ATTRIBUTES = Input("Attributes", "STRING", LIKELY_LIST)
# Those that are to be moved to the end, in this order.
LATER_UV_MAPS = Input("Later UV Maps", "STRING")
MARKS = Input("Marks", "STRING")
SHARPNESS = Input("Sharpness", "STRING")
SPLINE_SLOTS = Input("Spline Slots", "STRING")
IS_CURVE_OBJECT = Input("Is Curve Object", "BOOLEAN", False)
NEEDS_MESH_SETTINGS = Input("Needs Mesh Settings", "BOOLEAN", True)
LOSES_RIGGING = Input("Loses Rigging", "BOOLEAN", False)
LOSES_UV_ORDER = Input("Loses UV Order", "BOOLEAN", False)
ON_CAGE = Input("On Cage", "BOOLEAN", False)
# What else a rebuild would lose, as a message.
LOSSES = Input("Losses", "STRING")
# Its name, if the mesh has no other. Only then can nodes take a map off and put it back as it was.
ONLY_UV_MAP = Input("Only UV Map", "STRING")
SHIFTED_SLOTS = Input("Shifted Slots", "INT", 0)
MATERIAL_COUNT = Input("Material Count", "INT", 0)
MATERIALS = tuple(Input(f"Material {slot + 1}", "MATERIAL") for slot in range(16))

# What the scene's Simplify allows, in the viewport and in renders.
SIMPLIFIED = (
    Input("Simplified Resolution", "INT", HIGHEST_RESOLUTION),
    Input("Simplified Render Resolution", "INT", HIGHEST_RESOLUTION),
)

OF_ALL = (TUNED_SLIDERS,)
OF_MESHES = (
    ATTRIBUTES,
    LATER_UV_MAPS,
    NEEDS_MESH_SETTINGS,
    LOSES_RIGGING,
    LOSES_UV_ORDER,
    ON_CAGE,
    SHIFTED_SLOTS,
    MATERIAL_COUNT,
    *MATERIALS,
)
OF_BEVELS = (SPLINE_SLOTS, NEEDS_MESH_SETTINGS, MATERIAL_COUNT, *MATERIALS)
