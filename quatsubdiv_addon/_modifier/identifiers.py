"""Which identifier each input of a modifier's group has. Users can rename inputs, but not these."""

import functools
from collections.abc import Mapping
from typing import cast

from bpy.types import NodeTree

from .._graphs.hidden_inputs import IDENTIFIERS_PROPERTY, MATERIALS
from .._graphs.modifier import FAMILY_PROPERTY, SLIDERS_A_FAMILY
from .._nodes.groups import VERSION_PROPERTY
from ..engine._host import FAMILIES

# Format 1 did not record its identifiers. It numbered these from 2, and then the sliders.
_FORMAT_1 = (
    *("Resolution", "Render Resolution", "Pass Through", "Flip U", "Flip V", "Max Vertices"),
    *("Bevel Depth", "Bevel Resolution", "Extrude", "Bevel Object", "Fill Caps", "Fill"),
    *("Shade Smooth", "Attributes", "Marks", "Spline Slots", "Is Curve Object"),
    *("Needs Mesh Settings", "Material Count", *(each.name for each in MATERIALS), "Face Cache"),
)


def identifiers_of(group: NodeTree) -> Mapping[str, str]:
    """By the names that the inputs were made with."""
    if group.get(VERSION_PROPERTY) == 1:
        return _of_format_1(group[FAMILY_PROPERTY])
    return cast(dict[str, str], group[IDENTIFIERS_PROPERTY].to_dict())


def slider_identifiers(group: NodeTree) -> list[str]:
    """Those set aside for all families' sliders, whose keyframes outlast a switch of family."""
    family = FAMILIES[group[FAMILY_PROPERTY]]
    own = int(identifiers_of(group)[family.parameters[0].label].removeprefix("Socket_"))
    first = own - SLIDERS_A_FAMILY * list(FAMILIES).index(family.name)
    return [f"Socket_{first + k}" for k in range(SLIDERS_A_FAMILY * len(FAMILIES))]


@functools.cache
def _of_format_1(family: str) -> Mapping[str, str]:
    first = 2 + len(_FORMAT_1) + SLIDERS_A_FAMILY * list(FAMILIES).index(family)
    labels = (parameter.label for parameter in FAMILIES[family].parameters)
    return {
        name: f"Socket_{k}" for k, name in (*enumerate(_FORMAT_1, 2), *enumerate(labels, first))
    }
