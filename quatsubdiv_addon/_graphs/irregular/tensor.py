"""The scheme's tensor product, face by face. The engine's `tensor` draws the frames.

Along a line, let E₀ be the edge along a frame's U, and E₁, E₂, … those that follow; at a border
the line turns back. With S(x) = φ(x) + φ(x + 1) + …, the limit at t is the sum of two halves,

    (start + S(1 − t)·E₀)/2 + S(2 − t)·E₁ + S(3 − t)·E₂ + …

and the same for the opposite frame at 1 − t. Each half is one matrix times one vector.
"""

from collections.abc import Sequence

from ..._nodes.arithmetic import maximum
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import at, index, on, sum_before
from ..._nodes.functions import combination, matrix_of, vector
from ..._nodes.geometry import sample, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, rows, stored
from ..._nodes.topology import offset_corner, vertex_of_corner
from ..._nodes.tree import Bool, Geometry, Int, Vector, call
from ..grid.frames import TWIN, with_twins
from ..refine.basis import FIRST, LONGEST_REACH, PHI, REACH, RESOLUTION
from ..refine.piece import VALUE
from .sample_rows import FRAME, LAYER

# In a table of frames. HOP leads to the frame of E₁, whose edge is multiplied by SIGN.
_VERTEX, _OPPOSITE, _HOP, _SIGN = map(Column, ("vertex", "opposite", "hop", "sign"))
_EDGE, _RUNG = Column("edge", "FLOAT_VECTOR"), Column("rung")
# In a table of halves: the edges as matrices. In a table of weights: their factors, by step.
_NEAR, _FAR = Column("near edges", "FLOAT4X4"), Column("far edges", "FLOAT4X4")
_OF_NEAR, _OF_FAR = Column("near weights", "FLOAT_VECTOR"), Column("far weights", "FLOAT_VECTOR")
_TAIL = Column("tail", "FLOAT")


@node_group
def corner_frames(mesh: Geometry) -> Geometry:
    """Two frames for each corner, and how they lead on along U."""
    mesh = with_twins(mesh)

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


def _next_edge(edge: Vector) -> Vector:
    return at(edge, _HOP.here) * _SIGN.here


@node_group
def _tails(kernel: Geometry) -> Geometry:
    """S, without the scheme's direction, from the end of its reach back to zero."""
    resolution, first = RESOLUTION.throughout(kernel), FIRST.throughout(kernel)
    last = REACH.throughout(kernel) * resolution
    phi = sum(PHI.or_zero(kernel, x - first) for x in (last - index(), index() - last))
    return stored(rows(last + 1), {_TAIL: (sum_before(phi, index() % resolution) + phi) / 2})


@node_group
def step_weights(kernel: Geometry) -> Geometry:
    """The factors of the edges at each step along a span, both ends included."""
    resolution, reach = RESOLUTION.throughout(kernel), REACH.throughout(kernel)
    tails, farthest = _tails(kernel), index() + reach * resolution
    factors = [_TAIL.or_zero(tails, farthest - resolution * (j + 1)) for j in range(LONGEST_REACH)]
    near = stored(rows(resolution + 1), {_OF_NEAR: vector(factors[0] / 2, *factors[1:3])})
    return where(reach > 3, stored(near, {_OF_FAR: vector(*factors[3:]), REACH: reach}), near)


def _with_matrices(
    table: Geometry, start: Vector, edges: Sequence[Vector], weights: Geometry
) -> Geometry:
    near = stored(table, {_NEAR: matrix_of(edges[0], edges[1], edges[2], start / 2)})
    far = stored(near, {_FAR: matrix_of(edges[3], edges[4], (0, 0, 0), (0, 0, 0))})
    return where(REACH.throughout(weights) > 3, far, near)


@node_group
def _between(halves: Geometry, weights: Geometry, own: Int, opposite: Int, step: Int) -> Vector:
    """The limit `step` samples along the span that has its halves in these two rows."""

    def both_halves(edges: Column, factors: Column) -> Vector:
        mirrored = sample(weights, factors.at(size(weights) - 1 - index()), step)
        ahead = combination(edges.of(halves, own), factors.of(weights, step))
        return ahead + combination(edges.of(halves, opposite), mirrored)

    near = both_halves(_NEAR, _OF_NEAR)
    return where(REACH.throughout(weights) > 3, near + both_halves(_FAR, _OF_FAR), near)


