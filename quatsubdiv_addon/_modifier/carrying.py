"""What a mesh's modifier must be told to carry through a rebuild, and what it cannot carry."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Material, Mesh, NodesModifier, Object

from .._data import bulk
from .._graphs import inputs
from .._graphs.grid.attribute_list import LIKELY, NEVER_LISTED, TYPES, encode_attributes
from .._graphs.grid.frames import REST
from .._graphs.inputs import OF_OPTION, RENDER_RESOLUTION
from .._graphs.mesh.refined_mesh import CAGE_IS_LOST, FINEST, RIGGING_IS_LOST, UV_ORDER_IS_LOST
from .sockets import Note, format_of, get_input, get_inputs, get_option, set_inputs, warns

_VERSION = cast(tuple[int, ...], bpy.app.version)
# A UV map that nodes store is then not the active one, which exporters need.
UV_MAPS_START_INACTIVE = _VERSION >= (5, 1)
# A mesh that nodes make or join then has plain attributes for vertex groups, and no seams.
_NODES_LOSE_RIGGING = _VERSION < (4, 5)


_MAY_ADD_UV_MAPS = ("ARRAY", "BOOLEAN", "MESH_SEQUENCE_CACHE", "NODES", "OCEAN")
# Domain and type by name.
Listed = dict[str, tuple[str, str]]


def attributes_of(obj: Object) -> Listed:
    mesh = cast(Mesh, obj.data)
    own = {
        name: (each.domain, each.data_type)
        for name, each in mesh.attributes.items()
        if not name.startswith(".") and name not in NEVER_LISTED
    }
    # A generated mesh renders with its first UV map.
    names = [layer.name for layer in mesh.uv_layers if layer.active_render and layer.name in own]
    listed: Listed = {name: own[name] for name in names + sorted(own)}
    listed |= {group.name: ("POINT", "FLOAT") for group in obj.vertex_groups}
    if obj.add_rest_position_attribute:
        listed[REST] = ("POINT", "FLOAT_VECTOR")
    return listed | {name: kind for name, kind in LIKELY.items() if name not in listed}


def later_uv_maps(mesh: Mesh) -> list[str]:
    """Those that nodes may put back in order. Moving the active or render map would demote it."""
    layers = list(mesh.uv_layers)
    if UV_MAPS_START_INACTIVE:
        return [layer.name for layer in layers[1:]]
    chosen = (k for k, layer in enumerate(layers) if layer.active or layer.active_render)
    return [layer.name for layer in layers[max(chosen, default=0) + 1 :]]


def may_lose_data(obj: Object, modifier: NodesModifier) -> bool:
    """Custom normals, or what the mesh would lack if it were built anew."""
    if _loses_normals(obj, modifier) and format_of(modifier) > 1:
        return True
    is_kept = get_option(modifier, "caps") == "NONE" and not _odd_resolutions(modifier)
    if is_kept and format_of(modifier) > 2:
        return False
    lacking = _lacking(cast(Mesh, obj.data), attributes_of(obj))
    return loses_rigging(obj) or (bool(lacking) and format_of(modifier) > 1)


def _lacking(mesh: Mesh, listed: Listed) -> list[str]:
    names = [f'"{name}"' for name, (_, data_type) in listed.items() if data_type not in TYPES]
    return names + ["skin radii"] * bool(mesh.skin_vertices)


def _loses_normals(obj: Object, modifier: NodesModifier) -> bool:
    """Blender's subdivision nodes lack the modifier's Use Custom Normals."""
    return cast(Mesh, obj.data).has_custom_normals and not get_option(modifier, "as_cage")


def loses_rigging(obj: Object) -> bool:
    """Whether this Blender would lose vertex groups or seams of this mesh."""
    if not _NODES_LOSE_RIGGING:
        return False
    mesh = cast(Mesh, obj.data)
    return bool(obj.vertex_groups) or (
        not mesh.is_editmode and bool(bulk.read(mesh.edges, "use_seam", np.bool_).any())
    )


def sync_mesh(obj: Object, modifiers: Sequence[NodesModifier]) -> None:
    mesh, stack = cast(Mesh, obj.data), list(obj.modifiers)
    listed = attributes_of(obj)
    values, lacking = _of_mesh(obj, mesh, listed), _lacking(mesh, listed)
    for modifier in modifiers:
        place = stack.index(modifier)
        if modifier.show_on_cage and _hides_vertices(mesh, modifier):
            modifier.show_on_cage = False
        lost = lacking + ["particles"] * any(map(_emits_from_old_faces, stack[place:]))
        is_alone = len(mesh.uv_layers) == 1 and not any(
            each.type in _MAY_ADD_UV_MAPS for each in stack[:place]
        )
        own = {
            inputs.ONLY_UV_MAP.name: mesh.uv_layers[0].name if is_alone else "",
            inputs.ON_CAGE.name: any(each.show_on_cage for each in stack[place:]),
            inputs.LOSSES.name: f"Loses {', '.join(lost)}" if lost else "",
        }
        set_inputs(modifier, values | own)
        if (place or mesh.shape_keys) and _needs_rest_position(obj, mesh, modifier):
            obj.add_rest_position_attribute = True


def _hides_vertices(mesh: Mesh, modifier: NodesModifier) -> bool:
    """A rebuilt vertex stands for no old one, so On Cage would leave Edit Mode none to show."""
    if get_option(modifier, "as_cage"):
        return False
    # Format 2 rebuilds a mesh of edge chains without a word.
    is_all_chains = format_of(modifier) == 2 and not (mesh.polygons or mesh.is_editmode)
    return format_of(modifier) == 1 or is_all_chains or warns(modifier, CAGE_IS_LOST)


def _emits_from_old_faces(modifier: Any) -> bool:
    return (
        modifier.type == "PARTICLE_SYSTEM"
        and not modifier.particle_system.settings.use_modifier_stack
    )


def _needs_rest_position(obj: Object, mesh: Mesh, modifier: NodesModifier) -> bool:
    """A box has its caps at the top and the bottom, and must keep them when it is posed."""
    if obj.add_rest_position_attribute or obj.is_property_readonly("add_rest_position_attribute"):
        return False
    if format_of(modifier) < 3 or get_option(modifier, "caps") != "ALL":
        return False
    vertices = bulk.read(mesh.loops, "vertex_index", np.int32).ravel()
    sizes = bulk.read(mesh.polygons, "loop_total", np.int32).ravel()
    in_quad = np.repeat(sizes == 4, sizes)
    is_corner = (np.bincount(vertices) == 3) & (np.bincount(vertices, in_quad) == 3)
    return bool(is_corner[vertices[in_quad]].reshape(-1, 4).all(axis=1).sum() >= 6)


def material_inputs(materials: Sequence[Material | None]) -> dict[str, Any]:
    values: dict[str, Any] = {
        slot.name: materials[k] if k < len(materials) else None
        for k, slot in enumerate(inputs.MATERIALS)
    }
    return values | {inputs.MATERIAL_COUNT.name: len(materials)}


def _of_mesh(obj: Object, mesh: Mesh, listed: Listed) -> dict[str, Any]:
    materials, later_maps = list(mesh.materials), later_uv_maps(mesh)
    is_later_map_chosen = len(mesh.uv_layers) - len(later_maps) > 1
    needs_settings = (
        obj.vertex_groups
        or mesh.color_attributes
        or is_later_map_chosen
        or (mesh.uv_layers and UV_MAPS_START_INACTIVE)
        or len(set(materials)) < len(materials)
        or len(materials) > len(inputs.MATERIALS)
    )
    return material_inputs(materials) | {
        inputs.IS_CURVE_OBJECT.name: False,
        inputs.ATTRIBUTES.name: encode_attributes((name, *kind) for name, kind in listed.items()),
        inputs.LATER_UV_MAPS.name: encode_attributes(
            (name, "CORNER", "FLOAT2") for name in later_maps
        ),
        inputs.LOSES_UV_ORDER.name: is_later_map_chosen,
        inputs.NEEDS_MESH_SETTINGS.name: bool(needs_settings),
        inputs.SHIFTED_SLOTS.name: _shifted_slots(obj, materials),
        inputs.LOSES_RIGGING.name: loses_rigging(obj),
    }


def _shifted_slots(obj: Object, materials: Sequence[Material | None]) -> int:
    """A bit for each slot that holds another material after a join: A, A, B become A, B, B."""
    merged = list(dict.fromkeys(materials))[: len(inputs.MATERIALS)]
    slots = enumerate(zip(obj.material_slots, materials, merged, strict=False))
    return sum(1 << k for k, (slot, was, now) in slots if was != now and slot.link == "DATA")


def notes_on_mesh(obj: Object, modifier: NodesModifier) -> Iterator[Note]:
    found = list(_losses(obj, modifier))
    # Older groups rebuild for more reasons, and their remedy is Update.
    if found and format_of(modifier) > 2:
        yield Note(_cause_of_rebuilding(obj, modifier), False)
    yield from found
    if _loses_normals(obj, modifier):
        yield Note("Custom normals are lost here. Apply in the sidebar keeps them", False)
    # Merge by Distance, which other resolutions need, there leaves skin radii uninitialised.
    later = obj.modifiers[obj.modifiers.find(modifier.name) :]
    has_skin = any(each.type == "SKIN" for each in later)
    if has_skin and _VERSION >= (5,) and format_of(modifier) > 1 and _odd_resolutions(modifier):
        yield Note("Blender 5 spoils Skin radii here; use a resolution of 2, 4, 8, 16…")


def _losses(obj: Object, modifier: NodesModifier) -> Iterator[Note]:
    losses = get_input(modifier, inputs.LOSSES.name)
    if losses and warns(modifier, losses):
        if data := losses.removesuffix("particles").removesuffix(", ").removesuffix("Loses "):
            yield Note(f"{data}. Apply in the sidebar keeps them")
        if losses.endswith("particles"):
            yield Note("Its particles land at the origin until you tick their Use Modifier Stack")
    if warns(modifier, RIGGING_IS_LOST) or (format_of(modifier) == 1 and loses_rigging(obj)):
        yield Note(
            "Before Blender 4.5 this loses vertex groups and seams. Keep it below an Armature, "
            "and use Apply in the sidebar, which keeps them"
        )
    if warns(modifier, UV_ORDER_IS_LOST):
        yield Note("To export UV maps in order, make the first one active and rendered", False)
    if warns(modifier, CAGE_IS_LOST):
        yield Note("On Cage hides this mesh's vertices; switch it off on the later modifiers")


def _cause_of_rebuilding(obj: Object, modifier: NodesModifier) -> str:
    mesh, odd = cast(Mesh, obj.data), _odd_resolutions(modifier)
    causes = [f"{name} {odd[name]} rebuilds this mesh: use 2, 4, 8, 16…" for name in odd][:1]
    has_only_quads = len(mesh.loops) == 4 * len(mesh.polygons)
    if get_option(modifier, "caps") != "NONE" and not (odd and has_only_quads):
        causes.append("Caps rebuilds this mesh: set it to None")
    return " ".join(causes)


def _odd_resolutions(modifier: NodesModifier) -> dict[str, int]:
    """Those that Blender's subdivision cannot reach, by name."""
    found = get_inputs(modifier, (OF_OPTION["resolution"].name, RENDER_RESOLUTION.name))
    return {name: each for name, each in found.items() if each.bit_count() > 1 or each > FINEST}
