"""Where each new vertex, edge, face and corner lies on the old mesh.

A patch is a cell, or the part of a cap beside one. A place on it is (u, v, u·v).
"""

from typing import NamedTuple

from ..._nodes.arithmetic import is_zero, maximum, minimum
from ..._nodes.control import choose, for_each_row, section, where
from ..._nodes.fields import at, index, on
from ..._nodes.functions import vector
from ..._nodes.geometry import anywhere, delete, join, sample, set_cyclic, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored
from ..._nodes.topology import (
    corner_of_face,
    edge_vertices,
    face_of_corner,
    offset_corner,
    vertex_of_corner,
)
from ..._nodes.tree import Bool, Geometry, Int, Node, Value, Vector, call
from ..refine.basis import STEP
from ..refine.piece import PLACE
from .grid_recognition import (
    CAPS,
    CLOSED_U,
    CLOSED_V,
    COLUMNS,
    CORNERS,
    FIRST_CELL,
    IS_FLIPPED,
    LOWER,
    POLES,
    RING,
    ROWS,
    UPPER,
    beyond,
    cap_count,
    corner_on_side,
    vertex_of_cell,
)
from .surface_net import FIRST_POINT, IS_ALONG_V, U_EDGE, V_EDGE

# On the new vertices: their rows in the table of samples.
U_ROW, V_ROW = Column("row along U"), Column("row along V")

# In the table of islands: its first row among the samples, and how many U and then V have.
FIRST_ROW, U_COUNT, V_COUNT = map(Column, ("first row", "samples along U", "samples along V"))


def lattices(table: Geometry) -> Geometry:
    """Each island's quads, and both caps if it has one, with no positions yet."""

    def one_island(island: Int) -> Geometry:
        def path(numbers: Column, first: Int, count: Int, closed: Column) -> Geometry:
            points = stored(rows(count), {numbers: first + index()})
            return set_cyclic(call("PointsToCurves", points), closed.of(table, island))

        first, width, height = (each.of(table, island) for each in (FIRST_ROW, U_COUNT, V_COUNT))
        along_u = path(U_ROW, first, width, CLOSED_U)
        along_v = path(V_ROW, first + width, height, CLOSED_V)
        return call("CurveToMesh", along_v, along_u, fill_caps=sample(table, cap_count(), island))

    with section("Sweep a path along U over a path along V"):
        return for_each_row(rows(size(table)), one_island)


def at_corner(column: Column, place: int) -> Int:
    return column.at(vertex_of_corner(corner_of_face(place)))


def is_cap_face() -> Bool:
    """On faces."""
    return at_corner(V_ROW, 0) == at_corner(V_ROW, 2)


def closed_off(surface: Geometry, samples: Geometry, is_flipped: Bool, has_flips: Bool) -> Geometry:
    """Wind the faces as the old ones were, drop unwanted caps, and weld the poles."""
    is_first = is_zero(PLACE.here + STEP.here)
    with section("Winding"):
        flipped = call("FlipFaces", surface, is_flipped)
        surface = where(has_flips, flipped, surface)
    with section("Caps come in pairs, but a tube may have one"):
        is_wanted = sample(
            samples, where(is_first, CAPS[0].here, CAPS[1].here), at_corner(V_ROW, 0)
        )
        trimmed = delete(surface, is_cap_face() & ~is_wanted, "FACE", "ONLY_FACE")
        surface = where(anywhere(samples, CAPS[0].here != CAPS[1].here), trimmed, surface)
    with section("A pole's ring becomes one vertex"):
        is_last = PLACE.here == ROWS.here
        is_pole = (is_first & POLES[0].here) | (is_last & POLES[1].here)
        weld = Node("MergeByDistance", mode="CONNECTED")
        welded = weld(surface, sample(samples, is_pole, V_ROW.here), distance=1e18)[0]
        return where(anywhere(samples, is_pole), welded, surface)


def patches_of(mesh: Geometry, cells: Geometry, has_caps: Bool) -> Geometry:
    """The cells, and with caps, what lies below each of them and then what lies above."""
    below = _beyond_rim(mesh, cells, corner_on_side(LOWER), vertex_of_cell(mesh, 0), True)
    above = _beyond_rim(mesh, cells, corner_on_side(UPPER), vertex_of_cell(mesh, 3), False)
    return where(has_caps, join(cells, below, above), cells)


