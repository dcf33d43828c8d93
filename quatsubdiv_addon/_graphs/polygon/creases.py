"""Which edges and vertices are sharp, and which vertices lie in no grid."""

from ..._data.marks import CORNER, EDGE_CREASE, MARKED_ABOVE, SHARP, VERTEX_CREASE
from ..._nodes.arithmetic import where
from ..._nodes.functions import attribute, clamp, is_zero, maximum, on
from ..._nodes.geometry import (
    anywhere,
    corner_of_edge,
    count_by_vertex,
    edges_at_vertex,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    vertex_of_corner,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.tree import Bool, Float, Geometry, frame

# From 0 to 1, with borders and whatever is no surface at 1.
OF_EDGE, OF_VERTEX = Column("edge crease", "FLOAT"), Column("vertex crease", "FLOAT")

_IS_SEAMLESS = flag("is seamless")


@node_group
def edge_creases() -> Float:
    """An edge that is marked as a corner is fully creased."""
    return maximum(attribute(EDGE_CREASE, "FLOAT"), attribute(SHARP, "BOOLEAN"))


@node_group
def vertex_creases() -> Float:
    """A vertex that is marked as a corner is fully creased."""
    return maximum(attribute(VERTEX_CREASE, "FLOAT"), attribute(CORNER, "FLOAT") > MARKED_ABOVE)


@node_group
def is_seamless() -> Bool:
    """On edges: between exactly two faces that are wound alike."""
    one, other = (vertex_of_corner(corner_of_edge(k)) for k in (0, 1))
    return (faces_at_edge() == 2) & (one != other)


@node_group
def is_irregular(is_smooth: Bool, of_vertices: Float) -> Bool:
    """The vertices that are creased, or lie neither inside a sheet of quads nor on its border.

    `is_smooth` are the seamless edges without a crease.
    """
    faces, is_border = faces_at_vertex(), faces_at_edge() == 1
    is_unsound = on("EDGE", ~(is_border | is_smooth))
    on_border = (faces <= 2) & (edges_at_vertex() == faces + 1)
    is_odd = ~where(on("EDGE", is_border), on_border, faces == 4)
    return is_unsound | is_odd | on("FACE", face_size() != 4) | ((faces > 1) & (of_vertices > 0.0))


@node_group
def with_sharpness(mesh: Geometry, of_edges: Float, of_vertices: Float) -> Geometry:
    """The creases that Subdivision Surface would use."""
    with frame("Corners, and vertices where the mesh is no surface"):
        mesh, faces = stored(mesh, {_IS_SEAMLESS: is_seamless()}, "EDGE"), faces_at_vertex()
        loose, border = map(count_by_vertex, (is_zero(faces_at_edge()), faces_at_edge() == 1))
        torn = count_by_vertex(~_IS_SEAMLESS.here & (faces_at_edge() > 1))
        is_ridge = (torn == 2) & (is_zero(border)) & (faces > edges_at_vertex())
        is_odd = (faces == 1) | (border > 2) | (loose > 0) | ((torn > 0) & ~is_ridge)
        is_fixed = where(faces > 0, is_odd, loose != 2)
    with frame("Elsewhere the user's creases"):
        edge, vertex = clamp(of_edges, 0.0, 1.0), clamp(of_vertices, 0.0, 1.0) * (faces > 0)
        marked = stored(mesh, {OF_VERTEX: maximum(vertex, is_fixed)})
        return stored(marked, {OF_EDGE: maximum(edge, ~_IS_SEAMLESS.here)}, "EDGE")


def is_smooth_edge() -> Bool:
    """On a mesh from `with_sharpness`."""
    return ~(OF_EDGE.here > 0.0)


def needs_steps(sharp: Geometry) -> Bool:
    """Whether some vertex's limit depends on the number of steps, as on a crease."""
    is_partial = (OF_VERTEX.here > 0.0) & (OF_VERTEX.here < 1.0)
    return anywhere(sharp, on("EDGE", _IS_SEAMLESS.here & ~is_smooth_edge()) | is_partial)
