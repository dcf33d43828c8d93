"""The vertices of a subdivided mesh, as rows of samples on the old one.

Blender lists the old vertices, then the samples inside each edge, then those inside each face: a
quad's row by row, and any other face's centre followed by the rows of each corner's patch.
"""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import combination, index, is_zero, matrix_of, maximum, on, vector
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

# Each row runs along U of its FRAME, LAYER samples along V, from _FIRST_STEP for _LENGTH samples.
# _ELEMENT counts the old vertices, edges and faces on end. SIDES is 0 for the first two.
_ELEMENT, SIDES, FRAME, LAYER = map(Column, ("element", "sides", "frame", "layer"))
_FIRST_STEP, _LENGTH = Column("first step"), Column("row length")
_IS_PATCH = flag("is patch")

_RANK, _ROW = Column("rank"), Column("row")


def _by_element(mesh: Geometry, element: Int, of_vertex: Int, of_edge: Int, of_face: Int) -> Int:
    edge = element - size(mesh, "MESH")
    face = edge - size(mesh, "MESH", "Edge")
    inner = where(
        face < 0, sample(mesh, of_edge, edge, "EDGE"), sample(mesh, of_face, face, "FACE")
    )
    return where(edge < 0, sample(mesh, of_vertex, element), inner)


def _frame_along_edge() -> Int:
    """On edges: a frame that runs from the first vertex to the second."""
    corner = corner_of_edge(0)
    runs_along = vertex_of_corner(corner) == edge_vertices()[0]
    return where(runs_along, 2 * corner, 2 * offset_corner(1, corner) + 1)


def _row_count(resolution: Int) -> Int:
    """Of an element."""
    in_patches = (1 + SIDES.here * (resolution // 2 - 1)) * (resolution > 1)
    return where(is_zero(SIDES.here), 1, where(SIDES.here == 4, resolution - 1, in_patches))


def _sample_rows(mesh: Geometry, resolution: Int) -> Geometry:
    """The rows, in the order of their samples."""
    with section("The rows of each vertex, edge and face"):
        vertex_count = size(mesh, "MESH")
        before_faces = vertex_count + size(mesh, "MESH", "Edge")
        face = index() - before_faces
        columns = {
            _ELEMENT: index(),
            SIDES: sample(mesh, face_size(), face, "FACE") * (face >= 0),
            FRAME: _by_element(
                mesh,
                index(),
                2 * call("CornersOfVertex"),
                _frame_along_edge(),
                2 * corner_of_face(),
            ),
        }
        elements = stored(rows(before_faces + size(mesh, "MESH", "Face")), columns)
        table = repeated(elements, _row_count(resolution), _RANK)
    with section("Vertices, edges and quads"):
        is_inner = _ELEMENT.here >= vertex_count
        columns = {
            LAYER: (_RANK.here + 1) * (SIDES.here > 0),
            _FIRST_STEP: is_inner,
            _LENGTH: where(is_inner, resolution - 1, 1),
        }
        table = stored(table, columns)
    with section("Other faces"):
        half, is_centre = resolution // 2, is_zero(_RANK.here)
        rank = maximum(_RANK.here - 1, 0)
        columns = {
            FRAME: FRAME.here + 2 * (rank // (half - 1)),
            LAYER: where(is_centre, half, rank % (half - 1) + 1),
            _FIRST_STEP: where(is_centre, half, 1),
            _LENGTH: where(is_centre, 1, half),
        }
        marked = stored(table, {_IS_PATCH: (SIDES.here > 0) & (SIDES.here != 4)})
        patched = stored(marked, columns, only=_IS_PATCH.here)
        return where(~has_only_quads(mesh), patched, table)


class Samples(NamedTuple):
    """The table of rows, and on the vertices of the subdivided mesh their row and step along it."""

    table: Geometry
    row: Int
    step: Int


@node_group
def samples_of(mesh: Geometry, resolution: Int) -> Samples:
    """Where the vertices of the subdivided mesh lie on this one."""
    table = _sample_rows(mesh, resolution)
    with section("With only quads, all rows but the old vertices are as long"):
        inner = index() - size(mesh, "MESH")
        row = where(inner < 0, index(), size(mesh, "MESH") + inner // (resolution - 1))
        step = where(inner < 0, 0, inner % (resolution - 1) + 1)
    with section("With other faces, list the samples"):
        slim = stored(rows(size(table)), {_ROW: index()})
        samples, number = numbered_copies(slim, _LENGTH.of(table, index()))
        listed = _ROW.of(samples, index())
        onward = sample(samples, number, index()) + _FIRST_STEP.of(table, listed)
        is_quads = has_only_quads(mesh)
        return Samples(table, where(is_quads, row, listed), where(is_quads, step, onward))


@node_group
def _ease(t: Float) -> Float:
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

        edge = _ELEMENT.here - size(mesh, "MESH")
        ends = [
            where(edge < 0, _ELEMENT.here, sample(mesh, end, edge, "EDGE"))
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
        half, whole = _ease(height), _ease(2 * height)
        twist = (4 * centre - 2 * (onward + back)) * half
        along = onward + where(_IS_PATCH.here, onward * -whole, twist)
        inward = (centre * whole - back * half) * _IS_PATCH.here
        matrices = sample(table, matrix_of(along, inward, (0, 0, 0), own + back * half), row)
        t = index() / resolution
        weights = sample(rows(resolution + 1), vector(_ease(t), _ease(2 * t)), step)
        return combination(matrices, weights)
