"""A mesh's content, refined."""

from dataclasses import replace

import numpy as np

from .._data.attributes import Layer
from .._data.marks import EDGE_CREASE, SHARP, VERTEX_CREASE
from .._data.mesh import SKIN_ROOTS, MeshContent
from ..engine._host import MeshNet, Options, RefinedMesh, RefinedTopology, require_finite
from ..engine._host.arrays import Data, Ints

# The state of these edge flags follows the vertices, so that new edges inside a face have it too.
_FOLLOWS_VERTICES = {".select_edge": (".select_vert", np.all), ".hide_edge": (".hide_vert", np.any)}


def refine_mesh(content: MeshContent, net: MeshNet, options: Options) -> tuple[MeshContent, Ints]:
    """The new content, and the new vertex that stands for each old one."""
    refined = net.refined(options)
    built = refined.build()
    old_layers = _with_sharp_loops_shaded(content.layers, net)
    if options.as_cage:
        old_layers |= _creases_of_cage(refined, net)
    if net.chosen is not None:
        old_layers |= _whole_islands_selected(net)
    layers = {
        name: replace(
            layer,
            values=refined.smooth_uvs(layer.values)
            if options.smooth_uvs and (layer.domain, layer.data_type) == ("CORNER", "FLOAT2")
            else _carried(layer, refined, built),
        )
        for name, layer in old_layers.items()
    }
    for name, (vertex_name, combine) in _FOLLOWS_VERTICES.items():
        if name in layers and vertex_name in layers:
            flags, edges = layers[vertex_name].values, built.topology.edges
            is_uniform = flags.all() or not flags.any()
            values = (
                np.full((len(edges), 1), flags[0]) if is_uniform else combine(flags[edges], axis=1)
            )
            layers[name] = replace(layers[name], values=values)
    if SKIN_ROOTS in layers:
        roots = np.zeros((refined.vertex_count, 1), bool)
        roots[refined.vertex_images] = content.layers[SKIN_ROOTS].values
        layers[SKIN_ROOTS] = replace(layers[SKIN_ROOTS], values=roots)
    for key in content.shape_keys:
        require_finite(key)
    shape_keys = [refined.refine(key) for key in content.shape_keys]
    result = MeshContent(built.topology, refined.refine(content.positions), layers, shape_keys)
    return result, refined.vertex_images


def _carried(layer: Layer, refined: RefinedMesh, built: RefinedTopology) -> Data:
    values, mesh = layer.values, built.topology
    if layer.domain == "EDGE":
        # New edges inside a face look up the spare last row.
        blank = np.full_like(values[:1], b"" if layer.data_type == "STRING" else 0)
        return np.concatenate([values, blank]).take(built.edge_sources, axis=0)
    counts = {
        "POINT": mesh.vertex_count,
        "FACE": len(mesh.face_sizes),
        "CORNER": len(mesh.corner_vertices),
    }
    if (values == values[:1]).all():
        return np.repeat(values[:1], counts[layer.domain], axis=0)
    if layer.domain == "FACE":
        return values.take(built.face_sources, axis=0)
    blend = refined.blend_vertices if layer.domain == "POINT" else refined.blend_corners
    return blend(values, nearest=not layer.can_blend)


def _with_sharp_loops_shaded(layers: dict[str, Layer], net: MeshNet) -> dict[str, Layer]:
    if SHARP not in layers or not net.creases.any():
        return dict(layers)
    is_sharp = net.creases[:, None] | (
        layers["sharp_edge"].values if "sharp_edge" in layers else False
    )
    return layers | {"sharp_edge": Layer("EDGE", "BOOLEAN", is_sharp)}


def _creases_of_cage(refined: RefinedMesh, net: MeshNet) -> dict[str, Layer]:
    """Subdivision Surface knows neither our corners nor the rims of caps, but it knows creases."""
    return {
        name: Layer(domain, "FLOAT", creases[:, None].astype(np.float32))
        for name, domain, creases in (
            (EDGE_CREASE, "EDGE", refined.edge_creases),
            (VERTEX_CREASE, "POINT", np.maximum(net.vertex_creases, net.corners)),
        )
        if creases.any()
    }


def _whole_islands_selected(net: MeshNet) -> dict[str, Layer]:
    mesh, is_refined = net.topology, net.structure.is_refined
    return {
        name: Layer(domain, "BOOLEAN", is_refined[islands, None])
        for name, domain, islands in (
            (".select_vert", "POINT", mesh.vertex_islands),
            (".select_edge", "EDGE", mesh.edge_islands),
            (".select_poly", "FACE", mesh.face_islands),
        )
    }
