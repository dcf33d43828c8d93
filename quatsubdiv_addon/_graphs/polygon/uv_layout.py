"""A UV map as a flat mesh of its own, which the scheme then treats as it treats the model."""

from ..._nodes.arithmetic import math, where
from ..._nodes.functions import at, distance, is_zero, on, position
from ..._nodes.geometry import (
    anywhere,
    corner_of_edge,
    delete,
    edges_at_vertex,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    has_only_quads,
    offset_corner,
    set_position,
)
from ..._nodes.groups import node_group
from ..._nodes.tree import Bool, Geometry, Vector, call, source
from ...engine._host.constants import SAME_UV, STRAIGHT
from ..twins import TWIN
from .creases import is_seamless


def _beside_edge(uv: Vector, side: int, offset: int) -> Vector:
    corner = corner_of_edge(side)
    return at(uv, offset_corner(offset, corner) if offset else corner, "CORNER")


@node_group
def is_joined(uv: Vector) -> Bool:
    """On edges: whether the UVs run on across them."""
    one, other = (distance(_beside_edge(uv, k, 0), _beside_edge(uv, 1 - k, 1)) for k in (0, 1))
    return on("EDGE", is_seamless() & (math("MAXIMUM", one, other) <= SAME_UV))


def is_uneven(mesh: Geometry, uv: Vector) -> Bool:
    """Whether quads' UVs change their step across some edge, so that a scheme would move them."""
    # Each side is compared with the one that goes on beyond the edge at its end.
    onward = offset_corner(1)
    twin = TWIN.at(onward, "CORNER")
    is_quad = face_size() == 4
    are_quads = where(has_only_quads(mesh), True, on("FACE", is_quad) & at(is_quad, twin, "CORNER"))
    start, end, further = (
        at(uv, corner, "CORNER") for corner in (onward, *(offset_corner(k, twin) for k in (1, 2)))
    )
    is_bent = distance(start - uv, further - end) > SAME_UV
    runs_on = (twin >= 0) & are_quads & (distance(start, end) < SAME_UV)
    return anywhere(mesh, runs_on & is_bent, "CORNER")


def uv_layout(mesh: Geometry, uv: Vector, joined: Bool) -> Geometry:
    """The same faces and corners, cut apart and laid flat."""
    # Split Edges leaves both meshes one list of loose elements, and Blender then overruns it.
    faces = delete(mesh, is_zero(faces_at_edge()), "EDGE")
    return set_position(call("SplitEdges", faces, ~joined), uv)


@node_group
def turns() -> Bool:
    """Where an island's outline bends. Along a straight run, UVs may slide and it stays put."""
    ends = source("InputMeshEdgeVertices")
    weight = 2 * (faces_at_edge() == 1) / distance(ends["Position 1"], ends["Position 2"])
    bend = distance(on("EDGE", position() * weight), position() * on("EDGE", weight))
    return on("POINT", (bend * edges_at_vertex() > STRAIGHT) & (faces_at_vertex() > 1))
