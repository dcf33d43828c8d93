"""Refined grids, as in the engine's `grid_part`."""

from typing import NamedTuple

from ..._nodes.functions import sum_before
from ..._nodes.geometry import anywhere, sample, set_position
from ..._nodes.groups import node_group
from ..._nodes.tables import stored
from ..._nodes.tree import Bool, Float, Geometry, String, frame
from ..refine.basis import RESOLUTION
from ..refine.table import limit_value
from .cells import CORNERS, IS_FLIPPED
from .grid_fitting import fit_grids
from .grid_recognition import RING, RINGS, cap_count
from .grid_uvs import with_grid_uvs
from .lattice import U_ROW, V_ROW, closed_off, lattices
from .patches import old_edge, patches_of, places_on_patches
from .surface_net import FIRST_POINT, control_nets
from .surface_rows import STRIDE, refine_along_u
from .transfer import transfer_attributes


class GridSurfaces(NamedTuple):
    surfaces: Geometry
    has_failed: Bool


@node_group
def refine_grids(
    mesh: Geometry,
    islands: Geometry,
    cells: Geometry,
    u_kernel: Geometry,
    v_kernel: Geometry,
    fit: Float,
    attributes: String,
    uv_maps: String,
) -> GridSurfaces:
    """The limit surfaces. `uv_maps` lists those of the attributes that follow the surface."""
    with frame("The control points"):
        resolution = RESOLUTION.throughout(u_kernel)
        islands = stored(islands, {FIRST_POINT: sum_before(RING.here * RINGS.here)})
        net, edges, lines = control_nets(mesh, islands, cells)
        moved, has_failed = fit_grids(net, lines, u_kernel, v_kernel, fit)
    with frame("Refine along U, then along V"):
        samples, padded = refine_along_u(moved, lines, u_kernel, v_kernel, resolution)
        limit = limit_value(padded, v_kernel, U_ROW.here, samples, V_ROW.here, STRIDE.here)
        faces = lattices(islands, resolution)
        surfaces = set_position(faces, limit)
    with frame("Where the new elements lie on the old mesh"):
        has_caps = anywhere(islands, cap_count())
        patches = patches_of(mesh, cells, has_caps)
        places = places_on_patches(faces, samples, cells, resolution, has_caps)
        edge = old_edge(edges, samples)
    surfaces = transfer_attributes(surfaces, mesh, patches, places, edge, attributes)
    with frame("UVs, winding, caps and poles"):
        old_frame = sample(patches, 2 * CORNERS[0].here + IS_FLIPPED.here, places.corner_patch)
        located = old_frame, places.corner_place
        surfaces = with_grid_uvs(surfaces, mesh, u_kernel, fit, uv_maps, *located)
        is_flipped = IS_FLIPPED.of(patches, places.face_patch)
        surfaces = closed_off(surfaces, samples, is_flipped, anywhere(patches, IS_FLIPPED.here))
        return GridSurfaces(surfaces, has_failed)
