"""The scheme's tensor product, face by face. The engine's `tensor` draws the frames.

Along a line, let E₀ be the edge along a frame's U, and E₁, E₂, … those that follow; at a border
the line turns back. With S(x) = φ(x) + φ(x + 1) + …, the limit at t is the sum of two halves,

    (start + S(1 − t)·E₀)/2 + S(2 − t)·E₁ + S(3 − t)·E₂ + …

and the same for the opposite frame at 1 − t. Each half is one matrix times one vector.
"""

from ..._nodes.arithmetic import where
from ..._nodes.functions import at, combination, index, matrix_of, sum_before, vector
from ..._nodes.geometry import offset_corner, sample, size, vertex_of_corner
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, numbered_copies, rows, stored
from ..._nodes.tree import Geometry, Int, Vector, call, repeat, section
from ..refine.basis import FIRST, LONGEST_REACH, PHI, REACH, RESOLUTION
from ..refine.piece import VALUE
from ..twins import TWIN

# In a table of frames. HOP leads to the frame of E₁, whose edge is multiplied by SIGN.
_VERTEX, _OPPOSITE, _HOP, _SIGN = map(Column, ("vertex", "opposite", "hop", "sign"))
_EDGE = Column("edge", "FLOAT_VECTOR")
# In a table of halves: the edges as matrices. In a table of weights: their factors, by step.
_NEAR, _FAR = Column("near edges", "FLOAT4X4"), Column("far edges", "FLOAT4X4")
_OF_NEAR, _OF_FAR = Column("near weights", "FLOAT_VECTOR"), Column("far weights", "FLOAT_VECTOR")
_TAIL = Column("tail", "FLOAT")


@node_group
def other_frame(frames: Int) -> Int:
    """Frames are numbered in pairs. This is the other one of the pair."""
    return frames + 1 - 2 * (frames % 2)


def _next_edge(edge: Vector) -> Vector:
    return at(edge, _HOP.here) * _SIGN.here


@node_group
def corner_frames(mesh: Geometry) -> Geometry:
    """Two frames for each corner, and how they lead on along U. The mesh has its twins."""

    def by_frame(of_even: Int, of_odd: Int) -> Int:
        even, odd = (sample(mesh, each, index() // 2, "CORNER") for each in (of_even, of_odd))
        return where(index() % 2, odd, even)

    with section("The neighbour beyond the far end of U"):
        onward, earlier = offset_corner(1), offset_corner(-1)
        ahead, behind = (TWIN.at(each, "CORNER") for each in (onward, offset_corner(-2)))
        hops = where(ahead < 0, -1, 2 * offset_corner(1, ahead)), 2 * behind + 1
        columns = {
            _VERTEX: sample(mesh, vertex_of_corner(), index() // 2, "CORNER"),
            _OPPOSITE: by_frame(2 * onward + 1, 2 * earlier),
            _HOP: by_frame(*hops),
            _SIGN: where(_HOP.here < 0, -1, 1),
        }
        frames = stored(rows(2 * size(mesh, "MESH", "Face Corner")), columns)
        return stored(frames, {_HOP: _OPPOSITE.here}, only=_HOP.here < 0)


@node_group
def _tails(kernel: Geometry) -> Geometry:
    """S, without the scheme's direction, from the end of its reach back to zero."""
    resolution, first = RESOLUTION.throughout(kernel), FIRST.throughout(kernel)
    last = REACH.throughout(kernel) * resolution
    phi = PHI.or_zero(kernel, last - first - index()) + PHI.or_zero(
        kernel, index() - (last + first)
    )
    return stored(rows(last + 1), {_TAIL: (sum_before(phi, index() % resolution) + phi) / 2})


@node_group
def step_weights(kernel: Geometry) -> Geometry:
    """The factors of the edges at each step along a span, both ends included."""
    tails, resolution, reach = (
        _tails(kernel),
        RESOLUTION.throughout(kernel),
        REACH.throughout(kernel),
    )
    farthest = index() + reach * resolution
    factors = [_TAIL.or_zero(tails, farthest - resolution * (j + 1)) for j in range(LONGEST_REACH)]
    near = stored(rows(resolution + 1), {_OF_NEAR: vector(factors[0] / 2, *factors[1:3])})
    return where(reach > 3, stored(near, {_OF_FAR: vector(*factors[3:]), REACH: reach}), near)


@node_group
def _halves(frames: Geometry, value: Vector, weights: Geometry) -> Geometry:
    """The frames with the matrices of their halves, for a value at each origin."""
    table = stored(frames, {VALUE: value, _EDGE: VALUE.at(_OPPOSITE.here) - VALUE.here})
    edges = [_EDGE.here]
    for _ in range(LONGEST_REACH - 1):
        edges.append(_next_edge(edges[-1]))
    near = stored(table, {_NEAR: matrix_of(edges[0], edges[1], edges[2], VALUE.here / 2)})
    far = stored(near, {_FAR: matrix_of(edges[3], edges[4], (0, 0, 0), (0, 0, 0))})
    return where(REACH.throughout(weights) > 3, far, near)


@node_group
def along_frame(halves: Geometry, weights: Geometry, row: Int, step: Int) -> Vector:
    """The limit `step` samples along U from the frame in that row."""

    def both_halves(edges: Column, factors: Column) -> Vector:
        own = combination(edges.of(halves, row), factors.of(weights, step))
        mirrored = sample(weights, factors.at(size(weights) - 1 - index()), step)
        return own + combination(edges.of(halves, _OPPOSITE.of(halves, row)), mirrored)

    near = both_halves(_NEAR, _OF_NEAR)
    return where(REACH.throughout(weights) > 3, near + both_halves(_FAR, _OF_FAR), near)


@node_group
def lifted_halves(
    mesh: Geometry, frames: Geometry, value: Vector, weights: Geometry, layers: Int
) -> Geometry:
    """Row frame·layers + layer holds the half of that frame, moved `layer` samples along V."""
    with section("The same frames in every layer"):
        copies, layer = numbered_copies(frames, layers)
        table = stored(copies, {link: link.here * layers + layer for link in (_OPPOSITE, _HOP)})
    with section("Along V"):
        halves = _halves(frames, sample(mesh, value, _VERTEX.here), weights)
        lifted = along_frame(halves, weights, other_frame(index() // layers), layer)
        return _halves(table, lifted, weights)


@node_group
def at_vertices(mesh: Geometry, frames: Geometry, value: Vector, kernel: Geometry) -> Vector:
    """The tensor product at the vertices, for a kernel of any reach."""
    tails, resolution = _tails(kernel), RESOLUTION.throughout(kernel)

    def one_edge(done: Int, later: Vector) -> list[Vector]:
        return [_EDGE.here * _TAIL.of(tails, done * resolution) + _next_edge(later)]

    def one_direction(_: Int, table: Geometry) -> list[Geometry]:
        table = stored(table, {_EDGE: VALUE.at(_OPPOSITE.here) - VALUE.here})
        table = stored(table, {_EDGE: ahead})
        limit = VALUE.here + _EDGE.here + at(_next_edge(_EDGE.here), _OPPOSITE.here)
        return [stored(table, {VALUE: at(limit, other_frame(index()))})]

    with section("The edges ahead, summed from the farthest"):
        (ahead,) = repeat(REACH.throughout(kernel), one_edge, later=(0.0, 0.0, 0.0))
    with section("Ahead and behind, along U and then along V"):
        start = stored(frames, {VALUE: sample(mesh, value, _VERTEX.here)})
        (table,) = repeat(2, one_direction, table=start)
        return VALUE.of(table, 2 * call("CornersOfVertex"))
