"""The modifier of a mesh: its grids, its chains and its other islands, each in their own way."""

from ..._nodes.functions import as_float, ceiling, logarithm, warn_if
from ..._nodes.geometry import anywhere, join, size
from ..._nodes.tables import without_columns
from ..._nodes.tree import Bool, Geometry, Int, frame, source, where
from .. import hidden_inputs, inputs
from ..curve.chain_part import refined_chains
from ..curve.strokes import is_too_large
from ..grid.grid_part import refine_grids
from ..kind import Given, Kind
from ..materials import as_one_mesh
from ..polygon.creases import edge_creases, is_irregular, vertex_creases
from ..refine.basis import IS_LOPSIDED
from .islands import sort_islands
from .polygon_part import refine_polygons, sample_count

# Up to this many quads, Subdivide Mesh is quicker than finding the grids and sweeping them.
_MOST_PLAIN_QUADS = 32_768
# Blender's subdivision nodes stop at level 11.
_FINEST = 2048


def _is_plain(mesh: Geometry, given: Given, rounded_up: Int) -> Bool:
    """Whether the mesh is all grid, and needs no U and V."""
    quads = as_float(size(mesh, "MESH", "Face")) * rounded_up * rounded_up
    # Subdivide Mesh keeps vertex groups in every Blender.
    is_worth_it = (quads <= _MOST_PLAIN_QUADS) | given(hidden_inputs.NEEDS_MESH_SETTINGS)
    may_be = is_worth_it & (rounded_up == given.resolution) & (rounded_up <= _FINEST)
    may_be &= ~IS_LOPSIDED.of(given.u_kernel, 0) & ~given(inputs.AS_CAGE)
    return where(may_be, ~anywhere(mesh, is_irregular(edge_creases(), vertex_creases())), False)


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with frame("Sort the islands"):
        parts = source("SeparateComponents", geometry)
        mesh, as_cage = parts["Mesh"], given(inputs.AS_CAGE)
        rounded_up = 2 ** ceiling(logarithm(given.resolution, 2) - 1e-5)
        is_plain = _is_plain(mesh, given, rounded_up)
        islands = sort_islands(mesh, given(inputs.CAPS), as_cage, given.resolution)
        others = where(is_plain, mesh, islands.others)
        has_others = size(others, "MESH", "Edge") > 0
    with frame("Refine each kind"):
        attributes = given(hidden_inputs.ATTRIBUTES)
        uv_maps = where(given(inputs.SMOOTH_UVS), attributes, "")
        kernel = given.kernel_at(where(as_cage, 1, rounded_up))
        polygons = refine_polygons(others, kernel, given.fit, is_plain, uv_maps)
        kernels = given.u_kernel, given.v_kernel
        grids = refine_grids(*islands[:4], *kernels, given.fit, attributes, uv_maps)
        chains = where(
            size(islands.chains, "MESH") > 0, refined_chains(islands.chains, given), None
        )
    with frame("One mesh again"):
        has_grids = where(is_plain, False, size(islands.grids) > 0)
        surfaces = where(has_grids, grids.surfaces, None)
        rest = where(has_others, polygons.surface, without_columns(others))
        refined = as_one_mesh(mesh, surfaces, chains, rest, given)
        refined = where(size(islands.chains, "MESH") == size(mesh, "MESH"), chains, refined)
        is_whole = size(others, "MESH") == size(mesh, "MESH")
        refined = where(as_cage, polygons.cage, where(is_whole, rest, refined))
    with frame("Unchanged, if that cannot be done"):
        count = sample_count(others, rounded_up) + where(is_plain, 0.0, islands.sample_count)
        count = where(has_others & (rounded_up > _FINEST), 1e30, count)
        has_failed = where(has_others, polygons.has_failed, False) | where(
            has_grids, grids.has_failed, False
        )
        is_refused = where(
            is_too_large(where(as_cage, 0.0, count), given.max_vertices), True, has_failed
        )
        is_rounded = has_others & (rounded_up != given.resolution) & ~as_cage
        # A warning is shown only if something depends on it.
        is_refused |= warn_if(is_rounded, _ROUNDED, "INFO") & False
        is_refused = where(given.diverges | (size(mesh, "MESH", "Edge") == 0), True, is_refused)
        return where(is_refused, geometry, _with_other_parts(refined, geometry))


_ROUNDED = "Not a grid: the resolution is rounded up to a power of two"


def _with_other_parts(mesh: Geometry, geometry: Geometry) -> Geometry:
    parts = source("SeparateComponents", geometry)
    return join(mesh, *(parts[name] for name in ("Curve", "Point Cloud", "Volume", "Instances")))


MESH = Kind(
    "Mesh",
    ("MESH",),
    (inputs.CAPS, inputs.SMOOTH_UVS, inputs.AS_CAGE, *hidden_inputs.OF_MESHES),
    _refine,
)
