"""The node group of a modifier: a family's sliders and mask, before one kind's refinement."""

from collections.abc import Mapping
from fractions import Fraction
from typing import cast

from bpy.types import NodeTree, NodeTreeInterfaceSocket, NodeTreeInterfaceSocketMenu

from .._nodes.arithmetic import clamp
from .._nodes.control import choose, section, where
from .._nodes.fields import index
from .._nodes.groups import add_socket, appended_or_built, new_group
from .._nodes.tables import rows, stored
from .._nodes.tree import Geometry, Int, Node, Value, source
from ..engine import SubdivisionError, scheme
from ..engine._host import FAMILIES, LARGEST_ARITY, Family, support_of
from . import inputs
from .curve.curve_objects import CURVE
from .curve.strokes import STROKES
from .inputs import Input, read_input
from .kind import Kind, refinement_group
from .mesh.refined_mesh import MESH
from .refine.basis import COEFFICIENT, LONGEST_REACH, MOST_TAPS

FAMILY_PROPERTY, KIND_PROPERTY = "quatsubdiv_family", "quatsubdiv_kind"
KINDS = {name: kind for kind in (MESH, CURVE, STROKES) for name in kind.object_types}
# The identifiers of every saved format count on this.
SLIDERS_A_FAMILY = 4


def modifier_group(family: Family, object_type: str) -> NodeTree:
    kind = KINDS[object_type]
    key = f"modifier {family.name} {kind.name}"
    return appended_or_built(key, lambda: _build(key, family, kind))


def sliders_of(family: Family) -> list[Input]:
    return [
        Input(p.label, "INT", int(p.default), p.description, p.useful)
        if p.is_whole
        else Input(p.label, "FLOAT", float(p.default), p.description, p.useful)
        for p in family.parameters
    ]


def _build(key: str, family: Family, kind: Kind) -> NodeTree:
    _require_within_limits(family)
    # While the file has none of our groups, this one can come from the store.
    shared = refinement_group(kind)
    description = f"{family.description}. After {family.citation}"
    with new_group(key, f"QuatSubdiv {family.label} ({kind.name})", description) as tree:
        tree.is_modifier = True
        tree[FAMILY_PROPERTY], tree[KIND_PROPERTY] = family.name, kind.name
        sockets = _add_inputs(tree, family, kind)
        with section(f"The mask of {family.label}"):
            mask, arity = _mask(family, _slider_values(family))
        settings = [
            _menu_position(each) if each.items else read_input(each) for each in kind.settings
        ]
        # Last, since each later change makes Blender go through all the groups inside this one.
        refine = Node("GeometryNodeGroup", node_tree=shared, label=f"Refine {kind.name}")
        Node("NodeGroupOutput")(refine(source("NodeGroupInput")[0], mask, arity, *settings)[0])
        for each, socket in sockets.items():
            if each.items:
                # A menu has no items until it is linked.
                label = next(b for a, b, _ in each.items if a == each.default)
                cast(NodeTreeInterfaceSocketMenu, socket).default_value = label
        inputs.record_identifiers(tree)
    return tree


def _require_within_limits(family: Family) -> None:
    """Beyond these the groups would give a wrong shape without a word."""
    # Off the defaults, where a coefficient may happen to vanish.
    nudged = {p.name: p.default + Fraction(1, 997) for p in family.shape_parameters}
    narrowest = {p.name: p.useful[0] for p in family.parameters if p.is_whole}
    start, end = support_of(scheme(family.name, **nudged, **narrowest))
    if end - start > MOST_TAPS or max(-start, end) > LONGEST_REACH:
        raise SubdivisionError(
            f"{family.label} has a support of {float(end - start):.3g} spans. The modifier takes "
            f"{MOST_TAPS}, and {LONGEST_REACH} to each side; use Refine."
        )
    if len(sliders_of(family)) + bool(family.symmetric_ties) > SLIDERS_A_FAMILY:
        raise SubdivisionError(
            f"{family.label} has more than the modifier's {SLIDERS_A_FAMILY} sliders; use Refine."
        )


def _menu_position(wanted: Input) -> Int:
    menu = Node("MenuSwitch", data_type="INT")
    items = menu.bpy.enum_items
    for place, (_, label, tooltip) in enumerate(wanted.items):
        # The two items that the node comes with are reused, so that identifiers are positions.
        item = items[place] if place < len(items) else items.new(label)
        item.name, item.description = label, tooltip
    return menu(read_input(wanted), *range(len(wanted.items)))[0]


def _add_inputs(tree: NodeTree, family: Family, kind: Kind) -> dict[Input, NodeTreeInterfaceSocket]:
    interface = tree.interface
    assert interface is not None
    add_socket(tree, "Geometry", "GEOMETRY", "OUTPUT")
    add_socket(tree, "Geometry", "GEOMETRY")
    sockets = {
        each: inputs.add_input(tree, each)
        for each in (*inputs.COMMON, *inputs.OF_ALL, *kind.inputs)
    }
    # Identifiers are handed out in order. Skipping some gives each family its own, so that after
    # a switch of family one slider's keyframes do not move another.
    before = SLIDERS_A_FAMILY * list(FAMILIES).index(family.name)
    _skip_identifiers(tree, before)
    sliders = sliders_of(family) + [inputs.OF_OPTION["symmetric"]] * bool(family.symmetric_ties)
    sockets |= {each: inputs.add_input(tree, each) for each in sliders}
    _skip_identifiers(tree, SLIDERS_A_FAMILY * len(FAMILIES) - before - len(sliders))
    sockets |= {each: inputs.add_input(tree, each) for each in kind.later_inputs}
    for place, each in enumerate((*inputs.ON_TOP, *sliders), start=2):
        interface.move(sockets[each], place)
    # Options stand in the order in which they are declared.
    in_order = [
        each for each in dict.fromkeys([*inputs.OF_OPTION.values(), *sockets]) if each in sockets
    ]
    for name in dict.fromkeys(each.panel for each in in_order if each.panel):
        panel = interface.new_panel(name, default_closed=True)
        for place, each in enumerate(each for each in in_order if each.panel == name):
            interface.move_to_parent(sockets[each], panel, place)
    return sockets


def _skip_identifiers(tree: NodeTree, count: int) -> None:
    assert tree.interface is not None
    for _ in range(count):
        tree.interface.remove(add_socket(tree, "Unused", "INT"))


def _mask(family: Family, values: Mapping[str, Value]) -> tuple[Geometry, Int]:
    """The family's own formula, with sockets for numbers. The order is that of `Family.mask`."""
    arity = family.fixed_arity or clamp(values["arity"], 2, LARGEST_ARITY)
    values = values if family.fixed_arity else {**values, "arity": arity}
    row = family.row(index() % arity, **values)
    return stored(rows(arity * len(row)), {COEFFICIENT: choose(index() // arity, row[::-1])}), arity


def _slider_values(family: Family) -> dict[str, Value]:
    sliders = zip(family.parameters, sliders_of(family), strict=True)
    values = {parameter.name: read_input(slider) for parameter, slider in sliders}
    ties = family.symmetric_ties(**values) if family.symmetric_ties else {}
    return values | {
        name: where(read_input("symmetric"), tied, values[name]) for name, tied in ties.items()
    }
