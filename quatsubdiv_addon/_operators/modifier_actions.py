"""Operators that add and change the modifier."""

from dataclasses import replace
from typing import Any, cast

from bpy.props import BoolProperty, EnumProperty
from bpy.types import Context, Event, NodesModifier, Object, OperatorProperties, UILayout

from .._data.curve_bevel import switched_on
from .._modifier import bevel_limits, bevel_moving, regrouping, sockets, stack, subsurf, sync
from .._objects import access
from .._ui import settings
from .._ui.widgets import labelled
from ..engine import SubdivisionError, scheme
from ..engine._host import DEFAULT_RESOLUTION, FAMILIES
from .common import (
    Action,
    FromSidebar,
    OnMeshes,
    active_and_chosen,
    chosen_objects,
    progress_cursor,
)


def _switch(name: str, description: str) -> Any:
    return BoolProperty(name=name, description=description, options={"SKIP_SAVE"})


def _switch_on(properties: Any, *names: str) -> None:
    """Buttons start with these on. Scripts, which do not invoke, get them off."""
    for name in names:
        if hasattr(properties, name) and not properties.is_property_set(name):
            setattr(properties, name, True)


class QUATSUBDIV_OT_add_modifier(FromSidebar):
    bl_idname = "quatsubdiv.add_modifier"
    bl_label = "Add Modifier"
    bl_description = (
        "Subdivide meshes, curves, hair and Grease Pencil without changing them. "
        "Takes the place of a mesh's Subdivision Surface"
    )
    __annotations__ = settings.shared_properties({"SKIP_SAVE"}, with_steps=False) | {
        "replace_subsurf": _switch(
            "Replace Subdivision Surface", "Take its place. Otherwise both subdivide the mesh"
        ),
        "auto_resolution": _switch(
            "Automatic Resolution",
            "Take the replaced Subdivision Surface's levels, or else go lower on a dense mesh",
        ),
    }

    def invoke(self, context: Context, event: Event) -> set[Any]:
        _switch_on(self.properties, "replace_subsurf")
        if not self.properties.is_property_set("resolution"):
            _switch_on(self.properties, "auto_resolution")
        return FromSidebar.invoke(self, context, event)

    def run(self, context: Context) -> None:
        chosen, given = chosen_objects(context), cast(Any, self.properties)
        options = settings.options_of(given)
        is_replacing = given.replace_subsurf and not options.as_cage
        replaced = {obj: subsurf.smoothing_subsurf(obj) for obj in chosen if is_replacing}
        for obj in chosen:
            stack.require_modifiable(obj, options)
            if surface := replaced.get(obj):
                subsurf.require_replaceable(surface)
        takes_levels = given.auto_resolution or not given.is_property_set("resolution")
        # A resolution that the user has typed into the sidebar is meant.
        is_suited = given.auto_resolution and options.resolution == DEFAULT_RESOLUTION
        # Edit Mode's undo does not record modifiers or new node groups.
        with progress_cursor(context) as progress, access.outside_edit_mode():
            for done, obj in enumerate(chosen):
                progress(done / len(chosen))
                if surface := replaced.get(obj):
                    _warn(self, subsurf.replace_subsurf(surface, options, takes_levels))
                else:
                    resolution = stack.suited_resolution(obj) if is_suited else options.resolution
                    stack.add_to_stack(obj, replace(options, resolution=resolution))

    def draw(self, context: Context) -> None:
        layout, given = cast(UILayout, self.layout), cast(Any, self.properties)
        if context.mode.startswith("EDIT"):
            # Its undo leaves modifiers as they are, so each adjustment would add another.
            layout.label(text="Nothing to adjust in Edit Mode")
            return
        has_meshes = any(obj.type == "MESH" for obj in chosen_objects(context, ["MESH"]))
        if has_meshes:
            layout.use_property_split = False
            layout.prop(given, "replace_subsurf")
            layout.prop(given, "auto_resolution")
        if not (has_meshes and given.auto_resolution):
            labelled(layout.column()).prop(given, "resolution")


def _warn(operator: Action, warnings: list[str]) -> None:
    for warning in warnings:
        operator.report({"WARNING"}, warning)


class QUATSUBDIV_OT_add_cage(OnMeshes, FromSidebar):
    bl_idname = "quatsubdiv.add_cage"
    bl_label = "Cage + Subdivision Surface"
    bl_description = (
        "Only move the vertices, and let Blender's Subdivision Surface make the faces. "
        "Gives Fit and pins to GPU subdivision and to exported cages"
    )
    bl_options = {"UNDO", "INTERNAL"}  # noqa: RUF012
    __annotations__ = settings.shared_properties({"SKIP_SAVE"}, with_steps=False)

    def run(self, context: Context) -> None:
        chosen = chosen_objects(context, ["MESH"])
        options = replace(settings.options_of(self.properties), as_cage=True)
        for obj in chosen:
            stack.require_modifiable(obj, options)
        present = filter(None, map(sockets.active_modifier, chosen))
        with access.outside_edit_mode():
            stack.regroup_all([each for each in present if sockets.format_of(each) == 1])
            for obj in chosen:
                subsurf.set_up_cage(obj, options)


