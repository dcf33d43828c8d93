"""Where the surface lands at each vertex, with Blender's creases, and cages that put it there."""

from typing import NamedTuple

from ..._data.marks import CORNER, EDGE_CREASE, MARKED_ABOVE, SHARP, VERTEX_CREASE
from ..._nodes.arithmetic import clamp, float_math, is_zero, maximum, minimum, rounded
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import attribute, has_attribute, index, on, position
from ..._nodes.functions import components, vector
from ..._nodes.geometry import anywhere, sample, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.topology import (
    corner_of_edge,
    edges_at_vertex,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    vertex_of_corner,
)
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector
from ...engine._host import INFINITE_STEPS, ROUNDS
from ..refine.basis import FIRST, PHI, RESOLUTION, STEP
from ..refine.fitting import IS_PINNED, fitted, is_pinned, partly_fitted
from ..refine.piece import VALUE
from .tensor import IS_DEFINED, IS_OWN, at_vertices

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
def with_creases(
    mesh: Geometry, of_edges: Float, of_vertices: Float, keeps_corners: Bool
) -> Geometry:
    """The creases that Subdivision Surface would use."""
    with section("Corners, and vertices where the mesh is no surface"):
        mesh, faces = stored(mesh, {_IS_SEAMLESS: is_seamless()}, "EDGE"), faces_at_vertex()
        is_torn = ~_IS_SEAMLESS.here & (faces_at_edge() > 1)
        # One pass over the edges counts all three kinds.
        kinds = on("EDGE", vector(is_zero(faces_at_edge()), faces_at_edge() == 1, is_torn))
        loose, border, torn = map(rounded, components(kinds * edges_at_vertex()))
        is_ridge = (torn == 2) & (is_zero(border)) & (faces > edges_at_vertex())
        is_odd = (
            ((faces == 1) & keeps_corners) | (border > 2) | (loose > 0) | ((torn > 0) & ~is_ridge)
        )
        is_fixed = where(faces > 0, is_odd, loose != 2)
    with section("Elsewhere the user's creases"):
        edge, vertex = clamp(of_edges, 0.0, 1.0), clamp(of_vertices, 0.0, 1.0) * (faces > 0)
        marked = stored(mesh, {OF_VERTEX: maximum(vertex, is_fixed)})
        return stored(marked, {OF_EDGE: maximum(edge, ~_IS_SEAMLESS.here)}, "EDGE")


def is_smooth_edge() -> Bool:
    """On a mesh from `with_creases`."""
    return ~(OF_EDGE.here > 0.0)


def needs_steps(sharp: Geometry) -> Bool:
    """Whether some vertex's limit depends on the number of steps, as on a crease."""
    is_partial = (OF_VERTEX.here > 0.0) & (OF_VERTEX.here < 1.0)
    return anywhere(sharp, on("EDGE", _IS_SEAMLESS.here & ~is_smooth_edge()) | is_partial)


_CRISP, _OWN, _SMOOTH, _ALONG, _ALONG_BORDER = (
    Column(name, "FLOAT")
    for name in ("crispness", "own weight", "smooth weight", "crease weight", "border weight")
)
IS_BORDER = flag("is border")
_CAGE, _GOAL, _SUMS = (Column(name, "FLOAT_VECTOR") for name in ("cage", "goal", "sums of powers"))


def crisp_steps(crease: Float) -> Float:
    return crease * crease * INFINITE_STEPS


def _crispness(crease: Float) -> Float:
    return maximum(1 - float_math("POWER", 0.5, crisp_steps(crease)), crease >= 1.0)


@node_group
def with_limit_weights(sharp: Geometry) -> Geometry:
    """The weights of the engine's `VertexLimit`, which explains them.

    The mesh is one from `with_creases`. It gets weights only for the rules that it needs.
    """
    edges, free = edges_at_vertex(), 1 - _crispness(OF_VERTEX.here)
    with section("Stand-ins for the second and third crispest edge"):
        columns = {_CRISP: _crispness(OF_EDGE.here), IS_BORDER: faces_at_edge() == 1}
        mesh, square = stored(sharp, columns, "EDGE"), _CRISP.here * _CRISP.here
        powers = vector(_CRISP.here, square, square * _CRISP.here)
        mesh = stored(mesh, {_SUMS: on("EDGE", powers) * edges})
        singles, squares, cubes = components(_SUMS.here)
        pairs = (singles * singles - squares) / 2
        triples = (singles * (singles * singles - 3 * squares) + 2 * cubes) / 6
        second = clamp(2 * pairs / singles, 0.0, 1.0)
        unheld = minimum(1 - clamp(3 * triples / pairs, 0.0, second), free)
    with section("The pulls of the rules for smooth and crease"):
        crease_pull = unheld * second * (2 / 3)
        weights = {
            _SMOOTH: unheld * (1 - second) * 4 / (edges + 5),
            _OWN: 1 - 2 * _SMOOTH.here - crease_pull,
        }
        mesh = stored(mesh, weights)
        border_share = on("EDGE", IS_BORDER.here * 1.0)
        on_border = stored(mesh, {_ALONG_BORDER: crease_pull / border_share})
        mesh = where(anywhere(mesh, IS_BORDER.here, "EDGE"), on_border, mesh)
        along = {_ALONG: where(border_share > 0, 0.0, crease_pull * edges / singles)}
        has_creases = anywhere(mesh, (_CRISP.here > 0) & ~IS_BORDER.here, "EDGE")
        mesh = where(has_creases, stored(mesh, along), mesh)
    with section("Or smooth everywhere"):
        plain = stored(sharp, {_SMOOTH: free * 4 / (edges + 5), _OWN: 1 - 2 * _SMOOTH.here})
        return where(anywhere(sharp, OF_EDGE.here, "EDGE"), mesh, plain)


