"""Operators that mark control points and crease edges."""

import math
from typing import Any, cast

from bpy.props import EnumProperty, FloatProperty
from bpy.types import Context, Event, UILayout

from .._modifier import sync
from .._objects import access, marking, reading
from .._ui import settings
from .._ui.widgets import labelled
from ..engine._host import Option
from .common import Action, OnMeshes, chosen_objects

_KINDS = {
    "PIN": ("Pin", "Make the result go exactly through the selected points, or release them"),
    "CORNER": ("Corner", "Make the selected points or edges sharp, or smooth again"),
}


class _OnSelectedPoints(Action):
    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select points in Edit Mode")
        return bool(context.mode.startswith("EDIT") and context.object.type in reading.NET_TYPES)


class QUATSUBDIV_OT_mark(_OnSelectedPoints):
    bl_idname = "quatsubdiv.mark"
    bl_label = "Mark Points"
    bl_options = {"UNDO"}  # noqa: RUF012
    __annotations__ = {
        "kind": EnumProperty(name="Mark", items=[(k, *words) for k, words in _KINDS.items()])
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return _KINDS[properties.kind][1]

    def run(self, context: Context) -> None:
        given: Any = self.properties
        chosen = chosen_objects(context)
        with access.outside_edit_mode():
            is_marked = marking.toggle_marks(chosen, is_corner=given.kind == "CORNER")
            for obj in chosen:
                sync.sync_object(obj)
        self.report({"INFO"}, f"{_KINDS[given.kind][0]}s {'set' if is_marked else 'cleared'}")


class QUATSUBDIV_OT_set_sharpness(_OnSelectedPoints):
    """Narrow the bend at the selected curve points, as a crease does on a surface"""

    bl_idname = "quatsubdiv.set_sharpness"
    bl_label = "Set Sharpness"
    __annotations__ = settings.declared(
        sharpness=Option(
            0.5, "Sharpness", "From the scheme's own bend at 0 to a corner at 1", limits=(0, 1)
        )
    )

    def invoke(self, context: Any, event: Event | None) -> set[Any]:
        """A slider at the pointer, which starts at the selection's mean and acts as it moves."""
        given: Any = self.properties
        chosen = chosen_objects(context)
        with access.outside_edit_mode():
            current = marking.sharpness_of_selection(chosen)
        if current is None or given.is_property_set("sharpness", ghost=False):
            return self.execute(context)
        given.sharpness = current
        return set(context.window_manager.invoke_props_popup(self, event))

    def run(self, context: Context) -> None:
        given: Any = self.properties
        chosen = chosen_objects(context)
        with access.outside_edit_mode():
            marking.sharpen_selection(chosen, given.sharpness)
            for obj in chosen:
                sync.sync_object(obj)


class QUATSUBDIV_OT_crease_by_angle(OnMeshes):
    bl_idname = "quatsubdiv.crease_by_angle"
    bl_label = "Crease by Angle"
    bl_description = (
        "Set Blender's edge creases wherever faces meet at more than an angle, on the selected "
        "objects, or in Edit Mode on the selected edges"
    )
    __annotations__ = {
        "angle": FloatProperty(
            name="Angle",
            description="Edges where the surface turns by more than this are creased",
            default=math.radians(60),
            min=0,
            max=math.pi,
            subtype="ANGLE",
        ),
    } | settings.declared(
        strength=Option(1.0, "Strength", "The crease to set", limits=(0, 1)),
        use_sharp=Option(
            False, "Edges Marked Sharp", "Take the edges marked sharp, whatever their angle"
        ),
    )

    def run(self, context: Context) -> None:
        given: Any = self.properties
        chosen = {obj.data: obj for obj in chosen_objects(context, ["MESH"])}.values()
        for obj in chosen:
            with access.about(obj):
                access.require_editable(obj)
        angle = None if given.use_sharp else given.angle
        with access.outside_edit_mode() as is_editing:
            count = sum(
                marking.crease_edges(obj, angle, given.strength, is_editing) for obj in chosen
            )
        # Even without any it finishes, so that the redo panel can change the angle.
        among = "selected edges" if is_editing else "edges"
        self.report({"INFO" if count else "WARNING"}, f"Creased {count or 'none'} of the {among}")

    def draw(self, context: Context) -> None:
        layout, given = labelled(cast(UILayout, self.layout)), cast(Any, self.properties)
        row = layout.row()
        row.active = not given.use_sharp
        row.prop(given, "angle")
        layout.prop(given, "strength")
        layout.prop(given, "use_sharp")
