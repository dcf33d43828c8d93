"""Samples of the Catmull–Clark limit surface, through Blender's Subdivision Surface node."""

import bpy

from ..._nodes.functions import distance, index, on, position
from ..._nodes.geometry import (
    count_by_vertex,
    edges_at_vertex,
    faces_at_vertex,
    sample,
    sample_or_zero,
    set_position,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored, without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, frame, where
from .creases import OF_EDGE, OF_VERTEX
from .vertex_limit import vertex_limit, with_limit_weights

# The node of Blender 4.3 gives only refined control points.
HAS_LIMIT_SURFACE = bpy.app.version >= (4, 5)
# Up to here those, moved to the limit by us, are also quicker.
_MOST_QUICK_LEVELS = 2
_CREASE = Column("inherited crease", "FLOAT")


@node_group
def catmull_clark(cage: Geometry, levels: Int, of_edges: Float, of_vertices: Float) -> Geometry:
    """The creases are those of `with_sharpness`. Partial ones need at least three levels."""
    asks_for_limit = levels > _MOST_QUICK_LEVELS if HAS_LIMIT_SURFACE else False
    with frame("New edges inherit the creases of the old"):
        source = where(asks_for_limit, cage, stored(cage, {_CREASE: of_edges}, "EDGE"))
        node = Node("SubdivisionSurface", uv_smooth="NONE", boundary_smooth="ALL")
        refined = node(source, levels, of_edges, of_vertices)[0]
        if "Limit Surface" in node.bpy.inputs:
            node(limit_surface=asks_for_limit)
        if "Quality" in node.bpy.inputs:
            # As Blender 4.5 has it. With less, the samples beside a pole are only approximate.
            node(quality=levels)
    with frame("Corners stay put, as do the tips where two sheets touch"):
        is_unmoved = ~(distance(position(), sample(refined, position(), index())) > 0)
        is_pinched = is_unmoved & (edges_at_vertex() > 4)
        if not HAS_LIMIT_SURFACE:
            is_pinched &= ~(on("EDGE", (of_edges > 0) & (of_edges < 1.0)) | (of_vertices > 0))
        is_fixed = sample_or_zero(cage, (of_vertices >= 1.0) | is_pinched, index())
        if not HAS_LIMIT_SURFACE:
            is_fixed |= _is_held(sample_or_zero(cage, of_vertices, index()), levels)
    with frame("From control points to the limit. Loose edges are there already"):
        sharp = stored(refined, {OF_EDGE: _CREASE.here >= 1.0}, "EDGE")
        weighted = with_limit_weights(stored(sharp, {OF_VERTEX: is_fixed}))
        moved = set_position(weighted, vertex_limit(position()), only=faces_at_vertex())
        return where(asks_for_limit, refined, without_columns(moved))


def _is_held(of_vertices: Float, levels: Int) -> Bool:
    """Where a full crease ends in what these levels have left of a partial one."""

    def outlasts(crease: Float) -> Bool:
        return (crease >= 1.0) | (10 * crease * crease > levels)

    is_end = count_by_vertex(_CREASE.here >= 1.0) == 1
    return is_end & (outlasts(of_vertices) | (count_by_vertex(outlasts(_CREASE.here)) > 1))
