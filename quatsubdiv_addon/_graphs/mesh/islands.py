"""Sorting a mesh's islands into grids, edge chains and the others."""

from typing import NamedTuple

from ..._data.marks import CORNER, EDGE_CREASE, VERTEX_CREASE
from ..._nodes.arithmetic import where
from ..._nodes.functions import as_float, at, attribute, is_zero, on, sum_before, total
from ..._nodes.geometry import (
    anywhere,
    count_by_vertex,
    edges_at_vertex,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    has_attribute,
    keep,
    sample,
    size,
    sum_over,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import TALLY, stored, tally, without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, section, source
from ..grid.frames import IS_CELL, IS_POLE, ISLAND, with_roles
from ..grid.grid_recognition import (
    CLOSED_U,
    CLOSED_V,
    COLUMNS,
    ROWS,
    SEED,
    cap_count,
    find_grids,
    pole_count,
)
from ..inputs import OF_OPTION
from ..irregular.creases import vertex_creases
from ..twins import with_twins
from .irregular_part import IS_RIM


def is_in_no_grid(caps: Int) -> Bool:
    """On vertices, a quick test for most modelled shapes: five quads meet, or a box's three."""
    faces = faces_at_vertex()
    is_odd = (faces > 4) | ((faces == 3) & (caps != OF_OPTION["caps"].place_of("ALL")))
    return is_odd & ~on("FACE", face_size() != 4)


def has_wanted_ends(caps: Int) -> Bool:
    """In the table of islands. `caps` is the option's position."""
    has_cap = cap_count() > 0
    has_end = has_cap | pole_count()
    is_box = has_cap & (COLUMNS.here == 4) & (caps == OF_OPTION["caps"].place_of("AUTO"))
    return ~(is_box | (has_end & (caps == OF_OPTION["caps"].place_of("NONE"))))


@node_group
def has_free_creases(of_vertices: Float) -> Bool:
    """On vertices: whether their island has a crease that is partial, or no whole loop or pole."""
    with section("Partial creases, and creased vertices"):
        crease, faces = attribute(EDGE_CREASE, "FLOAT") * (faces_at_edge() == 2), faces_at_vertex()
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
    """The first three are what `refine_grids` takes. The count is of grids' and chains' samples."""

    mesh: Geometry
    grids: Geometry
    cells: Geometry
    chains: Geometry
    others: Geometry
    sample_count: Float


@node_group
def _is_among(table: Geometry, island_count: Int) -> Bool:
    """On the mesh: whether the table has a row for this island."""
    return TALLY.of(tally(table, ISLAND.here, island_count, size(table)), ISLAND.here) > 0


@node_group
def sort_islands(mesh: Geometry, caps: Int, as_cage: Bool, resolution: Int) -> Islands:
    """For a cage, all islands are among the others."""
    with section("The grids with such ends as are wanted"):
        numbering = source("InputMeshIsland")
        island_count = sample(mesh, numbering["Island Count"], 0)
        # Sums over a constant group take a quicker way.
        numbered = stored(mesh, {ISLAND: where(island_count > 1, numbering["Island Index"], 0)})
        may_be_grid = is_zero(total(is_in_no_grid(caps), ISLAND.here))
        candidates = keep(numbered, may_be_grid)
        marked = with_twins(with_roles(candidates))
        found, cells = find_grids(marked)
        # A cage needs to know only the rims of caps, where three faces meet.
        is_sought = where(as_cage, faces_at_vertex() == 3, faces_at_vertex() > 0)
        found = where(anywhere(candidates, is_sought), keep(found, has_wanted_ends(caps)), None)
    with section("Of those, the ones whose creases a grid can have"):
        is_free = sample(marked, on("POINT", has_free_creases(vertex_creases())), SEED.here, "FACE")
        has_creases = has_attribute(mesh, EDGE_CREASE) | has_attribute(mesh, VERTEX_CREASE)
        grids = where(has_creases | has_attribute(mesh, CORNER), keep(found, ~is_free), found)

    with section("Chains, and the others"):
        is_all_grids, is_grid = size(grids) == island_count, _is_among(grids, island_count)
        is_other = total((faces_at_vertex() > 0) | (edges_at_vertex() > 2), ISLAND.here) > 0
        is_chain = (edges_at_vertex() > 0) & ~is_other
        chains = where(is_all_grids, None, without_columns(keep(numbered, is_chain)))
        is_cap = on("FACE", ~IS_CELL.here & _is_among(found, island_count))
        among_candidates = sum_before(may_be_grid, domain="EDGE")
        is_rim = may_be_grid & sample(marked, is_cap, among_candidates, "EDGE")
        rimmed = where(
            size(found) > size(grids) * ~as_cage,
            stored(numbered, {IS_RIM: is_rim}, "EDGE"),
            numbered,
        )
        others = where(
            as_cage, rimmed, where(is_all_grids, None, keep(rimmed, ~is_chain & ~is_grid))
        )
    with section("How many vertices they give"):
        ring = as_float(COLUMNS.here) * resolution + ~CLOSED_U.here
        poles = pole_count()
        in_grid = ring * (as_float(ROWS.here) * resolution + ~CLOSED_V.here - poles) + poles
        in_chains = size(chains, "MESH") + as_float(size(chains, "MESH", "Edge")) * (resolution - 1)
        return Islands(
            marked,
            grids,
            cells,
            chains,
            others,
            sum_over(grids, in_grid) + in_chains,
        )
