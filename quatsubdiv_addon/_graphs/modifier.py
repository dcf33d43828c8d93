"""The node group of a family's modifier: its sliders, its mask, and the shared groups."""

from collections.abc import Callable, Mapping
from typing import Any

from .._nodes.functions import clamp, index, text_length, warn_if
from .._nodes.geometry import join, size
from .._nodes.groups import add_socket, find_group, new_group
from .._nodes.tables import rows, stored, without_columns
from .._nodes.tree import Geometry, Int, Node, Value, call, choose, frame, source, where
from ..engine._schemes.families import FAMILIES
from ..engine._schemes.family import Family
from ..engine._schemes.scheme import LARGEST_ARITY
from . import inputs
from .bevel import bevel_and_fill
from .convergence import diverges
from .curves import refine_curves, refine_grease_pencil, without_repeated_ends
from .inputs import Input
from .kernel import COEFFICIENT, basis_function, directed_kernel, trimmed_mask
from .legacy import with_legacy_data
from .materials import has_other_materials, joined_as_original, with_materials
from .meshes import refine_mesh

FAMILY_PROPERTY = "quatsubdiv_family"
_SLIDERS_A_FAMILY = 4


def modifier_group(family: Family) -> Any:
    return find_group(f"modifier {family.name}") or _build(family)


def sliders_of(family: Family) -> list[Input]:
    return [
        Input(p.label, "INT", int(p.default), p.description, p.useful)
        if p.is_whole
        else Input(p.label, "FLOAT", float(p.default), p.description, p.useful)
        for p in family.parameters
    ]


def _build(family: Family) -> Any:
    name, description = (
        f"QuatSubdiv {family.label}",
        f"{family.description}. After {family.citation}",
    )
    with new_group(f"modifier {family.name}", name, description) as tree:
        tree.is_modifier = True
        tree[FAMILY_PROPERTY] = family.name
        _add_inputs(tree, family)

        def given(wanted: Input) -> Value:
            return source("NodeGroupInput")[wanted.name]

        with frame(f"The mask of {family.label}"):
            sliders = zip(family.parameters, sliders_of(family), strict=True)
            mask, arity = _mask(
                family, {parameter.name: given(slider) for parameter, slider in sliders}
            )
        Node("NodeGroupOutput")(_refined(given, mask, arity))
    return tree


def _add_inputs(tree: Any, family: Family) -> None:
    add_socket(tree, "Geometry", "GEOMETRY", "OUTPUT")
    add_socket(tree, "Geometry", "GEOMETRY")
    sockets = {each: _add_input(tree, each) for each in inputs.COMMON}
    # Identifiers are handed out in order. Skipping some gives each family its own, so that after
    # a switch of family one slider's keyframes do not move another.
    for _ in range(_SLIDERS_A_FAMILY * list(FAMILIES).index(family.name)):
        tree.interface.remove(add_socket(tree, "Unused", "INT"))
    for place, slider in enumerate(sliders_of(family), start=2):
        tree.interface.move(_add_input(tree, slider), place)
    panel = tree.interface.new_panel(inputs.BEVEL_PANEL, default_closed=True)
    for place, each in enumerate(inputs.BEVEL):
        tree.interface.move_to_parent(sockets[each], panel, place)


def _add_input(tree: Any, wanted: Input) -> Any:
    socket = add_socket(tree, wanted.name, wanted.kind)
    socket.description, socket.hide_in_modifier = wanted.description, not wanted.description
    if wanted.default is not None:
        socket.default_value, socket.force_non_field = wanted.default, True
    if wanted.limits:
        socket.min_value, socket.max_value = wanted.limits
    if wanted.subtype:
        socket.subtype = wanted.subtype
    return socket


