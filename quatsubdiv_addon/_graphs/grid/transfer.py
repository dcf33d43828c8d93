"""Carrying attributes from the old mesh to the refined grids."""

from ..._nodes.arithmetic import choose, where
from ..._nodes.functions import attribute, combination, components, is_zero, matrix_of, rounded
from ..._nodes.geometry import (
    anywhere,
    face_of_corner,
    has_attribute,
    sample,
    sample_or_zero,
    store,
    varies,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored
from ..._nodes.tree import Geometry, Int, Node, String, Value, Vector, call, repeat, section
from .attribute_list import DOMAINS, TYPES, entry_count, listed_attribute
from .grid_recognition import CORNERS
from .patches import Places

# On the new faces: the old face's material slot, counted from one; missing if all have the first.
SLOT = Column("material slot")

# Blender converts between these as it reads and stores.
_READ_AS = {name: name for name in TYPES}
_READ_AS |= {"FLOAT2": "FLOAT_VECTOR", "BYTE_COLOR": "FLOAT_COLOR", "BOOLEAN": "INT"}
_READ_TYPES = tuple(dict.fromkeys(_READ_AS.values()))


def _store(
    surface: Geometry, name: String, kind: Int, domain: str, values: dict[str, Value]
) -> Geometry:
    with section(f"Store on {domain.lower()}s, as the type that the list gives"):
        options = [store(surface, name, values[_READ_AS[each]], domain, each) for each in TYPES]
        return choose(kind % len(TYPES), options)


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
        kind // len(TYPES), [_store(surface, name, kind, domain, values) for domain in DOMAINS[:2]]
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
                for each in _READ_TYPES
            }
        options.append(_store(surface, name, kind, domain, values))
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
