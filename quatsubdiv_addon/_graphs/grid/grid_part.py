"""Refined grids, as in the engine's `grid_part`."""

from typing import NamedTuple

from ..._nodes.functions import sum_before
from ..._nodes.geometry import sample, set_position
from ..._nodes.groups import node_group
from ..._nodes.tables import stored
from ..._nodes.tree import Bool, Float, Geometry, String, frame
from ..refine.basis import RESOLUTION
from ..refine.table import limit_value
from .grid_fitting import fit_grids
from .grid_recognition import COLUMNS, ROWS, points_along_u, points_along_v
from .grid_uvs import IS_GRID, with_grid_uvs
from .lattice import U_ROW, V_ROW, closed_off, lattices
from .patches import (
    FIRST_PATCH,
    IS_FLIPPED,
    PATCH_CORNERS,
    is_any_flipped,
    patches_of,
    places_on_patches,
)
from .surface_net import FIRST_POINT, control_net
from .surface_rows import WIDTH, refine_along_u
from .transfer import transfer_attributes


class GridSurfaces(NamedTuple):
    surfaces: Geometry
    has_failed: Bool


@node_group
def refine_grids(
    mesh: Geometry,
    islands: Geometry,
    cells: Geometry,
    sides: Geometry,
    u_kernel: Geometry,
    v_kernel: Geometry,
    fit: Float,
    attributes: String,
    uv_maps: String,
) -> GridSurfaces:
    """The limit surfaces. `uv_maps` lists those of the attributes that follow the surface."""
    with frame("The control points"):
        resolution = RESOLUTION.throughout(u_kernel)
        offsets = {
            FIRST_POINT: sum_before(points_along_v(1) * points_along_u(1)),
            FIRST_PATCH: sum_before((ROWS.here + 2) * COLUMNS.here),
        }
        islands = stored(islands, offsets)
        net = control_net(mesh, islands, cells, sides)
        moved, has_failed = fit_grids(net, islands, u_kernel, v_kernel, fit)
    with frame("Refine along U, then along V"):
        along_u, along_v, padded = refine_along_u(moved, islands, u_kernel, v_kernel, resolution)
        limit = limit_value(padded, v_kernel, U_ROW.here, along_v, V_ROW.here, WIDTH.here)
        faces = lattices(islands, resolution)
        surfaces = set_position(faces, limit)
    with frame("Attributes, winding, caps and poles"):
        patches = patches_of(mesh, islands, cells, sides)
        surfaces = transfer_attributes(
            surfaces, mesh, net, patches, along_u, along_v, resolution, attributes
        )
        places = places_on_patches(surfaces, along_u, along_v, resolution)
        old_frame = sample(
            patches, 2 * PATCH_CORNERS[0].here + IS_FLIPPED.here, places.corner_patch
        )
        located = old_frame, places.corner_place
        surfaces = with_grid_uvs(surfaces, mesh, IS_GRID.here, u_kernel, fit, uv_maps, *located)
        has_flips = is_any_flipped(islands, cells, patches)
        surfaces = closed_off(
            surfaces, along_v, IS_FLIPPED.of(patches, places.face_patch), has_flips
        )
        return GridSurfaces(surfaces, has_failed)
