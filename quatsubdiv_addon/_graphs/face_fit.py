"""Fit by faces, which the engine's `face_fit` explains, and the modifier that does only that."""

from collections.abc import Sequence
from functools import reduce

from bpy.types import NodeTree

from .._data.marks import EDGE_CREASE, PIN, VERTEX_CREASE
from .._nodes.arithmetic import clamp, float_math, math, maximum, minimum
from .._nodes.control import repeat, section, warn_if, where
from .._nodes.fields import at, attribute, has_attribute, index, on, position
from .._nodes.functions import (
    combination,
    components,
    distance,
    dot,
    matrix_of,
    text_length,
    vector,
)
from .._nodes.geometry import anywhere, sample, set_position
from .._nodes.groups import add_socket, appended_or_built, new_group, node_group
from .._nodes.tables import Column, stored
from .._nodes.topology import (
    corner_of_face,
    edge_vertices,
    face_normal,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    vertex_of_corner,
)
from .._nodes.tree import Bool, Float, Geometry, Int, Matrix, Node, String, Vector, call, source
from ..engine._host import CAGE_ROUNDS, DAMPING, FIT_ROUNDS, SHORTEST_SQUARED, SLIVER
from . import inputs
from .inputs import Input, read_input
from .irregular.cage import IS_BORDER, relaxed, vertex_limit, with_creases, with_limit_weights
from .refine.fitting import is_pinned

FIT_KEY = "fit"
FIT = Input("Fit", "FLOAT", 1.0, "How much of the shrinking to undo", (0, 1), "FACTOR")
VERTEX_GROUP = Input("Vertex Group", "STRING", "", "Scales Fit at each vertex")
# Hidden: the settings of the Subdivision Surface that follows.
KEEP_CORNERS, USE_CREASES = (
    Input("Keep Corners", "BOOLEAN", False),
    Input("Use Creases", "BOOLEAN", True),
)
IS_SIMPLE = Input("Is Simple", "BOOLEAN", False)

_NORMAL, _TANGENT, _SUNK, _MOVE, _OF_FACE, _OF_BORDER = (
    Column(name, "FLOAT_VECTOR")
    for name in ("normal", "tangent", "sunk", "move", "face offset", "border offset")
)
_NEARNESS, _ALL_NEARNESS = Column("nearness", "FLOAT"), Column("all nearness", "FLOAT")
# A triangle has its first vertex twice.
_VERTICES = [Column(f"vertex {k}") for k in range(4)]
_DEMANDED, _INVERSE = Column("demanded", "FLOAT4X4"), Column("inverse", "FLOAT4X4")
_BORDER_SHARE = Column("border share", "FLOAT")
_AXES = ((1, 0, 0), (0, 1, 0), (0, 0, 1))


def _by_border(has_border: Bool, inside: Vector, of_edges: Vector) -> Vector:
    """At a border vertex the mean over its border edges, and elsewhere `inside`."""
    along = on("EDGE", of_edges * IS_BORDER.here) / _BORDER_SHARE.here
    return where(has_border, where(_BORDER_SHARE.here > 0, along, inside), inside)


def _rolled(value: Vector) -> Vector:
    x, y, z = components(value)
    return vector(y, z, x)


def _product(one: Matrix, other: Matrix) -> Matrix:
    return call("FunctionNodeMatrixMultiply", one, other)