class _OnModifier(Action):
    bl_options = {"UNDO"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("The active object needs a QuatSubdiv modifier that can be edited")
        obj = context.object
        # A newer one gets through, to be refused with its cause.
        is_ours = sockets.active_modifier(obj) or sockets.newer_notice(obj)
        return bool(obj and is_ours and not obj.library)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        _switch_on(self.properties, "use_selected_objects", *["renumber"] * event.shift)
        return self.execute(context)

    def chosen_modifiers(self, context: Context) -> list[NodesModifier]:
        """One of each object, the active object's first."""
        is_for_all = getattr(self.properties, "use_selected_objects", True)
        objects = active_and_chosen(context) if is_for_all else [context.object]
        return list(filter(None, map(sockets.active_modifier, objects)))


_FOR_ALL = {"use_selected_objects": _switch("Selected Objects", "Not only the active object")}


class QUATSUBDIV_OT_set_scheme(_OnModifier):
    bl_idname = "quatsubdiv.set_scheme"
    bl_label = "Set Scheme"
    bl_description = "Switch the selected objects to a preset or to another family of schemes"
    __annotations__ = _FOR_ALL | {
        "scheme": EnumProperty(name="Scheme", items=settings.PRESET_ITEMS + settings.FAMILY_ITEMS)
    }

    @classmethod
    def description(cls, context: Context, properties: OperatorProperties) -> str:
        items = settings.PRESET_ITEMS + settings.FAMILY_ITEMS
        return next(text for name, _, text in items if name == cast(Any, properties).scheme)

    def run(self, context: Context) -> None:
        chosen, name = self.chosen_modifiers(context), cast(Any, self.properties).scheme
        wanted = scheme(name)
        family = FAMILIES[str(wanted.family)]
        for modifier in chosen:
            access.require_local(sockets.object_of(modifier))
        staying = [each for each in chosen if sockets.required_family(each) is family]
        others = [each for each in chosen if each not in staying]
        was_old = any(map(regrouping.is_old, others))
        switched = stack.regroup_all(others, family)
        # Another family gets its sliders as they last were; the present one starts afresh.
        for modifier in staying + switched * (name != family.name):
            stack.set_scheme(modifier, wanted)
        if local := [each.name for each in switched if each not in others]:
            self.report({"INFO"}, f"{local[0]} takes the place of the library's modifier")
        elif was_old:
            self.report({"INFO"}, "The modifier was updated too, with its settings and keyframes")


class QUATSUBDIV_OT_update_modifier(_OnModifier):
    bl_idname = "quatsubdiv.update_modifier"
    bl_label = "Update"
    bl_description = (
        "Give the selected objects' older modifiers the new features. Settings, keyframes and "
        "drivers stay. Hold Shift to update even if that renumbers vertices that something is "
        "bound to"
    )
    __annotations__ = {"renumber": _switch("Renumber", "Whatever depends on the vertices' order")}

    def run(self, context: Context) -> None:
        objects = map(sockets.object_of, self.chosen_modifiers(context))
        owned = (each for obj in objects for each in sockets.own_modifiers(obj))
        old = list(filter(regrouping.needs_update, owned))
        with access.outside_edit_mode():
            stack.regroup_all(old, may_renumber=cast(Any, self.properties).renumber)
        self.report({"INFO"}, f"Modifiers updated: {len(old)}")


class QUATSUBDIV_OT_apply_modifier(_OnModifier):
    bl_idname = "quatsubdiv.apply_modifier"
    bl_label = "Apply"
    bl_description = (
        "Make the result permanent on the selected objects, also on curves and over shape keys"
    )
    __annotations__ = _FOR_ALL

    def run(self, context: Context) -> None:
        with access.outside_edit_mode():
            stack.apply_all(self.chosen_modifiers(context))


class QUATSUBDIV_OT_back_to_subsurf(_OnModifier):
    bl_idname = "quatsubdiv.back_to_subsurf"
    bl_label = "Back to Subdivision Surface"
    bl_description = (
        "Put Blender's Subdivision Surface in this modifier's place on the selected meshes, at "
        "the same resolutions. A Fit comes along as Fit Subdivision Surface"
    )

    def run(self, context: Context) -> None:
        chosen = [m for m in self.chosen_modifiers(context) if sockets.object_of(m).type == "MESH"]
        if not chosen:
            raise SubdivisionError("Only a mesh can go back to Subdivision Surface; select one.")
        for modifier in chosen:
            subsurf.require_replaceable(modifier)
        with access.outside_edit_mode():
            for modifier in chosen:
                _warn(self, subsurf.go_back(modifier))


class QUATSUBDIV_OT_take_over_bevel(_OnModifier):
    bl_idname = "quatsubdiv.take_over_bevel"
    bl_label = "Move Bevel to Modifier"
    bl_description = (
        "Bevel, extrude and fill after refining, not before. "
        "The settings return to the curve when the modifier goes"
    )

    def run(self, context: Context) -> None:
        obj = cast(Object, context.object)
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
