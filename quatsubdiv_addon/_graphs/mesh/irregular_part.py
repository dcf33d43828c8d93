"""Refined islands that go through Blender's own subdivision, which carries all attributes."""

from typing import NamedTuple

from ..._data.marks import EDGE_CREASE, VERTEX_CREASE
from ..._nodes.arithmetic import where
from ..._nodes.functions import attribute, index, maximum, position, text_length
from ..._nodes.geometry import anywhere, has_attribute, sample, store
from ..._nodes.groups import node_group
from ..._nodes.tree import Bool, Float, Geometry, String, Vector, call, section
from ..irregular.surface import surface_of
from ..refine.basis import RESOLUTION
from ..uvs import for_each_uv_map, is_joined, turns, uv_layout
from .islands import crisp_edges, crisp_vertices

# Not columns, since these must outlast the subdivision.
KEPT = "qs kept "
_CREASES = ((EDGE_CREASE, "EDGE"), (VERTEX_CREASE, "POINT"))


class Irregular(NamedTuple):
    surface: Geometry
    cage: Geometry
    has_failed: Bool


@node_group
def refine_irregular(
    mesh: Geometry, kernel: Geometry, fit: Float, uv_maps: String, only_map: String
) -> Irregular:
    """The surface, or the cage. `uv_maps` lists those that follow the surface."""
    with section("A map that is made anew would cost a third more"):
        is_replaced = (
            (text_length(uv_maps) > 0)
            & has_attribute(mesh, only_map)
            & (RESOLUTION.throughout(kernel) > 1)
        )
        source = where(is_replaced, call("RemoveAttribute", mesh, name=only_map), mesh)
    with section("Blender's node drops the creases, so copy them"):
        for name, domain in _CREASES:
            copied = store(source, KEPT + name, attribute(name, "FLOAT"), domain)
            source = where(has_attribute(mesh, name), copied, source)
        result = surface_of(source, crisp_edges(), crisp_vertices(), kernel, fit)
        surface = result.mesh
        for name, domain in _CREASES:
            restored = store(surface, name, attribute(KEPT + name, "FLOAT"), domain)
            surface = where(has_attribute(mesh, name), restored, surface)

    def new_uvs(uv: Vector, name: String) -> tuple[Vector, Bool]:
        # Without the map itself, which Blender would subdivide for nothing.
        layout = call("RemoveAttribute", uv_layout(mesh, uv, is_joined(uv)), name=name)
        flat = surface_of(layout, crisp_edges(), maximum(crisp_vertices(), turns()), kernel, fit)
        return sample(flat.mesh, position(), index(), "CORNER"), True

    with section("UVs: the same surface, made of their layout"):
        surface = for_each_uv_map(surface, mesh, uv_maps, new_uvs)
    with section("A cage tells Subdivision Surface of corners and rims as creases"):
        cage = result.cage
        for (name, domain), value in zip(_CREASES, (crisp_edges(), crisp_vertices()), strict=True):
            creased = store(cage, name, sample(mesh, value, index(), domain), domain)
            cage = where(anywhere(mesh, value, domain), creased, cage)
        return Irregular(surface, cage, result.has_failed)
