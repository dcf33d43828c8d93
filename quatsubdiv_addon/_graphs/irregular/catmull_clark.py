"""Samples of the Catmull–Clark limit surface, through Blender's Subdivision Surface node."""

import bpy

from ..._nodes.arithmetic import where
from ..._nodes.functions import distance, index, on, position
from ..._nodes.geometry import (
    anywhere,
    count_by_vertex,
    edges_at_vertex,
    faces_at_vertex,
    sample,
    sample_or_zero,
    set_position,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored, without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, section

# The node of Blender 4.3 gives only refined control points.
HAS_LIMIT_SURFACE = bpy.app.version >= (4, 5)
# Up to here those, moved to the limit by us, are also quicker.
_MOST_QUICK_LEVELS = 2
_CREASE = Column("inherited crease", "FLOAT")


@node_group
def catmull_clark(cage: Geometry, levels: Int, of_edges: Float, of_vertices: Float) -> Geometry:
    """The creases are those of `with_creases`. Those between faces need three levels or more."""
    asks_for_limit = levels > _MOST_QUICK_LEVELS if HAS_LIMIT_SURFACE else False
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
        is_unmoved = ~(distance(position(), sample(refined, position(), index())) > 0)
        is_pinched = is_unmoved & (edges_at_vertex() > 4)
        if HAS_LIMIT_SURFACE:
            # Then no crease comes this way, but for borders.
            is_fixed = sample_or_zero(cage, (of_vertices >= 1.0) | is_pinched, index())
        else:
            is_fixed = _is_fixed_among_creases(cage, levels, of_edges, of_vertices, is_pinched)
    with section("From control points to the limit. Loose edges are there already"):
        is_crisp = _CREASE.here >= 1.0
        crisp_edges, edges = count_by_vertex(is_crisp), edges_at_vertex()
        middles = on("EDGE", position()) + on("FACE", position())
        smooth = (middles - 2 * position()) * (4 / (edges + 5)) + position()
        along = (on("EDGE", position() * is_crisp) * edges + position()) / 3
        has_crisp = anywhere(source, is_crisp, "EDGE")
        limit = where(has_crisp, where(crisp_edges == 2, along, smooth), smooth)
        is_free = (faces_at_vertex() > 0) & ~is_fixed & where(has_crisp, crisp_edges < 3, True)
        moved = set_position(refined, limit, only=is_free)
        return where(asks_for_limit, refined, without_columns(moved))


def _is_fixed_among_creases(
    cage: Geometry, levels: Int, of_edges: Float, of_vertices: Float, seems_pinched: Bool
) -> Bool:
    """Also where a full crease ends in what these levels have left of a partial one."""

    def outlasts(crease: Float) -> Bool:
        return (crease >= 1.0) | (10 * crease * crease > levels)

    # A partial crease may have kept a vertex from moving, too.
    is_partial = on("EDGE", (of_edges > 0) & (of_edges < 1.0)) | (of_vertices > 0)
    is_corner = sample_or_zero(cage, (of_vertices >= 1.0) | (seems_pinched & ~is_partial), index())
    is_held = sample_or_zero(cage, outlasts(of_vertices), index())
    is_held |= count_by_vertex(outlasts(_CREASE.here)) > 1
    return is_corner | (is_held & (count_by_vertex(_CREASE.here >= 1.0) == 1))
