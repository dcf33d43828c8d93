"""The modifier of a mesh: its grids, its chains and its other islands, each in their own way.

The faces are those of Blender's own subdivision, since only they lead back to the old ones for
particles and On Cage. They are built anew only where the result has others: for caps and round
poles, and for grids and chains at a resolution that is no power of two.
"""

from ..._data.marks import EDGE_CREASE, SHARP, VERTEX_CREASE
from ..._nodes.arithmetic import as_float, maximum, minimum, subdivision_levels
from ..._nodes.control import only_if, section, warn_if, where
from ..._nodes.fields import (
    attribute,
    has_attribute,
    index,
    on,
    position,
    store,
    sum_before,
    without_attributes,
)
from ..._nodes.functions import text_length
from ..._nodes.geometry import anywhere, join, keep, sample, set_position, size, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import without_columns
from ..._nodes.topology import face_size
from ..._nodes.tree import Bool, Float, Geometry, Int, String, Vector, call, source
from ...engine._host import Scope
from .. import inputs
from ..curve.chain_part import refined_chains
from ..curve.strokes import is_too_large
from ..face_fit import fitted_by_faces
from ..grid.attribute_list import completed
from ..grid.frames import IS_GRID
from ..grid.grid_part import refine_grids
from ..grid.grid_recognition import CLOSED_U, CLOSED_V, COLUMNS, ROWS, pole_count
from ..grid.transfer import as_one_mesh
from ..irregular.cage import scheme_factors, vertex_creases, with_creases, with_limit_weights
from ..irregular.surface import Surface, surface_of
from ..kind import Given, Kind
from ..refine.basis import RESOLUTION
from ..refine.fitting import with_marks_kept
from ..uvs import for_each_uv_map, is_joined, turns, uv_layout
from .islands import (
    IS_CANDIDATE,
    IS_CHAIN,
    IS_TIP,
    Islands,
    crisp_edges,
    crisp_vertices,
    sort_islands,
)

# Not columns, since these must outlast the subdivision.
_KEPT = "qs kept "
# 1 on grids and −1 on chains. Subdivision blends it, but never between islands.
_PART = _KEPT + "part"
_CREASES = ((EDGE_CREASE, "EDGE"), (VERTEX_CREASE, "POINT"))

RIGGING_IS_LOST = "Loses vertex groups and seams"
UV_ORDER_IS_LOST = "UV maps may change their order"
CAGE_IS_LOST = "On Cage hides the vertices"
_ROUNDED = "Not a grid: the resolution is rounded up to a power of two"
# Blender's subdivision nodes stop at level 11.
FINEST = 2048


@node_group
def _refine_irregular(
    mesh: Geometry, kernel: Geometry, fit: Float, uv_maps: String, only_map: String
) -> Surface:
    """The surface, or the cage. `uv_maps` lists those that follow the surface."""
    with section("Do not subdivide a UV map that will be replaced"):
        is_remade = (text_length(uv_maps) > 0) & (RESOLUTION.throughout(kernel) > 1)
        is_remade &= has_attribute(mesh, only_map)
        source = where(is_remade, call("RemoveAttribute", mesh, name=only_map), mesh)
    with section("Blender's node drops the creases, so copy them"):
        for name, domain in _CREASES:
            copied = store(source, _KEPT + name, attribute(name, "FLOAT"), domain)
            source = where(has_attribute(mesh, name), copied, source)
        result = surface_of(source, crisp_edges(), crisp_vertices(), kernel, fit)
        surface = result.mesh
        for name, domain in _CREASES:
            restored = store(surface, name, attribute(_KEPT + name, "FLOAT"), domain)
            surface = where(has_attribute(mesh, name), restored, surface)

    def new_uvs(uv: Vector, name: String) -> tuple[Vector, Bool]:
        # Without the map itself, which Blender would subdivide for nothing.
        layout = call("RemoveAttribute", uv_layout(mesh, uv, is_joined(uv)), name=name)
        flat = surface_of(layout, crisp_edges(), maximum(crisp_vertices(), turns()), kernel, fit)
        return sample(flat.mesh, position(), index(), "CORNER"), True

    with section("UVs: the same surface, made of their layout"):
        # A loop would wait for the surface. Outside of one, the two are made side by side.
        uvs, _ = new_uvs(attribute(only_map, "FLOAT_VECTOR"), only_map)
        remade = store(surface, only_map, uvs, "CORNER", "FLOAT2")
        surface = where(is_remade, remade, for_each_uv_map(surface, mesh, uv_maps, new_uvs))
    with section("A cage tells Subdivision Surface of corners and rims as creases"):
        cage = result.cage
        for (name, domain), value in zip(_CREASES, (crisp_edges(), crisp_vertices()), strict=True):
            creased = store(cage, name, sample(mesh, value, index(), domain), domain)
            cage = where(anywhere(mesh, value, domain), creased, cage)
        return Surface(surface, cage, result.has_failed)


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with section("Edges marked as corners are shaded sharp"):
        parts = source("SeparateComponents", geometry)
        mesh = parts["Mesh"]
        is_sharp = attribute("sharp_edge", "BOOLEAN") | attribute(SHARP, "BOOLEAN")
        mesh = where(has_attribute(mesh, SHARP), store(mesh, "sharp_edge", is_sharp, "EDGE"), mesh)
    with section("Fit by faces, or else what is left for the surfaces to do"):
        islands = sort_islands(mesh, given("caps"), given("as_cage"))
        by_faces = (given("fit_by") > 0) & ~given("pass_through")
        mesh = only_if(by_faces & (given.fit > 0), islands.mesh, lambda own: _fitted(own, given))
        point_fit = where(by_faces, 0.0, given.fit)
    refined, has_failed = _by_island(islands._replace(mesh=mesh), given, point_fit)
    with section("Unchanged, if that cannot be done"):
        others = (parts[name] for name in ("Curve", "Point Cloud", "Volume", "Instances"))
        return where(where(given.diverges, True, has_failed), geometry, join(refined, *others))


