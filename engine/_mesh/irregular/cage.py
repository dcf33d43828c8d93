"""Where the surface lands at each vertex, with Blender's creases, and cages that put it there."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._arrays import Bools, Floats, Ints, sums_by_key
from ..._refine.nets import partly_fitted, pinned
from ..._schemes.scheme import Scheme
from ..topology import Topology
from .tensor import TensorProduct, is_regular, symmetric_weights

# A crease is measured in the Catmull–Clark steps for which it stays crisp. This many never end.
INFINITE_STEPS = 10.0


@dataclass(frozen=True)
class CreaseSteps:
    edges: Floats
    vertices: Floats
    # Vertices on a crease that the user made, and rounded corners. No grid runs through them.
    is_creased: Bools


def crease_steps(
    mesh: Topology, edge_creases: Floats, vertex_creases: Floats, keeps_corners: bool = True
) -> CreaseSteps:
    """Creases go from 0 to 1. Borders, and wherever the mesh is no surface, are fully sharp."""
    loose, border = (mesh.count_by_vertex(mesh.faces_at_edge == count) for count in (0, 1))
    torn = mesh.count_by_vertex(~mesh.is_seamless & (mesh.faces_at_edge > 1))
    faces = mesh.faces_at_vertex
    # Where three or more sheets meet along a line, that line is a crease.
    is_ridge = (torn == 2) & (border == 0) & (faces > mesh.edges_at_vertex)
    is_odd = (border > 2) | (loose > 0) | ((torn > 0) & ~is_ridge)
    is_fixed = np.where(faces > 0, is_odd | ((faces == 1) & keeps_corners), loose != 2)
    edges = np.where(mesh.is_seamless, edge_creases.clip(0, 1), 1.0)
    vertices = np.where(is_fixed, 1.0, vertex_creases.clip(0, 1) * (faces > 0))
    is_creased = mesh.vertices_of_edges(mesh.is_seamless & (edges > 0))
    is_creased |= ~is_fixed & ((vertices > 0) | (faces == 1))
    return CreaseSteps(INFINITE_STEPS * edges**2, INFINITE_STEPS * vertices**2, is_creased)


class VertexLimit:
    """Where the Catmull–Clark surface of a cage lies at the cage's own vertices.

    A vertex with n edges follows one of three rules, by how many of them are sharp:

        smooth   0 or 1      4/(n + 5) of the way to the mean of its edges' middles,
                             and as much again to the mean of its faces' centres
        crease   2           2/3 of the way to the mean of those two edges' middles
        corner   3 or more   it stays

    That is exact. Beside partial creases the rules are mixed, which is a guess: the crease rule
    counts as much as the second crispest edge is crisp, and the corner rule as the third.
    """

    def __init__(self, mesh: Topology, steps: CreaseSteps) -> None:
        self._mesh, self._ends = mesh, mesh.edges.ravel()
        crisp = np.repeat(_crispness(steps.edges), 2)
        second, third = _second_and_third(self._ends, crisp, mesh.vertex_count)
        free = 1 - np.maximum(third, _crispness(steps.vertices))
        smooth_pull = free * (1 - second) * 4 / (mesh.edges_at_vertex + 5)
        crease_pull = free * second * 2 / 3
        # A crease that ends in a border only holds the vertex back; it never pulls it inwards.
        is_border = mesh.faces_at_edge == 1
        pulling = np.where(
            mesh.vertices_of_edges(is_border)[self._ends], np.repeat(is_border, 2), crisp
        )
        all_pulling = np.bincount(self._ends, pulling, mesh.vertex_count)
        to_middles = _ratio(smooth_pull, mesh.edges_at_vertex)[self._ends]
        to_middles += _ratio(crease_pull, all_pulling)[self._ends] * pulling
        self._edge_weights = to_middles[:, None] / 2
        self._face_weights = _ratio(smooth_pull, mesh.faces_at_vertex)[mesh.corner_vertices, None]

    def __call__(self, values: Floats) -> Floats:
        """Each vertex moves towards the middles of its edges and of its faces."""
        mesh = self._mesh
        to_edges = values.take(mesh.edges[:, ::-1].ravel(), axis=0) - values.take(
            self._ends, axis=0
        )
        at_corners = values.take(mesh.corner_vertices, axis=0)
        to_faces = np.repeat(mesh.face_means(at_corners), mesh.face_sizes, axis=0) - at_corners
        return (
            values
            + sums_by_key(self._ends, self._edge_weights * to_edges, len(values))
            + sums_by_key(mesh.corner_vertices, self._face_weights * to_faces, len(values))
        )


def _second_and_third(owners: Ints, crisp: Floats, count: int) -> tuple[Floats, Floats]:
    """Stand-ins for each vertex's second and third crispest edge, since nodes cannot sort cheaply.

    They come from the sums of the products of all pairs and of all triples of its edges. With k
    edges of crispness c, 2·pairs/sum is (k − 1)·c and 3·triples/pairs is (k − 2)·c. So each is
    zero with too few creases, and c with just enough.
    """
    singles, squares, cubes = (np.bincount(owners, crisp**k, count) for k in (1, 2, 3))
    pairs = (singles**2 - squares) / 2
    triples = (singles**3 - 3 * singles * squares + 2 * cubes) / 6
    second = _ratio(2 * pairs, singles).clip(0, 1)
    return second, _ratio(3 * triples, pairs).clip(0, second)


def _crispness(steps: Floats) -> Floats:
    """Each sharp step halves what is left of the rounding."""
    return np.where(steps >= INFINITE_STEPS, 1.0, 1 - 0.5**steps)


def _ratio(above: Floats, below: np.ndarray) -> Floats:
    return np.asarray(above / np.where(below > 1e-12, below, np.inf))


# Fewer rounds leave dents. An exact solution runs away on a cube with one corner moved.
ROUNDS = 8
# Where nothing corrects what is left over.
CAGE_ROUNDS = 24


@dataclass(frozen=True)
class Fitted:
    """`control` is for the scheme, `start` a first guess for Catmull–Clark."""

    control: Floats
    start: Floats
    targets: Floats


@dataclass(frozen=True, eq=False)
class Stencils:
    """A mesh with its marks and its scheme: all but the positions."""

    mesh: Topology
    creases: CreaseSteps
    scheme: Scheme
    pins: Bools
    fit: float

    @cached_property
    def limit(self) -> VertexLimit:
        return VertexLimit(self.mesh, self.creases)

    @cached_property
    def tensor(self) -> TensorProduct:
        is_irregular = ~is_regular(self.mesh) | self.creases.is_creased
        return TensorProduct(self.mesh, self.scheme, is_irregular)

    def fitted(self, points: Floats) -> Fitted:
        solve = partial(self._pinned, points, self.unpinned_targets(points))
        return Fitted(*partly_fitted(solve, self.pins, self.fit))

    def relaxed(self, fitted: Fitted, rounds: int = ROUNDS) -> Floats:
        """A cage whose Catmull–Clark surface comes close to the targets."""
        cage = fitted.start
        for _ in range(rounds):
            cage = cage + (fitted.targets - self.limit(cage))
        return cage

    def unpinned_targets(self, points: Floats) -> Floats:
        """φ at the whole numbers is 1 + s₁δ² + s₂δ⁴ + …, and 6·(limit − 1) stands in for δ²."""
        phi = symmetric_weights(self.scheme, np.zeros(1))[0]
        squares = (np.arange(len(phi)) - (len(phi) // 2 - 1)) ** 2
        s1, s2 = phi @ squares / 2, phi @ (squares * (squares - 1)) / 24
        once = self.limit(points) - points
        return np.asarray(points + 6 * s1 * once + 36 * s2 * (self.limit(once) - once))

    def _pinned(self, points: Floats, own: Floats, pins: Bools) -> Floats:
        """The fields of `Fitted`, stacked. As on grids, only the pinned points move."""
        moves, targets = np.zeros_like(points), own
        for _ in range(ROUNDS * bool(pins.any())):
            moves += (points - targets) * pins[:, None]
            targets = own + self.limit(moves)
        control = start = points + moves
        if self.tensor.is_own.any():
            control = pinned(self.tensor.at_vertices, start, pins & self.tensor.is_defined, points)
            targets = np.where(
                self.tensor.is_own[:, None], self.tensor.at_vertices(control), targets
            )
        return np.stack([control, start, np.where(pins[:, None], points, targets)])
