"""Fit Subdivision Surface: a modifier that only moves the cage, just before Blender's own."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, cast

import numpy as np
from bpy.types import Mesh, MirrorModifier, Modifier, NodesModifier, Object, SubsurfModifier

from .._data import bulk
from .._data.mesh import evaluated_mesh, passing_copy, read_positions
from .._graphs import face_fit
from .._nodes.groups import KEY_PROPERTY
from .._objects.access import about, is_shared, require_editable, require_local
from ..engine import SubdivisionError, scheme
from ..engine._host import Floats, MeshNet, Options
from .regrouping import is_from_library
from .sockets import after, before, get_input, new_modifier, object_of, own_modifiers, set_inputs

# These make or delete faces, so a cage that is fitted after them is not the object's own mesh.
_REBUILDING = {
    *("ARRAY", "BEVEL", "BOOLEAN", "BUILD", "DECIMATE", "EDGE_SPLIT", "MASK", "MULTIRES"),
    *("REMESH", "SCREW", "SKIN", "SOLIDIFY", "SUBSURF", "TRIANGULATE", "WELD", "WIREFRAME"),
}


def is_fit(modifier: Modifier) -> bool:
    group = modifier.node_group if isinstance(modifier, NodesModifier) else None
    return bool(group and group.get(KEY_PROPERTY) == face_fit.FIT_KEY)


def fit_of(obj: Object | None) -> NodesModifier | None:
    return cast(NodesModifier | None, next(filter(is_fit, obj.modifiers if obj else ()), None))


def subsurf_among(modifiers: Iterable[Modifier]) -> SubsurfModifier | None:
    """The first that smooths, or else the first that is Simple."""
    found = [each for each in modifiers if isinstance(each, SubsurfModifier)]
    return min(found, key=lambda each: each.subdivision_type == "SIMPLE", default=None)


def require_fittable(obj: Object) -> None:
    require_local(obj)
    with about(obj):
        if obj.type != "MESH":
            raise SubdivisionError("Only a mesh can be fitted; use Add Modifier for curves.")
        if own_modifiers(obj) and not fit_of(obj):
            raise SubdivisionError(
                "It has the QuatSubdiv modifier, which has a Fit of its own; use that one, or "
                "go back to Subdivision Surface first."
            )
        surface = subsurf_among(obj.modifiers)
        if surface and is_from_library(surface) and not fit_of(obj):
            raise SubdivisionError(
                "Blender puts no modifier before a library's Subdivision Surface; fit it in the "
                "library's file."
            )


def add_fit(obj: Object, fit: float | None, fit_group: str | None) -> NodesModifier:
    """One that is there is reused, and keeps the settings that are None."""
    require_fittable(obj)
    stack, modifier = obj.modifiers, fit_of(obj)
    surface = subsurf_among(after(modifier) if modifier else ()) or subsurf_among(stack)
    modifier = modifier or new_modifier(obj, "Fit", face_fit.fit_group())
    surface = surface or cast(SubsurfModifier, stack.new("Subdivision", "SUBSURF"))
    here, there = stack.find(modifier.name), stack.find(surface.name)
    if here != there - 1 and not is_from_library(modifier):
        stack.move(here, there - (here < there))
    settings = {face_fit.FIT.name: fit, face_fit.VERTEX_GROUP.name: fit_group}
    set_inputs(modifier, {name: value for name, value in settings.items() if value is not None})
    follow_subsurf(obj)
    stack.active = modifier
    return modifier


def follow_subsurf(obj: Object) -> None:
    for modifier in filter(is_fit, obj.modifiers):
        if surface := subsurf_among(after(modifier)):
            values = {
                face_fit.KEEP_CORNERS.name: surface.boundary_smooth == "PRESERVE_CORNERS",
                face_fit.USE_CREASES.name: surface.use_creases,
                face_fit.IS_SIMPLE.name: surface.subdivision_type == "SIMPLE",
            }
            set_inputs(cast(NodesModifier, modifier), values)


def options_of(modifier: NodesModifier) -> Options:
    """Those under which the engine gives what this modifier and Subdivision Surface give."""
    return Options(
        scheme("b_spline"),
        fit=min(max(get_input(modifier, face_fit.FIT.name) or 0.0, 0.0), 1.0),
        fit_by="FACES",
        fit_group=get_input(modifier, face_fit.VERTEX_GROUP.name) or "",
        caps="NONE",
    )


def as_subsurf_sees(net: MeshNet, modifier: NodesModifier) -> MeshNet:
    """With Subdivision Surface's settings. It knows none of our corners."""
    uses_creases = bool(get_input(modifier, face_fit.USE_CREASES.name))
    return replace(
        net,
        sharpness=0 * net.sharpness,
        sharp_loops=np.zeros_like(net.sharp_loops),
        edge_creases=net.edge_creases * uses_creases,
        vertex_creases=net.vertex_creases * (net.sharpness < 1) * uses_creases,
        keeps_corners=bool(get_input(modifier, face_fit.KEEP_CORNERS.name)),
    )


def fitted_shapes(modifier: NodesModifier) -> list[Floats]:
    """What Apply would write: the fitted cage of each shape key, or of the mesh without any.

    A Mirror before it counts, so that the seam stays smooth. A pose does not.
    """
    obj = object_of(modifier)
    mesh, earlier = cast(Mesh, obj.data), before(modifier)
    with about(obj):
        require_editable(obj)
        for each in earlier:
            is_cutting = isinstance(each, MirrorModifier) and any(cast(Any, each).use_bisect_axis)
            if each.show_viewport and (each.type in _REBUILDING or is_cutting):
                raise SubdivisionError(
                    f"{each.name} makes the faces that are fitted; apply it first."
                )
    shapes = [key.points for key in bulk.key_blocks(mesh)]
    kept = {modifier.name, *(each.name for each in earlier if each.type == "MIRROR")}
    fitted = []
    with passing_copy(obj, kept) as copy:
        copy.shape_key_clear()
        copy.modifiers[modifier.name].show_viewport = True
        own = cast(Mesh, copy.data)
        for points in shapes or [mesh.vertices]:
            bulk.write(own.vertices, "co", read_positions(points), np.float32)
            own.update()
            fitted.append(read_positions(evaluated_mesh(copy).vertices)[: len(points)])
    return fitted


def bake(modifier: NodesModifier, shapes: list[Floats]) -> None:
    """Put `fitted_shapes` in the modifier's place. Other users of the mesh keep the old one."""
    obj = object_of(modifier)
    if is_shared(cast(Mesh, obj.data)):
        obj.data = cast(Mesh, obj.data).copy()
    mesh = cast(Mesh, obj.data)
    for key, shape in zip(bulk.key_blocks(mesh), shapes, strict=False):
        bulk.write(key.points, "co", shape, np.float32)
    bulk.write(mesh.vertices, "co", shapes[0], np.float32)
    mesh.update()
    obj.modifiers.remove(modifier)
