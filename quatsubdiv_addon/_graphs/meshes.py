"""Refinement of a mesh: its grids and chains are refined, and the rest passes through."""

from typing import NamedTuple

from .._nodes.functions import as_float, sum_before, total, warn_if
from .._nodes.geometry import (
    anywhere,
    edges_at_vertex,
    faces_at_vertex,
    keep,
    sample,
    set_position,
    size,
    statistic,
)
from .._nodes.groups import node_group
from .._nodes.tables import TALLY, stored, tally, without_columns
from .._nodes.tree import Bool, Geometry, Int, String, frame, source, where
from .chains import refine_chains
from .curves import is_too_large
from .frames import ISLAND
from .grids import CLOSED_U, CLOSED_V, COLUMNS, ROWS, find_grids, points_along
from .kernel import STEP
from .lattice import U_ROW, V_ROW, closed_off, lattices
from .limit import SPAN_OFFSET, limit_value
from .lines import WINDOW
from .patches import FIRST_PATCH, IS_FLIPPED, patches_of, places_on_patches
from .surface_net import (
    FIRST_POINT,
    LINE_START,
    PADDED_START,
    SAMPLE,
    control_net,
    fit_grids,
    refine_along_u,
    samples_along,
)
from .transfer import transfer_attributes


class _Surfaces(NamedTuple):
    surfaces: Geometry
    islands: Geometry


@node_group
def _refine_grids(
    mesh: Geometry,
    u_kernel: Geometry,
    v_kernel: Geometry,
    resolution: Int,
    pass_through: Bool,
    max_vertices: Int,
    attributes: String,
) -> _Surfaces:
    """The limit surfaces, and the islands that they replace."""
    with frame("Find the grids and their control points"):
        islands, cells, sides = find_grids(mesh)
        offsets = {
            FIRST_POINT: sum_before(points_along(ROWS, CLOSED_V) * points_along(COLUMNS, CLOSED_U)),
            FIRST_PATCH: sum_before((ROWS.here + 2) * COLUMNS.here),
        }
        islands = stored(islands, offsets)
        net = control_net(mesh, islands, cells, sides, pass_through)
        moved, has_failed = fit_grids(net, islands, u_kernel, v_kernel)
    with frame("Refine along U, then along V"):
        sized, located, along_u, padded = refine_along_u(
            moved, islands, u_kernel, v_kernel, resolution
        )
        along_v = samples_along(sized, ROWS.here, CLOSED_V.here, resolution)
        # All columns of an island are padded alike, so its first one speaks for them.
        span_start = WINDOW.of(located, FIRST_POINT.here + SAMPLE.here // resolution)
        places = {SPAN_OFFSET: span_start - PADDED_START.here, STEP: SAMPLE.here % resolution}
        window = LINE_START.of(along_u, U_ROW.here)
        limit = limit_value(padded, v_kernel, window, stored(along_v, places), V_ROW.here)
        surfaces = set_position(lattices(islands, resolution), limit)
    with frame("Attributes, winding, caps and poles"):
        patches = patches_of(mesh, islands, cells, sides)
        surfaces = transfer_attributes(
            surfaces, mesh, net, patches, along_u, along_v, resolution, attributes
        )
        face_patch = places_on_patches(surfaces, along_u, along_v, resolution).face_patch
        has_flips = anywhere(patches, IS_FLIPPED.here)
        surfaces = closed_off(surfaces, along_v, IS_FLIPPED.of(patches, face_patch), has_flips)
    with frame("Nothing, if that cannot be done"):
        u_count = as_float(COLUMNS.here) * resolution + ~CLOSED_U.here
        count = statistic(
            "Sum", islands, u_count * (as_float(ROWS.here) * resolution + ~CLOSED_V.here)
        )
        is_refused = where(is_too_large(count, max_vertices), True, has_failed)
        is_refused = where(size(islands) > 0, is_refused, True)
        return _Surfaces(where(is_refused, None, surfaces), islands)


class MeshParts(NamedTuple):
    surfaces: Geometry
    chains: Geometry
    rest: Geometry


@node_group
def refine_mesh(
    mesh: Geometry,
    u_kernel: Geometry,
    v_kernel: Geometry,
    resolution: Int,
    pass_through: Bool,
    max_vertices: Int,
    attributes: String,
) -> MeshParts:
    """The refined grids, the refined edge chains, and whatever is neither."""
    with frame("Grids"):
        numbering = source("InputMeshIsland")
        numbered = stored(mesh, {ISLAND: numbering["Island Index"]})
        surfaces, grids = _refine_grids(
            numbered, u_kernel, v_kernel, resolution, pass_through, max_vertices, attributes
        )
    with frame("Sort the other islands"):
        island_count = sample(numbered, numbering["Island Count"], 0)
        is_grid = TALLY.of(tally(grids, ISLAND.here, island_count, size(grids)), ISLAND.here) > 0
        has_edges = edges_at_vertex() > 0
        is_chain = has_edges & (
            total((faces_at_vertex() > 0) | (edges_at_vertex() > 2), ISLAND.here) == 0
        )
        is_all_grids = size(grids) == island_count
        has_other = warn_if(
            where(is_all_grids, False, anywhere(numbered, has_edges & ~is_grid & ~is_chain)),
            "Part is not a grid, and is left as it is",
        )
    with frame("Edge chains, and the rest"):
        chains = without_columns(keep(numbered, is_chain))
        chains = where(
            is_all_grids, None, refine_chains(chains, u_kernel, pass_through, max_vertices)
        )
        is_replaced = size(surfaces, "MESH") > 0
        rest = without_columns(keep(numbered, ~is_chain & ~(is_grid & is_replaced)))
        return MeshParts(
            surfaces, chains, where(is_all_grids & is_replaced & ~has_other, None, rest)
        )
