"""The QuatSubdiv tab of the 3D viewport's sidebar."""

from functools import partial
from typing import cast

import bpy
from bpy.types import Context, NodesModifier, Object, Panel, Scene, UILayout

from .._modifier import fitting, sockets
from .._objects import reading
from ..engine import SubdivisionError
from ..engine._host import FAMILIES
from . import live, modifier_notes, overlay, pictures, received, settings, widgets
from .option_rows import CURVE_TYPES, Rows


class _InSidebar(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = overlay.TAB


class _UnderMain(_InSidebar):
    bl_parent_id = "QUATSUBDIV_PT_main"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not (_lone_fit(context) or sockets.newer_notice(context.object))


def _lone_fit(context: Context) -> NodesModifier | None:
    """Fit Subdivision Surface, unless the object has the QuatSubdiv modifier too."""
    return None if sockets.active_modifier(context.object) else fitting.fit_of(context.object)


def _rows(context: Context) -> Rows:
    return Rows(sockets.active_modifier(context.object) or settings.of_scene(context.scene))


def _has_curves(context: Context) -> bool:
    """Splines, strokes, or a mesh's edge chains."""
    obj = context.object
    if obj is None or obj.type != "MESH":
        return obj is not None and obj.type in CURVE_TYPES
    return not live.is_adjusting_refine(context) and live.reading(context).feedback.has_chains


class QUATSUBDIV_PT_main(_InSidebar):
    bl_label = "QuatSubdiv"

    def draw(self, context: Context) -> None:
        layout, width = cast(UILayout, self.layout), widgets.region_width(context)
        obj, modifier = context.object, sockets.active_modifier(context.object)
        if notice := sockets.newer_notice(obj):
            widgets.paragraph(layout, notice, width, "ERROR")
            return
        # All of this stands above the feedback, which changes in height.
        if fit := _lone_fit(context):
            _draw_fit(layout, fit, width)
        else:
            if obj and obj.type == "MESH" and not modifier:
                layout.label(text="Stop Blender's own from shrinking:")
                _large_row(layout).operator("quatsubdiv.add_fit", icon="FULLSCREEN_ENTER")
                layout.separator(type="LINE")
                layout.label(text="Or subdivide with QuatSubdiv:")
            _rows(context).draw_main(layout)
            _draw_buttons(layout, modifier)
        _draw_marks(layout, obj, _has_curves(context), has_corners=not fit)
        if _has_curves(context):
            _draw_comb_switch(layout, context, width)
        if live.is_adjusting_refine(context):
            widgets.paragraph(
                layout, "Adjust the last Refine in its panel at the bottom left", width, "INFO"
            )
        elif obj and obj.type in reading.NET_TYPES:
            _draw_feedback(layout, context, width)
        elif obj and obj.type == "FONT":
            widgets.paragraph(layout, str(reading.unsupported(obj)), width, "INFO")
        else:
            widgets.paragraph(layout, "Select a curve or a mesh", width, "INFO")
        if obj and modifier:
            modifier_notes.draw(layout, obj, modifier, width)
            modifier_notes.draw_notes(layout, modifier_notes.on_paths(obj), width)

    def draw_header_preset(self, context: Context) -> None:
        sidebar = settings.of_scene(context.scene)
        cast(UILayout, self.layout).prop(sidebar, "show_overlay", text="", icon="OVERLAY")


def _large_row(layout: UILayout) -> UILayout:
    row = layout.row(align=True)
    row.scale_y = 1.3
    return row


def _draw_fit(layout: UILayout, modifier: NodesModifier, width: float) -> None:
    layout.label(text="Fit Subdivision Surface", icon="FULLSCREEN_ENTER")
    column = widgets.labelled(layout.column())
    for name in ("fit", "fit_group"):
        Rows(modifier).draw(column, name)
    row = _large_row(layout)
    row.operator("quatsubdiv.apply_fit", text="Apply", icon="CHECKMARK")
    row.operator("quatsubdiv.remove_fit", text="Remove", icon="X")
    modifier_notes.draw_notes(layout, modifier_notes.on_fit(modifier), width)
    if not all(map(fitting.fit_of, (o for o in bpy.context.selected_objects if o.type == "MESH"))):
        layout.operator("quatsubdiv.add_fit", text="Fit the Other Selected Meshes")
    layout.operator("quatsubdiv.add_modifier", text="Switch to QuatSubdiv", icon="MODIFIER")


def _draw_buttons(layout: UILayout, modifier: NodesModifier | None) -> None:
    row = _large_row(layout)
    if modifier:
        row.operator("quatsubdiv.apply_modifier", icon="CHECKMARK")
        if sockets.object_of(modifier).type == "MESH":
            layout.operator("quatsubdiv.back_to_subsurf")
    else:
        row.operator("quatsubdiv.add_modifier", icon="MODIFIER")
        row.operator("quatsubdiv.refine", icon="MOD_SUBSURF")


def _draw_marks(layout: UILayout, obj: Object | None, has_curves: bool, has_corners: bool) -> None:
    column = layout.column(align=True)
    row = column.row(align=True)
    widgets.button(row, "mark", "Pin", "PINNED", kind="PIN")
    if has_corners:
        widgets.button(row, "mark", "Corner", "SHARPCURVE", kind="CORNER")
    if has_curves and has_corners:
        row.operator("quatsubdiv.set_sharpness", text="Sharpness")
    if obj and obj.type == "MESH":
        column.operator("quatsubdiv.crease_by_angle", icon="EDGESEL")


def _draw_comb_switch(layout: UILayout, context: Context, width: float) -> None:
    sidebar = settings.of_scene(context.scene)
    row = layout.row(align=True)
    row.prop(sidebar, "show_comb", text="Comb", toggle=True)
    size = row.row(align=True)
    size.active = sidebar.show_comb
    size.prop(sidebar, "comb_scale", text="Size")
    reason = live.reading(context).comb if sidebar.show_comb else ""
    if isinstance(reason, str) and reason:
        widgets.paragraph(layout, reason, width, "INFO")


def _draw_feedback(layout: UILayout, context: Context, width: float) -> None:
    scene, feedback = cast(Scene, context.scene), live.reading(context).feedback
    widgets.labelled(layout.row()).prop(settings.of_scene(scene), "tolerance_percent")
    get_options = partial(received.options_in_use, scene, context.object)
    column = widgets.draw_feedback(layout, get_options, feedback, width, can_select=True)
    if feedback.is_no_grid:
        column.operator("quatsubdiv.select_faults", icon="RESTRICT_SELECT_OFF")
    if feedback.faults:
        column.operator("quatsubdiv.keep_shape", icon="CHECKMARK")


class QUATSUBDIV_PT_options(_UnderMain):
    bl_label = "Options"

    def draw(self, context: Context) -> None:
        layout, obj = cast(UILayout, self.layout), context.object
        modifier = sockets.active_modifier(obj)
        chosen = [obj] if modifier else [obj, *context.selected_objects]
        types = {each.type for each in chosen if each and each.type in reading.NET_TYPES}
        _rows(context).draw_options(layout, types or reading.NET_TYPES, _has_curves(context))
        if not modifier and not context.mode.startswith("EDIT"):
            widgets.labelled(layout.row()).prop(settings.of_scene(context.scene), "on_copy")


class QUATSUBDIV_PT_pictures(_UnderMain):
    bl_label = "Smoothness Map and Basis"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout = cast(UILayout, self.layout)
        try:
            options = received.options_in_use(cast(Scene, context.scene), context.object)
        except SubdivisionError:
            layout.label(text="No scheme at these values", icon="ERROR")
            return
        family = FAMILIES[str(options.scheme.family)]
        scale = min(widgets.region_width(context) / 46, 9)
        row = layout.row()
        for name, title in (("map", "Smoothness"), ("basis", "Basis function")):
            column = row.column(align=True)
            column.label(text=title)
            column.template_icon(pictures.icon_of(name, options.scheme), scale=scale)
        column = layout.column(align=True)
        for parameter, way in zip(family.shape_parameters, ("Across", "Up"), strict=False):
            column.label(
                text="{}: {} from {:g} to {:g}".format(way, parameter.name, *parameter.useful)
            )
        if family.symmetric_ties:
            column.label(text="Line: the symmetric settings")
        key = layout.grid_flow(row_major=True, columns=3, align=True)
        for number, text in enumerate(pictures.KEY):
            key.label(text=text, icon_value=pictures.icon_of(str(number), options.scheme))


class QUATSUBDIV_PT_scripting(_UnderMain):
    bl_label = "Scripting"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        cast(UILayout, self.layout).operator("quatsubdiv.to_console", icon="CONSOLE")
