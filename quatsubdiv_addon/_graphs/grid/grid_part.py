"""Refined grids, with their control points moved so that the surface meets its pins."""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import at, index, is_zero, mix, sum_before
from ..._nodes.geometry import anywhere, sample, set_position
from ..._nodes.groups import node_group
from ..._nodes.tables import stored
from ..._nodes.tree import Bool, Float, Geometry, String, Vector, section
from ..refine.basis import IS_LOPSIDED, RESOLUTION, identity_kernel
from ..refine.fitting import IS_PINNED, Fitted, fitted, inverse_kernel
from ..refine.piece import VALUE, limit_value
from ..uvs import with_grid_uvs
from .grid_recognition import CORNERS, IS_FLIPPED, RING, RINGS, cap_count
from .patches import U_ROW, V_ROW, closed_off, lattices, old_edge, patches_of, places_on_patches
from .surface_net import FIRST_POINT, column_of_point, control_nets
from .surface_rows import STRIDE, refine_along_u
from .transfer import transfer_attributes


@node_group
def _grids_at_points(
    net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry
) -> Vector:
    """The limit at each control point."""
    samples, padded = refine_along_u(net, lines, u_kernel, v_kernel, 1)
    number = index() - FIRST_POINT.here
    # The island's first sample: those before it have one for each point of their two lines.
    first = at(sum_before(is_zero(number) * (RING.here + RINGS.here)), FIRST_POINT.here)
    u_row, v_row = first + column_of_point(), first + RING.here + number // RING.here
    return limit_value(padded, v_kernel, u_row, samples, v_row, STRIDE.here)


@node_group
def _fit_at_once(net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry) -> Fitted:
    """Solve for both directions together."""
    return fitted(net, lambda trial: _grids_at_points(trial, lines, u_kernel, v_kernel))


@node_group
def fit_grids(
    net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry, fit: Float
) -> Fitted:
    """The share `fit` of the way from the solution for the pins to that for all points."""
    with section("All points of a symmetric scheme, without iteration"):
        inverse, is_invertible = inverse_kernel(u_kernel)
        direct = stored(net, {VALUE: _grids_at_points(net, lines, inverse, inverse)})
        is_direct = where(IS_LOPSIDED.throughout(u_kernel), False, is_invertible)
    with section("Otherwise one direction at a time"):
        first = _fit_at_once(stored(net, {IS_PINNED: True}), lines, u_kernel, identity_kernel())
        second = _fit_at_once(first.net, lines, identity_kernel(), v_kernel)
        tight = where(is_direct, direct, second.net)
        tight_fails = where(is_direct, False, where(first.has_failed, True, second.has_failed))
    with section("The pins alone. Most grids have none"):
        has_pins = anywhere(net, IS_PINNED.here)
        solved = _fit_at_once(net, lines, u_kernel, v_kernel)
        loose = where(has_pins, solved.net, net)
        is_loose = ~(fit > 0.0)
        is_tight = (fit >= 1.0) | where(has_pins, ~anywhere(net, ~IS_PINNED.here), False)
        mixed = stored(loose, {VALUE: mix(VALUE.here, VALUE.of(tight, index()), fit)})
        loose_fails = where(has_pins, solved.has_failed, False)
        return Fitted(
            where(is_tight, tight, where(is_loose, loose, mixed)),
            where(is_tight, tight_fails, where(is_loose, loose_fails, loose_fails | tight_fails)),
        )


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
    with section("The control points"):
        resolution = RESOLUTION.throughout(u_kernel)
        islands = stored(islands, {FIRST_POINT: sum_before(RING.here * RINGS.here)})
        net, edges, lines = control_nets(mesh, islands, cells)
        moved, has_failed = fit_grids(net, lines, u_kernel, v_kernel, fit)
    with section("Refine along U, then along V"):
        samples, padded = refine_along_u(moved, lines, u_kernel, v_kernel, resolution)
        limit = limit_value(padded, v_kernel, U_ROW.here, samples, V_ROW.here, STRIDE.here)
        faces = lattices(islands, resolution)
        surfaces = set_position(faces, limit)
    with section("Where the new elements lie on the old mesh"):
        has_caps = anywhere(islands, cap_count())
        patches = patches_of(mesh, cells, has_caps)
        places = places_on_patches(faces, samples, cells, resolution, has_caps)
        edge = old_edge(edges, samples)
    surfaces = transfer_attributes(surfaces, mesh, patches, places, edge, attributes)
    with section("UVs, winding, caps and poles"):
        old_frame = sample(patches, 2 * CORNERS[0].here + IS_FLIPPED.here, places.corner_patch)
        located = old_frame, places.corner_place
        surfaces = with_grid_uvs(surfaces, mesh, u_kernel, fit, uv_maps, *located)
        is_flipped = IS_FLIPPED.of(patches, places.face_patch)
        surfaces = closed_off(surfaces, samples, is_flipped, anywhere(patches, IS_FLIPPED.here))
        return GridSurfaces(surfaces, has_failed)
