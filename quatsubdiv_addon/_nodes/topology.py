"""How the elements of a mesh or of curves are connected, as fields."""

from .arithmetic import as_float, rounded
from .fields import on
from .geometry import anywhere
from .groups import node_group
from .tree import Bool, Geometry, Int, Vector, call, source


def face_size() -> Int:
    return source("InputMeshFaceNeighbors")["Vertex Count"]


@node_group
def has_only_quads(mesh: Geometry) -> Bool:
    """Whether every face has four corners."""
    return ~anywhere(mesh, face_size() != 4, "FACE")


def face_normal() -> Vector:
    """The face's own, whatever custom normals say. Older Blenders give no other."""
    normal = source("InputNormal")
    return normal["True Normal" if "True Normal" in normal.bpy.outputs else "Normal"]


def faces_at_edge() -> Int:
    return source("InputMeshEdgeNeighbors")[0]


def faces_at_vertex() -> Int:
    return source("InputMeshVertexNeighbors")["Face Count"]


def edges_at_vertex() -> Int:
    return source("InputMeshVertexNeighbors")["Vertex Count"]


def edge_vertices() -> tuple[Int, Int]:
    ends = source("InputMeshEdgeVertices")
    return ends[0], ends[1]


def corner_of_face(place: Int = 0) -> Int:
    return call("CornersOfFace", sort_index=place)


def corner_of_edge(place: int, edge: Int = None) -> Int:
    return source("CornersOfEdge", edge, None, place)[0]


def offset_corner(offset: int, corner: Int = None) -> Int:
    """The corner that many further round the same face."""
    return call("OffsetCornerInFace", corner, offset)


def count_by_vertex(is_counted_edge: Bool) -> Int:
    # A vertex reads the mean over its edges, so multiply back.
    return rounded(on("EDGE", as_float(is_counted_edge)) * edges_at_vertex())


def vertex_of_corner(corner: Int = None) -> Int:
    return call("VertexOfCorner", corner)


def face_of_corner() -> Int:
    return source("FaceOfCorner")["Face Index"]


def place_in_face() -> Int:
    return source("FaceOfCorner")["Index in Face"]


def is_cyclic() -> Bool:
    return source("InputSplineCyclic")[0]


def points_on_curve() -> Int:
    return source("SplineLength")["Point Count"]


def place_on_curve() -> Int:
    return source("SplineParameter")["Index"]


def first_point_of_curve() -> Int:
    return source("PointsOfCurve")["Point Index"]
