"""What a modifier really gets, and so what may be said about its result.

Blender shows no one the geometry between two modifiers. A Mirror is repeated here, since most
models have one. After anything else that changes the points, the shape is not checked.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

import numpy as np
from bpy.types import Curve, Depsgraph, MirrorModifier, Modifier, NodesModifier, Object

from .._data.curve_bevel import switched_on
from .._modifier import bevel_following, regrouping, sockets
from .._objects.reading import as_subject
from ..engine import SubdivisionError
from ..engine._host import Feedback, MeshNet, Net, Options, Stepwise, Subject, feedback_for
from ..engine._host.arrays import Floats

# These leave the points and faces as they are.
_HARMLESS = {
    "COLLISION",
    "DATA_TRANSFER",
    "PARTICLE_SYSTEM",
    "UV_PROJECT",
    "UV_WARP",
    "VERTEX_WEIGHT_EDIT",
    "VERTEX_WEIGHT_MIX",
    "VERTEX_WEIGHT_PROXIMITY",
    "WEIGHTED_NORMAL",
}


class UnknownInputError(SubdivisionError):
    """The modifier gets something other than the points that can be read."""


def subject_of(obj: Object, modifier: NodesModifier | None, net: Net) -> Subject:
    """`net` is the object's own. Raises `UnknownInputError`."""
    subject = as_subject(obj, net)
    if modifier is None:
        return subject
    if not _is_on(modifier):
        raise UnknownInputError("the modifier is turned off here")
    if regrouping.is_for_another_kind(modifier):
        raise UnknownInputError("the modifier is for another kind of object")
    if _is_posed(obj):
        raise UnknownInputError("shape keys move the points first")
    if obj.type == "CURVE" and switched_on(cast(Curve, obj.data)):
        raise UnknownInputError("the modifier gets a mesh, not this curve")
    for earlier in _neighbours(modifier)[0]:
        if not (isinstance(earlier, MirrorModifier) and obj.type == "MESH"):
            raise UnknownInputError(f"{earlier.name} changes the points first")
        for reflection in _reflections(obj, earlier):
            merge = earlier.merge_threshold * earlier.use_mirror_merge
            subject = subject.with_mirror_image(reflection, merge)
    return _as_in_format_1(subject) if sockets.format_of(modifier) == 1 else subject


def modifier_feedback(
    modifier: NodesModifier, net: Net, options: Options, depsgraph: Depsgraph
) -> Stepwise[Feedback]:
    """Blender's data is read now, and none of it is held while the work pauses."""
    obj = sockets.object_of(modifier)
    later = _neighbours(modifier)[1]
    # What the modifier says as information, the notes say more exactly.
    warnings = modifier.node_warnings if _is_on(modifier) else ()
    alerts = tuple(each.message for each in warnings if each.type != "INFO")
    notes: tuple[str, ...] = ()
    if options.as_cage and not any(each.type == "SUBSURF" for each in later):
        notes = ("Only moves the vertices: needs a Subdivision Surface after it",)
    subject, unchecked = None, ""
    try:
        subject = subject_of(obj, modifier, net)
    except UnknownInputError as error:
        unchecked = f"Shape is not checked: {error}"
    # Counting would take Subdivision Surface off the graphics card.
    is_counted = obj.type == "MESH" and not (later and later[-1].type == "SUBSURF")
    real = _vertex_count(obj, depsgraph) if is_counted and (later or unchecked) else None

    def work() -> Stepwise[Feedback]:
        found = Feedback(unchecked=unchecked)
        if subject:
            found = yield from feedback_for(subject, options)
        if real is not None:
            found = replace(found, vertex_count=real, counted="vertices after all modifiers")
        elif later:
            found = replace(found, counted=f"{found.counted} before later modifiers")
        if alerts and not found.refusal:
            found = replace(found, alerts=alerts, is_guaranteed=False)
        return replace(found, notes=(*found.notes, *notes))

    return work()


def _is_on(modifier: Modifier) -> bool:
    is_editing = sockets.object_of(modifier).mode == "EDIT"
    return modifier.show_viewport and (modifier.show_in_editmode or not is_editing)


def _neighbours(modifier: Modifier) -> tuple[list[Modifier], list[Modifier]]:
    """Those before and those after it that change the geometry."""
    stack = list(sockets.object_of(modifier).modifiers)
    place = stack.index(modifier)
    earlier, later = (
        [
            each
            for each in side
            if _is_on(each) and each.type not in _HARMLESS and not bevel_following.is_stand_in(each)
        ]
        for side in (stack[:place], stack[place + 1 :])
    )
    return earlier, later


def _is_posed(obj: Object) -> bool:
    keys: Any = getattr(obj.data, "shape_keys", None)
    if keys is None or (obj.mode == "EDIT" and not obj.use_shape_key_edit_mode):
        return False
    if obj.show_only_shape_key:
        return bool(obj.active_shape_key_index) and obj.mode != "EDIT"
    return not keys.use_relative or any(key.value and not key.mute for key in keys.key_blocks[1:])


def _reflections(obj: Object, mirror: Any) -> Iterator[Floats]:
    frame = np.eye(4)
    if mirror.mirror_object:
        frame = np.array(mirror.mirror_object.matrix_world.inverted_safe() @ obj.matrix_world)
    for axis in np.flatnonzero(list(mirror.use_axis)):
        if mirror.use_bisect_axis[axis]:
            raise UnknownInputError(f"{mirror.name} cuts the mesh first")
        yield np.linalg.pinv(frame) @ np.diag(1 - 2.0 * (np.arange(4) == axis)) @ frame


def _as_in_format_1(subject: Subject) -> Subject:
    """Such a modifier knows neither sharpness nor Blender's creases, and refines only grids."""
    subject = subject.with_sharpness(np.floor(subject.own_sharpness))
    net = subject.net
    if isinstance(net, MeshNet):
        net = replace(
            net, edge_creases=0 * net.edge_creases, vertex_creases=np.floor(net.sharpness)
        )
        if net.is_irregular.any():
            raise UnknownInputError("this older modifier refines only grids")
    return replace(subject, net=net)


def _vertex_count(obj: Object, depsgraph: Depsgraph) -> int:
    evaluated = obj.evaluated_get(depsgraph)
    try:
        mesh = evaluated.to_mesh()
        return len(mesh.vertices) if mesh else 0
    finally:
        evaluated.to_mesh_clear()
