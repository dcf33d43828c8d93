"""The modifier of a mesh: its grids, its chains and its other islands, each in their own way."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import as_float, minimum, subdivision_levels, warn_if
from ..._nodes.geometry import anywhere, join, size
from ..._nodes.tables import without_columns
from ..._nodes.tree import Bool, Float, Geometry, Int, String, only_if, section, source
from ...engine._host import Scope
from .. import hidden_inputs, inputs
from ..curve.chain_part import refined_chains
from ..curve.strokes import is_too_large
from ..face_fit import fitted_by_faces
from ..grid.attribute_list import completed
from ..grid.grid_part import refine_grids
from ..irregular.cage import scheme_factors
from ..irregular.creases import (
    edge_creases,
    is_irregular,
    is_seamless,
    vertex_creases,
    with_creases,
    with_limit_weights,
)
from ..kind import Given, Kind
from ..materials import as_one_mesh
from ..refine.basis import IS_LOPSIDED
from .irregular_part import refine_irregular, sample_count, with_crisp_rims
from .islands import sort_islands
from .plain_part import refine_plain

# Up to this many, Subdivide Mesh is quicker than finding the grids and sweeping them.
_MOST_PLAIN_SAMPLES = 30_000
_ROUNDED = "Not a grid: the resolution is rounded up to a power of two"
# Blender's subdivision nodes stop at level 11.
_FINEST = 2048


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with section("The mesh, and its levels of subdivision"):
        parts = source("SeparateComponents", geometry)
        mesh, levels = parts["Mesh"], subdivision_levels(given.resolution)
        attributes = completed(given(hidden_inputs.ATTRIBUTES), mesh)
        uv_maps = where(given("smooth_uvs"), attributes, "")
        is_plain = _is_plain(mesh, given, 2**levels)
    with section("Fit by faces, or else what is left for the surfaces to do"):
        by_faces = (given("fit_by") > 0) & ~given("pass_through")
        mesh, _ = only_if(
            by_faces & (given.fit > 0), mesh, lambda own: (_fitted(own, given), False)
        )
        fit = where(by_faces, 0.0, given.fit)
    with section("The short way"):
        plain = refine_plain(mesh, given.u_kernel, levels, fit, uv_maps)
    refined, has_failed = only_if(
        ~is_plain, mesh, lambda own: _by_island(own, given, fit, 2**levels, attributes, uv_maps)
    )
    with section("Unchanged, if that cannot be done"):
        is_refused = where(given.diverges, True, where(is_plain, plain.has_failed, has_failed))
        others = (parts[name] for name in ("Curve", "Point Cloud", "Volume", "Instances"))
        return where(is_refused, geometry, join(where(is_plain, plain.surface, refined), *others))


def _fitted(mesh: Geometry, given: Given) -> Geometry:
    has_caps = given("caps") != inputs.OF_OPTION["caps"].place_of("NONE")
    rimmed, _ = only_if(
        has_caps, mesh, lambda own: (sort_islands(own, given("caps"), True, 1).others, False)
    )
    weighted = with_limit_weights(with_creases(rimmed, with_crisp_rims(), vertex_creases(), True))
    factors = scheme_factors(given.u_kernel)
    return fitted_by_faces(mesh, weighted, *factors, given.fit, given("fit_group"))


def _is_plain(mesh: Geometry, given: Given, rounded_up: Int) -> Bool:
    """Whether the mesh is all grid, needs no U and V, and is surely within the size limit."""
    faces = as_float(size(mesh, "MESH", "Face"))
    most_vertices = faces * ((rounded_up + 1) * (rounded_up + 1))
    # Subdivide Mesh keeps vertex groups and seams in every Blender.
    limit = where(given(hidden_inputs.LOSES_RIGGING), _FINEST**2, _MOST_PLAIN_SAMPLES)
    may_be = (rounded_up == given.resolution) & (most_vertices < minimum(limit, given.max_vertices))
    may_be &= ~(IS_LOPSIDED.throughout(given.u_kernel) | given("as_cage"))
    may_be &= size(mesh, "MESH", "Face Corner") == 4 * size(mesh, "MESH", "Face")
    is_smooth = is_seamless() & ~(edge_creases() > 0.0)
    return where(may_be, ~anywhere(mesh, is_irregular(is_smooth, vertex_creases())), False)


def _by_island(
    mesh: Geometry, given: Given, fit: Float, rounded_up: Int, attributes: String, uv_maps: String
) -> tuple[Geometry, Bool]:
    """The refined mesh, and whether it must be refused."""
    with section("Refine each kind of island"):
        as_cage = given("as_cage")
        islands = sort_islands(mesh, given("caps"), as_cage, given.resolution)
        others = islands.others
        irregular = refine_irregular(
            others, given.kernel_at(where(as_cage, 1, rounded_up)), fit, uv_maps
        )
        grids = refine_grids(*islands[:3], given.u_kernel, given.v_kernel, fit, attributes, uv_maps)
        chain_points = size(islands.chains, "MESH")
        chains = where(chain_points > 0, refined_chains(islands.chains, attributes, given), None)
    with section("One mesh again"):
        has_grids = (size(islands.grids) > 0) & ~as_cage
        has_others = size(others, "MESH", "Edge") > 0
        rest = where(has_others, irregular.surface, without_columns(others))
        refined = as_one_mesh(mesh, where(has_grids, grids.surfaces, None), chains, rest, given)
        refined = where(
            as_cage, irregular.cage, where(chain_points == size(mesh, "MESH"), chains, refined)
        )
    with section("Whether that can be done"):
        count = where(rounded_up > _FINEST, 1e30, sample_count(others, rounded_up))
        count = where(has_others, count, size(others, "MESH")) + islands.sample_count
        has_failed = where(has_others, irregular.has_failed, False) | where(
            has_grids, grids.has_failed, False
        )
        is_rounded = has_others & (rounded_up != given.resolution) & ~as_cage
        # A warning is shown only if something depends on it.
        has_failed |= warn_if(is_rounded, _ROUNDED, "INFO") & False
        return refined, where(
            is_too_large(where(as_cage, 0.0, count), given.max_vertices), True, has_failed
        )


MESH = Kind(
    "Mesh",
    ("MESH",),
    (*inputs.of_options("caps", "smooth_uvs", "as_cage"), *hidden_inputs.OF_MESHES),
    _refine,
    (Scope.EVERYTHING, Scope.LINES, Scope.SURFACES),
)
