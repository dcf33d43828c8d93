"""Operators that add, apply and remove Fit Subdivision Surface."""

from typing import Any

from bpy.types import Context, NodesModifier

from .._graphs.face_fit import FIT, VERTEX_GROUP
from .._modifier import fitting, regrouping, sockets
from .._objects import access
from .._ui import settings
from ..engine import SubdivisionError
from ..engine._host import Option
from .common import Action, OnMeshes, active_and_chosen, chosen_objects


class QUATSUBDIV_OT_add_fit(OnMeshes):
    bl_idname = "quatsubdiv.add_fit"
    bl_label = "Fit Subdivision Surface"
    bl_description = (
        "Keep Blender's own Subdivision Surface from shrinking the selected meshes. "
        "Adds a small modifier before it, which only moves the cage"
    )
    bl_options = {"UNDO"}  # noqa: RUF012
    __annotations__ = settings.declared(
        "SKIP_SAVE",
        fit=Option(1.0, FIT.name, FIT.description, limits=(0, 1)),
        fit_group=Option("", VERTEX_GROUP.name, VERTEX_GROUP.description),
    )

    def run(self, context: Context) -> None:
        given: Any = self.properties
        chosen = chosen_objects(context, ["MESH"])
        for obj in chosen:
            fitting.require_fittable(obj)
        # Pressing again must not undo what the user has set.
        fit, group = (
            getattr(given, name) if given.is_property_set(name) else None
            for name in ("fit", "fit_group")
        )
        with access.outside_edit_mode():
            for obj in chosen:
                fitting.add_fit(obj, fit, group)


def _chosen_fits(context: Context) -> list[NodesModifier]:
    return list(filter(None, map(fitting.fit_of, active_and_chosen(context, ["MESH"]))))


class _OnFits(Action):
    bl_options = {"UNDO"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select an object that has Fit Subdivision Surface")
        return bool(_chosen_fits(context))


class QUATSUBDIV_OT_apply_fit(_OnFits):
    bl_idname = "quatsubdiv.apply_fit"
    bl_label = "Apply Fit"
    bl_description = (
        "Move the selected objects' vertices and shape keys to the fitted cage, for other "
        "programs that subdivide. Subdivision Surface stays"
    )

    def run(self, context: Context) -> None:
        with access.outside_edit_mode():
            # All are worked out before the first is changed.
            for modifier, shapes in [(m, fitting.fitted_shapes(m)) for m in _chosen_fits(context)]:
                fitting.bake(modifier, shapes)


class QUATSUBDIV_OT_remove_fit(_OnFits):
    bl_idname = "quatsubdiv.remove_fit"
    bl_label = "Remove Fit"
    bl_description = "Take Fit off the selected objects. Subdivision Surface stays"

    def run(self, context: Context) -> None:
        for modifier in _chosen_fits(context):
            obj = sockets.object_of(modifier)
            if obj.library or regrouping.is_from_library(modifier):
                raise SubdivisionError(
                    f"{obj.name}: Its Fit comes from a library; hide it instead."
                )
        with access.outside_edit_mode():
            for modifier in _chosen_fits(context):
                sockets.object_of(modifier).modifiers.remove(modifier)
