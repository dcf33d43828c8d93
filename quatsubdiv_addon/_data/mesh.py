"""Everything a mesh holds for each of its elements."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, cast

import bmesh
import bpy
import numpy as np
from bpy.types import Mesh, Object, Scene

from ..engine._host import Bools, Data, Floats, Topology, groups_of_equal
from . import bulk
from .bulk import Layer, read_layer, temporary, values_of, write_layer

_CONNECTIVITY = (".edge_verts", ".corner_vert", ".corner_edge")
_UV_SELECTION = (".vs.", ".es.", ".uv_select")
# Data that is no attribute goes under these names, which no attribute can have.
NORMALS, SKIN_RADII, SKIN_ROOTS, WEIGHTS = "\0normals", "\0skin", "\0roots", "\0weights"
_WEIGHT_LEVELS = 2048


@dataclass(frozen=True)
class MeshContent:
    topology: Topology
    positions: Floats
    layers: dict[str, Layer] = field(default_factory=dict)
    shape_keys: list[Floats] = field(default_factory=list)


@contextmanager
def current_mesh(obj: Object) -> Iterator[Mesh]:
    """The mesh, or in Edit Mode, where it hides its arrays, a passing copy of what is edited."""
    mesh = cast(Mesh, obj.data)
    if not mesh.is_editmode:
        yield mesh
        return
    # `update_from_editmode` would count as a change, and so ask for another reading.
    copy, edited = cast(Mesh, obj.to_mesh()), bmesh.from_edit_mesh(mesh).copy()
    try:
        edited.to_mesh(copy)
        yield copy
    finally:
        edited.free()
        obj.to_mesh_clear()


@contextmanager
def passing_copy(
    obj: Object, modifiers: Collection[str] = (), shares_mesh: bool = False
) -> Iterator[Object]:
    """A copy with only the named modifiers, in a scene of its own. Nothing of it stays.

    One that shares the mesh sees what is being edited, and must not change it.
    """
    copy, home = cast(Object, obj.copy()), cast(Scene, bpy.context.scene)
    made: list[Any] = [copy]
    try:
        if not shares_mesh:
            copy.data = cast(Mesh, obj.data).copy()
            made.append(copy.data)
        # The copy has the values of this moment, which keyframes would overrule.
        copy.animation_data_clear()
        copy.hide_viewport = False
        for modifier in [each for each in copy.modifiers if each.name not in modifiers]:
            copy.modifiers.remove(modifier)
        with temporary(bpy.data.scenes) as scene:
            for name in ("fps", "fps_base", "use_simplify", "simplify_subdivision"):
                setattr(scene.render, name, getattr(home.render, name))
            # A pose without a keyframe must count, and survive. Set in bulk, the frame does not
            # play the animation again. Made by `statistics`, the dependency graph is not active,
            # and so writes nothing back to the user's objects.
            frames = [(home if each == scene else each).frame_current for each in bpy.data.scenes]
            bulk.write(bpy.data.scenes, "frame_current", np.array(frames), np.int32)
            scene.collection.objects.link(copy)
            scene.statistics(scene.view_layers[0])
            with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
                yield copy
    finally:
        bpy.data.batch_remove(made)


def evaluated_mesh(obj: Object) -> Mesh:
    """Of a passing copy. It lasts until that is evaluated again."""
    graph = cast(Any, bpy.context.view_layer).depsgraph
    graph.update()
    return cast(Mesh, obj.evaluated_get(graph).to_mesh())


@contextmanager
def mesh_after(
    obj: Object, modifiers: Collection[str], groups: Sequence[str]
) -> Iterator[tuple[Mesh, Data]]:
    """What these modifiers make of the object, with its rest positions, and a column a group.

    Blender offers weights to Python only one vertex at a time, so nodes copy them to attributes.
    """
    copies = [f"quatsubdiv_weight_{index}" for index in range(len(groups))]
    with (
        temporary(bpy.data.node_groups, "GeometryNodeTree") as tree,
        passing_copy(obj, modifiers, shares_mesh=True) as copy,
    ):
        _copy_groups(tree, groups, copies)
        cast(Any, copy.modifiers.new("Weights", "NODES")).node_group = tree
        copy.add_rest_position_attribute = True
        mesh = evaluated_mesh(copy)
        columns = [values_of(mesh.attributes, name) for name in copies]
        yield mesh, np.array(columns, np.float32).T


def _copy_groups(tree: Any, groups: Sequence[str], attributes: Sequence[str]) -> None:
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    geometry = tree.nodes.new("NodeGroupInput").outputs[0]
    for group, attribute in zip(groups, attributes, strict=True):
        weight = tree.nodes.new("GeometryNodeInputNamedAttribute")
        store = tree.nodes.new("GeometryNodeStoreNamedAttribute")
        weight.inputs["Name"].default_value, store.inputs["Name"].default_value = group, attribute
        tree.links.new(weight.outputs["Attribute"], store.inputs["Value"])
        tree.links.new(geometry, store.inputs["Geometry"])
        geometry = store.outputs[0]
    tree.links.new(geometry, tree.nodes.new("NodeGroupOutput").inputs[0])


def _write_weights(obj: Object, weights: Data) -> None:
    """Blender sets one weight for many vertices a call, so varied weights go in as two digits."""
    for group, column in zip(obj.vertex_groups, weights.T, strict=True):
        members = np.flatnonzero(column > 0)
        terms = [column[members].astype(np.float64)]
        if len(np.unique(terms[0])) > 2 * _WEIGHT_LEVELS:
            coarse, fine = np.divmod(np.rint(terms[0] * _WEIGHT_LEVELS**2), _WEIGHT_LEVELS)
            terms = [coarse / _WEIGHT_LEVELS, fine / _WEIGHT_LEVELS**2]
        for term in terms:
            for equal in groups_of_equal(term.view(np.int64)):
                group.add(members[equal].tolist(), term[equal[0]], "ADD")


def read_topology(mesh: Mesh) -> Topology:
    def numbers(name: str) -> Data:
        attribute = mesh.attributes.get(name)
        return read_layer(attribute).values.astype(np.int64) if attribute else np.empty(0, np.int64)

    edges, corner_vertices, corner_edges = map(numbers, _CONNECTIVITY)
    starts = bulk.read(mesh.polygons, "loop_start", np.int32)[:, 0].astype(np.int64)
    sizes = np.diff(starts, append=len(mesh.loops))
    return Topology(
        len(mesh.vertices),
        edges.reshape(-1, 2),
        sizes,
        corner_vertices.ravel(),
        corner_edges.ravel(),
    )


def read_positions(points: Any) -> Floats:
    return bulk.read(points, "co", np.float32, 3).astype(np.float64)


def read_mesh(obj: Object) -> MeshContent:
    mesh = cast(Mesh, obj.data)
    topology, positions = read_topology(mesh), read_positions(mesh.vertices)
    layers = {
        attribute.name: read_layer(attribute)
        for attribute in mesh.attributes
        if not attribute.name.startswith((*_CONNECTIVITY, *_UV_SELECTION))
        and attribute.name != "position"
    }
    if mesh.has_custom_normals and not (
        "custom_normal" in layers and layers["custom_normal"].can_blend
    ):
        # What is carried is their offset from the surface's own, so that they follow the new one.
        layers.pop("custom_normal", None)
        offsets = _normals(mesh) - _normals_without_custom(topology, positions, layers)
        layers[NORMALS] = Layer("CORNER", "FLOAT_VECTOR", offsets)
    if mesh.skin_vertices:
        skin = mesh.skin_vertices[0].data
        layers[SKIN_RADII] = Layer("POINT", "FLOAT2", bulk.read(skin, "radius", np.float32, 2))
        layers[SKIN_ROOTS] = Layer("POINT", "BOOLEAN", bulk.read(skin, "use_root", bool))
    if obj.vertex_groups:
        with mesh_after(obj, (), [group.name for group in obj.vertex_groups]) as (_, weights):
            layers[WEIGHTS] = Layer("POINT", "FLOAT", weights)
    shape_keys = [read_positions(block.points) for block in bulk.key_blocks(mesh)]
    return MeshContent(topology, positions, layers, shape_keys)


def write_mesh(obj: Object, content: MeshContent) -> None:
    """Replace the elements in place. Materials, shape key settings and animation stay."""
    mesh, topology, layers = cast(Mesh, obj.data), content.topology, dict(content.layers)
    roles = _layer_roles(mesh)
    _reset_to_vertices(mesh, topology.vertex_count, has_skin=SKIN_RADII in layers)
    _connect_vertices(mesh, topology, content.positions)
    for block, positions in zip(bulk.key_blocks(mesh), content.shape_keys, strict=True):
        bulk.write(block.points, "co", positions, np.float32)
    for name in (".select_vert", ".select_edge", ".select_poly"):
        # New elements come selected.
        if name not in layers and name in mesh.attributes:
            mesh.attributes.remove(mesh.attributes[name])
    if SKIN_RADII in layers:
        bulk.write(mesh.skin_vertices[0].data, "radius", layers.pop(SKIN_RADII).values)
        bulk.write(mesh.skin_vertices[0].data, "use_root", layers.pop(SKIN_ROOTS).values)
    if WEIGHTS in layers:
        _write_weights(obj, layers.pop(WEIGHTS).values)
    normals = layers.pop(NORMALS, None)
    for name, layer in layers.items():
        write_layer(mesh.attributes, name, layer)
    mesh.update()
    if normals and len(normals.values):
        custom = _normals(mesh) + normals.values
        lengths = np.linalg.norm(custom, axis=1, keepdims=True)
        mesh.normals_split_custom_set(cast(Any, custom / np.where(lengths > 0, lengths, 1)))
    _restore_layer_roles(mesh, roles)


def _connect_vertices(mesh: Mesh, topology: Topology, positions: Floats) -> None:
    mesh.edges.add(len(topology.edges))
    mesh.loops.add(len(topology.corner_vertices))
    mesh.polygons.add(len(topology.face_sizes))
    bulk.write(mesh.polygons, "loop_start", topology.face_starts, np.int32)
    numbers = topology.edges, topology.corner_vertices, topology.corner_edges
    for name, values in zip(_CONNECTIVITY, numbers, strict=True):
        if len(values):
            bulk.write(cast(Any, mesh.attributes[name]).data, "value", values, np.int32)
    write_layer(mesh.attributes, "position", Layer("POINT", "FLOAT_VECTOR", positions))


def _normals(mesh: Mesh) -> Data:
    return bulk.read(mesh.corner_normals, "vector", np.float32, 3)


def _normals_without_custom(
    topology: Topology, positions: Floats, layers: dict[str, Layer]
) -> Data:
    with temporary(bpy.data.meshes) as bare:
        bare.vertices.add(topology.vertex_count)
        _connect_vertices(bare, topology, positions)
        for name in layers.keys() & {"sharp_edge", "sharp_face"}:
            write_layer(bare.attributes, name, layers[name])
        bare.update()
        return _normals(bare)


def _reset_to_vertices(mesh: Mesh, count: int, has_skin: bool) -> None:
    """`clear_geometry` would drop animation and group names; only BMesh resizes shape keys."""
    points = bmesh.new()
    try:
        if has_skin:
            points.verts.layers.skin.verify()
        if mesh.shape_keys:
            with temporary(bpy.data.meshes) as bare:
                bare.vertices.add(count)
                points.from_mesh(bare)
        points.to_mesh(mesh)
    finally:
        points.free()
    mesh.vertices.add(count - len(mesh.vertices))


def _layer_roles(mesh: Mesh) -> dict[str, str]:
    roles = {
        "colour": mesh.attributes.active_color_name or "",
        "render colour": mesh.attributes.default_color_name or "",
    }
    for layer in mesh.uv_layers:
        roles |= {role: layer.name for role in ("active", "active_render") if getattr(layer, role)}
    return roles


def _restore_layer_roles(mesh: Mesh, roles: dict[str, str]) -> None:
    mesh.attributes.active_color_name = roles["colour"]
    mesh.attributes.default_color_name = roles["render colour"]
    for role in ("active", "active_render"):
        if roles.get(role, "") in mesh.uv_layers:
            setattr(mesh.uv_layers[roles[role]], role, True)


def select_vertices(mesh: Mesh, is_chosen: Bools) -> None:
    """Select these and nothing else, outside Edit Mode."""
    topology = read_topology(mesh)
    bulk.write(mesh.vertices, "select", is_chosen)
    bulk.write(mesh.edges, "select", is_chosen[topology.edges].all(axis=1))
    bulk.write(mesh.polygons, "select", topology.count_by_face(is_chosen) == topology.face_sizes)
