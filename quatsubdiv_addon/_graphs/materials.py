"""Giving new faces the old mesh's materials and settings, which generated meshes lack."""

from collections.abc import Sequence

from .._nodes.arithmetic import choose, math, where
from .._nodes.functions import attribute, index, is_zero, maximum, minimum
from .._nodes.geometry import anywhere, delete, join, size, store
from .._nodes.tables import stored, without_columns
from .._nodes.tree import Bool, Geometry, Int, Material, call, repeat, section
from . import hidden_inputs
from .grid.transfer import SLOT
from .kind import Given
from .uvs import with_uv_maps_last


def with_materials(mesh: Geometry, count: Int, materials: Sequence[Material]) -> Geometry:
    def one_slot(slot: Int, mesh: Geometry) -> list[Geometry]:
        # The first goes on every face, or Blender would put an empty slot before it.
        is_chosen = where(is_zero(slot), True, SLOT.here == slot + 1)
        return [call("SetMaterial", mesh, is_chosen, choose(slot, materials))]

    return repeat(minimum(count, len(materials)), one_slot, mesh=mesh)[0]


def has_other_materials(mesh: Geometry, materials: Sequence[Material]) -> Bool:
    """Whether some face has another material than these slots say."""
    is_right = choose(
        attribute("material_index", "INT"), [call("MaterialSelection", m) for m in materials]
    )
    # On a mesh without slots not even "no material" matches, so give it an empty one.
    is_wrong = anywhere(call("SetMaterial", mesh, False), ~is_right, "FACE")
    return where(size(mesh, "MESH", "Face") > 0, is_wrong, False)


def as_one_mesh(
    original: Geometry, surfaces: Geometry, chains: Geometry, rest: Geometry, given: Given
) -> Geometry:
    """The parts, with the original's vertex groups, active layers and slots.

    `surfaces` were built anew; `rest` descends from the original, or is empty.
    """
    with section("Materials"):
        count = given(hidden_inputs.MATERIAL_COUNT)
        materials = list(map(given, hidden_inputs.MATERIALS))
        surfaces = where(
            size(surfaces, "MESH") > 0, with_materials(surfaces, count, materials), None
        )
        needs_settings = where(
            given(hidden_inputs.NEEDS_MESH_SETTINGS), True, has_other_materials(original, materials)
        )
    with section("The first mesh of a join gives the rest: one vertex will do"):
        carried = delete(join(delete(original, index() > 0), surfaces, chains), index() == 0)
        rest = stored(rest, {SLOT: attribute("material_index", "INT") + 1}, "FACE")
        has_rest = size(rest, "MESH") > 0
        mesh = where(needs_settings & ~has_rest, carried, join(rest, surfaces, chains))
    with section("The join gave equal slots one number"):
        slot = maximum(SLOT.here - 1, 0)
        is_shifted = given(hidden_inputs.SHIFTED_SLOTS) // math("POWER", 2, minimum(slot, 30)) % 2
        slotted = store(mesh, "material_index", slot, "FACE", only=~is_shifted)
        mesh = without_columns(where(needs_settings, slotted, mesh))
        return with_uv_maps_last(mesh, given(hidden_inputs.LATER_UV_MAPS))
