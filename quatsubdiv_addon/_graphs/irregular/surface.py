"""The surface of a cage: Catmull–Clark, moved onto its targets, and blended into the scheme."""

from typing import NamedTuple

import bpy

from ..._nodes.arithmetic import is_zero, maximum, subdivision_levels
from ..._nodes.control import section, where
from ..._nodes.fields import index, on, position
from ..._nodes.functions import distance
from ..._nodes.geometry import anywhere, sample, sample_or_zero, set_position, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored, without_columns
from ..._nodes.topology import count_by_vertex, edges_at_vertex, faces_at_vertex
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, call
from ...engine._host import CAGE_ROUNDS, LEAST_CREASE_STEPS, ROUNDS
from ..refine.basis import RESOLUTION
from ..refine.fitting import is_pinned
from .cage import (
    OF_EDGE,
    OF_VERTEX,
    crisp_steps,
    fitted_cage,
    is_irregular,
    is_smooth_edge,
    needs_steps,
    relaxed,
    vertex_limit,
    with_creases,
    with_limit_weights,
)
from .sample_rows import LAYER, eased, samples_of
from .tensor import IS_OWN, corner_frames, halves_of_rows, on_row, step_weights, with_zones

# The Subdivision Surface node of Blender 4.3 gives only refined control points.
HAS_LIMIT_SURFACE = bpy.app.version >= (4, 5)
# Up to these levels and faces, moving those to the limit ourselves is also the quicker way.
_MOST_QUICK_LEVELS, _MOST_QUICK_FACES = 2, 1500
_CREASE = Column("inherited crease", "FLOAT")


@node_group
def catmull_clark(cage: Geometry, levels: Int, of_edges: Float, of_vertices: Float) -> Geometry:
    """The Catmull–Clark limit, with the creases followed for that many steps."""
    is_large = (levels > _MOST_QUICK_LEVELS) | (size(cage, "MESH", "Face") > _MOST_QUICK_FACES)
    asks_for_limit = is_large if HAS_LIMIT_SURFACE else False
    with section("New edges inherit the creases of the old"):
        source = where(asks_for_limit, cage, stored(cage, {_CREASE: of_edges}, "EDGE"))
        node = Node("SubdivisionSurface", uv_smooth="NONE", boundary_smooth="ALL")
        refined = node(source, levels, of_edges, of_vertices)[0]
        if "Limit Surface" in node.bpy.inputs:
            node(limit_surface=asks_for_limit)
        if "Quality" in node.bpy.inputs:
            # As Blender 4.5 has it. With less, the samples beside a pole are only approximate.
            node(quality=levels)
    with section("Corners stay put, as do the tips where two sheets touch"):
        # No node tells such a tip from a pole, but the subdivision has left it where it was.
        is_unmoved = ~(distance(position(), sample(refined, position(), index())) > 0)
        is_pinched = is_unmoved & (edges_at_vertex() > 4)
        if HAS_LIMIT_SURFACE:
            # Creases need more levels, so only those of borders come this way.
            is_fixed = sample_or_zero(cage, (of_vertices >= 1.0) | is_pinched, index())
        else:
            is_fixed = _is_fixed_among_creases(cage, levels, of_edges, of_vertices, is_pinched)
    with section("To the limit, by the three rules of VertexLimit"):
        # A vertex reads the mean of its edges' middles, and that of its faces' centres.
        edges, is_crisp = edges_at_vertex(), _CREASE.here >= 1.0
        to_middles, to_centres = (on(each, position()) - position() for each in ("EDGE", "FACE"))
        smooth_weight = 4 / (edges + 5)
        smooth = (to_middles + to_centres) * smooth_weight + position()
        # On a crease: a third for the vertex and for each of the two middles, which is (1, 4, 1)/6.
        sum_of_middles = on("EDGE", position() * is_crisp) * edges
        along_crease = (sum_of_middles + position()) / 3
        crisp_edges, has_crisp = count_by_vertex(is_crisp), anywhere(source, is_crisp, "EDGE")
        limit = where(has_crisp, where(crisp_edges == 2, along_crease, smooth), smooth)
        # Three creases make a corner, and loose edges come out at their limit.
        is_free = (faces_at_vertex() > 0) & ~is_fixed & where(has_crisp, crisp_edges < 3, True)
        moved = set_position(refined, limit, only=is_free)
        return where(asks_for_limit, refined, without_columns(moved))


