"""The vertices of a subdivided mesh, as rows of samples on the old one.

Blender lists the old vertices, then the samples inside each edge, then those inside each face: a
quad's row by row, and any other face's centre followed by the rows of each corner's patch.
"""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import (
    at,
    combination,
    index,
    is_zero,
    matrix_of,
    maximum,
    on,
    sum_before,
    vector,
)
from ..._nodes.geometry import (
    corner_of_edge,
    corner_of_face,
    edge_vertices,
    face_size,
    has_only_quads,
    offset_corner,
    sample,
    size,
    vertex_of_corner,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, repeated, rows, stored
from ..._nodes.tree import Float, Geometry, Int, Node, Vector, call, section

# Each row runs along U of its FRAME, LAYER samples along V, from FIRST_STEP for LENGTH samples.
# ELEMENT counts the old vertices, edges and faces on end. SIDES is 0 for the first two.
ELEMENT, SIDES, FRAME, LAYER = map(Column, ("element", "sides", "frame", "layer"))
FIRST_STEP, LENGTH = Column("first step"), Column("row length")
IS_PATCH = flag("is patch")

_RANK, _ROW = Column("rank"), Column("row")


def _by_element(mesh: Geometry, element: Int, of_vertex: Int, of_edge: Int, of_face: Int) -> Int:
    edge = element - size(mesh, "MESH")
    face = edge - size(mesh, "MESH", "Edge")
    inner = where(
        face < 0, sample(mesh, of_edge, edge, "EDGE"), sample(mesh, of_face, face, "FACE")
    )
    return where(edge < 0, sample(mesh, of_vertex, element), inner)


def frame_along_edge() -> Int:
    """On edges: a frame that runs from the first vertex to the second."""
    corner = corner_of_edge(0)
    runs_along = vertex_of_corner(corner) == edge_vertices()[0]
    return where(runs_along, 2 * corner, 2 * offset_corner(1, corner) + 1)


def _row_count(resolution: Int) -> Int:
    """Of an element."""
    in_patches = (1 + SIDES.here * (resolution // 2 - 1)) * (resolution > 1)
    return where(is_zero(SIDES.here), 1, where(SIDES.here == 4, resolution - 1, in_patches))


@node_group
def sample_rows(mesh: Geometry, resolution: Int) -> Geometry:
    """The rows, in the order of their samples."""
    with section("The rows of each vertex, edge and face"):
        vertex_count = size(mesh, "MESH")
        before_faces = vertex_count + size(mesh, "MESH", "Edge")
        face = index() - before_faces
        columns = {
            ELEMENT: index(),
            SIDES: sample(mesh, face_size(), face, "FACE") * (face >= 0),
            FRAME: _by_element(
                mesh, index(), 2 * call("CornersOfVertex"), frame_along_edge(), 2 * corner_of_face()
            ),
        }
        elements = stored(rows(before_faces + size(mesh, "MESH", "Face")), columns)
        table = repeated(elements, _row_count(resolution), _RANK)
    with section("Vertices, edges and quads"):
        is_inner = ELEMENT.here >= vertex_count
        columns = {
            LAYER: (_RANK.here + 1) * (SIDES.here > 0),
            FIRST_STEP: is_inner,
            LENGTH: where(is_inner, resolution - 1, 1),
        }
        table = stored(table, columns)
    with section("Other faces"):
        half, is_centre = resolution // 2, is_zero(_RANK.here)
        rank = maximum(_RANK.here - 1, 0)
        columns = {
            FRAME: FRAME.here + 2 * (rank // (half - 1)),
            LAYER: where(is_centre, half, rank % (half - 1) + 1),
            FIRST_STEP: where(is_centre, half, 1),
            LENGTH: where(is_centre, 1, half),
        }
        marked = stored(table, {IS_PATCH: (SIDES.here > 0) & (SIDES.here != 4)})
        patched = stored(marked, columns, only=IS_PATCH.here)
        return where(~has_only_quads(mesh), patched, table)


class Place(NamedTuple):
    row: Int
    step: Int


def among_quads(mesh: Geometry, resolution: Int) -> Place:
    """With only quads, all rows after the old vertices are as long."""
    inner = index() - size(mesh, "MESH")
    row = where(inner < 0, index(), size(mesh, "MESH") + inner // (resolution - 1))
    return Place(row, where(inner < 0, 0, inner % (resolution - 1) + 1))


def place_of_sample(mesh: Geometry, table: Geometry, resolution: Int) -> Place:
    """On the vertices of the subdivided mesh: the row, and the step along it."""
    row, step = among_quads(mesh, resolution)
    with section("With other faces, list the samples"):
        slim = stored(rows(size(table)), {_ROW: index()})
        samples, number = numbered_copies(slim, LENGTH.of(table, index()))
        listed = _ROW.of(samples, index())
        onward = sample(samples, number, index()) + FIRST_STEP.of(table, listed)
        has_patches = ~has_only_quads(mesh)
        return Place(where(has_patches, listed, row), where(has_patches, onward, step))


@node_group
def in_finer_mesh(table: Geometry, row: Int, step: Int, resolution: Int, factor: Int) -> Int:
    """The number of the same sample in a mesh that is subdivided `factor` times as finely."""
    fine, is_first = resolution * factor, is_zero(_RANK.here)
    width = where(IS_PATCH.here, fine // 2, fine - 1)
    count = where(
        IS_PATCH.here, 1 + SIDES.here * (width - 1) * width, width * where(SIDES.here > 0, width, 1)
    )
    is_vertex = is_zero(FIRST_STEP.here)
    start = at(sum_before(where(is_vertex, 1, count) * is_first), index() - _RANK.here)
    corner = (FRAME.here - FRAME.at(index() - _RANK.here)) // 2
    rows_before = maximum(corner * (width - 1) + LAYER.here * factor - 1, 0)
    base = where(
        IS_PATCH.here, where(is_first, -width, rows_before * width), rows_before * width - 1
    )
    return sample(table, start + where(is_vertex, 0, base), row) + step * factor


@node_group
def ease(t: Float) -> Float:
    """From 0 to 1, with slope and curvature zero at both ends and beyond."""
    return Node("ShaderNodeMapRange", interpolation_type="SMOOTHERSTEP")(t)[0]


@node_group
def eased(
    mesh: Geometry, table: Geometry, value: Vector, row: Int, step: Int, resolution: Int
) -> Vector:
    """At that step of that row of samples: eased along each edge, and flat across it."""
    with section("The values around each row's corner"):
        value = sample(mesh, value, index())
        on_corners = on("POINT", value)

        def at_corner(offset: int) -> Vector:
            corner = sample(mesh, offset_corner(offset), FRAME.here // 2, "CORNER")
            return sample(mesh, on_corners, corner, "CORNER")

        edge = ELEMENT.here - size(mesh, "MESH")
        ends = [
            where(edge < 0, ELEMENT.here, sample(mesh, end, edge, "EDGE"))
            for end in edge_vertices()
        ]
        is_face = SIDES.here > 0
        own = where(
            is_face,
            sample(mesh, on_corners, FRAME.here // 2, "CORNER"),
            sample(mesh, value, ends[0]),
        )
        onward = where(is_face, at_corner(1), sample(mesh, value, ends[1])) - own
        back = at_corner(-1) - own
        centre = sample(mesh, on("FACE", on_corners), FRAME.here // 2, "CORNER") - own
    with section("A quad is eased from side to side, another face to its centre"):
        height = LAYER.here / resolution
        half, whole = ease(height), ease(2 * height)
        twist = (4 * centre - 2 * (onward + back)) * half
        along = onward + where(IS_PATCH.here, onward * -whole, twist)
        inward = (centre * whole - back * half) * IS_PATCH.here
        matrices = sample(table, matrix_of(along, inward, (0, 0, 0), own + back * half), row)
        t = index() / resolution
        weights = sample(rows(resolution + 1), vector(ease(t), ease(2 * t)), step)
        return combination(matrices, weights)