def _mask(family: Family, values: Mapping[str, Value]) -> tuple[Geometry, Int]:
    """The family's own formula, with sockets for numbers. The order is that of `Family.mask`."""
    arity = family.fixed_arity or clamp(values["arity"], 2, LARGEST_ARITY)
    values = values if family.fixed_arity else {**values, "arity": arity}
    row = family.row(index() % arity, **values)
    return stored(rows(arity * len(row)), {COEFFICIENT: choose(index() // arity, row[::-1])}), arity


def _refined(given: Callable[[Input], Value], mask: Geometry, arity: Int) -> Geometry:
    with frame("Its basis function"):
        geometry = source("NodeGroupInput")["Geometry"]
        wanted = where(
            source("IsViewport")[0], given(inputs.RESOLUTION), given(inputs.RENDER_RESOLUTION)
        )
        resolution = clamp(wanted, 1, inputs.HIGHEST_RESOLUTION)
        mask = trimmed_mask(mask)
        basis = basis_function(mask, arity, resolution)
        u_kernel = directed_kernel(basis, given(inputs.FLIP_U))
        is_same = given(inputs.FLIP_U) == given(inputs.FLIP_V)
        v_kernel = where(is_same, u_kernel, directed_kernel(basis, given(inputs.FLIP_V)))
        has_no_limit = warn_if(diverges(mask, arity), "Sliders diverge: move them back")
    with frame("Curves and Grease Pencil"):
        parts = Node("SeparateComponents")(geometry)
        options = (
            given(inputs.PASS_THROUGH),
            clamp(given(inputs.MAX_VERTICES), 1, inputs.HIGHEST_MAX_VERTICES),
        )
        texts = given(inputs.MARKS), given(inputs.SPLINE_SLOTS)
        control = without_repeated_ends(with_legacy_data(parts["Curve"], *texts))
        has_curves = (size(parts["Curve"], "CURVE") > 0) & ~has_no_limit
        curves = where(has_curves, refine_curves(control, u_kernel, *options), parts["Curve"])
        pencil = refine_grease_pencil(parts["Grease Pencil"], u_kernel, *options)
        has_layers = (size(parts["Grease Pencil"], "GREASEPENCIL", "Layer") > 0) & ~has_no_limit
        pencil = where(has_layers, pencil, parts["Grease Pencil"])
    with frame("Meshes"):
        mesh, hidden = parts["Mesh"], (given(inputs.ATTRIBUTES), given(inputs.FACE_CACHE))
        surfaces, chains, rest, request = refine_mesh(
            mesh, u_kernel, v_kernel, resolution, *options, *hidden
        )
    with frame("Bevel and fill, and materials for all new faces"):
        slots = given(inputs.MATERIAL_COUNT), [given(material) for material in inputs.MATERIALS]

        def solid_or(plain: Geometry, paths: Geometry) -> Geometry:
            solid = bevel_and_fill(paths, *map(given, inputs.BEVEL))
            is_solid = where(size(paths, "CURVE") > 0, size(solid, "MESH") > 0, False)
            return where(is_solid, without_columns(with_materials(solid, *slots)), plain)

        curves, chains = solid_or(curves, curves), solid_or(call("CurveToMesh", chains), chains)
        surfaces = with_materials(surfaces, *slots)
    with frame("One mesh again"):
        needs_settings = given(inputs.NEEDS_MESH_SETTINGS) | has_other_materials(mesh, slots[1])
        refined = joined_as_original(mesh, surfaces, chains, rest, needs_settings)
        came_as_mesh = warn_if(
            given(inputs.IS_CURVE_OBJECT) & (size(mesh, "MESH", "Face") > 0),
            "The curve arrives as a mesh: set its bevel and fill on this modifier instead",
        )
        is_refined = ((size(mesh, "MESH") > 0) | came_as_mesh) & ~has_no_limit
        mesh, request = where(is_refined, refined, mesh), where(is_refined, request, "")
    with frame("All parts, and any request for a face cache as their name"):
        others = parts["Point Cloud"], parts["Volume"], parts["Instances"]
        result = join(mesh, curves, pencil, *others)
        return where(text_length(request) > 0, call("SetGeometryName", result, request), result)