@node_group
def _beyond_rim(
    mesh: Geometry, cells: Geometry, rim: Int, left_vertex: Int, is_first: Bool
) -> Geometry:
    """A cap has its own corners along the rim, in its own direction."""
    # Read from the cells as they came, since their corners are overwritten one by one.
    own = sample(cells, beyond(mesh, rim), index())
    onward = sample(mesh, offset_corner(1), own, "CORNER")
    starts_left = sample(mesh, vertex_of_corner(), own, "CORNER") == left_vertex
    runs_along_u = sample(cells, starts_left, index())
    left, right = where(runs_along_u, own, onward), where(runs_along_u, onward, own)
    corners = dict(zip(CORNERS, (left, right, right, left), strict=True))
    return stored(cells, {**corners, IS_FLIPPED: runs_along_u == is_first})


class Places(NamedTuple):
    vertex_patch: Int
    vertex_place: Vector
    face_patch: Int
    corner_patch: Int
    corner_place: Vector


@node_group
def places_on_patches(
    surface: Geometry, samples: Geometry, cells: Geometry, resolution: Int, has_caps: Bool
) -> Places:
    """The patch of each new vertex, face and corner, and where on it they lie."""

    def both(value: Value, u_and_v: tuple[Int, Int]) -> tuple[Value, Value]:
        return sample(samples, value, u_and_v[0]), sample(samples, value, u_and_v[1])

    with section("What each direction adds"):
        along_v = IS_ALONG_V.here
        span = minimum(PLACE.here, where(along_v, ROWS.here, COLUMNS.here) - 1)
        patch = where(along_v, span * COLUMNS.here + FIRST_CELL.here, span)
        share = PLACE.here - span + STEP.here / resolution
        factor = where(along_v, vector(1.0, share, share), vector(share, 1.0, share))
        of_vertex = U_ROW.here, V_ROW.here
        across, up = both(factor, of_vertex)
    with section("A face lies where its first vertex does"):
        face_start = on("FACE", corner_of_face())
        vertex = sample(surface, vertex_of_corner(), face_start, "CORNER")
        of_face = U_ROW.of(surface, vertex), V_ROW.of(surface, vertex)
        face_patch = sum(both(patch, of_face))
    with section("The corners of one patch's faces serve for all"):
        face = face_of_corner()
        steps = sum(both(STEP.here * where(along_v, 4 * resolution, 4), of_face))
        corner = index() + sample(surface, steps - face_start, face, "FACE")
        quad, place = index() // 4, index() % 4
        u = (quad % resolution + choose(place, [0, 1, 1, 0])) / resolution
        v = (quad // resolution + place // 2) / resolution
        corner_place = sample(rows(4 * resolution * resolution), vector(u, v, u * v), corner)
    with section("A cap's corners lie where their vertices do"):
        is_cap = on("FACE", is_cap_face())
        cap_patch = sum(both(patch + along_v * size(cells) * (1 + (PLACE.here > 0)), of_vertex))

        def or_on_caps(of_cap: Value, of_quad: Value) -> Value:
            return where(has_caps, where(is_cap, of_cap, of_quad), of_quad)

        return Places(
            sum(both(patch, of_vertex)),
            across * up,
            or_on_caps(at(cap_patch, vertex_of_corner(corner_of_face())), face_patch),
            or_on_caps(on("POINT", cap_patch), sample(surface, face_patch, face, "FACE")),
            or_on_caps(on("POINT", across * up), corner_place),
        )


@node_group
def old_edge(edges: Geometry, samples: Geometry) -> Int:
    """The edge of the old mesh that a new edge is part of, or −1."""
    ends = edge_vertices()

    def start_along(column: Column) -> Int:
        one, other = (column.at(end) for end in ends)
        # An edge that closes a loop starts at its higher sample.
        return where(abs(one - other) > 1, maximum(one, other), minimum(one, other))

    u, v = start_along(U_ROW), start_along(V_ROW)
    runs_along_u = U_ROW.at(ends[0]) != U_ROW.at(ends[1])
    point = PLACE.of(samples, u) + sample(samples, PLACE.here * RING.here + FIRST_POINT.here, v)
    is_on_old_edge = is_zero(STEP.of(samples, where(runs_along_u, v, u)))
    edge = where(runs_along_u, U_EDGE.of(edges, point), V_EDGE.of(edges, point))
    return where(is_on_old_edge, edge, -1)