def _is_fixed_among_creases(
    cage: Geometry, levels: Int, of_edges: Float, of_vertices: Float, seems_pinched: Bool
) -> Bool:
    """Also where a full crease ends in what these levels have left of a partial one."""

    def outlasts(crease: Float) -> Bool:
        return (crease >= 1.0) | (crisp_steps(crease) > levels)

    # A partial crease may have kept a vertex from moving, too.
    is_partial = on("EDGE", (of_edges > 0) & (of_edges < 1.0)) | (of_vertices > 0)
    is_corner = sample_or_zero(cage, (of_vertices >= 1.0) | (seems_pinched & ~is_partial), index())
    is_held = sample_or_zero(cage, outlasts(of_vertices), index())
    is_held |= count_by_vertex(outlasts(_CREASE.here)) > 1
    return is_corner | (is_held & (count_by_vertex(_CREASE.here >= 1.0) == 1))


@node_group
def _samples_of_limit(cage: Geometry, sharp: Geometry, resolution: Int) -> Geometry:
    """The cage, subdivided as by Subdivision Surface. `sharp` is the same from `with_creases`.

    That follows creases for three steps at any level, and the node only for as many as its level.
    So a creased cage may have to be subdivided too finely. The samples that we want are then those
    whose row and step are both multiples of the excess, and they come in the order that we want.
    """
    with section("Enough steps for the creases"):
        levels = subdivision_levels(resolution)
        depth = maximum(levels, where(needs_steps(sharp), LEAST_CREASE_STEPS, 1))
        of_vertices = OF_VERTEX.of(sharp, index())
        smooth = catmull_clark(cage, depth, OF_EDGE.of(sharp, index(), "EDGE"), of_vertices)
    with section("Pick the samples, if there are too many"):
        excess, (table, row, step) = 2 ** (depth - levels), samples_of(cage, 2**depth)
        is_wanted = is_zero(LAYER.of(table, row) % excess + step % excess)
        wanted = sample(call("MeshToPoints", smooth, is_wanted), position(), index())
        return where(
            depth > levels, set_position(call("SubdivideMesh", cage, levels), wanted), smooth
        )


class Surface(NamedTuple):
    mesh: Geometry
    cage: Geometry
    has_failed: Bool


@node_group
def surface_of(
    mesh: Geometry, of_edges: Float, of_vertices: Float, kernel: Geometry, fit: Float
) -> Surface:
    """At the kernel's resolution, which is a power of two."""
    with section("The cage, measured from one of its points"):
        origin = sample(mesh, position(), 0)
        centred = set_position(mesh, position() - origin)
        sharp = with_creases(centred, of_edges, of_vertices, True)
        weighted, frames = with_limit_weights(sharp), corner_frames(mesh)
        zoned = with_zones(sharp, is_irregular(is_smooth_edge(), of_vertices), kernel)
        control, start, targets, has_failed = fitted_cage(zoned, weighted, frames, kernel, fit)
    with section("The scheme's own surface, where it has one"):
        resolution, weights = RESOLUTION.throughout(kernel), step_weights(kernel)
        table, row, step = samples = samples_of(mesh, resolution)
        has_own = anywhere(zoned, IS_OWN.here)
        halves = halves_of_rows(zoned, frames, control, weights, table)
        on_own = where(IS_OWN.here, on_row(halves, weights, index(), 0), targets)
        targets = sample(zoned, where(has_own, on_own, targets), index())
    with section("Catmull–Clark, moved onto the targets"):
        bare, cage = without_columns(mesh), relaxed(weighted, start, targets, True, ROUNDS)
        smooth = _samples_of_limit(set_position(bare, cage), sharp, resolution)
        guessed = sample(weighted, vertex_limit(weighted, cage), index())
        reached = sample(smooth, position(), index())
        # The targets were found with the same guess, so only pins need its error made good.
        gaps = targets - guessed + (guessed - reached) * maximum(fit, is_pinned())
    limit = position() + eased(mesh, samples, gaps, resolution)
    share = eased(zoned, samples, IS_OWN.here * 1.0, resolution)
    with section("Blended into the scheme"):
        blended = (on_row(halves, weights, row, step) - limit) * share + limit
        result = set_position(smooth, where(has_own, blended, limit) + origin)
    with section("Or only the cage"):
        moved = set_position(bare, relaxed(weighted, start, targets, True, CAGE_ROUNDS) + origin)
        return Surface(result, moved, has_failed)
