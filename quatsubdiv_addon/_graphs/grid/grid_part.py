"""Refined grids, as in the engine's `grid_part`."""

from typing import NamedTuple

from ..._nodes.functions import as_float, sum_before
from ..._nodes.geometry import set_position, size, statistic
from ..._nodes.groups import node_group
from ..._nodes.tables import stored
from ..._nodes.tree import Bool, Geometry, Int, String, frame, where
from ..curve.strokes import is_too_large
from ..refine.table import limit_value
from .grid_recognition import CLOSED_U, CLOSED_V, COLUMNS, ROWS, find_grids, points_along
from .lattice import U_ROW, V_ROW, closed_off, lattices, sizes_of
from .patches import FIRST_PATCH, IS_FLIPPED, is_any_flipped, patches_of, places_on_patches
from .surface_net import FIRST_POINT, control_net
from .surface_rows import WIDTH, fit_grids, refine_along_u
from .transfer import transfer_attributes


class GridSurfaces(NamedTuple):
    surfaces: Geometry
    islands: Geometry


@node_group
def refine_grids(
    mesh: Geometry,
    u_kernel: Geometry,
    v_kernel: Geometry,
    resolution: Int,
    pass_through: Bool,
    max_vertices: Int,
    attributes: String,
) -> GridSurfaces:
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
        faces = lattices(sizes_of(islands, resolution))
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
        return GridSurfaces(where(is_refused, None, surfaces), islands)
