"""Where the surface should land at each vertex, and the cages that put it there."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._arrays import Bools, Floats
from ..._refine.nets import partly_fitted, pinned
from ..._schemes.scheme import Scheme
from ..topology import Topology
from .creases import CreaseSteps, VertexLimit
from .tensor import TensorProduct, is_regular, symmetric_weights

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
