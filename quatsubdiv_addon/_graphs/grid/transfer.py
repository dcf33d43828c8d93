"""Carrying attributes, materials and settings from the old mesh to the faces built anew."""

from collections.abc import Sequence

from ..._nodes.arithmetic import is_zero, math, maximum, minimum, rounded
from ..._nodes.control import choose, repeat, section, where
from ..._nodes.fields import attribute, has_attribute, index, store
from ..._nodes.functions import combination, components, matrix_of
from ..._nodes.geometry import anywhere, delete, join, sample, sample_or_zero, size, varies
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored, without_columns
from ..._nodes.topology import face_of_corner
from ..._nodes.tree import Bool, Geometry, Int, Material, Node, String, Value, Vector, call
from .. import inputs
from ..kind import Given
from ..uvs import with_uv_maps_last
from .attribute_list import DOMAINS, READ_TYPES, TYPES, entry_count, listed_attribute, store_listed
from .grid_recognition import CORNERS
from .patches import Places

# On the new faces: the old face's material slot, counted from one; missing if all have the first.
SLOT = Column("material slot")


@node_group
def _bilinear(mesh: Geometry, patches: Geometry, old: Vector, patch: Int, place: Vector) -> Vector:
    """A field of the old mesh at a place on a patch, whose corners are fetched as one matrix."""
    a, b, c, d = (sample(mesh, old, corner.here, "CORNER") for corner in CORNERS)
    return combination(sample(patches, matrix_of(b - a, d - a, c - d - (b - a), a), patch), place)


@node_group
def _blend_attribute(
    surface: Geometry,
    mesh: Geometry,
    patches: Geometry,
    name: String,
    kind: Int,
    patch: Int,
    place: Vector,
) -> Geometry:
    """Interpolate a vertex or corner attribute across each patch."""
    with section("The nearest corner, for types that do not blend"):
        across, up, _ = components(place)
        corners = [CORNERS[k].of(patches, patch) for k in (0, 1, 3, 2)]
        nearest = choose(rounded(across) + 2 * rounded(up), corners)
        values = {
            each: sample(mesh, attribute(name, each), nearest, "CORNER")
            for each in ("INT", "QUATERNION")
        }
    with section("Numbers and colours blend as vectors"):
        blended = _bilinear(mesh, patches, attribute(name, "FLOAT_VECTOR"), patch, place)
        old_alpha = Node("FunctionNodeSeparateColor")(attribute(name, "FLOAT_COLOR"))["Alpha"]
        alpha, parts = _bilinear(mesh, patches, old_alpha, patch, place), components(blended)
        values["FLOAT"], values["FLOAT_VECTOR"] = parts[0], blended
        values["FLOAT_COLOR"] = call("FunctionNodeCombineColor", *parts, components(alpha)[0])
    return choose(
        kind // len(TYPES),
        [store_listed(surface, name, kind, domain, values) for domain in DOMAINS[:2]],
    )


@node_group
def _copy_attribute(
    surface: Geometry, mesh: Geometry, name: String, kind: Int, face: Int, edge: Int
) -> Geometry:
    """Copy a face or edge attribute from the old element."""
    options = []
    for domain, element in zip(DOMAINS[2:], (face, edge), strict=True):
        with section(f"Read from the old {domain.lower()}"):
            values = {
                each: sample_or_zero(mesh, attribute(name, each), element, domain)
                for each in READ_TYPES
            }
        options.append(store_listed(surface, name, kind, domain, values))
    return choose(kind // len(TYPES) - 2, options)


def transfer_attributes(
    surface: Geometry,
    mesh: Geometry,
    patches: Geometry,
    places: Places,
    edge: Int,
    attributes: String,
) -> Geometry:
    """Shading, material slots and every attribute on the list."""
    old_face = sample(mesh, face_of_corner(), CORNERS[0].here, "CORNER")
    face = sample(patches, old_face, places.face_patch)

    def per_face(old: Value) -> Value:
        return sample(mesh, old, where(varies(mesh, old, "FACE"), face, 0), "FACE")

    def one_attribute(number: Int, surface: Geometry) -> list[Geometry]:
        name, kind = listed_attribute(attributes, number)
        domain = kind // len(TYPES)
        patch = where(is_zero(domain), places.vertex_patch, places.corner_patch)
        place = where(is_zero(domain), places.vertex_place, places.corner_place)
        blended = _blend_attribute(surface, mesh, patches, name, kind, patch, place)
        copied = _copy_attribute(surface, mesh, name, kind, face, edge)
        return [where(has_attribute(mesh, name), where(domain < 2, blended, copied), surface)]

    with section("Each attribute on the list"):
        (surface,) = repeat(entry_count(attributes), one_attribute, surface=surface)
    with section("Shading and material slots"):
        surface = store(surface, "sharp_face", per_face(attribute("sharp_face", "BOOLEAN")), "FACE")
        slot = attribute("material_index", "INT")
        slotted = stored(surface, {SLOT: per_face(slot + 1)}, "FACE")
        return where(anywhere(mesh, slot > 0, "FACE"), slotted, surface)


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
        count = given(inputs.MATERIAL_COUNT)
        materials = list(map(given, inputs.MATERIALS))
        surfaces = where(
            size(surfaces, "MESH") > 0, with_materials(surfaces, count, materials), None
        )
        needs_settings = where(
            given(inputs.NEEDS_MESH_SETTINGS), True, has_other_materials(original, materials)
        )
    with section("The first mesh of a join gives the rest: one vertex will do"):
        carried = delete(join(delete(original, index() > 0), surfaces, chains), index() == 0)
        rest = stored(rest, {SLOT: attribute("material_index", "INT") + 1}, "FACE")
        has_rest = size(rest, "MESH") > 0
        mesh = where(needs_settings & ~has_rest, carried, join(rest, surfaces, chains))
    with section("The join gave equal slots one number"):
        slot = maximum(SLOT.here - 1, 0)
        is_shifted = given(inputs.SHIFTED_SLOTS) // math("POWER", 2, minimum(slot, 30)) % 2
        slotted = store(mesh, "material_index", slot, "FACE", only=~is_shifted)
        mesh = without_columns(where(needs_settings, slotted, mesh))
        return with_uv_maps_last(mesh, given(inputs.LATER_UV_MAPS))
