"""Operators that add and change the modifier."""

from dataclasses import replace
from typing import Any, cast

from bpy.props import EnumProperty
from bpy.types import Context, Event, NodesModifier, OperatorProperties

from .._data.curve_bevel import switched_on
from .._modifier import bevel_limits, bevel_moving, cage_pair, regrouping, sockets, stack, sync
from .._objects import access, reading
from .._ui import settings
from .._ui.settings import adopt_sidebar, shared_properties
from ..engine import SubdivisionError, scheme
from .common import Action, OnMeshes, chosen_objects, progress_cursor


class _Adding(Action):
    # The modifier has its own panel, so there is no redo panel.
    bl_options = {"UNDO"}  # noqa: RUF012

    def invoke(self, context: Context, event: Event) -> set[Any]:
        adopt_sidebar(self, context)
        return self.execute(context)


class QUATSUBDIV_OT_add_modifier(_Adding):
    bl_idname = "quatsubdiv.add_modifier"
    bl_label = "Add Modifier"
    bl_description = "Subdivide meshes, curves, hair and Grease Pencil without changing them"
    __annotations__ = shared_properties({"SKIP_SAVE"}, with_steps=False)

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a curve or a mesh")
        return bool(chosen_objects(context, reading.NET_TYPES))

    def run(self, context: Context) -> None:
        chosen = chosen_objects(context, reading.NET_TYPES)
        options = settings.options_of(self.properties)
        for obj in chosen:
            stack.require_modifiable(obj, options)
        # Edit Mode's undo does not record modifiers or new node groups.
        with progress_cursor(context) as progress, access.outside_edit_mode():
            for done, obj in enumerate(chosen):
                progress(done / len(chosen))
                stack.add_to_stack(obj, options)


class QUATSUBDIV_OT_add_cage(_Adding, OnMeshes):
    bl_idname = "quatsubdiv.add_cage"
    bl_label = "Cage + Subdivision Surface"
    bl_description = (
        "Only move the vertices, and let Blender's Subdivision Surface make the faces. "
        "Gives Fit and pins to GPU subdivision and to exported cages"
    )
    __annotations__ = shared_properties({"SKIP_SAVE"}, with_steps=False)

    def run(self, context: Context) -> None:
        chosen = chosen_objects(context, ["MESH"])
        options = replace(settings.options_of(self.properties), as_cage=True)
        for obj in chosen:
            stack.require_modifiable(obj, options)
            for modifier in sockets.own_modifiers(obj):
                regrouping.require_regroupable(modifier)
        with access.outside_edit_mode():
            for obj in chosen:
                cage_pair.set_up_cage(obj, options)


class _OnModifier(Action):
    bl_options = {"UNDO"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("The active object needs a QuatSubdiv modifier that can be edited")
        obj = context.object
        return bool(obj and sockets.active_modifier(obj) and not obj.library)


def _active_modifier(context: Context) -> NodesModifier:
    return cast(NodesModifier, sockets.active_modifier(context.object))


class QUATSUBDIV_OT_set_scheme(_OnModifier):
    bl_idname = "quatsubdiv.set_scheme"
    bl_label = "Set Scheme"
    bl_description = "Switch the modifier to a preset or to another family of schemes"
    __annotations__ = {
        "scheme": EnumProperty(name="Scheme", items=settings.PRESET_ITEMS + settings.FAMILY_ITEMS)
    }

    @classmethod
    def description(cls, context: Context, properties: OperatorProperties) -> str:
        items = settings.PRESET_ITEMS + settings.FAMILY_ITEMS
        return next(text for name, _, text in items if name == cast(Any, properties).scheme)

    def run(self, context: Context) -> None:
        modifier, name = _active_modifier(context), cast(Any, self.properties).scheme
        was_old, wanted = regrouping.is_old(modifier), scheme(name)
        if name == wanted.family:
            changed = stack.set_family(modifier, name)
        else:
            changed = stack.set_scheme(modifier, wanted)
        if changed != modifier:
            self.report({"INFO"}, f"{changed.name} takes the place of the library's modifier")
        elif was_old and not regrouping.is_old(changed):
            self.report({"INFO"}, "The modifier was updated too, with its settings and keyframes")


class QUATSUBDIV_OT_update_modifier(_OnModifier):
    bl_idname = "quatsubdiv.update_modifier"
    bl_label = "Update"
    bl_description = (
        "Give the selected objects' older modifiers the new features. Settings, keyframes and "
        "drivers stay; creases and meshes that are no grid then take effect"
    )

    def run(self, context: Context) -> None:
        objects = {context.object, *chosen_objects(context, reading.NET_TYPES)}
        owned = (each for obj in objects if obj for each in sockets.own_modifiers(obj))
        old = list(filter(regrouping.needs_update, owned))
        for modifier in old:
            regrouping.require_regroupable(modifier)
        with access.outside_edit_mode():
            for modifier in old:
                stack.update(modifier)
        self.report({"INFO"}, f"Modifiers updated: {len(old)}")


class QUATSUBDIV_OT_apply_modifier(_OnModifier):
    bl_idname = "quatsubdiv.apply_modifier"
    bl_label = "Apply"
    bl_description = "Make the modifier's result permanent, also on curves and over shape keys"

    def run(self, context: Context) -> None:
        modifier = _active_modifier(context)
        with access.outside_edit_mode():
            stack.apply_modifier(sockets.object_of(modifier), modifier)


class QUATSUBDIV_OT_take_over_bevel(_OnModifier):
    bl_idname = "quatsubdiv.take_over_bevel"
    bl_label = "Move Bevel to Modifier"
    bl_description = (
        "Bevel, extrude and fill after refining, not before. "
        "The settings return to the curve when the modifier goes"
    )

    def run(self, context: Context) -> None:
        obj = sockets.object_of(_active_modifier(context))
        if obj.type != "CURVE" or not switched_on(bevel_moving.curve_of(obj)):
            raise SubdivisionError("The curve has no plain bevel or fill to move.")
        if reason := bevel_limits.obstacle(
            bevel_moving.curve_of(obj), sockets.own_modifiers(obj)[-1]
        ):
            raise SubdivisionError(f"{reason}.")
        with access.outside_edit_mode():
            sync.sync_object(obj)
            bevel_moving.take_over(obj)
            sync.sync_object(obj)


CLASSES = (
    QUATSUBDIV_OT_add_modifier,
    QUATSUBDIV_OT_add_cage,
    QUATSUBDIV_OT_set_scheme,
    QUATSUBDIV_OT_update_modifier,
    QUATSUBDIV_OT_apply_modifier,
    QUATSUBDIV_OT_take_over_bevel,
)
