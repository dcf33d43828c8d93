"""What a modifier really gets, and so what may be said about its result.

Blender shows no one the geometry between two modifiers, so a mesh's earlier ones are evaluated on
a passing copy. The modifier here is the QuatSubdiv modifier, or Fit Subdivision Surface.
"""

from dataclasses import replace
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Curve, Modifier, NodesModifier, Object, Scene

from .._data.curve_bevel import switched_on
from .._graphs.inputs import SIMPLIFIED
from .._modifier import bevel_following, fitting, regrouping, sockets
from .._objects.reading import as_subject, require_group, subject_after
from ..engine import SubdivisionError
from ..engine._host import Feedback, MeshNet, Net, Options, Stepwise, Subject, feedback_for
from . import settings

# These leave the points and faces as they are, and the first two leave the weights too.
_IDLE = {"COLLISION", "PARTICLE_SYSTEM"}
_HARMLESS = _IDLE | {
    *("DATA_TRANSFER", "UV_PROJECT", "UV_WARP", "WEIGHTED_NORMAL"),
    *("VERTEX_WEIGHT_EDIT", "VERTEX_WEIGHT_MIX", "VERTEX_WEIGHT_PROXIMITY"),
}
# A copy would not have what these have simulated.
_SIMULATIONS = {"CLOTH", "DYNAMIC_PAINT", "EXPLODE", "FLUID", "PARTICLE_INSTANCE", "SOFT_BODY"}


class UnknownInputError(SubdivisionError):
    """The modifier gets something other than the points that can be read."""


def modifier_of(obj: Object | None) -> NodesModifier | None:
    """The one that the sidebar speaks of."""
    return sockets.active_modifier(obj) or fitting.fit_of(obj)


def options_in_use(scene: Scene, obj: Object | None) -> Options:
    """Those of the object's modifier, or without one, the sidebar's."""
    sockets.require_none_newer(obj)
    sidebar, modifier = settings.of_scene(scene), modifier_of(obj)
    if modifier is None:
        return settings.options_of(sidebar)
    if fitting.is_fit(modifier):
        return replace(fitting.options_of(modifier), resolution=1, tolerance=sidebar.tolerance)
    options = sockets.options_of(modifier)
    simplified = sockets.get_input(modifier, SIMPLIFIED[0].name) or options.resolution
    resolution = min(options.resolution, simplified)
    return replace(options, resolution=resolution, tolerance=sidebar.tolerance)


def needs_copy(obj: Object, options: Options) -> bool:
    """Whether `subject_of` has Blender evaluate one, which should wait until the user pauses."""
    modifier = modifier_of(obj)
    is_changed = modifier and (_is_posed(obj) or _changing(sockets.before(modifier)))
    return obj.type == "MESH" and bool(is_changed or options.fit_group)


def subject_of(obj: Object, net: Net, options: Options) -> Subject:
    """`net` is the object's own. Raises `UnknownInputError`."""
    subject, modifier = as_subject(obj, net), modifier_of(obj)
    if modifier and (reason := _why_unknown(obj, modifier)):
        raise UnknownInputError(f"Shape is not checked: {reason}")
    if isinstance(net, MeshNet) and needs_copy(obj, options):
        if obj.rigid_body or obj.rigid_body_constraint:
            raise UnknownInputError("Shape is not checked: that would reset the rigid body cache")
        earlier = sockets.before(modifier) if modifier else []
        kept = [each.name for each in earlier if _is_on(each) and each.type not in _IDLE]
        subject = subject_after(obj, net, kept, options.fit_group)
        if modifier is None:
            # Refine takes the object's own points, whatever its shape keys.
            if options.fit_by == "FACES":
                require_group(obj, options.fit_group)
            weights = cast(MeshNet, subject.net).fit_weights
            return as_subject(obj, replace(net, fit_weights=weights))
    if modifier and fitting.is_fit(modifier):
        seen = fitting.as_subsurf_sees(cast(MeshNet, subject.net), modifier)
        if not len(seen.topology.face_sizes):
            raise UnknownInputError("Shape is not checked: the mesh has no faces to fit")
        return replace(subject, net=replace(seen, chosen=seen.topology.faces_at_vertex > 0))
    return _as_in_format_1(subject) if modifier and sockets.format_of(modifier) == 1 else subject


