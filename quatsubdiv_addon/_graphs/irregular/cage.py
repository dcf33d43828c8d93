"""Where the surface should land at each vertex, and the cages that put it there."""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import index, is_zero, maximum, mix, on, position
from ..._nodes.geometry import anywhere, sample, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import flag, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector, repeat, section
from ...engine._host.constants import ROUNDS
from ..refine.basis import FIRST, PHI, REACH, RESOLUTION, STEP
from ..refine.fitting import IS_PINNED, fitted, is_pinned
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


class Fitted(NamedTuple):
    """`control` is for the scheme, `start` a first guess for Catmull–Clark."""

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


class Control(NamedTuple):
    points: Vector
    has_failed: Bool


@node_group
def through_pins(
    mesh: Geometry, frames: Geometry, kernel: Geometry, start: Vector, pins: Bool
) -> Control:
    """The control points `start`, with the pinned ones moved until the tensor product hits them."""
    net = stored(mesh, {VALUE: start, IS_PINNED: pins})
    solved = fitted(net, lambda trial: at_vertices(trial, frames, VALUE.here, kernel), position())
    return Control(VALUE.of(solved.net, index()), solved.has_failed)


@node_group
def _pinned(
    zoned: Geometry, weighted: Geometry, frames: Geometry, kernel: Geometry, own: Vector, pins: Bool
) -> Fitted:
    """Only the pinned points move."""
    with section("For Catmull–Clark"):
        has_pins = anywhere(zoned, pins)
        moves = relaxed(weighted, (0, 0, 0), position() - own, pins, ROUNDS)
        start = where(has_pins, position() + moves, position())
        targets = where(
            has_pins, own + sample(weighted, vertex_limit(weighted, moves), index()), own
        )
    with section("For the scheme"):
        has_own = anywhere(zoned, IS_OWN.here)
        solved = through_pins(zoned, frames, kernel, start, pins & IS_DEFINED.here)
        control = where(has_pins & has_own, solved.points, start)
    with section("Where the vertices should land"):
        on_grid = where(IS_OWN.here, at_vertices(zoned, frames, control, kernel), targets)
        targets = where(pins, position(), where(has_own, on_grid, targets))
        return Fitted(control, start, targets, where(has_pins & has_own, solved.has_failed, False))


@node_group
def fitted_cage(
    zoned: Geometry, weighted: Geometry, frames: Geometry, kernel: Geometry, fit: Float
) -> Fitted:
    """The share `fit` of the way from the solution for the pins to that for all points."""
    own = _unpinned_targets(weighted, kernel)
    loose, tight = (
        _pinned(zoned, weighted, frames, kernel, own, pins) for pins in (is_pinned(), True)
    )
    mixed = [mix(*pair, fit) for pair in zip(loose[:3], tight[:3], strict=True)]
    ways = zip(loose, (*mixed, loose.has_failed | tight.has_failed), tight, strict=True)
    return Fitted(*(where(~(fit > 0.0), a, where(fit >= 1.0, c, b)) for a, b, c in ways))
