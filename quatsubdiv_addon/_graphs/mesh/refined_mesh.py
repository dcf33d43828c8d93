"""The modifier of a mesh: its grids and chains are refined, and the rest passes through."""

from ..._nodes.functions import total, warn_if
from ..._nodes.geometry import anywhere, edges_at_vertex, faces_at_vertex, join, keep, sample, size
from ..._nodes.tables import TALLY, stored, tally, without_columns
from ..._nodes.tree import Geometry, Node, frame, source, where
from .. import hidden_inputs, inputs
from ..curve.chain_part import refined_chains
from ..grid.frames import ISLAND
from ..grid.grid_part import refine_grids
from ..kind import Given, Kind
from ..materials import has_other_materials, joined_as_original, with_materials


def _refine(geometry: Geometry, given: Given) -> Geometry:
    with frame("Grids"):
        parts = Node("SeparateComponents")(geometry)
        mesh, numbering = parts["Mesh"], source("InputMeshIsland")
        island_count = sample(mesh, numbering["Island Count"], 0)
        # Sums over a constant group take a quicker way.
        numbered = stored(mesh, {ISLAND: where(island_count > 1, numbering["Island Index"], 0)})
        surfaces, grids = refine_grids(
            numbered,
            given.u_kernel,
            given.v_kernel,
            given.resolution,
            given.fit >= 1,
            given.max_vertices,
            given(hidden_inputs.ATTRIBUTES),
        )
    with frame("Sort the other islands"):
        is_grid = TALLY.of(tally(grids, ISLAND.here, island_count, size(grids)), ISLAND.here) > 0
        has_edges = edges_at_vertex() > 0
        is_chain = has_edges & (
            total((faces_at_vertex() > 0) | (edges_at_vertex() > 2), ISLAND.here) == 0
        )
        is_all_grids = size(grids) == island_count
        has_other = warn_if(
            where(is_all_grids, False, anywhere(numbered, has_edges & ~is_grid & ~is_chain)),
            "Part is not a grid, and is left as it is",
        )
    with frame("Edge chains, and the rest"):
        chains = without_columns(keep(numbered, is_chain))
        chains = where(is_all_grids, None, refined_chains(chains, given))
        is_replaced = size(surfaces, "MESH") > 0
        rest = without_columns(keep(numbered, ~is_chain & ~(is_grid & is_replaced)))
        rest = where(is_all_grids & is_replaced & ~has_other, None, rest)
    with frame("One mesh again"):
        slots = given(hidden_inputs.MATERIAL_COUNT), list(map(given, hidden_inputs.MATERIALS))
        needs_settings = given(hidden_inputs.NEEDS_MESH_SETTINGS) | has_other_materials(
            mesh, slots[1]
        )
        refined = joined_as_original(
            mesh, with_materials(surfaces, *slots), chains, rest, needs_settings
        )
        others = (parts[name] for name in ("Curve", "Point Cloud", "Volume", "Instances"))
        return where((size(mesh, "MESH") > 0) & ~given.diverges, join(refined, *others), geometry)


MESH = Kind(
    "Mesh",
    ("MESH",),
    (inputs.CAPS, inputs.SMOOTH_UVS, inputs.AS_CAGE, *hidden_inputs.OF_MESHES),
    _refine,
)
