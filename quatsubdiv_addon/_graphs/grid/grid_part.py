"""Refined grids, on the faces of Blender's subdivision or on faces that are built anew."""

from typing import NamedTuple

from ..._nodes.arithmetic import is_zero, math, subdivision_levels
from ..._nodes.control import choose, section, where
from ..._nodes.fields import at, index, position, sum_before
from ..._nodes.functions import components, vector
from ..._nodes.geometry import anywhere, keep, sample, set_position, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, numbered_copies, rows, stored, without_columns
from ..._nodes.topology import place_in_face
from ..._nodes.tree import Bool, Float, Geometry, Int, String, Vector, call
from ..irregular.sample_rows import FRAME, LAYER, samples_of
from ..refine.basis import IS_LOPSIDED, RESOLUTION, identity_kernel
from ..refine.fitting import IS_PINNED, Fitted, fitted, inverse_kernel, partly_fitted
from ..refine.piece import VALUE, limit_value
from ..uvs import with_grid_uvs
from .frames import IS_GRID, with_twins
from .grid_recognition import (
    COLUMNS,
    CORNERS,
    FIRST_CELL,
    IS_FLIPPED,
    RING,
    RINGS,
    ROWS,
    cap_count,
    points_along_u,
    points_along_v,
)
from .patches import (
    FIRST_ROW,
    U_COUNT,
    U_ROW,
    V_COUNT,
    V_ROW,
    closed_off,
    lattices,
    old_edge,
    patches_of,
    places_on_patches,
)
from .surface_net import FIRST_POINT, STRIDE, column_of_point, control_nets, refine_along_u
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
def _fit_grids(
    net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry, fit: Float
) -> Fitted:
    """The control points under their pins and Fit by points."""
    with section("All points of a symmetric scheme, without iteration"):
        inverse, is_invertible = inverse_kernel(u_kernel)
        direct = sample(net, _grids_at_points(net, lines, inverse, inverse), index())
        is_direct = where(IS_LOPSIDED.throughout(u_kernel), False, is_invertible)
    with section("Otherwise one direction at a time"):
        pinned = stored(net, {IS_PINNED: True})
        first = _fit_at_once(pinned, lines, u_kernel, identity_kernel())
        second = _fit_at_once(
            stored(pinned, {VALUE: first.values}), lines, identity_kernel(), v_kernel
        )
        has_failed = where(is_direct, False, where(first.has_failed, True, second.has_failed))
        tight = where(is_direct, direct, second.values), has_failed
    with section("The pins alone. Most grids have none"):
        has_pins = anywhere(net, IS_PINNED.here)
        solved = _fit_at_once(net, lines, u_kernel, v_kernel)
        loose = (
            where(has_pins, solved.values, VALUE.here),
            where(has_pins, solved.has_failed, False),
        )
        is_all_pinned = where(has_pins, ~anywhere(net, ~IS_PINNED.here), False)
        return Fitted(*partly_fitted(loose, tight, where(is_all_pinned, 1.0, fit)))


_CELL, _PLACE = Column("cell"), Column("place of cell", "FLOAT_VECTOR")
_SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]


