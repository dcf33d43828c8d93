"""The vertices of a subdivided mesh, as rows of samples on the old one.

Blender lists the old vertices, then the samples inside each edge, then those inside each face: a
quad's row by row, and any other face's centre followed by the rows of each corner's patch.
"""

from typing import NamedTuple

from ..._nodes.arithmetic import is_zero, maximum, rounded
from ..._nodes.control import section, where
from ..._nodes.fields import index
from ..._nodes.functions import components
from ..._nodes.geometry import sample, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, rows, stored
from ..._nodes.topology import (
    corner_of_edge,
    corner_of_face,
    edge_vertices,
    face_of_corner,
    face_size,
    has_only_quads,
    offset_corner,
    vertex_of_corner,
)
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, Value, Vector, attribute_type, call

# Each row runs along U of its FRAME, LAYER samples along V, from _FIRST_STEP for _LENGTH samples.
# _SIDES are those of its face, and 0 for the rows of vertices and edges.
FRAME, LAYER = Column("frame"), Column("layer")
_SIDES, _FIRST_STEP, _LENGTH = map(Column, ("sides", "first step", "row length"))
_IS_PATCH = flag("is patch")
# The vertices at the start and the end of a row's edge, and the one before the start in its face.
_START, _END, _BACK, _ROW = map(Column, ("start", "end", "back", "row"))


def _with_vertices(mesh: Geometry, table: Geometry, only: Bool = None) -> Geometry:
    """For rows in faces, whose frames are even."""
    columns = {
        column: sample(mesh, vertex_of_corner(offset_corner(offset)), FRAME.here // 2, "CORNER")
        for column, offset in ((_START, 0), (_END, 1), (_BACK, -1))
    }
    return stored(table, columns, only=only)


def _row_count(resolution: Int) -> Int:
    """Of an element."""
    in_patches = (1 + _SIDES.here * (resolution // 2 - 1)) * (resolution > 1)
    return where(is_zero(_SIDES.here), 1, where(_SIDES.here == 4, resolution - 1, in_patches))


def _sample_rows(mesh: Geometry, resolution: Int) -> Geometry:
    """The rows, in the order of their samples."""
    with section("A row for each vertex, edge and face"):
        edge = index() - size(mesh, "MESH")
        face = edge - size(mesh, "MESH", "Edge")

        def by_element(of_vertex: Int, of_edge: Int, of_face: Int) -> Int:
            inner = where(
                face < 0, sample(mesh, of_edge, edge, "EDGE"), sample(mesh, of_face, face, "FACE")
            )
            return where(edge < 0, sample(mesh, of_vertex, index()), inner)

        corner, (start, end) = corner_of_edge(0), edge_vertices()
        along_edge = where(
            vertex_of_corner(corner) == start, 2 * corner, 2 * offset_corner(1, corner) + 1
        )
        columns = {
            _SIDES: sample(mesh, face_size(), face, "FACE") * (face >= 0),
            _FIRST_STEP: edge >= 0,
            FRAME: by_element(2 * call("CornersOfVertex"), along_edge, 2 * corner_of_face()),
            _START: by_element(index(), start, vertex_of_corner(corner_of_face(0))),
            _END: by_element(index(), end, vertex_of_corner(corner_of_face(1))),
            _BACK: sample(mesh, vertex_of_corner(corner_of_face(-1)), face, "FACE"),
        }
        count = sum(size(mesh, "MESH", each) for each in ("Point", "Edge", "Face"))
        table, rank = numbered_copies(stored(rows(count), columns), _row_count(resolution))
        table = stored(table, {LAYER: (rank + 1) * (_SIDES.here > 0)})
    with section("Faces that are no quads"):
        half, is_centre = resolution // 2, is_zero(rank)
        rank = maximum(rank - 1, 0)
        columns = {
            FRAME: FRAME.here + 2 * (rank // (half - 1)),
            LAYER: where(is_centre, half, rank % (half - 1) + 1),
            _FIRST_STEP: where(is_centre, half, 1),
            _LENGTH: where(is_centre, 1, half),
        }
        marks = {
            _IS_PATCH: (_SIDES.here > 0) & (_SIDES.here != 4),
            _LENGTH: where(_FIRST_STEP.here > 0, resolution - 1, 1),
        }
        patched = stored(stored(table, marks), columns, only=_IS_PATCH.here)
        return where(has_only_quads(mesh), table, _with_vertices(mesh, patched, _IS_PATCH.here))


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


def samples_at(
    mesh: Geometry, patches: Geometry, corner: Int, patch: Int, place: Vector, resolution: Int
) -> Samples:
    """The sample at a place in the unit square of a patch, seen from that patch's `corner`."""
    layers, (across, up, _) = resolution + 1, components(place)
    columns = {FRAME: sample(patches, 2 * corner, index() // layers), LAYER: index() % layers}
    table = _with_vertices(mesh, stored(rows(size(patches) * layers), columns))
    return Samples(table, patch * layers + rounded(up * resolution), rounded(across * resolution))


@node_group
def _ease(t: Float) -> Float:
    """From 0 to 1, with slope and curvature zero at both ends and beyond."""
    return Node("ShaderNodeMapRange", interpolation_type="SMOOTHERSTEP")(t)[0]


def eased(mesh: Geometry, samples: Samples, value: Value, resolution: Int) -> Value:
    """A value on the mesh's vertices, at the samples: eased along each edge, and flat across it."""
    table, row, step = samples
    with section("The values around each row's corner"):
        kept = Column("eased", attribute_type(value))
        mesh, first_corner = stored(mesh, {kept: value}), FRAME.here // 2
        own, onward, back = (kept.of(mesh, each.here) for each in (_START, _END, _BACK))
        face = sample(mesh, face_of_corner(), first_corner, "CORNER")
        onward, back, centre = onward - own, back - own, kept.of(mesh, face, "FACE") - own
    with section("A quad is eased from side to side"):
        half, whole = (_ease(LAYER.here * (each / resolution)) for each in (1, 2))
        slow, quick = (
            sample(rows(resolution + 1), _ease(index() * (each / resolution)), step)
            for each in (1, 2)
        )
        start = sample(table, back * half + own, row)
        twist = (centre * 4 - (onward + back) * 2) * half
        on_quads = sample(table, twist + onward, row) * slow + start
    with section("Any other face, from its edges to its centre"):
        along = sample(table, where(_IS_PATCH.here, onward * -whole, twist) + onward, row)
        inward = sample(table, (centre * whole - back * half) * _IS_PATCH.here, row)
        return where(has_only_quads(mesh), on_quads, along * slow + (inward * quick + start))