@node_group
def vertex_limit(weighted: Geometry, value: Vector) -> Vector:
    """Each vertex moves towards the middles of its edges and of its faces."""
    # A value that is looked up by index would otherwise get the edges' and faces' own.
    value = on("POINT", value)
    limit = value * _OWN.here + (on("EDGE", value) + on("FACE", value)) * _SMOOTH.here
    for of_edge, of_vertex in ((_CRISP, _ALONG), (IS_BORDER, _ALONG_BORDER)):
        pulled = on("EDGE", value * of_edge.here) * of_vertex.here + limit
        limit = where(has_attribute(weighted, of_vertex.attribute_name), pulled, limit)
    return limit


@node_group
def relaxed(weighted: Geometry, start: Vector, goal: Vector, among: Bool, rounds: Int) -> Vector:
    """A cage whose limit comes close to the goal. Only the vertices `among` move."""

    def one_round(_: Int, mesh: Geometry) -> list[Geometry]:
        moved = _CAGE.here + _GOAL.here - vertex_limit(weighted, _CAGE.here)
        return [stored(mesh, {_CAGE: moved}, only=among)]

    (mesh,) = repeat(rounds, one_round, mesh=stored(weighted, {_CAGE: start, _GOAL: goal}))
    return _CAGE.of(mesh, index())


class Cage(NamedTuple):
    """`control` is for the scheme, `start` a first guess for Catmull–Clark.

    The `targets` are those of the vertices that are not the scheme's own.
    """

    control: Vector
    start: Vector
    targets: Vector
    has_failed: Bool


class Factors(NamedTuple):
    once: Float
    twice: Float


@node_group
def scheme_factors(kernel: Geometry) -> Factors:
    """With D = limit − 1, the scheme's surface at the vertices is 1 + once·D + twice·D²."""
    resolution, first = RESOLUTION.throughout(kernel), FIRST.throughout(kernel)
    place, is_whole = (index() + first) / resolution, is_zero((STEP.here + first) % resolution)
    second, fourth = (sum_over(kernel, PHI.here * is_whole * place**k) for k in (2, 4))
    return Factors(3 * second, 1.5 * (fourth - second))


def _unpinned_targets(weighted: Geometry, kernel: Geometry) -> Vector:
    once, twice = scheme_factors(kernel)
    shrunk = sample(weighted, vertex_limit(weighted, position()) - position(), index())
    targets = position() + shrunk * once + (vertex_limit(weighted, shrunk) - shrunk) * twice
    return sample(weighted, targets, index())


@node_group
def _pinned(
    zoned: Geometry, weighted: Geometry, frames: Geometry, kernel: Geometry, own: Vector, pins: Bool
) -> Cage:
    """Only the pinned points move. Without pins, the scheme would put the vertices at `own`."""
    with section("For Catmull–Clark"):
        moves = relaxed(weighted, (0, 0, 0), position() - own, pins, ROUNDS)
        start = position() + moves
        moved = own + sample(weighted, vertex_limit(weighted, moves), index())
        targets = where(pins, position(), moved)
    with section("For the scheme"):
        net = stored(zoned, {VALUE: start, IS_PINNED: pins & IS_DEFINED.here})
        solved, has_failed = fitted(
            net, lambda trial: at_vertices(trial, frames, VALUE.here, kernel), position()
        )
        has_own = anywhere(zoned, IS_OWN.here)
        control = where(has_own, solved, start)
    with section("Most meshes have no pins"):
        with_pins = control, start, targets, where(has_own, has_failed, False)
        pairs = zip(with_pins, (position(), position(), own, False), strict=True)
        return Cage(*(where(anywhere(zoned, pins), *pair) for pair in pairs))


@node_group
def fitted_cage(
    zoned: Geometry, weighted: Geometry, frames: Geometry, kernel: Geometry, fit: Float
) -> Cage:
    """The cage under its pins and Fit by points."""
    shared = zoned, weighted, frames, kernel, _unpinned_targets(weighted, kernel)
    return Cage(*partly_fitted(_pinned(*shared, is_pinned()), _pinned(*shared, True), fit))