@node_group
def _with_demands(mesh: Geometry, has_border: Bool) -> Geometry:
    """All that stays the same from round to round."""
    with section("Edges, and those of borders"):
        ends = source("InputMeshEdgeVertices")
        along = ends["Position 2"] - ends["Position 1"]
        mesh = stored(mesh, {_NEARNESS: 1 / (dot(along, along) + SHORTEST_SQUARED)}, "EDGE")
        bordered = stored(mesh, {_TANGENT: math("NORMALIZE", along)}, "EDGE")
        bordered = stored(bordered, {_BORDER_SHARE: on("EDGE", IS_BORDER.here * 1.0)})
        mesh = where(has_border, bordered, mesh)
        nearness = _by_border(has_border, on("EDGE", _NEARNESS.here), _NEARNESS.here)
        mesh = stored(mesh, {_ALL_NEARNESS: nearness})
    with section("Normals, which fade out on faces without area"):
        mean_edge = on("FACE", on("EDGE", distance(ends["Position 1"], ends["Position 2"])))
        fullness = call("InputMeshFaceArea") / (mean_edge * mean_edge * SLIVER)
        strength = fullness * float_math("INVERSE_SQRT", fullness * fullness + 1)
        vertices = {each: vertex_of_corner(corner_of_face(k)) for k, each in enumerate(_VERTICES)}
        mesh = stored(mesh, {_NORMAL: face_normal() * strength} | vertices, "FACE")
    with section("What the faces feel of a move, and its damped inverse"):
        # The matrix is symmetric, so its diagonal and one more vector hold all of it.
        normal, tangent = _NORMAL.here, _TANGENT.here
        diagonal = _by_border(has_border, on("FACE", normal * normal), 1 - tangent * tangent)
        beside = _by_border(
            has_border, on("FACE", normal * _rolled(normal)), -tangent * _rolled(tangent)
        )
        (xx, yy, zz), (xy, yz, zx) = components(diagonal), components(beside)
        x, y, z = vector(xx, xy, zx), vector(xy, yy, yz), vector(zx, yz, zz)
        mesh = stored(mesh, {_DEMANDED: matrix_of(x, y, z, (0, 0, 0))})
        square = _product(_DEMANDED.here, _DEMANDED.here)
        x, y, z = (
            combination(square, axis) + tuple(DAMPING**2 * k for k in axis) for axis in _AXES
        )
        inverse = call("FunctionNodeInvertMatrix", matrix_of(x, y, z, (0, 0, 0)))
        return stored(mesh, {_INVERSE: _product(inverse, _DEMANDED.here)})


def _least_of(depths: Sequence[Float]) -> Vector:
    """Along the normal, the depth that is nearest to zero. None if their signs differ."""
    lowest, highest = reduce(minimum, depths), reduce(maximum, depths)
    return _NORMAL.here * (maximum(lowest, 0.0) + minimum(highest, 0.0))


def _with_face_offsets(mesh: Geometry, has_ngons: Bool) -> Geometry:
    """Only an n-gon has its corners sorted, which takes four times as long as reading them."""
    depth, is_ngon = on("CORNER", dot(_SUNK.here, _NORMAL.here)), face_size() > 4
    extremes = [at(depth, call("CornersOfFace", None, depth, k), "CORNER") for k in (0, -1)]
    of_corners = [dot(_SUNK.at(vertex.here), _NORMAL.here) for vertex in _VERTICES]
    of_quads, of_ngons = (
        {_OF_FACE: _least_of(each) + _OF_FACE.here} for each in (of_corners, extremes)
    )
    mixed = stored(stored(mesh, of_quads, "FACE", ~is_ngon), of_ngons, "FACE", is_ngon)
    return where(has_ngons, mixed, stored(mesh, of_quads, "FACE"))


def _least_of_edge() -> Vector:
    sunk = [_SUNK.at(end) for end in edge_vertices()]
    one, other = (each - _TANGENT.here * dot(each, _TANGENT.here) for each in sunk)
    direction = math("NORMALIZE", one + other)
    return direction * maximum(minimum(dot(one, direction), dot(other, direction)), 0.0)


