"""Where the Catmull–Clark surface of a cage lies at the cage's own vertices."""

from ..._nodes.arithmetic import float_math
from ..._nodes.functions import clamp, components, index, maximum, on, vector
from ..._nodes.geometry import edges_at_vertex
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector, frame
from ..._nodes.zones import repeat
from .creases import OF_EDGE, OF_VERTEX

_CRISP, _OWN, _SMOOTH, _ALONG = (
    Column(name, "FLOAT") for name in ("crispness", "own weight", "smooth weight", "crease weight")
)
_CAGE, _GOAL, _SUMS = (Column(name, "FLOAT_VECTOR") for name in ("cage", "goal", "sums of powers"))


def _crispness(crease: Float) -> Float:
    return maximum(1 - float_math("POWER", 0.5, 10 * crease * crease), crease >= 1.0)


@node_group
def with_limit_weights(sharp: Geometry) -> Geometry:
    """The weights that `vertex_limit` reads, on a mesh from `with_sharpness`."""
    with frame("Sums over pairs and triples of edges"):
        mesh, edges = stored(sharp, {_CRISP: _crispness(OF_EDGE.here)}, "EDGE"), edges_at_vertex()
        square = _CRISP.here * _CRISP.here
        powers = vector(_CRISP.here, square, square * _CRISP.here)
        mesh = stored(mesh, {_SUMS: on("EDGE", powers) * edges})
        s1, s2, s3 = components(_SUMS.here)
        pairs, triples = (s1 * s1 - s2) / 2, (s1 * (s1 * s1 - 3 * s2) + 2 * s3) / 6
    with frame("The shares of the rules for smooth, crease and corner"):
        crease = clamp(2 * pairs / s1, 0.0, 1.0)
        free = 1 - maximum(clamp(3 * triples / pairs, 0.0, crease), _crispness(OF_VERTEX.here))
        along = free * crease * (2 / 3)
        weights = {
            _SMOOTH: free * (1 - crease) * 4 / (edges + 5),
            _ALONG: along * edges / s1,
            _OWN: 1 - 2 * _SMOOTH.here - along,
        }
        return stored(mesh, weights)


@node_group
def vertex_limit(value: Vector) -> Vector:
    """Each vertex moves towards the middles of its edges and of its faces."""
    # A value that is looked up by index would otherwise get the edges' and faces' own.
    value = on("POINT", value)
    smooth = (on("EDGE", value) + on("FACE", value)) * _SMOOTH.here
    return value * _OWN.here + smooth + on("EDGE", value * _CRISP.here) * _ALONG.here


@node_group
def relaxed(weighted: Geometry, start: Vector, goal: Vector, among: Bool, rounds: Int) -> Vector:
    """A cage whose limit comes close to the goal. Only the vertices `among` move."""

    def one_round(_: Int, mesh: Geometry) -> list[Geometry]:
        moved = _CAGE.here + _GOAL.here - vertex_limit(_CAGE.here)
        return [stored(mesh, {_CAGE: moved}, only=among)]

    (mesh,) = repeat(rounds, one_round, mesh=stored(weighted, {_CAGE: start, _GOAL: goal}))
    return _CAGE.of(mesh, index())
