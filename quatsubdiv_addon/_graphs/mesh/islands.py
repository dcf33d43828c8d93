"""Sorting a mesh's islands into grids, edge chains and the others."""

from typing import NamedTuple

from ..._data.marks import CORNER, EDGE_CREASE, VERTEX_CREASE
from ..._nodes.arithmetic import as_float, is_zero, maximum
from ..._nodes.control import section, where
from ..._nodes.fields import at, attribute, has_attribute, on, sum_before, total
from ..._nodes.geometry import anywhere, keep, sample, size
from ..._nodes.groups import node_group
from ..._nodes.tables import TALLY, flag, stored, tally
from ..._nodes.topology import (
    count_by_vertex,
    edges_at_vertex,
    face_size,
    faces_at_edge,
    faces_at_vertex,
)
from ..._nodes.tree import Bool, Float, Geometry, Int, source
from ..grid.frames import IS_CELL, IS_GRID, IS_POLE, ISLAND, with_roles, with_twins
from ..grid.grid_recognition import COLUMNS, SEED, cap_count, find_grids, is_cone, pole_count
from ..inputs import OF_OPTION
from ..irregular.cage import edge_creases, vertex_creases

# On vertices. The tables of grids refer to the mesh of the candidates alone.
IS_CANDIDATE, IS_CHAIN = flag("may be grid"), flag("is chain")
_IS_RIM, IS_TIP = flag("is rim"), flag("is tip")


def crisp_edges() -> Float:
    """On a sorted mesh: the creases, which are full on the rims that Caps keeps crisp."""
    return maximum(edge_creases(), _IS_RIM.here)


def crisp_vertices() -> Float:
    """The same for vertices, where Caps keeps the tips of cones."""
    return maximum(vertex_creases(), IS_TIP.here)


def _is_set_to(caps: Int, value: str) -> Bool:
    return caps == OF_OPTION["caps"].place_of(value)


def _is_in_no_grid(caps: Int) -> Bool:
    """On vertices, a quick test for most modelled shapes: five quads meet, or a box's three."""
    faces = faces_at_vertex()
    is_odd = (faces > 4) | ((faces == 3) & ~_is_set_to(caps, "ALL"))
    return where(on("POINT", on("FACE", face_size() != 4)), _is_set_to(caps, "NONE"), is_odd)


def _has_wanted_ends(caps: Int) -> Bool:
    """In the table of islands. With None, no island with a cap or a pole is a candidate."""
    return ~((cap_count() > 0) & (COLUMNS.here == 4) & _is_set_to(caps, "AUTO"))


@node_group
def _has_free_creases(of_edges: Float, of_vertices: Float) -> Bool:
    """On vertices: whether their island has a crease that is partial, or no whole loop or pole."""
    with section("Partial creases, and creased vertices"):
        crease, faces = of_edges * (faces_at_edge() == 2), faces_at_vertex()
        is_partial = on("EDGE", (crease > 0.0) & (crease < 1.0))
        is_point = (of_vertices > 0.0) & (faces > 1) & ~(IS_POLE.here & (of_vertices >= 1.0))
    with section("Full creases that end or turn"):
        is_full, edges = on("EDGE", crease >= 1.0), source("EdgesOfCorner")
        turns = (
            on("CORNER", as_float(at(is_full, edges[0], "EDGE") & at(is_full, edges[1], "EDGE")))
            > 0
        )
        count = count_by_vertex(is_full)
        runs_on = (is_zero(count)) | (count == 4) | ((count == 2) & ~turns)
        is_loose_end = (faces == 4) & ~IS_POLE.here & ~runs_on
        return total(is_partial | is_point | is_loose_end, ISLAND.here) > 0


class Islands(NamedTuple):
    """The mesh with its flags, the tables of its grids, and whether one has a cap or a pole."""

    mesh: Geometry
    grids: Geometry
    cells: Geometry
    has_ends: Bool


@node_group
def _is_among(table: Geometry, island_count: Int) -> Bool:
    """On the mesh: whether the table has a row for this island."""
    return TALLY.of(tally(table, ISLAND.here, island_count, size(table)), ISLAND.here) > 0


@node_group
def sort_islands(mesh: Geometry, caps: Int, as_cage: Bool) -> Islands:
    """`caps` is the option's position. A cage has its rims, but neither grids nor chains."""
    with section("The grids with such ends as are wanted"):
        numbering = source("InputMeshIsland")
        island_count = sample(mesh, numbering["Island Count"], 0)
        columns = {
            # Sums over a constant group take a quicker way.
            ISLAND: where(island_count > 1, numbering["Island Index"], 0),
            IS_CANDIDATE: is_zero(total(_is_in_no_grid(caps), ISLAND.here)),
        }
        mesh = stored(mesh, columns)
        candidates = keep(mesh, IS_CANDIDATE.here)
        marked = with_twins(with_roles(candidates))
        found, cells = find_grids(marked)
        is_sought = where(
            as_cage & _is_set_to(caps, "NONE"), False, size(candidates, "MESH", "Face") > 0
        )
        found = where(is_sought, keep(found, _has_wanted_ends(caps)), None)
    with section("Their rims, and the tips of cones"):
        in_cone = on("POINT", _is_among(keep(found, is_cone()), island_count))
        is_cap = on("FACE", ~IS_CELL.here & _is_among(found, island_count))
        is_rim, is_tip = is_cap | on("POINT", in_cone & ~IS_POLE.here), in_cone & IS_POLE.here
        is_rim &= ~(_is_set_to(caps, "ALL") & (attribute(EDGE_CREASE, "FLOAT") > 0.0))
        rimmed = mesh
        for column, value, domain in ((_IS_RIM, is_rim, "EDGE"), (IS_TIP, is_tip, "POINT")):
            own = sample(marked, value, sum_before(IS_CANDIDATE.here, domain=domain), domain)
            rimmed = stored(rimmed, {column: own}, domain, IS_CANDIDATE.here)
        ends = cap_count() + pole_count()
        mesh = where(anywhere(found, ends), rimmed, mesh)
    with section("Those whose creases a grid can have"):
        of_edges = maximum(attribute(EDGE_CREASE, "FLOAT"), on("EDGE", is_rim))
        is_free = on("POINT", _has_free_creases(of_edges, maximum(vertex_creases(), is_tip)))
        has_creases = has_attribute(mesh, EDGE_CREASE) | has_attribute(mesh, VERTEX_CREASE)
        uncreased = keep(found, ~sample(marked, is_free, SEED.here, "FACE"))
        grids = where(has_creases | has_attribute(mesh, CORNER), uncreased, found)
    with section("Chains have neither faces nor forks"):
        is_other = total((faces_at_vertex() > 0) | (edges_at_vertex() > 2), ISLAND.here) > 0
        columns = {
            IS_GRID: _is_among(grids, island_count),
            IS_CHAIN: (edges_at_vertex() > 0) & ~is_other,
        }
        grids = where(as_cage, None, grids)
        return Islands(
            where(as_cage, mesh, stored(mesh, columns)), grids, cells, anywhere(grids, ends)
        )