def _fitted(mesh: Geometry, given: Given) -> Geometry:
    """A cone's tip counts as sunk and then stays, or it would hold back all the faces round it."""
    sharp = with_creases(mesh, crisp_edges(), vertex_creases() * ~IS_TIP.here, True)
    how = *scheme_factors(given.u_kernel), given.fit, given("fit_group")
    fitted = fitted_by_faces(mesh, with_limit_weights(sharp), *how)
    return set_position(fitted, sample(mesh, position(), index()), IS_TIP.here)


def _by_island(islands: Islands, given: Given, fit: Float) -> tuple[Geometry, Bool]:
    """The refined mesh, and whether it must be refused."""
    with section("Which kinds of island there are"):
        mesh, as_cage, levels = islands.mesh, given("as_cage"), subdivision_levels(given.resolution)
        others = keep(mesh, ~IS_GRID.here & ~IS_CHAIN.here)
        has_grids, has_chains = size(islands.grids) > 0, anywhere(mesh, IS_CHAIN.here)
        has_others = size(others, "MESH", "Edge") > 0
        is_rebuilt = islands.has_ends | ((has_grids | has_chains) & ~_is_halved(given.resolution))
        is_mixed = (has_grids | has_chains) & ~is_rebuilt
    with section("Refine each kind"):
        attributes = completed(given(inputs.ATTRIBUTES), mesh)
        uv_maps = where(given("smooth_uvs"), attributes, "")
        whole = store(mesh, _PART, as_float(IS_GRID.here - IS_CHAIN.here))
        kernel = given.kernel_at(where(as_cage, 1, 2**levels))
        irregular = _refine_irregular(
            where(is_mixed, whole, others), kernel, fit, uv_maps, given(inputs.ONLY_UV_MAP)
        )
        of_grids = keep(mesh, IS_CANDIDATE.here), islands.grids, islands.cells
        grids = refine_grids(*of_grids, given.u_kernel, given.v_kernel, fit, attributes, uv_maps)
        old_chains = without_columns(keep(mesh, IS_CHAIN.here))
        chains, chains_fail = refined_chains(old_chains, attributes, given)
        chains = where(has_chains, chains, None)
    with section("One mesh again, in the order of Blender's subdivision"):
        linear = call("SubdivideMesh", without_columns(whole), levels)
        base, part = where(has_others, irregular.mesh, linear), attribute(_PART, "FLOAT")
        base = where(has_grids, _overlaid(base, grids.subdivided, part > 0.5, uv_maps), base)
        is_chain = part < -0.5
        base = where(has_chains, _overlaid(base, chains, is_chain, ""), base)
        marked = with_marks_kept(base, mesh, ~is_chain | (index() < size(mesh, "MESH")), index())
        subdivided = where(has_chains, marked, base)
        subdivided = where(anywhere(mesh, ~IS_GRID.here), subdivided, grids.subdivided)
    with section("Or joined"):
        rest = where(has_others, irregular.mesh, without_columns(others))
        is_all_chains = ~anywhere(mesh, ~IS_CHAIN.here)
        is_joined = is_rebuilt & ~is_all_chains
        new_grids = where(has_grids, grids.rebuilt, None)
        joined = only_if(
            is_joined, mesh, lambda own: as_one_mesh(own, new_grids, chains, rest, given)
        )
        refined = where(is_joined, joined, subdivided)
        refined = where(as_cage, irregular.cage, where(is_all_chains, chains, refined))
    with section("Whether that can be done"):
        count = _vertex_count(islands.grids, old_chains, others, given.resolution)
        has_failed = where(has_others, irregular.has_failed, False)
        has_failed |= where(has_grids, grids.has_failed, False)
        has_failed |= where(has_chains, chains_fail, False)
    with section("What the user should know"):
        is_ever_joined = is_joined | (has_grids & ~_is_halved(given(inputs.RENDER_RESOLUTION)))
        losses = given(inputs.LOSSES)
        for condition, message, kind in (
            (has_others & (2**levels != given.resolution) & ~as_cage, _ROUNDED, "INFO"),
            (is_ever_joined & given(inputs.LOSES_RIGGING), RIGGING_IS_LOST, "WARNING"),
            (is_ever_joined & (text_length(losses) > 0), losses, "WARNING"),
            (is_joined & given(inputs.LOSES_UV_ORDER), UV_ORDER_IS_LOST, "INFO"),
            (is_rebuilt & given(inputs.ON_CAGE), CAGE_IS_LOST, "WARNING"),
        ):
            # A warning is shown only if something depends on it.
            has_failed |= warn_if(condition, message, kind) & False
        is_refused = is_too_large(where(as_cage, 0.0, count), given.max_vertices)
        return without_attributes(refined, _KEPT + "*"), where(is_refused, True, has_failed)