def feedback_on(
    obj: Object, net: Net, options: Options
) -> tuple[Subject | None, Stepwise[Feedback]]:
    """Blender's data is read now, and none of it is held while the work pauses."""
    modifier = modifier_of(obj)
    if modifier is None:
        own = subject_of(obj, net, options)
        return own, feedback_for(own, options)
    later, is_fit = _changing(sockets.after(modifier)), fitting.is_fit(modifier)
    # What the modifier says as information, the notes say more exactly.
    warnings = modifier.node_warnings if _is_on(modifier) else ()
    alerts = [each.message for each in warnings if each.type != "INFO"]
    notes: tuple[str, ...] = ()
    if options.as_cage and not any(each.type == "SUBSURF" for each in later):
        notes = ("Only moves the vertices: needs a Subdivision Surface after it",)
    # Counting would take Subdivision Surface off the graphics card.
    is_counted = obj.type == "MESH" and not (is_fit or (later and later[-1].type == "SUBSURF"))
    is_unknown = bool(later or _why_unknown(obj, modifier))
    real = _vertex_count(obj) if is_counted and is_unknown else None
    subject, unchecked = None, ""
    try:
        subject = subject_of(obj, net, options)
        is_weighted = np.ndim(getattr(subject.net, "fit_weights", [1])) > 0
        # The nodes say the same, but only while Fit is above 0.
        if options.fit_group and options.fits_faces and not (is_weighted or options.fit):
            alerts.append(f"No vertex group {options.fit_group!r}")
    except UnknownInputError as error:
        unchecked = str(error)

    def work() -> Stepwise[Feedback]:
        found = Feedback(unchecked=unchecked)
        if subject:
            found = yield from feedback_for(subject, options, with_gaps=is_fit)
        if is_fit:
            found = replace(found, vertex_count=None, smoothness="")
        elif real is not None:
            found = replace(found, vertex_count=real, counted="vertices after all modifiers")
        elif later:
            found = replace(found, counted=f"{found.counted} before later modifiers")
        said = () if found.refusal else tuple(alerts)
        return replace(found, alerts=said, notes=(*found.notes, *notes))

    return subject, work()


def caution_on_refine(obj: Object, options: Options) -> str | None:
    """Refine changes the object's own points, and so comes before all its modifiers."""
    expected = _HARMLESS | ({"SUBSURF"} if options.as_cage else set())
    others = [each for each in obj.modifiers if each.show_viewport and each.type not in expected]
    for mirror in (each for each in others if each.type == "MIRROR"):
        return (
            f"{obj.name} was refined before {mirror.name}, so its seam may show; apply that first"
        )
    text = "{} was refined before {}, so the result may not be as expected"
    return text.format(obj.name, others[0].name) if others else None


def _why_unknown(obj: Object, modifier: NodesModifier) -> str | None:
    if not _is_on(modifier):
        return "the modifier is turned off here"
    if fitting.is_fit(modifier):
        surface = fitting.subsurf_among(sockets.after(modifier))
        if surface is None or surface.subdivision_type == "SIMPLE":
            return "no Subdivision Surface smooths the fitted cage"
    elif regrouping.is_for_another_kind(modifier):
        return "the modifier is for another kind of object"
    if obj.type != "MESH" and _is_posed(obj):
        return "shape keys move the points first"
    if obj.type == "CURVE" and switched_on(cast(Curve, obj.data)):
        return "the modifier gets a mesh, not this curve"
    for earlier in _changing(sockets.before(modifier)):
        if obj.type != "MESH" or earlier.type in _SIMULATIONS:
            return f"{earlier.name} changes the points first"
    return None


def _is_on(modifier: Modifier) -> bool:
    is_editing = sockets.object_of(modifier).mode == "EDIT"
    return modifier.show_viewport and (modifier.show_in_editmode or not is_editing)


def _changing(modifiers: list[Modifier]) -> list[Modifier]:
    """Those that change the geometry."""
    others = (each for each in modifiers if not bevel_following.is_stand_in(each))
    return [each for each in others if _is_on(each) and each.type not in _HARMLESS]


def _is_posed(obj: Object) -> bool:
    keys: Any = getattr(obj.data, "shape_keys", None)
    if keys is None or (obj.mode == "EDIT" and not obj.use_shape_key_edit_mode):
        return False
    if obj.show_only_shape_key:
        return bool(obj.active_shape_key_index) and obj.mode != "EDIT"
    return not keys.use_relative or any(key.value and not key.mute for key in keys.key_blocks[1:])


def _as_in_format_1(subject: Subject) -> Subject:
    """Such a modifier knows neither sharpness nor Blender's creases, and refines only grids."""
    net = replace(subject.net, sharpness=np.floor(subject.net.sharpness))
    if isinstance(net, MeshNet):
        net = replace(net, edge_creases=0 * net.edge_creases, vertex_creases=net.sharpness)
        if net.is_irregular.any():
            raise UnknownInputError("Shape is not checked: this older modifier refines only grids")
    return replace(subject, net=net)


def _vertex_count(obj: Object) -> int:
    evaluated = obj.evaluated_get(cast(Any, bpy.context.view_layer).depsgraph)
    try:
        mesh = evaluated.to_mesh()
        return len(mesh.vertices) if mesh else 0
    finally:
        evaluated.to_mesh_clear()