@node_group
def _sample_numbers(
    mesh: Geometry, quads: Geometry, islands: Geometry, cells: Geometry, resolution: Int
) -> Vector:
    """On the vertices of the subdivided `quads`, which are the mesh's grids: U_ROW and V_ROW."""
    with section("The cells, in the order of their faces"):
        listed, number = numbered_copies(islands, ROWS.here * COLUMNS.here)
        place = vector(number % COLUMNS.here, number // COLUMNS.here)
        listed = stored(listed, {_CELL: FIRST_CELL.here + number, _PLACE: place})
        origin = CORNERS[0].of(cells, _CELL.here)
        faces = call("SortElements", listed, sort_weight=origin)
    with section("Where each row of samples starts, and which way it runs"):
        table, row, step = samples_of(quads, resolution)
        face, turn = FRAME.here // 8, 1 - FRAME.here % 2 * 2
        winding = sample(faces, 1 - IS_FLIPPED.of(cells, _CELL.here) * 2, face)
        corner = FRAME.here // 2 - sample(
            faces, sample(mesh, place_in_face(), origin, "CORNER"), face
        )
        own, ahead, aside = (
            choose(each * winding % 4, _SQUARE) for each in (corner, corner + turn, corner - turn)
        )
        start = (_PLACE.of(faces, face) + own) * resolution + (aside - own) * LAYER.here
        place = sample(table, ahead - own, row) * step + sample(table, start, row)
    with section("Round a closed grid, and on from the island's first sample"):
        counts, firsts = (
            sample(table, sample(faces, vector(*each), face), row)
            for each in (
                (U_COUNT.here, V_COUNT.here),
                (FIRST_ROW.here, FIRST_ROW.here + U_COUNT.here),
            )
        )
        return math("MODULO", place, counts) + firsts


class GridSurfaces(NamedTuple):
    """The same surfaces twice. The first needs a power of two, and grids without caps or poles."""

    subdivided: Geometry
    rebuilt: Geometry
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
    with section("The control points, refined along U"):
        resolution, mesh = RESOLUTION.throughout(u_kernel), with_twins(mesh)
        islands = stored(islands, {FIRST_POINT: sum_before(RING.here * RINGS.here)})
        net, edges, lines = control_nets(mesh, islands, cells)
        columns = {
            U_COUNT: points_along_u(resolution),
            V_COUNT: points_along_v(resolution),
            FIRST_ROW: sum_before(U_COUNT.here + V_COUNT.here),
        }
        islands = stored(islands, columns)
        moved, has_failed = _fit_grids(net, lines, u_kernel, v_kernel, fit)
        samples, padded = refine_along_u(
            stored(net, {VALUE: moved}), lines, u_kernel, v_kernel, resolution
        )

    def on_surface(faces: Geometry, u_row: Int, v_row: Int) -> Geometry:
        return set_position(
            faces, limit_value(padded, v_kernel, u_row, samples, v_row, STRIDE.here)
        )

    with section("On the faces of Blender's subdivision"):
        quads = keep(mesh, IS_GRID.here)
        faces, square = (
            call("SubdivideMesh", each, subdivision_levels(resolution))
            for each in (without_columns(quads), call("MeshGrid", 1.0, 1.0, 2, 2))
        )
        u_row, v_row, _ = components(_sample_numbers(mesh, quads, islands, cells, resolution))
        # Every quad gets its corners in the same order as this square, which lies round the origin.
        corners = 4 * resolution * resolution
        place = sample(square, position() + 0.5, index() % corners, "CORNER")
        located = rows(size(quads, "MESH", "Face")), 4 * index(), index() // corners, place
        subdivided = with_grid_uvs(
            on_surface(faces, u_row, v_row), quads, u_kernel, fit, uv_maps, *located
        )
    with section("Or on new faces, which must be given their attributes"):
        faces, has_caps = lattices(islands), anywhere(islands, cap_count())
        patches = patches_of(mesh, cells, has_caps)
        places = places_on_patches(faces, samples, cells, resolution, has_caps)
        rebuilt = on_surface(faces, U_ROW.here, V_ROW.here)
        rebuilt = transfer_attributes(
            rebuilt, mesh, patches, places, old_edge(edges, samples), attributes
        )
    with section("Their UVs, winding, caps and poles"):
        u, v, _ = components(places.corner_place)
        place = where(
            IS_FLIPPED.of(patches, places.corner_patch), vector(v, u), places.corner_place
        )
        located = patches, CORNERS[0].here, places.corner_patch, place
        rebuilt = with_grid_uvs(rebuilt, mesh, u_kernel, fit, uv_maps, *located)
        is_flipped = IS_FLIPPED.of(patches, places.face_patch)
        rebuilt = closed_off(rebuilt, samples, is_flipped, anywhere(patches, IS_FLIPPED.here))
        return GridSurfaces(subdivided, rebuilt, has_failed)
