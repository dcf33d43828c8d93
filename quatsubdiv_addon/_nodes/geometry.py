"""Functions of geometry."""

from .functions import as_float, attribute_exists, attribute_type, index, on, rounded, vector
from .groups import grouped, node_group
from .tree import Bool, Float, Geometry, Int, Node, String, Value, Vector, call, connect_all, source


def size(geometry: Geometry, component: str = "POINTCLOUD", of: str = "Point") -> Int:
    def count(geometry: Geometry) -> Int:
        """The number of elements."""
        return source("AttributeDomainSize", geometry, component=component)[f"{of} Count"]

    return grouped(f"{component} {of} count", count, ["GEOMETRY"], geometry)


def sample(geometry: Geometry, value: Value, element: Int, domain: str = "POINT") -> Value:
    """The field at an element of that geometry, or at its nearest end."""
    kind = attribute_type(value)
    return source(
        "SampleIndex", geometry, value, element, domain=domain, data_type=kind, clamp=True
    )[0]


def sample_or_zero(geometry: Geometry, value: Value, element: Int, domain: str = "POINT") -> Value:
    """Zero beyond the geometry's ends, which takes twice as long."""
    kind = attribute_type(value)
    return source("SampleIndex", geometry, value, element, domain=domain, data_type=kind)[0]


def statistic(
    name: str, geometry: Geometry, value: Value, among: Bool = None, domain: str = "POINT"
) -> Float:
    return source("AttributeStatistic", geometry, among, value, domain=domain)[name]


@node_group
def sum_over(geometry: Geometry, value: Float) -> Float:
    """The sum over all points."""
    return statistic("Sum", geometry, value)


@node_group
def greatest(geometry: Geometry, value: Float) -> Float:
    """The maximum over all points."""
    return statistic("Max", geometry, value)


def anywhere(geometry: Geometry, flag: Bool, domain: str = "POINT") -> Bool:
    def is_found(geometry: Geometry, flag: Bool) -> Bool:
        """Whether any element has the flag."""
        # Blender sorts the values to find a maximum, but not to sum them.
        return statistic("Sum", geometry, flag, domain=domain) > 0

    return grouped(f"on any {domain}", is_found, ["GEOMETRY", "BOOLEAN"], geometry, flag)


def varies(geometry: Geometry, value: Float, domain: str = "POINT") -> Bool:
    return anywhere(geometry, abs(value - sample(geometry, value, 0, domain)) > 0, domain)


def has_attribute(geometry: Geometry, name: String, domain: str = "POINT") -> Bool:
    return sample(geometry, attribute_exists(name), 0, domain)


def store(
    geometry: Geometry,
    name: String,
    value: Value,
    domain: str = "POINT",
    data_type: str | None = None,
    only: Bool = None,
) -> Geometry:
    node = Node("StoreNamedAttribute", domain=domain, data_type=data_type or attribute_type(value))
    return node(geometry, selection=only, name=name, value=value)[0]


def without_attributes(geometry: Geometry, pattern: str) -> Geometry:
    return Node("RemoveAttribute", pattern_mode="WILDCARD")(geometry, name=pattern)[0]


def delete(geometry: Geometry, chosen: Bool, domain: str = "POINT", mode: str = "ALL") -> Geometry:
    return source("DeleteGeometry", geometry, chosen, domain=domain, mode=mode)[0]


def keep(geometry: Geometry, chosen: Bool) -> Geometry:
    return call("SeparateGeometry", geometry, chosen)


def join(*parts: Geometry) -> Geometry:
    """The first mesh decides the order of the material slots."""
    joined = Node("JoinGeometry")
    connect_all(parts, joined.bpy.inputs[0])
    return joined[0]


def set_position(geometry: Geometry, value: Value, only: Bool = None) -> Geometry:
    return call("SetPosition", geometry, only, value)


def set_cyclic(curves: Geometry, closed: Bool) -> Geometry:
    return call("SetSplineCyclic", curves, cyclic=closed)


def nearest(geometry: Geometry, place: Value, domain: str = "POINT") -> Int:
    return source("SampleNearest", geometry, place, domain=domain)[0]


def first_with_key(geometry: Geometry, key: Int, rank: Float, wanted: Int, domain: str) -> Int:
    """Among the elements whose key is `wanted`, the one of lowest rank. Ranks are below 1000."""
    keyed = sample(geometry, vector(key * 2048.0, rank), index(), domain)
    count = size(geometry, "MESH", domain.title())
    return nearest(call("Points", count, keyed), vector(wanted * 2048.0))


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
