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
from .._nodes.tree import Bool, Geometry, Int, Object, String, frame, source, where
from .chains import refine_chains
from .curves import is_too_large
from .face_cache import cached_lattices
from .frames import ISLAND
from .grids import CLOSED_U, CLOSED_V, COLUMNS, ROWS, find_grids, points_along
from .lattice import U_ROW, V_ROW, closed_off, sizes_of
from .limit import limit_value
from .patches import FIRST_PATCH, IS_FLIPPED, is_any_flipped, patches_of, places_on_patches
from .surface_net import FIRST_POINT, control_net
from .surface_rows import WIDTH, fit_grids, refine_along_u
from .transfer import transfer_attributes


class _Surfaces(NamedTuple):
    surfaces: Geometry
    islands: Geometry
    request: String


@node_group
def _refine_grids(
    mesh: Geometry,
    u_kernel: Geometry,
    v_kernel: Geometry,
    resolution: Int,
    pass_through: Bool,
    max_vertices: Int,
    attributes: String,
    face_cache: Object,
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
        along_u, along_v, padded = refine_along_u(moved, islands, u_kernel, v_kernel, resolution)
        limit = limit_value(padded, v_kernel, U_ROW.here, along_v, V_ROW.here, WIDTH.here)
        faces, request = cached_lattices(sizes_of(islands, resolution), face_cache)
        surfaces = set_position(faces, limit)
    with frame("Attributes, winding, caps and poles"):
        patches = patches_of(mesh, islands, cells, sides)
        surfaces = transfer_attributes(
            surfaces, mesh, net, patches, along_u, along_v, resolution, attributes
        )
        face_patch = places_on_patches(surfaces, along_u, along_v, resolution).face_patch
        has_flips = is_any_flipped(islands, cells, patches)
        surfaces = closed_off(surfaces, along_v, IS_FLIPPED.of(patches, face_patch), has_flips)
    with frame("Nothing, if that cannot be done"):
        u_count = as_float(COLUMNS.here) * resolution + ~CLOSED_U.here
        count = statistic(
            "Sum", islands, u_count * (as_float(ROWS.here) * resolution + ~CLOSED_V.here)
        )
        is_refused = where(is_too_large(count, max_vertices), True, has_failed)
        is_refused = where(size(islands) > 0, is_refused, True)
        return _Surfaces(where(is_refused, None, surfaces), islands, where(is_refused, "", request))


class MeshParts(NamedTuple):
    surfaces: Geometry
    chains: Geometry
    rest: Geometry
    request: String


@node_group
def refine_mesh(
    mesh: Geometry,
    u_kernel: Geometry,
    v_kernel: Geometry,
    resolution: Int,
    pass_through: Bool,
    max_vertices: Int,
    attributes: String,
    face_cache: Object,
) -> MeshParts:
    """The refined grids, the refined edge chains, whatever is neither, and a cache request."""
    with frame("Grids"):
        numbering = source("InputMeshIsland")
        island_count = sample(mesh, numbering["Island Count"], 0)
        # Sums over a constant group take a quicker way.
        numbered = stored(mesh, {ISLAND: where(island_count > 1, numbering["Island Index"], 0)})
        surfaces, grids, request = _refine_grids(
            numbered,
            u_kernel,
            v_kernel,
            resolution,
            pass_through,
            max_vertices,
            attributes,
            face_cache,
        )
    with frame("Sort the other islands"):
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
        rest = where(is_all_grids & is_replaced & ~has_other, None, rest)
        return MeshParts(surfaces, chains, rest, request)
