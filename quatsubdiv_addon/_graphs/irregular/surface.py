"""The surface of a cage: Catmull–Clark, moved onto its targets, and blended into the scheme."""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import index, logarithm, maximum, position, rounded
from ..._nodes.geometry import anywhere, offset_corner, sample, set_position
from ..._nodes.groups import node_group
from ..._nodes.tables import without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, Vector, call, section
from ...engine._host.constants import CAGE_ROUNDS, LEAST_CREASE_STEPS, ROUNDS
from ..refine.basis import RESOLUTION
from ..refine.fitting import is_pinned
from ..twins import with_twins
from .cage import IS_OWN, fitted_cage, with_zones
from .catmull_clark import catmull_clark
from .creases import (
    OF_EDGE,
    OF_VERTEX,
    is_irregular,
    is_smooth_edge,
    needs_steps,
    relaxed,
    vertex_limit,
    with_creases,
    with_limit_weights,
)
from .sample_rows import FRAME, LAYER, eased, in_finer_mesh, place_of_sample, sample_rows
from .tensor import along_frame, corner_frames, lifted_halves, step_weights


class Surface(NamedTuple):
    mesh: Geometry
    cage: Geometry
    has_failed: Bool


def _on_tensor_product(
    mesh: Geometry,
    frames: Geometry,
    table: Geometry,
    control: Vector,
    kernel: Geometry,
    row: Int,
    step: Int,
) -> Vector:
    """At that step of that row. A quad's far rows are reached from its far side."""
    resolution, weights = RESOLUTION.throughout(kernel), step_weights(kernel)
    layers = resolution // 2 + 1
    halves = lifted_halves(mesh, frames, control, weights, layers)
    far_side = sample(mesh, 2 * offset_corner(-1) + 1, FRAME.here // 2, "CORNER")
    near = FRAME.here * layers + LAYER.here
    far = far_side * layers + resolution - LAYER.here
    half = sample(table, where(LAYER.here < layers, near, far), row)
    return along_frame(halves, weights, half, step)


@node_group
def surface_of(
    mesh: Geometry, of_edges: Float, of_vertices: Float, kernel: Geometry, fit: Float
) -> Surface:
    """At the kernel's resolution, which is a power of two."""
    with section("The cage, measured from one of its points"):
        origin = sample(mesh, position(), 0)
        centred = set_position(mesh, position() - origin)
        sharp = with_creases(centred, of_edges, of_vertices, True)
        weighted, frames = with_limit_weights(sharp), corner_frames(with_twins(mesh))
        zoned = with_zones(sharp, is_irregular(is_smooth_edge(), of_vertices), kernel)
        control, start, targets, has_failed = fitted_cage(zoned, weighted, frames, kernel, fit)
        targets = sample(zoned, targets, index())
    with section("The samples"):
        resolution = RESOLUTION.throughout(kernel)
        levels = rounded(logarithm(resolution, 2))
        bare, table = without_columns(mesh), sample_rows(mesh, resolution)
        linear = call("SubdivideMesh", bare, levels)
        row, step = place_of_sample(mesh, table, resolution)
    with section("Catmull–Clark"):
        cage = relaxed(weighted, start, targets, True, ROUNDS)
        depth = maximum(levels, where(needs_steps(sharp), LEAST_CREASE_STEPS, 1))
        creases = OF_EDGE.of(sharp, index(), "EDGE"), OF_VERTEX.of(sharp, index())
        smooth = catmull_clark(set_position(bare, cage), depth, *creases)
        finer = in_finer_mesh(table, row, step, resolution, 2 ** (depth - levels))
        is_finer = depth > levels
        limit = where(is_finer, sample(smooth, position(), finer), position())
    with section("Moved onto the targets"):
        guessed, reached = (
            sample(weighted, vertex_limit(weighted, cage), index()),
            sample(smooth, position(), index()),
        )
        gaps = targets - guessed + (guessed - reached) * maximum(fit, is_pinned())
        limit += eased(mesh, table, gaps, row, step, resolution)
    with section("Blended into the scheme"):
        own = _on_tensor_product(zoned, frames, table, control, kernel, row, step)
        share = eased(zoned, table, IS_OWN.here, row, step, resolution)
        limit = where(anywhere(zoned, IS_OWN.here), limit + (own - limit) * share, limit) + origin
        result = set_position(where(is_finer, linear, smooth), limit)
    with section("Or only the cage"):
        moved = set_position(bare, relaxed(weighted, start, targets, True, CAGE_ROUNDS) + origin)
        return Surface(result, moved, has_failed)
