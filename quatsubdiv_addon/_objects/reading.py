"""Reading the net of any kind of object."""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import Curve, Mesh, Object

from .._data import drawings
from .._data.bulk import read_layer
from .._data.legacy_curves import POSITION, SplineContent, read_control_mesh, read_splines
from .._data.marks import CORNER, EDGE_CREASE, MARKED_ABOVE, PIN, SHARP, SHARPNESS, VERTEX_CREASE
from .._data.mesh import MeshContent, current_mesh, mesh_after, read_positions, read_topology
from ..engine import SubdivisionError
from ..engine._host import Floats, MeshNet, Net, SplineNet, Subject


def net_of_mesh(mesh: Mesh, selected_only: bool = False) -> MeshNet:
    names = PIN, CORNER, SHARP, SHARPNESS, EDGE_CREASE, VERTEX_CREASE, ".select_vert"
    layers = {name: read_layer(mesh.attributes[name]) for name in names if name in mesh.attributes}
    content = MeshContent(read_topology(mesh), read_positions(mesh.vertices), layers)
    return net_of_content(content, selected_only)


def net_of_content(content: MeshContent, selected_only: bool = False) -> MeshNet:
    mesh, positions = content.topology, content.positions

    def shares(name: str, domain: str = "POINT") -> Floats:
        layer = content.layers.get(name)
        if not layer or layer.domain != domain or layer.data_type == "STRING":
            return np.zeros(len(mesh.edges if domain == "EDGE" else positions))
        return np.nan_to_num(layer.values[:, 0].astype(np.float64)).clip(0, 1)

    corners = shares(CORNER) > MARKED_ABOVE
    return MeshNet(
        positions,
        mesh,
        pins=shares(PIN) > MARKED_ABOVE,
        sharpness=np.maximum(shares(SHARPNESS), corners),
        edge_creases=shares(EDGE_CREASE, "EDGE"),
        vertex_creases=np.maximum(shares(VERTEX_CREASE), corners),
        sharp_loops=shares(SHARP, "EDGE") > MARKED_ABOVE,
        chosen=shares(".select_vert") > 0 if selected_only else None,
    )


def net_of_splines(content: SplineContent, selected_only: bool = False) -> SplineNet:
    types, marks = np.array(content.types, str), content.marks
    order, endpoint, bezier = (
        content.settings[name][:, 0] for name in ("order_u", "use_endpoint_u", "use_bezier_u")
    )
    handles, weights = content.handles_and_weights()
    kinds = types == "BEZIER", order.astype(np.int64) * (types == "NURBS"), endpoint, bezier
    lines, chosen = (content.lengths, content.closed), content.selected if selected_only else None
    own, *keys = (
        SplineNet(*lines, shape[:, POSITION], *marks, *kinds, each.astype(float), weights, chosen)
        for shape, each in zip(content.shapes, [handles, *content.key_handles], strict=True)
    )
    return replace(own, keys=keys)


NET_TYPES = ("MESH", "CURVE", "SURFACE", *drawings.STROKE_TYPES)


def read_net(obj: Object, selected_only: bool = False) -> Net:
    """The points as the user sees them now, in Edit Mode too."""
    if obj.type == "MESH":
        with current_mesh(obj) as mesh:
            return net_of_mesh(mesh, selected_only)
    if obj.type == "CURVE":
        return net_of_splines(read_splines(cast(Curve, obj.data), with_keys=False), selected_only)
    if obj.type == "SURFACE":
        return net_of_content(read_control_mesh(cast(Curve, obj.data)), selected_only)
    if obj.type in drawings.STROKE_TYPES:
        return drawings.read_strokes(drawings.drawings_of(obj), selected_only)
    raise unsupported(obj)


def unsupported(obj: Object) -> SubdivisionError:
    if obj.type in drawings.STROKE_TYPES:
        return SubdivisionError(
            "Hair and Grease Pencil are refined by the modifier; add and apply it."
        )
    if obj.type == "FONT":
        return SubdivisionError(
            "It is a text object; convert it first, with Object > Convert > Curve."
        )
    return SubdivisionError(
        f"It is a {obj.type.lower()} object; choose a curve, a surface or a mesh."
    )


def as_subject(obj: Object, net: Net) -> Subject:
    return Subject(net, stretch_of(obj))


def subject_after(obj: Object, own: MeshNet, modifiers: Collection[str], fit_group: str) -> Subject:
    """The mesh that its shape keys and these modifiers make. A missing group weighs 1."""
    with mesh_after(obj, modifiers, [fit_group] * bool(fit_group)) as (mesh, weights):
        net, rest = net_of_mesh(mesh), mesh.attributes.get("rest_position")
        origins = read_layer(rest).values.astype(np.float64) if rest else net.positions
        if fit_group and (fit_group in obj.vertex_groups or fit_group in mesh.attributes):
            net = replace(net, fit_weights=weights[:, 0].astype(np.float64).clip(0, 1))
    if np.array_equal(origins, own.positions) or not len(own.positions):
        return as_subject(obj, net)
    # Points that came from elsewhere, as from a Boolean's cutter, have no rest position.
    origins = np.where(origins.any(axis=1, keepdims=True), origins, net.positions)
    return Subject(net, stretch_of(obj), (origins, own.positions))


def require_group(obj: Object, name: str) -> None:
    if name not in obj.vertex_groups:
        raise SubdivisionError(
            f"It has no vertex group {name!r} to scale Fit; choose another, or clear the name."
        )


def stretch_of(obj: Object) -> Floats:
    """The object's scale in the world. An axis that is squashed flat keeps a trace."""
    scale = np.linalg.norm(np.array(obj.matrix_world)[:3, :3], axis=0)
    return np.maximum(scale, 1e-6 * scale.max()) if 0 < scale.max() < np.inf else np.ones(3)