@node_group
def moves_by_faces(weighted: Geometry, once: Float, twice: Float) -> Vector:
    """How far each vertex moves at Fit 1. The factors are those of `scheme_factors`."""
    has_border = anywhere(weighted, faces_at_edge() == 1, "EDGE")
    has_ngons = anywhere(weighted, face_size() > 4, "FACE")

    def one_round(done: Int, mesh: Geometry) -> list[Geometry]:
        with section("How far the surface has sunk"):
            cage = position() + _MOVE.here
            mesh = stored(mesh, {_SUNK: vertex_limit(weighted, cage) - cage})
            sunk = _SUNK.here * -once - _MOVE.here
            again = vertex_limit(weighted, _SUNK.here) - _SUNK.here
            mesh = stored(mesh, {_SUNK: where(abs(twice) > 1e-5, sunk - again * twice, sunk)})
        with section("Each face and border edge moves by its least"):
            mesh = _with_face_offsets(mesh, has_ngons)
            offsets = {_OF_BORDER: _OF_BORDER.here + _least_of_edge()}
            mesh = where(has_border, stored(mesh, offsets, "EDGE", IS_BORDER.here), mesh)
        with section("Each vertex rides along, and meets its faces"):
            near = _MOVE.here * _NEARNESS.here
            carried = _by_border(has_border, on("EDGE", near), near) / _ALL_NEARNESS.here
            carried = where(done > 0, carried, (0, 0, 0))
            wanted = _by_border(has_border, on("FACE", _OF_FACE.here), _OF_BORDER.here)
            missing = wanted - combination(_DEMANDED.here, carried)
            return [stored(mesh, {_MOVE: carried + combination(_INVERSE.here, missing)})]

    (mesh,) = repeat(FIT_ROUNDS, one_round, mesh=_with_demands(weighted, has_border))
    return sample(mesh, _MOVE.here * (faces_at_vertex() > 0), index())


@node_group
def fitted_by_faces(
    mesh: Geometry, weighted: Geometry, once: Float, twice: Float, fit: Float, group: String
) -> Geometry:
    """The mesh, moved. Pins stay, since they are where the surface must go."""
    has_group = has_attribute(mesh, group)
    message = call("FunctionNodeReplaceString", "No vertex group '#'", "#", group)
    is_missing = warn_if((text_length(group) > 0) & ~has_group, message)
    # A warning is shown only if something depends on it.
    share = where(has_group & ~is_missing, clamp(attribute(group, "FLOAT"), 0.0, 1.0) * fit, fit)
    moves = moves_by_faces(weighted, once, twice) * share
    return call(
        "SetPosition", mesh, where(has_attribute(mesh, PIN), ~is_pinned(), True), None, moves
    )


def fit_group() -> NodeTree:
    """The group of Fit Subdivision Surface."""
    return appended_or_built(FIT_KEY, _build_fit_group)


def _build_fit_group() -> NodeTree:
    description = "Moves the cage so that the Subdivision Surface after it does not shrink"
    with new_group(FIT_KEY, "QuatSubdiv Fit", description) as tree:
        tree.is_modifier = True
        add_socket(tree, "Geometry", "GEOMETRY", "OUTPUT")
        add_socket(tree, "Geometry", "GEOMETRY")
        for each in (FIT, VERTEX_GROUP, KEEP_CORNERS, USE_CREASES, IS_SIMPLE):
            inputs.add_input(tree, each)
        inputs.record_identifiers(tree)
        mesh, fit = source("NodeGroupInput")["Geometry"], clamp(read_input(FIT), 0.0, 1.0)
        with section("The rules of Subdivision Surface"):
            of_edges, of_vertices = (
                where(read_input(USE_CREASES), attribute(name, "FLOAT"), 0.0)
                for name in (EDGE_CREASE, VERTEX_CREASE)
            )
            weighted = with_limit_weights(
                with_creases(mesh, of_edges, of_vertices, read_input(KEEP_CORNERS))
            )
        with section("Fit by faces, and then the pins"):
            moved = fitted_by_faces(mesh, weighted, 1.0, 0.0, fit, read_input(VERTEX_GROUP))
            moved = where(fit > 0, moved, mesh)
            start = sample(moved, position(), index())
            pinned = relaxed(weighted, start, position(), is_pinned(), CAGE_ROUNDS)
            result = where(has_attribute(mesh, PIN), set_position(mesh, pinned), moved)
        Node("NodeGroupOutput")(where(read_input(IS_SIMPLE), mesh, result))
    return tree
