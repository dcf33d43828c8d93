"""Going through a mesh's UV maps."""

from collections.abc import Callable

from ..._nodes.arithmetic import where
from ..._nodes.functions import attribute, index
from ..._nodes.geometry import has_attribute, sample, store
from ..._nodes.groups import node_group
from ..._nodes.tree import Bool, Geometry, Int, String, Vector, call
from ..._nodes.zones import repeat
from .attribute_list import DOMAINS, TYPES, entry_count, listed_attribute

_UV_MAP = DOMAINS.index("CORNER") * len(TYPES) + TYPES.index("FLOAT2")


def for_each_uv_map(
    surface: Geometry,
    mesh: Geometry,
    attributes: String,
    new_uvs: Callable[[Vector, String], tuple[Vector, Bool]],
) -> Geometry:
    """`new_uvs(uv, name)` gives the UVs on the surface's corners, and whether they differ."""

    def one_attribute(number: Int, surface: Geometry) -> list[Geometry]:
        name, kind = listed_attribute(attributes, number)
        uvs, is_needed = new_uvs(attribute(name, "FLOAT_VECTOR"), name)
        is_map = where(kind == _UV_MAP, has_attribute(mesh, name), False)
        changed = store(surface, name, uvs, "CORNER", "FLOAT2")
        return [where(where(is_map, is_needed, False), changed, surface)]

    return repeat(entry_count(attributes), one_attribute, surface=surface)[0]


@node_group
def with_uv_maps_last(mesh: Geometry, maps: String) -> Geometry:
    """The listed maps after all others. A join mixes them up, and exporters go by their order."""

    def one_map(number: Int, mesh: Geometry) -> list[Geometry]:
        name = listed_attribute(maps, number).name
        uvs = sample(mesh, attribute(name, "FLOAT_VECTOR"), index(), "CORNER")
        moved = store(call("RemoveAttribute", mesh, name=name), name, uvs, "CORNER", "FLOAT2")
        return [where(has_attribute(mesh, name), moved, mesh)]

    return repeat(entry_count(maps), one_map, mesh=mesh)[0]
