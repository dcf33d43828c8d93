"""Refinement of a mesh's edge chains.

Their limit is that of curves, but the result is cut from the mesh itself, since only that keeps its
skin radii and what its edges carry.
"""

from ..._nodes.arithmetic import as_float, math, rounded, subdivision_levels
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import attribute, has_attribute, index, on, sum_before
from ..._nodes.functions import mix, vector
from ..._nodes.geometry import sample, set_position, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored, without_columns
from ..._nodes.topology import edge_vertices, edges_at_vertex, first_point_of_curve, place_on_curve
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, String, call, source
from ..grid.attribute_list import READ_TYPES, TYPES, entry_count, listed_attribute, store_listed
from ..kind import Given
from ..refine.fitting import with_marks_kept
from .curve_limit import limit_of_curves, measured

_TAIL, _HEAD = 1, 2
_ROLE, _VERTEX, _FOLLOWING = map(Column, ("role on first edge", "vertex", "following vertex"))
_SAMPLE, _EDGE, _STEP = map(Column, ("sample", "old edge", "step along old edge"))
# Subdivide Mesh goes no further.
_MOST_CUTS = 2**11


def refined_chains(chains: Geometry, attributes: String, given: Given) -> tuple[Geometry, Bool]:
    """From a mesh of edge chains to the refined mesh, and whether that has failed."""
    curves = _chains_as_curves(chains)
    resolution = given.resolution
    cut = _cut_chains(chains, curves, resolution, attributes)
    places = _SAMPLE.here // resolution, _SAMPLE.here % resolution
    limit, has_failed = limit_of_curves(
        measured(curves, given), given.u_kernel, resolution, *places
    )
    return without_columns(set_position(cut, limit)), has_failed


def _chains_as_curves(chains: Geometry) -> Geometry:
    """Each chain runs the way its first edge points."""
    with section("Mark both ends of each chain's first edge"):
        is_first_edge = sum_before(1, source("InputMeshIsland")[0], "EDGE") == 0
        # A vertex reads the mean over its edges, so multiply back.
        tail = (
            rounded(on("EDGE", is_first_edge * (edge_vertices()[0] + 1.0)) * edges_at_vertex()) - 1
        )
        role = where(tail < 0, 0, where(tail == index(), _TAIL, _HEAD))
        marked = stored(chains, {_ROLE: role, _VERTEX: index()})
    with section("Turn the curves that run against it"):
        onward = Node("OffsetPointInCurve")(offset=1)
        runs_back = (_ROLE.here == _HEAD) & (_ROLE.at(onward["Point Index"]) == _TAIL)
        is_reversed = on("POINT", as_float(runs_back & onward["Is Valid Offset"])) > 0.0
        curves = call("ReverseCurve", call("MeshToCurve", marked), is_reversed)
        following = where(onward["Is Valid Offset"], _VERTEX.at(onward["Point Index"]), -1)
        return stored(curves, {_FOLLOWING: following})


@node_group
def _cut_chains(
    chains: Geometry, curves: Geometry, resolution: Int, attributes: String
) -> Geometry:
    """The chains with each edge cut, and on each vertex its sample: point·resolution + step."""
    with section("For each old vertex, its sample and the vertex that follows"):
        count = size(chains, "MESH")
        columns = {
            _VERTEX: _VERTEX.here,
            _FOLLOWING: _FOLLOWING.here,
            _SAMPLE: index() * resolution,
        }
        table = stored(rows(count), {c: sample(curves, v, index()) for c, v in columns.items()})
        table = call("SortElements", table, sort_weight=_VERTEX.here)
    with section("New vertices come after the old ones, edge by edge"):
        level = subdivision_levels(resolution)
        cuts, new = math("POWER", 2, level), index() - count
        is_old = new < 0
        step = ((new % (cuts - 1) + 1) * resolution + cuts // 2) // cuts
        start, end = (sample(chains, each, _EDGE.here, "EDGE") for each in edge_vertices())
        between = where(
            _FOLLOWING.of(table, start) == end,
            _SAMPLE.of(table, start) + _STEP.here,
            _SAMPLE.of(table, end) + resolution - _STEP.here,
        )
        columns = {
            _EDGE: new // (cuts - 1),
            _STEP: where(is_old, 0, step),
            _SAMPLE: where(is_old, _SAMPLE.of(table, index()), between),
        }
        mesh = stored(call("SubdivideMesh", chains, level), columns)
    with section("That cuts in halves, so merge those that share a sample"):
        apart = set_position(mesh, vector(_SAMPLE.here % 1024, _SAMPLE.here // 1024))
        merged = Node("MergeByDistance", mode="CONNECTED")(apart, distance=0.5)[0]
        merged = _blended_anew(merged, chains, attributes, start, end, _STEP.here / resolution)
        mesh = where(cuts == resolution, mesh, merged)
    with section("Beyond what that node can do, cut the curves"):
        first = stored(curves, {_SAMPLE: first_point_of_curve() * resolution}, "CURVE")
        dense = call("SubdivideCurve", first, resolution - 1)
        finest = call("CurveToMesh", stored(dense, {_SAMPLE: _SAMPLE.here + place_on_curve()}))
        mesh = where(resolution > _MOST_CUTS, finest, mesh)
        return with_marks_kept(mesh, chains, _SAMPLE.here % resolution == 0, index())


def _blended_anew(
    mesh: Geometry, chains: Geometry, attributes: String, start: Int, end: Int, share: Float
) -> Geometry:
    """Merging left the new vertices' values up to a quarter of a step out of place."""

    def one_attribute(number: Int, mesh: Geometry) -> list[Geometry]:
        name, kind = listed_attribute(attributes, number)
        values = {each: attribute(name, each) for each in READ_TYPES}
        for each in ("FLOAT", "FLOAT_VECTOR", "FLOAT_COLOR"):
            ends = sample(chains, values[each], start), sample(chains, values[each], end)
            values[each] = where(share > 0, mix(*ends, share), values[each])
        is_on_points = (kind < len(TYPES)) & has_attribute(chains, name)
        return [where(is_on_points, store_listed(mesh, name, kind, "POINT", values), mesh)]

    return repeat(entry_count(attributes), one_attribute, mesh=mesh)[0]
