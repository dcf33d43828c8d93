"""Everything a legacy curve or surface holds for each of its splines and points."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ..engine._arrays import Bools, Data, Floats, Ints, run_starts
from . import bulk
from .curve_keys import keys_made_anew

# Columns of `SplineContent.shapes`.
POSITION, RADIUS, TILT = slice(0, 3), 3, 4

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
    selected: Bools
    # By spline: what only its own type has, such as handles. A plain poly spline needs none.
    details: dict[int, dict[str, Data]]
    # By shape key: the left and right handles of every point, where there are Bézier splines.
    key_handles: list[Data]

    @property
    def closed(self) -> Bools:
        return self.settings["use_cyclic_u"][:, 0]


def points_of(spline: Any) -> Any:
    return spline.bezier_points if spline.type == "BEZIER" else spline.points


def read_point_values(curve: Any, name: str) -> Data:
    runs = [bulk.read(points_of(spline), name, np.float32) for spline in curve.splines]
    return np.concatenate([np.empty((0, 1), np.float32), *runs])[:, 0]


def read_material_slots(curve: Any) -> Ints:
    return bulk.read(curve.splines, "material_index", np.int32)[:, 0].astype(np.int64)


def read_selection(curve: Any) -> Bools:
    runs = [bulk.read(points_of(s), _select_name(s.type), bool)[:, 0] for s in curve.splines]
    return np.concatenate([np.empty(0, bool), *runs])


def read_splines(curve: Any, with_keys: bool = True) -> SplineContent:
    types = [spline.type for spline in curve.splines]
    details = {}
    positions = [np.empty((0, 3), np.float32)]
    for index, (spline, kind) in enumerate(zip(curve.splines, types, strict=True)):
        points = points_of(spline)
        wanted = _BEZIER_DETAILS if kind == "BEZIER" else _POINT_DETAILS
        details[index] = {name: bulk.read(points, name, *layout) for name, layout in wanted.items()}
        is_bezier = kind == "BEZIER"
        positions.append(
            bulk.read(points, "co", np.float32, 3) if is_bezier else details[index]["co"][:, :3]
        )
    lengths = np.array([len(run) for run in positions[1:]], np.int64)
    columns = np.concatenate(positions), *(read_point_values(curve, n) for n in ("radius", "tilt"))
    blocks = curve.shape_keys.key_blocks if curve.shape_keys and with_keys else ()
    is_bezier_point = np.repeat([kind == "BEZIER" for kind in types], lengths).astype(bool)
    return SplineContent(
        types,
        lengths,
        {name: bulk.read(curve.splines, name, dtype) for name, dtype in _SETTINGS.items()},
        [np.column_stack(columns).astype(np.float64), *map(_read_key, blocks)],
        read_point_values(curve, "weight_softbody"),
        read_selection(curve),
        details,
        [_read_key_handles(block, is_bezier_point) for block in blocks],
    )


def write_splines(obj: Any, content: SplineContent) -> None:
    curve = obj.data
    own = content.shapes[0].astype(np.float32)
    homogeneous = np.column_stack([own[:, POSITION], np.ones(len(own), np.float32)])
    radii, tilts = own[:, RADIUS].copy(), own[:, TILT].copy()
    weights = content.soft_body_weights.astype(np.float32)
    with keys_made_anew(obj):
        curve.splines.clear()
        runs = zip(run_starts(content.lengths).tolist(), content.lengths.tolist(), strict=True)
        for index, (kind, (start, length)) in enumerate(zip(content.types, runs, strict=True)):
            points, run = points_of(curve.splines.new(kind)), slice(start, start + length)
            points.add(length - 1)
            bulk.write(points, "co", own[run, POSITION] if kind == "BEZIER" else homogeneous[run])
            bulk.write(points, "radius", radii[run])
            bulk.write(points, "tilt", tilts[run])
            bulk.write(points, "weight_softbody", weights[run])
            bulk.write(points, _select_name(kind), content.selected[run])
            for name, values in content.details.get(index, {}).items():
                bulk.write(points, name, values)
        for name, values in content.settings.items():
            bulk.write(curve.splines, name, values)
    blocks = curve.shape_keys.key_blocks if curve.shape_keys else ()
    is_bezier_point = np.repeat([kind == "BEZIER" for kind in content.types], content.lengths)
    for block, shape, handles in zip(blocks, content.shapes[1:], content.key_handles, strict=True):
        _write_key(block, shape, handles, is_bezier_point)
    curve.update_tag()


def _select_name(kind: str) -> str:
    return "select_control_point" if kind == "BEZIER" else "select"


def _read_key(block: Any) -> Floats:
    parts = (
        bulk.read(block.data, *part)
        for part in (("co", np.float32, 3), ("radius", np.float32), ("tilt", np.float32))
    )
    return np.hstack(list(parts)).astype(np.float64)


def _read_key_handles(block: Any, is_bezier_point: Bools) -> Data:
    handles = np.zeros((len(is_bezier_point), 2, 3), np.float32)
    if is_bezier_point.all():
        for side, name in enumerate(("handle_left", "handle_right")):
            handles[:, side] = bulk.read(block.data, name, np.float32, 3)
    else:
        # Bulk access fails where a key mixes points with and without handles.
        for index in np.flatnonzero(is_bezier_point).tolist():
            handles[index] = block.data[index].handle_left, block.data[index].handle_right
    return handles


def _write_key(block: Any, shape: Floats, handles: Data, is_bezier_point: Bools) -> None:
    for name, columns in (("co", POSITION), ("radius", RADIUS), ("tilt", TILT)):
        bulk.write(block.data, name, shape[:, columns], np.float32)
    for index in np.flatnonzero(is_bezier_point).tolist():
        block.data[index].handle_left, block.data[index].handle_right = handles[index]


def write_point_values(curve: Any, name: str, values: Data) -> None:
    start = 0
    for points in map(points_of, curve.splines):
        bulk.write(points, name, values[start : start + len(points)], np.float32)
        start += len(points)


def new_poly_curve(name: str, points: Floats, closed: bool) -> Any:
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions = "3D"
    spline = curve.splines.new("POLY")
    spline.points.add(len(points) - 1)
    padded = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    bulk.write(spline.points, "co", np.column_stack([padded, np.ones(len(points))]), np.float32)
    spline.use_cyclic_u = closed
    return curve