@node_group
def at_vertices(mesh: Geometry, frames: Geometry, value: Vector, kernel: Geometry) -> Vector:
    """The tensor product at the vertices alone. The solver asks often, so it makes no matrices."""
    tails, resolution = _tails(kernel), RESOLUTION.throughout(kernel)

    def one_edge(done: Int, later: Vector) -> list[Vector]:
        return [_EDGE.here * _TAIL.of(tails, (done + 1) * resolution) + _next_edge(later)]

    def one_direction(_: Int, table: Geometry) -> list[Geometry]:
        table = stored(table, {_EDGE: VALUE.at(_OPPOSITE.here) - VALUE.here})
        table = stored(table, {_EDGE: ahead})
        limit = VALUE.here + _EDGE.here + at(_next_edge(_EDGE.here), _OPPOSITE.here)
        return [stored(table, {VALUE: at(limit, index() + 1 - 2 * (index() % 2))})]

    with section("The edges ahead, summed from the farthest"):
        (ahead,) = repeat(REACH.throughout(kernel) - 1, one_edge, later=(0.0, 0.0, 0.0))
    with section("Along U, and then along V: the other frame of each pair"):
        start = stored(frames, {VALUE: sample(mesh, value, _VERTEX.here)})
        return VALUE.of(repeat(2, one_direction, table=start)[0], 2 * call("CornersOfVertex"))


@node_group
def halves_of_rows(
    mesh: Geometry, frames: Geometry, value: Vector, weights: Geometry, table: Geometry
) -> Geometry:
    """Two halves for each row of samples in the table.

    A row crosses a strip of faces, whose edges along V are its rungs. Its control points are the
    samples of the curves along those rungs, at the row's layer.
    """
    with section("The curve along each corner's edge"):
        columns = {
            VALUE: sample(mesh, value, _VERTEX.here),
            _EDGE: VALUE.at(_OPPOSITE.here) - VALUE.here,
        }
        edges = [_EDGE.here]
        for _ in range(LONGEST_REACH - 1):
            edges.append(_next_edge(edges[-1]))
        halves, count = (
            _with_matrices(stored(frames, columns), VALUE.here, edges, weights),
            size(weights),
        )
        frame = index() // count * 2
        on_curve = _between(halves, weights, frame, _OPPOSITE.of(frames, frame), index() % count)
        curves = stored(rows(size(mesh, "MESH", "Face Corner") * count), {VALUE: on_curve})
    with section("An even frame's rung runs backwards, and so is negative"):
        backwards = -_OPPOSITE.at(index() + 1) // 2 * count + (1 - count)
        rungs = stored(frames, {_RUNG: where(index() % 2, index() // 2 * count, backwards)})
    with section("From each end of a row, go on from rung to rung"):
        row = index() // 2
        layer, own = LAYER.of(table, row), FRAME.of(table, row)

        def on_rung(frame: Int) -> Vector:
            return VALUE.of(curves, abs(_RUNG.of(rungs, frame) + layer))

        frame = where(index() % 2, _OPPOSITE.of(frames, own), own)
        points, edges, sign = [on_rung(frame)], [], 1
        for _ in range(LONGEST_REACH):
            points.append(on_rung(_OPPOSITE.of(frames, frame)))
            edges.append((points[-1] - points[-2]) * sign)
            frame, sign = _HOP.of(frames, frame), _SIGN.of(frames, frame) * sign
        return _with_matrices(rows(2 * size(table)), points[0], edges, weights)


def on_row(halves: Geometry, weights: Geometry, row: Int, step: Int) -> Vector:
    """The tensor product at that step of that row, from `halves_of_rows`."""
    return _between(halves, weights, 2 * row, 2 * row + 1, step)


# The vertices at which the tensor product exists, and those on all of whose faces it does.
IS_DEFINED, IS_OWN = flag("is defined"), flag("is own")

_IS_CHOSEN = flag("is chosen")


@node_group
def widened(mesh: Geometry, is_chosen: Bool, rings: Int) -> Bool:
    """With the vertices within that many faces."""

    def one_ring(_: Int, mesh: Geometry) -> list[Geometry]:
        is_touched = on("FACE", on("POINT", _IS_CHOSEN.here * 1.0) > 0.0)
        return [stored(mesh, {_IS_CHOSEN: _IS_CHOSEN.here | is_touched})]

    (wider,) = repeat(maximum(rings, 0), one_ring, mesh=stored(mesh, {_IS_CHOSEN: is_chosen}))
    return _IS_CHOSEN.of(wider, index())


def with_zones(mesh: Geometry, is_irregular: Bool, kernel: Geometry) -> Geometry:
    is_too_near = widened(mesh, is_irregular, REACH.throughout(kernel) - 2)
    return stored(mesh, {IS_DEFINED: ~is_too_near, IS_OWN: ~widened(mesh, is_too_near, 1)})
