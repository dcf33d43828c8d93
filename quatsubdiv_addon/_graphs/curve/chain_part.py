"""Refinement of a mesh's edge chains, by way of curves."""

from ..._nodes.functions import index, on, rounded, sum_before
from ..._nodes.geometry import edge_vertices, edges_at_vertex
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored, without_columns
from ..._nodes.tree import Bool, Geometry, Int, Node, call, frame, source, where
from ..kind import Given
from .strokes import refine_curves

_TAIL, _HEAD = 1, 2
_ROLE = Column("role on first edge")


def refined_chains(chains: Geometry, given: Given) -> Geometry:
    """From a mesh of edge chains to the refined mesh."""
    curves = _refine_chains(chains, given.u_kernel, given.fit >= 1, given.max_vertices)
    return call("CurveToMesh", curves)


@node_group
def _refine_chains(
    chains: Geometry, kernel: Geometry, pass_through: Bool, max_vertices: Int
) -> Geometry:
    """The refined chains as curves. Each runs the way its first edge points."""
    with frame("Mark both ends of each chain's first edge"):
        is_first_edge = sum_before(1, source("InputMeshIsland")[0], "EDGE") == 0
        # A vertex reads the mean over its edges, so multiply back.
        tail = (
            rounded(on("EDGE", is_first_edge * (edge_vertices()[0] + 1.0)) * edges_at_vertex()) - 1
        )
        marked = stored(chains, {_ROLE: where(tail < 0, 0, where(tail == index(), _TAIL, _HEAD))})
    with frame("Turn the curves that run against it"):
        onward = Node("OffsetPointInCurve")(offset=1)
        runs_back = (_ROLE.here == _HEAD) & (_ROLE.at(onward["Point Index"]) == _TAIL)
        is_reversed = on("POINT", where(runs_back & onward["Is Valid Offset"], 1.0, 0.0)) > 0.0
        curves = without_columns(call("ReverseCurve", call("MeshToCurve", marked), is_reversed))
    return refine_curves(curves, kernel, pass_through, max_vertices)
