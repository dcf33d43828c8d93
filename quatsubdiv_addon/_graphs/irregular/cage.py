"""Where the surface should land at each vertex, and the cages that put it there."""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import index, is_zero, maximum, on, position
from ..._nodes.geometry import anywhere, sample, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import flag, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector, repeat, section
from ...engine._host import ROUNDS
from ..refine.basis import FIRST, PHI, REACH, RESOLUTION, STEP
from ..refine.fitting import IS_PINNED, fitted, is_pinned, partly_fitted
from ..refine.piece import VALUE
from .creases import relaxed, vertex_limit
from .tensor import at_vertices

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
