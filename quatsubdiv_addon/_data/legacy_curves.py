"""Everything a legacy curve holds for its splines and points, and a NURBS surface as a mesh."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, cast

import bpy
import numpy as np

from ..engine._host import Bools, Data, Floats, Ints, Patch, control_mesh, run_starts
from . import bulk
from .animation import readers
from .bulk import Layer
from .mark_table import (
    StoredPoints,
    find_marks,
    points_of,
    read_point_values,
    read_stored_points,
    record_marks,
    select_name,
    write_curve_marks,
)
from .marks import PointMarks
from .mesh import MeshContent, read_positions, write_mesh

# The columns of a shape.
POSITION, RADIUS, TILT = slice(0, 3), 3, 4

# Each end of the slider limits the other, so one is set twice.
_BLOCK_SETTINGS = (
    "slider_min",
    "slider_max",
    "slider_min",
    "value",
    "mute",
    "interpolation",
    "vertex_group",
)
_STRIP_SETTINGS = (
    *("action_frame_start", "action_frame_end", "repeat", "scale", "blend_type", "extrapolation"),
    *("blend_in", "blend_out", "use_reverse", "mute"),
)


def read_key(block: bpy.types.ShapeKey) -> Floats:
    parts = (
        bulk.read(block.data, *part)
        for part in (("co", np.float32, 3), ("radius", np.float32), ("tilt", np.float32))
    )
    return np.hstack(list(parts)).astype(np.float64)


def read_key_handles(block: bpy.types.ShapeKey, is_bezier_point: Bools) -> Data:
    points: Any = block.data
    handles = np.zeros((len(is_bezier_point), 2, 3), np.float32)
    if is_bezier_point.all():
        for side, name in enumerate(("handle_left", "handle_right")):
            handles[:, side] = bulk.read(block.data, name, np.float32, 3)
    else:
        # Bulk access fails where a key mixes points with and without handles.
        for index in np.flatnonzero(is_bezier_point).tolist():
            handles[index] = points[index].handle_left, points[index].handle_right
    return handles


def write_key(
    block: bpy.types.ShapeKey, shape: Floats, handles: Data, is_bezier_point: Bools
) -> None:
    points: Any = block.data
    for name, columns in (("co", POSITION), ("radius", RADIUS), ("tilt", TILT)):
        bulk.write(block.data, name, shape[:, columns], np.float32)
    for index in np.flatnonzero(is_bezier_point).tolist():
        points[index].handle_left, points[index].handle_right = handles[index]


@contextmanager
def keys_made_anew(obj: bpy.types.Object) -> Iterator[None]:
    """Remove the shape keys, and afterwards add them again with their settings and animation."""
    data: Any = obj.data
    if not data.shape_keys:
        yield
        return
    backup, active = data.copy(), obj.active_shape_key_index
    key = data.shape_keys
    name, targets = key.name, readers(key, bpy.data.user_map(subset=[key])[key] - {key})
    obj.shape_key_clear()
    try:
        yield
    finally:
        old = backup.shape_keys
        for block in old.key_blocks:
            _copy(block, obj.shape_key_add(name=block.name, from_mix=False), _BLOCK_SETTINGS)
        # A surface has become a mesh by now.
        new = cast(Any, obj.data).shape_keys
        for block, copied in zip(old.key_blocks, new.key_blocks, strict=True):
            copied.relative_key = new.key_blocks[block.relative_key.name]
        _copy(old, new, ("use_relative", "eval_time"))
        if old.animation_data:
            _copy_animation(old.animation_data, new.animation_data_create())
        for target in targets + readers(old, [new]):
            target.id = new
        bpy.data.curves.remove(backup)
        new.name, obj.active_shape_key_index = name, active


def _copy_animation(old: bpy.types.AnimData, new: bpy.types.AnimData) -> None:
    new.action = old.action
    if getattr(old, "action_slot", None):
        new.action_slot = old.action_slot
    for driver in old.drivers:
        new.drivers.from_existing(src_driver=driver)
    for track in old.nla_tracks:
        copied = new.nla_tracks.new()
        _copy(track, copied, ("name", "mute"))
        for strip in track.strips:
            if strip.action:
                added = copied.strips.new(strip.name, int(strip.frame_start), strip.action)
                _copy(strip, added, _STRIP_SETTINGS)


def _copy(source: object, target: object, names: tuple[str, ...]) -> None:
    for name in names:
        setattr(target, name, getattr(source, name))


# In this order, since Blender limits the order by the flags before it.
_SETTINGS = {
    **dict.fromkeys(("use_cyclic_u", "use_endpoint_u", "use_bezier_u", "use_smooth", "hide"), bool),
    **dict.fromkeys(("material_index", "resolution_u", "order_u"), np.int32),
    **dict.fromkeys(("tilt_interpolation", "radius_interpolation"), np.int32),
}
_BEZIER_DETAILS = {
    **dict.fromkeys(("handle_left_type", "handle_right_type"), (np.int32, 1)),
    **dict.fromkeys(("handle_left", "handle_right"), (np.float32, 3)),
    **dict.fromkeys(("select_left_handle", "select_right_handle"), (bool, 1)),
    "hide": (np.int8, 1),
}
_POINT_DETAILS = {"co": (np.float32, 4), "hide": (np.int16, 1)}


@dataclass(frozen=True)
class SplineContent:
    """Points of all splines end to end."""

    types: list[str]
    lengths: Ints
    settings: dict[str, Data]
    # Position, radius and tilt: first of the curve itself, then of each shape key.
    shapes: list[Floats]
    soft_body_weights: Data
    marks: PointMarks
    selected: Bools
    # By spline: what only its own type has, such as handles. A plain poly spline needs none.
    details: dict[int, dict[str, Data]]
    # By shape key: the left and right handles of every point, where there are Bézier splines.
    key_handles: list[Data]

    @property
    def closed(self) -> Bools:
        return self.settings["use_cyclic_u"][:, 0]

    def handles_and_weights(self) -> tuple[Floats, Floats]:
        """For each point, its two Bézier handles and its NURBS weight."""
        handles, weights = np.zeros((len(self.selected), 2, 3)), np.ones(len(self.selected))
        starts = run_starts(self.lengths)
        for index, details in self.details.items():
            run = slice(starts[index], starts[index] + self.lengths[index])
            if self.types[index] == "BEZIER":
                handles[run, 0], handles[run, 1] = details["handle_left"], details["handle_right"]
            elif self.types[index] == "NURBS":
                weights[run] = details["co"][:, 3]
        return handles, weights


def read_material_slots(curve: bpy.types.Curve) -> Ints:
    return bulk.read(curve.splines, "material_index", np.int32)[:, 0].astype(np.int64)


def read_splines(curve: bpy.types.Curve, with_keys: bool = True) -> SplineContent:
    types: list[str] = [spline.type for spline in curve.splines]
    details = {}
    for index, (spline, kind) in enumerate(zip(curve.splines, types, strict=True)):
        points = points_of(spline)
        wanted = _BEZIER_DETAILS if kind == "BEZIER" else _POINT_DETAILS
        details[index] = {name: bulk.read(points, name, *layout) for name, layout in wanted.items()}
    stored = read_stored_points(curve)
    columns = stored.positions, *(read_point_values(curve, name) for name in ("radius", "tilt"))
    blocks = bulk.key_blocks(curve) if with_keys else []
    is_bezier_point = np.repeat([kind == "BEZIER" for kind in types], stored.lengths).astype(bool)
    return SplineContent(
        types,
        stored.lengths,
        {name: bulk.read(curve.splines, name, dtype) for name, dtype in _SETTINGS.items()},
        [np.column_stack(columns).astype(np.float64), *map(read_key, blocks)],
        *find_marks(curve, stored),
        stored.selected,
        details,
        [read_key_handles(block, is_bezier_point) for block in blocks],
    )


def write_splines(obj: bpy.types.Object, content: SplineContent) -> None:
    curve = cast(bpy.types.Curve, obj.data)
    own = content.shapes[0].astype(np.float32)
    homogeneous = np.column_stack([own[:, POSITION], np.ones(len(own), np.float32)])
    radii, tilts = own[:, RADIUS].copy(), own[:, TILT].copy()
    weights = content.soft_body_weights.astype(np.float32)
    stored = StoredPoints(weights, own[:, POSITION], content.lengths, content.selected)
    weights = record_marks(curve, stored, weights, content.marks)
    with keys_made_anew(obj):
        curve.splines.clear()
        runs = zip(run_starts(content.lengths).tolist(), content.lengths.tolist(), strict=True)
        for index, (kind, (start, length)) in enumerate(zip(content.types, runs, strict=True)):
            points = points_of(curve.splines.new(cast(Any, kind)))
            run = slice(start, start + length)
            points.add(length - 1)
            bulk.write(points, "co", own[run, POSITION] if kind == "BEZIER" else homogeneous[run])
            bulk.write(points, "radius", radii[run])
            bulk.write(points, "tilt", tilts[run])
            bulk.write(points, "weight_softbody", weights[run])
            bulk.write(points, select_name(kind), content.selected[run])
            for name, values in content.details.get(index, {}).items():
                bulk.write(points, name, values)
        for name, values in content.settings.items():
            bulk.write(curve.splines, name, values)
    blocks = bulk.key_blocks(curve)
    is_bezier_point = np.repeat([kind == "BEZIER" for kind in content.types], content.lengths)
    for block, shape, handles in zip(blocks, content.shapes[1:], content.key_handles, strict=True):
        write_key(block, shape, handles, is_bezier_point)
    curve.update_tag()


def new_poly_curve(
    name: str, points: Floats, closed: bool, corners: Sequence[int] = ()
) -> bpy.types.Curve:
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions = "3D"
    spline = curve.splines.new("POLY")
    spline.points.add(len(points) - 1)
    padded = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    bulk.write(spline.points, "co", np.column_stack([padded, np.ones(len(points))]), np.float32)
    spline.use_cyclic_u = closed
    marks = PointMarks.none(len(points))
    marks.sharpness[list(corners)] = 1
    write_curve_marks(curve, marks)
    return curve


def read_control_mesh(surface: bpy.types.Curve) -> MeshContent:
    stored = read_stored_points(surface)
    positions, marks = stored.positions.astype(np.float64), find_marks(surface, stored)[1]
    patches = [
        Patch(len(s.points) // s.point_count_u, s.point_count_u, (s.use_cyclic_v, s.use_cyclic_u))
        for s in surface.splines
    ]
    mesh = control_mesh(positions, patches)
    slots = bulk.read(surface.splines, "material_index", np.int32)
    is_smooth = bulk.read(surface.splines, "use_smooth", bool)
    layers = {
        "UVMap": Layer("CORNER", "FLOAT2", mesh.uvs.astype(np.float32)),
        "material_index": Layer("FACE", "INT", slots[mesh.patches]),
        "sharp_face": Layer("FACE", "BOOLEAN", ~is_smooth[mesh.patches]),
        ".select_vert": Layer("POINT", "BOOLEAN", stored.selected[mesh.points, None]),
    }
    for name, values in marks.as_attributes().items():
        if values.any():
            layers[name] = Layer("POINT", "FLOAT", values[mesh.points, None].astype(np.float32))
    keys = [read_positions(block.data)[mesh.points] for block in bulk.key_blocks(surface)]
    return MeshContent(mesh.topology, positions[mesh.points], layers, keys)


def write_as_mesh(obj: bpy.types.Object, content: MeshContent) -> None:
    """Only Blender's Convert can change an object's type, and it discards the modifiers."""
    with_modifiers: Any = obj.copy()
    with_modifiers.data = with_modifiers.data.copy()
    try:
        with keys_made_anew(obj):
            obj.modifiers.clear()
            only: dict[str, Any] = {
                "active_object": obj,
                "object": obj,
                "selected_editable_objects": [obj],
            }
            with bpy.context.temp_override(**only):
                bpy.ops.object.convert(target="MESH")
        write_mesh(obj, content)
        with bpy.context.temp_override(
            object=with_modifiers, active_object=with_modifiers, selected_editable_objects=[obj]
        ):
            bpy.ops.object.make_links_data(type="MODIFIERS")
    finally:
        bpy.data.curves.remove(with_modifiers.data)
