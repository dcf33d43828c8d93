"""The control net of a NURBS surface as a mesh, and turning its object into a mesh object."""

from typing import Any

import bpy
import numpy as np

from ..engine._arrays import Floats, Ints, joined
from ..engine._mesh.grid_recognition import Shape
from ..engine._mesh.lattice import Lattice
from ..engine._mesh.topology import Topology
from ..engine._refine.validation import repeats_first_point, require_enough_points
from . import bulk
from .attributes import Layer
from .curve_keys import keys_made_anew
from .marks import CORNER, CORNER_BIT, PIN, PIN_BIT, split_weights
from .mesh import MeshContent, write_mesh
from .splines import read_point_values, read_selection


def read_control_mesh(surface: Any) -> MeshContent:
    """An end row that is a single point, as on a sphere, becomes a pole."""
    runs = [bulk.read(spline.points, "co", np.float32, 4)[:, :3] for spline in surface.splines]
    positions = np.concatenate([np.empty((0, 3)), *runs])
    sources, corners, sizes, edges, uvs, face_splines = ([] for _ in range(6))
    first = vertex_count = 0
    for index, spline in enumerate(surface.splines):
        net, lattice = _net_of(spline, first, positions)
        first += len(spline.points)
        sources.append(net.ravel()[lattice.distinct])
        if lattice.rows == 1:
            edges.append(lattice.edges() + vertex_count)
        else:
            has_corner = lattice.quad_edges() >= 0
            corners.append(lattice.quad_vertices()[has_corner] + vertex_count)
            sizes.append(has_corner.sum(axis=2).ravel())
            uvs.append(_unit_square(*has_corner.shape[:2])[has_corner])
            face_splines.append(np.full(len(sizes[-1]), index))
        vertex_count += lattice.vertex_count
    nothing = np.empty(0, np.int64)
    source, face_spline = joined([nothing, *sources]), joined([nothing, *face_splines])
    topology = Topology.from_corners(
        joined([nothing, *sizes]),
        joined([nothing, *corners]),
        joined([nothing.reshape(0, 2), *edges]),
    )
    bits = split_weights(read_point_values(surface, "weight_softbody"))[1][source, None]
    layers = {
        "UVMap": Layer("CORNER", "FLOAT2", joined([np.empty((0, 2)), *uvs]).astype(np.float32)),
        "material_index": Layer(
            "FACE", "INT", bulk.read(surface.splines, "material_index", np.int32)[face_spline]
        ),
        "sharp_face": Layer(
            "FACE", "BOOLEAN", ~bulk.read(surface.splines, "use_smooth", bool)[face_spline]
        ),
        ".select_vert": Layer("POINT", "BOOLEAN", read_selection(surface)[source, None]),
    }
    for name, bit in ((PIN, PIN_BIT), (CORNER, CORNER_BIT)):
        if (bits & bit).any():
            layers[name] = Layer("POINT", "FLOAT", (bits & bit > 0).astype(np.float32))
    blocks = surface.shape_keys.key_blocks if surface.shape_keys else ()
    keys = [
        bulk.read(block.data, "co", np.float32, 3)[source].astype(np.float64) for block in blocks
    ]
    return MeshContent(topology, positions[source], layers, keys)


def _net_of(spline: Any, first: int, positions: Floats) -> tuple[Ints, Lattice]:
    """Point numbers by row and column, turned so that a tube's rows are its rings."""
    # Reversed, so that the faces point the way Blender draws the surface.
    net = first + np.arange(len(spline.points)).reshape(-1, spline.point_count_u)[:, ::-1]
    closed = (spline.use_cyclic_v and len(net) > 2, spline.use_cyclic_u)
    require_enough_points(net.shape[1], closed[1], "surface direction")
    for is_closed in closed:
        if is_closed and repeats_first_point(positions[net], np.array([len(net)]))[0]:
            net = net[:-1]
        net = net.T
    if closed == (True, False):
        net, closed = net[::-1].T, (False, True)
    size = np.ptp(positions[net], axis=(0, 1)).max()
    may_have_poles = closed == (False, True) and len(net) > 2
    first_pole, last_pole = (
        may_have_poles and bool(np.ptp(positions[net[row]], axis=0).max() < 1e-5 * size)
        for row in (0, -1)
    )
    return net, Lattice(len(net), net.shape[1], Shape(closed, (first_pole, last_pole)))


def _unit_square(rows: int, columns: int) -> Floats:
    cells = np.stack(np.meshgrid(np.arange(columns), np.arange(rows)), axis=-1)
    return np.asarray(
        (cells[:, :, None] + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])) / np.array([columns, rows])
    )


def write_as_mesh(obj: Any, content: MeshContent) -> None:
    """Only Blender's Convert can change an object's type, and it discards the modifiers."""
    with_modifiers = obj.copy()
    with_modifiers.data = obj.data.copy()
    try:
        with keys_made_anew(obj):
            obj.modifiers.clear()
            only = {"active_object": obj, "object": obj, "selected_editable_objects": [obj]}
            with bpy.context.temp_override(**only):
                bpy.ops.object.convert(target="MESH")
        write_mesh(obj, content)
        with bpy.context.temp_override(
            object=with_modifiers, active_object=with_modifiers, selected_editable_objects=[obj]
        ):
            bpy.ops.object.make_links_data(type="MODIFIERS")
    finally:
        bpy.data.curves.remove(with_modifiers.data)
