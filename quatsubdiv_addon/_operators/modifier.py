"""Operators that add and change the modifier."""

from typing import Any

from bpy.props import EnumProperty

from .._modifier import bevel, sockets, stack, sync
from .._objects import access, reading
from .._ui import settings
from ..engine import SubdivisionError, scheme
from .common import Action, chosen_objects, progress_cursor


class QUATSUBDIV_OT_add_modifier(Action):
    bl_idname = "quatsubdiv.add_modifier"
    bl_label = "Add Modifier"
    bl_description = (
        "Subdivide curves, hair, Grease Pencil and grid meshes without changing them. The control "
        "points of Bézier and NURBS splines are the polygon"
    )
    # The modifier has its own panel, so there is no redo panel.
    bl_options = {"UNDO"}  # noqa: RUF012
    __annotations__ = settings.shared_properties({"SKIP_SAVE"}, with_steps=False)

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a curve or a mesh")
        return bool(chosen_objects(context, reading.NET_TYPES))

    def invoke(self, context: Any, event: Any) -> set[Any]:
        settings.adopt_sidebar(self, context)
        return self.execute(context)

    def run(self, context: Any) -> None:
        chosen, options = (
            chosen_objects(context, reading.NET_TYPES),
            settings.options_of(self.properties),
        )
        for obj in chosen:
            stack.require_modifiable(obj, options)
        # Edit Mode's undo does not record modifiers or new node groups.
        with progress_cursor(context) as progress, access.outside_edit_mode():
            for done, obj in enumerate(chosen):
                progress(done / len(chosen))
                stack.add_to_stack(obj, options)


class _OnModifier(Action):
    bl_options = {"UNDO"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("The active object needs a QuatSubdiv modifier that can be edited")
        return bool(sockets.active_modifier(context.object)) and not context.object.library


class QUATSUBDIV_OT_set_scheme(_OnModifier):
    bl_idname = "quatsubdiv.set_scheme"
    bl_label = "Set Scheme"
    bl_description = "Switch the modifier to a preset or to another family of schemes"
    __annotations__ = {
        "scheme": EnumProperty(name="Scheme", items=settings.PRESET_ITEMS + settings.FAMILY_ITEMS)
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        items = settings.PRESET_ITEMS + settings.FAMILY_ITEMS
        return next(text for name, _, text in items if name == properties.scheme)

    def run(self, context: Any) -> None:
        given: Any = self.properties
        stack.set_scheme(sockets.active_modifier(context.object), scheme(given.scheme))


class QUATSUBDIV_OT_apply_modifier(_OnModifier):
    bl_idname = "quatsubdiv.apply_modifier"
    bl_label = "Apply"
    bl_description = "Make the modifier's result permanent, also on curves and over shape keys"

    def run(self, context: Any) -> None:
        with access.outside_edit_mode():
            stack.apply_modifier(context.object, sockets.active_modifier(context.object))


class QUATSUBDIV_OT_take_over_bevel(_OnModifier):
    bl_idname = "quatsubdiv.take_over_bevel"
    bl_label = "Move Bevel to Modifier"
    bl_description = (
        "Bevel, extrude and fill after refining, not before. "
        "The settings return to the curve when the modifier goes"
    )

    def run(self, context: Any) -> None:
        obj = context.object
        if obj.type != "CURVE" or not bevel.can_take_over(obj.data):
            raise SubdivisionError(
                "The curve has no plain bevel or fill to move; for tapers and the like, use Refine."
            )
        with access.outside_edit_mode():
            bevel.take_over(obj, sockets.own_modifiers(obj)[-1])
            sync.sync_object(obj)


CLASSES = (
    QUATSUBDIV_OT_add_modifier,
    QUATSUBDIV_OT_set_scheme,
    QUATSUBDIV_OT_apply_modifier,
    QUATSUBDIV_OT_take_over_bevel,
)
