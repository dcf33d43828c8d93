"""Meshes that are all grid, at a power-of-two resolution: the short way, with no U and V."""

from typing import NamedTuple

from ..._data.marks import PIN
from ..._nodes.arithmetic import choose, where
from ..._nodes.functions import index, mix, position
from ..._nodes.geometry import (
    corner_of_face,
    has_attribute,
    place_in_face,
    sample,
    set_position,
    size,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, String, call, section
from ..irregular.cage import Control, through_pins
from ..irregular.sample_rows import among_quads, frame_along_edge
from ..irregular.tensor import along_frame, at_vertices, corner_frames, lifted_halves, step_weights
from ..refine.basis import RESOLUTION
from ..refine.fitting import inverse_kernel, is_pinned
from ..twins import with_twins
from ..uvs import with_grid_uvs

_FRAME, _PLACE = Column("first frame"), Column("place in face", "FLOAT_VECTOR")


@node_group
def _fit_plain(mesh: Geometry, frames: Geometry, kernel: Geometry, fit: Float) -> Control:
    """The share `fit` of the way from the solution for the pins to that for all points."""
    inverse, is_invertible = inverse_kernel(kernel)
    loose, solved = (
        through_pins(mesh, frames, kernel, position(), pins) for pins in (is_pinned(), True)
    )
    tight = where(is_invertible, at_vertices(mesh, frames, position(), inverse), solved.points)
    mixed = where(fit > 0.0, mix(loose.points, tight, fit), loose.points)
    return Control(
        where(fit < 1.0, mixed, tight),
        where(fit > 0.0, where(is_invertible, False, solved.has_failed), loose.has_failed),
    )


class Plain(NamedTuple):
    surface: Geometry
    has_failed: Bool


@node_group
def refine_plain(
    mesh: Geometry, kernel: Geometry, levels: Int, fit: Float, uv_maps: String
) -> Plain:
    """The kernel's resolution is 2 to the power `levels`."""
    with section("The control points"):
        linked = with_twins(mesh)
        frames, resolution = corner_frames(linked), RESOLUTION.throughout(kernel)
        is_fitted = (fit > 0.0) | has_attribute(mesh, PIN)
        fitted = _fit_plain(mesh, frames, kernel, fit)
        control, weights = where(is_fitted, fitted.points, position()), step_weights(kernel)
        layers = resolution // 2 + 1
        halves = lifted_halves(mesh, frames, control, weights, layers)
    with section("The half for each row of samples"):
        vertex_count, edge_count = size(mesh, "MESH"), size(mesh, "MESH", "Edge")
        edge = index() - vertex_count
        inner = edge - edge_count
        layer = inner % (resolution - 1) + 1
        # A quad's far rows are reached from its far side, which is its last frame.
        in_face = where(layer < layers, layer, 7 * layers + resolution - layer)
        of_face = inner // (resolution - 1) * (8 * layers) + in_face
        of_vertex = sample(mesh, 2 * call("CornersOfVertex"), index())
        first = where(edge < 0, of_vertex, sample(mesh, frame_along_edge(), edge, "EDGE"))
        half = where(inner < 0, first * layers, of_face)
        table = rows(size(mesh, "MESH", "Face") * (resolution - 1) + vertex_count + edge_count)
    with section("The samples"):
        row, step = among_quads(mesh, resolution)
        limit = along_frame(halves, weights, sample(table, half, row), step)
        surface = set_position(call("SubdivideMesh", mesh, levels), limit)
    with section("Their UVs"):
        square = choose(place_in_face(), [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
        places = stored(
            stored(mesh, {_FRAME: 2 * corner_of_face()}, "FACE"), {_PLACE: square}, "CORNER"
        )
        places = call("SubdivideMesh", places, levels)
        located = (column.of(places, index(), "CORNER") for column in (_FRAME, _PLACE))
        surface = with_grid_uvs(surface, linked, kernel, fit, uv_maps, *located)
        return Plain(surface, where(is_fitted, fitted.has_failed, False))
