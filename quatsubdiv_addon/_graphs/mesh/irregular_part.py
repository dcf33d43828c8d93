"""Refined islands that go through Blender's own subdivision, which carries all attributes."""

from typing import NamedTuple

from ..._data.marks import EDGE_CREASE, SHARP, VERTEX_CREASE
from ..._nodes.arithmetic import where
from ..._nodes.functions import as_float, attribute, index, maximum, position
from ..._nodes.geometry import (
    anywhere,
    face_size,
    has_attribute,
    sample,
    size,
    statistic,
    store,
    without_attributes,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import flag
from ..._nodes.tree import Bool, Float, Geometry, Int, String, Vector, call, section
from ..irregular.creases import edge_creases, vertex_creases
from ..irregular.surface import surface_of
from ..uvs import for_each_uv_map, is_joined, turns, uv_layout

# On the edges around the cap of a tube that is no grid only because of its creases.
IS_RIM = flag("is rim")

# Not columns, since these must outlast the subdivision.
_KEPT = "qs kept "
_CREASES = ((EDGE_CREASE, "EDGE"), (VERTEX_CREASE, "POINT"))


def with_crisp_rims() -> Float:
    return where(IS_RIM.here & ~(edge_creases() > 0.0), 1.0, edge_creases())


def sample_count(mesh: Geometry, resolution: Int) -> Float:
    """The number of vertices in the result."""
    half, inner = as_float(resolution // 2), as_float(resolution - 1)
    in_face = where(face_size() == 4, inner * inner, face_size() * half * (half - 1) + (half > 0.0))
    in_edges = size(mesh, "MESH", "Edge") * inner
    return size(mesh, "MESH") + in_edges + statistic("Sum", mesh, in_face, domain="FACE")


class Irregular(NamedTuple):
    surface: Geometry
    cage: Geometry
    has_failed: Bool


@node_group
def refine_irregular(mesh: Geometry, kernel: Geometry, fit: Float, uv_maps: String) -> Irregular:
    """The surface, or the cage. `uv_maps` lists those that follow the surface."""
    with section("Blender's node drops the creases, so copy them"):
        source = mesh
        for name, domain in _CREASES:
            copied = store(source, _KEPT + name, attribute(name, "FLOAT"), domain)
            source = where(has_attribute(mesh, name), copied, source)
        result = surface_of(source, with_crisp_rims(), vertex_creases(), kernel, fit)
        surface = result.mesh
        for name, domain in _CREASES:
            restored = store(surface, name, attribute(_KEPT + name, "FLOAT"), domain)
            surface = where(
                has_attribute(mesh, name), without_attributes(restored, _KEPT + name), surface
            )
    with section("Edges marked as corners are shaded sharp"):
        is_sharp = attribute("sharp_edge", "BOOLEAN") | attribute(SHARP, "BOOLEAN")
        surface = where(
            has_attribute(mesh, SHARP), store(surface, "sharp_edge", is_sharp, "EDGE"), surface
        )

    def new_uvs(uv: Vector, name: String) -> tuple[Vector, Bool]:
        # Without the map itself, which Blender would subdivide for nothing.
        layout = call("RemoveAttribute", uv_layout(mesh, uv, is_joined(uv)), name=name)
        flat = surface_of(
            layout, with_crisp_rims(), maximum(vertex_creases(), turns()), kernel, fit
        )
        return sample(flat.mesh, position(), index(), "CORNER"), True

    with section("UVs: the same surface, made of their layout"):
        surface = for_each_uv_map(surface, mesh, uv_maps, new_uvs)
    with section("A cage tells Subdivision Surface of corners and rims as creases"):
        cage = without_attributes(result.cage, _KEPT + "*")
        for (name, domain), value in zip(
            _CREASES, (with_crisp_rims(), vertex_creases()), strict=True
        ):
            creased = store(cage, name, sample(mesh, value, index(), domain), domain)
            cage = where(anywhere(mesh, value, domain), creased, cage)
        return Irregular(surface, cage, result.has_failed)
