"""The content of a mesh or a legacy curve, refined. Refined splines become poly splines."""

from dataclasses import replace

import numpy as np

from .._data.bulk import Layer
from .._data.legacy_curves import RADIUS, SplineContent
from .._data.marks import EDGE_CREASE, SHARP, VERTEX_CREASE, PointMarks
from .._data.mesh import SKIN_ROOTS, MeshContent
from ..engine._host import (
    Data,
    Derived,
    Floats,
    Ints,
    MeshNet,
    Options,
    Polygon,
    RefinedMesh,
    SplineNet,
    place_in_run,
    require_finite,
    run_of_each,
    run_starts,
)

# The state of these edge flags follows the vertices, so that new edges inside a face have it too.
_FOLLOWS_VERTICES = {".select_edge": (".select_vert", np.all), ".hide_edge": (".hide_vert", np.any)}


def refine_mesh(content: MeshContent, net: MeshNet, options: Options) -> tuple[MeshContent, Ints]:
    """The new content, and the new vertex that stands for each old one."""
    refined = RefinedMesh(net, options)
    built = refined.build()
    old_layers = _with_sharp_loops_shaded(content.layers, net)
    if options.as_cage:
        old_layers |= _creases_of_cage(refined)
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
            flags, edges = layers[vertex_name].values, built.mesh.edges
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
    result = MeshContent(built.mesh, refined.refine(content.positions), layers, shape_keys)
    return result, refined.vertex_images


def _carried(layer: Layer, refined: RefinedMesh, built: Derived) -> Data:
    values, mesh = layer.values, built.mesh
    if layer.domain == "EDGE":
        # New edges inside a face look up the spare last row.
        blank = np.full_like(values[:1], b"" if layer.data_type == "STRING" else 0)
        return np.concatenate([values, blank]).take(built.edges, axis=0)
    counts = {
        "POINT": mesh.vertex_count,
        "FACE": len(mesh.face_sizes),
        "CORNER": len(mesh.corner_vertices),
    }
    if (values == values[:1]).all():
        return np.repeat(values[:1], counts[layer.domain], axis=0)
    if layer.domain == "FACE":
        return values.take(built.faces, axis=0)
    blend = refined.blend_vertices if layer.domain == "POINT" else refined.blend_corners
    return blend(values, nearest=not layer.can_blend)


def _with_sharp_loops_shaded(layers: dict[str, Layer], net: MeshNet) -> dict[str, Layer]:
    if SHARP not in layers or not net.sharp_loops.any():
        return dict(layers)
    is_sharp = net.sharp_loops[:, None] | (
        layers["sharp_edge"].values if "sharp_edge" in layers else False
    )
    return layers | {"sharp_edge": Layer("EDGE", "BOOLEAN", is_sharp)}


def _creases_of_cage(refined: RefinedMesh) -> dict[str, Layer]:
    """Subdivision Surface knows neither our corners nor the rims of caps, but it knows creases."""
    return {
        name: Layer(domain, "FLOAT", creases[:, None].astype(np.float32))
        for name, domain, creases in (
            (EDGE_CREASE, "EDGE", refined.edge_creases),
            (VERTEX_CREASE, "POINT", refined.vertex_creases),
        )
        if creases.any()
    }


def _whole_islands_selected(net: MeshNet) -> dict[str, Layer]:
    mesh, is_refined = net.topology, net.is_refined
    return {
        name: Layer(domain, "BOOLEAN", is_refined[islands, None])
        for name, domain, islands in (
            (".select_vert", "POINT", mesh.vertex_islands),
            (".select_edge", "EDGE", mesh.edge_islands),
            (".select_poly", "FACE", mesh.face_islands),
        )
    }


def refine_splines(
    content: SplineContent, net: SplineNet, options: Options
) -> tuple[SplineContent, Ints]:
    """The new content, and a map of Blender's vertex numbers, which count handles too."""
    polygon = Polygon(net, options)
    is_refined, lengths = polygon.is_refined, polygon.result_lengths
    if not is_refined.any():
        return content, _vertex_images(content, content, place_in_run(content.lengths))
    spline = run_of_each(content.lengths)
    is_new, was_kept = is_refined[run_of_each(lengths)], ~is_refined[spline]

    def merged(old: Data, new: Data | int) -> Data:
        if is_refined.all() and isinstance(new, np.ndarray):
            return new
        result = np.empty((len(is_new), *old.shape[1:]), old.dtype)
        result[is_new], result[~is_new] = new, old[was_kept]
        return result

    def refined(pose: int, shape: Floats) -> Floats:
        require_finite(shape)
        samples = polygon.refined(shape[:, RADIUS:], pose)
        samples[:, RADIUS] = samples[:, RADIUS].clip(min=0)
        return merged(shape, samples)

    marks, images = PointMarks.none(len(is_new)), run_starts(lengths)[spline] + polygon.images
    np.maximum.at(marks.pins, images, content.marks.pins)
    np.maximum.at(marks.sharpness, images, content.marks.sharpness)
    types = [
        "POLY" if is_done else kind for kind, is_done in zip(content.types, is_refined, strict=True)
    ]
    result = SplineContent(
        types,
        lengths,
        content.settings,
        [refined(*each) for each in enumerate(content.shapes)],
        merged(content.soft_body_weights, polygon.blended(content.soft_body_weights)),
        marks,
        merged(content.selected, net.chosen is not None),
        {index: details for index, details in content.details.items() if not is_refined[index]},
        [merged(handles, 0) for handles in content.key_handles],
    )
    return result, _vertex_images(content, result, polygon.images)


def _vertex_images(old: SplineContent, new: SplineContent, places: Ints) -> Ints:
    old_width, new_width = (np.where(np.array(c.types) == "BEZIER", 3, 1) for c in (old, new))
    spline = run_of_each(old.lengths)
    firsts = run_starts(new.lengths * new_width)[spline] + places * new_width[spline]
    widths = old_width[spline]
    return np.asarray(
        np.repeat(firsts, widths) + place_in_run(widths) * np.repeat(new_width[spline] == 3, widths)
    )
