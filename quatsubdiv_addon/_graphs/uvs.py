"""UVs that follow the surface: a UV map is a flat mesh, which the scheme treats as the model."""

from collections.abc import Callable

from .._nodes.arithmetic import is_zero, math
from .._nodes.control import repeat, section, where
from .._nodes.fields import at, attribute, has_attribute, index, on, position, store
from .._nodes.functions import distance, mix
from .._nodes.geometry import anywhere, delete, sample, set_position
from .._nodes.groups import node_group
from .._nodes.tables import flag, stored
from .._nodes.topology import (
    corner_of_edge,
    edges_at_vertex,
    face_size,
    faces_at_edge,
    faces_at_vertex,
    has_only_quads,
    offset_corner,
)
from .._nodes.tree import Bool, Float, Geometry, Int, String, Vector, call, source
from ..engine._host import SAME_UV, STRAIGHT
from .grid.attribute_list import DOMAINS, TYPES, entry_count, listed_attribute
from .grid.frames import TWIN, with_twins
from .irregular.cage import (
    edge_creases,
    fitted_cage,
    is_irregular,
    is_seamless,
    with_creases,
    with_limit_weights,
)
from .irregular.sample_rows import eased, samples_at
from .irregular.tensor import (
    IS_OWN,
    corner_frames,
    halves_of_rows,
    on_row,
    step_weights,
    widened,
    with_zones,
)
from .refine.basis import REACH, RESOLUTION

_UV_MAP = DOMAINS.index("CORNER") * len(TYPES) + TYPES.index("FLOAT2")


def for_each_uv_map(
    surface: Geometry,
    mesh: Geometry,
    attributes: String,
    new_uvs: Callable[[Vector, String], tuple[Vector, Bool]],
) -> Geometry:
    """`new_uvs(uv, name)` gives the UVs on the surface's corners, and whether they differ."""

    def one_attribute(number: Int, surface: Geometry) -> list[Geometry]:
        name, kind = listed_attribute(attributes, number)
        uvs, is_needed = new_uvs(attribute(name, "FLOAT_VECTOR"), name)
        is_map = where(kind == _UV_MAP, has_attribute(mesh, name), False)
        changed = store(surface, name, uvs, "CORNER", "FLOAT2")
        return [where(where(is_map, is_needed, False), changed, surface)]

    return repeat(entry_count(attributes), one_attribute, surface=surface)[0]


@node_group
def with_uv_maps_last(mesh: Geometry, maps: String) -> Geometry:
    """The listed maps after all others. A join mixes them up, and exporters go by their order."""

    def one_map(number: Int, mesh: Geometry) -> list[Geometry]:
        name = listed_attribute(maps, number).name
        uvs = sample(mesh, attribute(name, "FLOAT_VECTOR"), index(), "CORNER")
        moved = store(call("RemoveAttribute", mesh, name=name), name, uvs, "CORNER", "FLOAT2")
        return [where(has_attribute(mesh, name), moved, mesh)]

    return repeat(entry_count(maps), one_map, mesh=mesh)[0]


def _beside_edge(uv: Vector, side: int, offset: int) -> Vector:
    corner = corner_of_edge(side)
    return at(uv, offset_corner(offset, corner) if offset else corner, "CORNER")


@node_group
def is_joined(uv: Vector) -> Bool:
    """On edges: whether the UVs run on across them."""
    one, other = (distance(_beside_edge(uv, k, 0), _beside_edge(uv, 1 - k, 1)) for k in (0, 1))
    return on("EDGE", is_seamless() & (math("MAXIMUM", one, other) <= SAME_UV))


def is_uneven(mesh: Geometry, uv: Vector) -> Bool:
    """Whether quads' UVs change their step across some edge, so that a scheme would move them."""
    mesh = with_twins(mesh)
    # Each side is compared with the one that goes on beyond the edge at its end.
    onward = offset_corner(1)
    twin = TWIN.at(onward, "CORNER")
    is_quad = face_size() == 4
    are_quads = where(has_only_quads(mesh), True, on("FACE", is_quad) & at(is_quad, twin, "CORNER"))
    start, end, further = (
        at(uv, corner, "CORNER") for corner in (onward, *(offset_corner(k, twin) for k in (1, 2)))
    )
    is_bent = distance(start - uv, further - end) > SAME_UV
    runs_on = (twin >= 0) & are_quads & (distance(start, end) < SAME_UV)
    return anywhere(mesh, runs_on & is_bent, "CORNER")


def uv_layout(mesh: Geometry, uv: Vector, joined: Bool) -> Geometry:
    """The same faces and corners, cut apart and laid flat."""
    # Split Edges leaves both meshes one list of loose elements, and Blender then overruns it.
    faces = delete(mesh, is_zero(faces_at_edge()), "EDGE")
    return set_position(call("SplitEdges", faces, ~joined), uv)


@node_group
def turns() -> Bool:
    """Where an island's outline bends. Along a straight run, UVs may slide and it stays put."""
    ends = source("InputMeshEdgeVertices")
    weight = 2 * (faces_at_edge() == 1) / distance(ends["Position 1"], ends["Position 2"])
    bend = distance(on("EDGE", position() * weight), position() * on("EDGE", weight))
    return on("POINT", (bend * edges_at_vertex() > STRAIGHT) & (faces_at_vertex() > 1))


_IS_AT_END = flag("is at cap or pole")


@node_group
def with_grid_uvs(
    surface: Geometry,
    mesh: Geometry,
    kernel: Geometry,
    fit: Float,
    attributes: String,
    patches: Geometry,
    corner: Int,
    patch: Int,
    place: Vector,
) -> Geometry:
    """Each corner of the surface lies at `place` on a patch, seen from that patch's `corner`."""
    resolution, weights = RESOLUTION.throughout(kernel), step_weights(kernel)

    def new_uvs(uv: Vector, _: String) -> tuple[Vector, Bool]:
        with section("The layout's own surface"):
            at_others = on("FACE", face_size() != 4)
            joined = ~at_others & is_joined(uv) & (edge_creases() < 1.0)
            is_rim = (faces_at_vertex() == 3) & ~on("EDGE", faces_at_edge() != 2)
            layout = uv_layout(stored(mesh, {_IS_AT_END: at_others | is_rim}), uv, joined)
            zoned, frames = (
                with_zones(layout, is_irregular(is_seamless(), 0.0), kernel),
                corner_frames(layout),
            )
            weighted = with_limit_weights(with_creases(layout, 0.0, 0.0, True))
            control = fitted_cage(zoned, weighted, frames, kernel, fit).control
            table, row, step = samples = samples_at(
                layout, patches, corner, patch, place, resolution
            )
            smooth = on_row(
                halves_of_rows(zoned, frames, control, weights, table), weights, row, step
            )
        with section("It fades to linear where it would move an outline"):
            is_bent = widened(layout, turns(), REACH.throughout(kernel) - 1)
            is_free = IS_OWN.here & ~(is_bent & on("EDGE", faces_at_edge() == 1)) & ~_IS_AT_END.here
        return mix(uv, smooth, eased(zoned, samples, is_free * 1.0, resolution)), is_uneven(
            mesh, uv
        )

    return for_each_uv_map(surface, mesh, attributes, new_uvs)