def _is_halved(resolution: Int) -> Bool:
    return resolution == minimum(2 ** subdivision_levels(resolution), FINEST)


@node_group
def _overlaid(whole: Geometry, part: Geometry, is_in_part: Bool, uv_maps: String) -> Geometry:
    """With the positions and UVs of some of its islands, which were subdivided by themselves.

    Their vertices and corners come in the same order there as here.
    """
    is_in_part = on("POINT", is_in_part)

    def new_uvs(uv: Vector, _: String) -> tuple[Vector, Bool]:
        own = sample(part, uv, sum_before(is_in_part, domain="CORNER"), "CORNER")
        return where(is_in_part, own, uv), True

    moved = set_position(whole, sample(part, position(), sum_before(is_in_part)), is_in_part)
    return for_each_uv_map(moved, part, uv_maps, new_uvs)


@node_group
def _vertex_count(grids: Geometry, chains: Geometry, others: Geometry, resolution: Int) -> Float:
    """That of the result, from the table of grids and the meshes of the other two kinds."""

    def on_edges(mesh: Geometry, cuts: Int) -> Float:
        return as_float(size(mesh, "MESH", "Edge")) * (cuts - 1) + size(mesh, "MESH")

    with section("Grids"):
        ring, poles = as_float(COLUMNS.here) * resolution + ~CLOSED_U.here, pole_count()
        in_grid = ring * (as_float(ROWS.here) * resolution + ~CLOSED_V.here - poles) + poles
    with section("Other islands, at a power of two"):
        cuts = 2 ** subdivision_levels(resolution)
        half, inner = as_float(cuts // 2), as_float(cuts - 1)
        in_face = where(
            face_size() == 4, inner * inner, face_size() * half * (half - 1) + (half > 0.0)
        )
        in_others = on_edges(others, cuts) + sum_over(others, in_face, "FACE")
        in_others = where((cuts > FINEST) & (size(others, "MESH", "Edge") > 0), 1e30, in_others)
        return sum_over(grids, in_grid) + on_edges(chains, resolution) + in_others


MESH = Kind(
    "Mesh",
    ("MESH",),
    (*inputs.of_options("caps", "smooth_uvs", "as_cage"), *inputs.OF_MESHES),
    _refine,
    (Scope.EVERYTHING, Scope.LINES, Scope.SURFACES),
    (inputs.LOSSES, inputs.ONLY_UV_MAP),
)
