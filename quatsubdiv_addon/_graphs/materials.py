"""Giving new faces the old mesh's materials and settings, which generated meshes lack."""

from collections.abc import Sequence

from .._nodes.functions import attribute, index, minimum
from .._nodes.geometry import anywhere, delete, join, size, store
from .._nodes.groups import node_group
from .._nodes.tables import flag, stored, without_columns
from .._nodes.tree import Bool, Geometry, Int, Material, call, choose, frame, where
from .._nodes.zones import repeat
from .grid.transfer import SLOT

_IS_CARRIER = flag("is carrier")


def with_materials(mesh: Geometry, count: Int, materials: Sequence[Material]) -> Geometry:
    def one_slot(slot: Int, mesh: Geometry) -> list[Geometry]:
        # The first goes on every face, or Blender would put an empty slot before it.
        is_chosen = where(slot == 0, True, SLOT.here == slot + 1)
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


@node_group
def joined_as_original(
    original: Geometry, surfaces: Geometry, chains: Geometry, rest: Geometry, needs_settings: Bool
) -> Geometry:
    """One mesh of the parts, with the original's vertex groups, colour roles and material slots."""
    with frame("One old vertex carries them through a join"):
        carrier = stored(delete(original, index() > 0), {_IS_CARRIER: True})
        carried = delete(join(carrier, surfaces, chains), _IS_CARRIER.here)
        has_rest = size(rest, "MESH") > 0
        mesh = where(needs_settings & ~has_rest, carried, join(rest, surfaces, chains))
    with frame("The join renumbered the slots of the new faces"):
        slotted = store(mesh, "material_index", SLOT.here - 1, "FACE", only=SLOT.here > 0)
        return without_columns(where(needs_settings | has_rest, slotted, mesh))
