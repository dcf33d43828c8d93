"""The QuatSubdiv tab of the 3D viewport's sidebar."""

from typing import Any

import bpy

from .._graphs import inputs
from .._graphs.curve import bevel_inputs
from .._modifier import sockets
from .._objects import reading
from ..engine import SubdivisionError
from ..engine._schemes.families import FAMILIES
from . import live, modifier_notes, previews, widgets
from .menus import draw_scheme_menu

TAB = "QuatSubdiv"


class _InSidebar(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB


class QUATSUBDIV_PT_main(_InSidebar):
    bl_label = "QuatSubdiv"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        obj, width = context.object, widgets.region_width(context)
        modifier = sockets.active_modifier(obj)
        if modifier:
            _draw_modifier(layout, modifier)
        else:
            widgets.draw_settings(layout, context.scene.quatsubdiv, context)
        # Above the feedback, which changes in height.
        row = layout.row(align=True)
        row.scale_y = 1.3
        if modifier:
            row.operator("quatsubdiv.apply_modifier", icon="CHECKMARK")
        else:
            row.operator("quatsubdiv.add_modifier", icon="MODIFIER")
            row.operator("quatsubdiv.refine", icon="MOD_SUBSURF")
        row = layout.row(align=True)
        row.operator("quatsubdiv.mark", text="Pin", icon="PINNED").kind = "PIN"
        row.operator("quatsubdiv.mark", text="Corner", icon="SHARPCURVE").kind = "CORNER"
        if live.is_adjusting_refine(context):
            widgets.paragraph(
                layout, "Adjust the last Refine in its panel at the bottom left", width, "INFO"
            )
        elif obj and obj.type in reading.NET_TYPES:
            _draw_feedback(layout, context, width)
        else:
            widgets.paragraph(layout, "Select a curve or a grid mesh", width, "INFO")
        if modifier:
            if obj.modifiers[0] != modifier or getattr(obj.data, "shape_keys", None):
                widgets.paragraph(
                    layout, "Checked before other modifiers and shape keys", width, "INFO"
                )
            modifier_notes.draw(layout, obj, modifier, width)

    def draw_header_preset(self, context: Any) -> None:
        layout: Any = self.layout
        layout.prop(context.scene.quatsubdiv, "show_overlay", text="", icon="OVERLAY")


def _draw_modifier(layout: Any, modifier: Any) -> None:
    draw_scheme_menu(layout, modifier)
    layout.use_property_split = True

    def draw_inputs(names: list[str], **style: Any) -> None:
        column = layout.column(align=True)
        for name in names:
            column.prop(
                *sockets.input_property(modifier, name),
                text=name.replace("Render Resolution", "Render"),
                **style,
            )

    parameters = sockets.required_family(modifier).parameters
    draw_inputs([parameter.label for parameter in parameters], slider=True)
    draw_inputs([inputs.RESOLUTION.name, inputs.RENDER_RESOLUTION.name])
    draw_inputs([inputs.PASS_THROUGH.name, inputs.FLIP_U.name, inputs.FLIP_V.name])
    if modifier.id_data.type == "CURVE":
        draw_inputs(
            [bevel_inputs.BEVEL_DEPTH.name, bevel_inputs.EXTRUDE.name, bevel_inputs.FILL.name]
        )


def _draw_feedback(layout: Any, context: Any, width: float) -> None:
    feedback = live.reading(context).feedback
    column = widgets.draw_feedback(layout, lambda: live.options_in_use(context), feedback, width)
    if feedback.is_no_grid:
        column.operator("quatsubdiv.select_faults", icon="RESTRICT_SELECT_OFF")
    if feedback.warnings:
        column.operator("quatsubdiv.keep_shape", icon="CHECKMARK")


class QUATSUBDIV_PT_pictures(_InSidebar):
    bl_label = "Smoothness Map and Basis"
    bl_parent_id = "QUATSUBDIV_PT_main"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        try:
            scheme = live.options_in_use(context).scheme
        except SubdivisionError:
            layout.label(text="No scheme at these values", icon="ERROR")
            return
        scale = min(widgets.region_width(context) / 46, 9)
        row = layout.row()
        for name, title in (("map", "Smoothness"), ("basis", "Basis function")):
            column = row.column(align=True)
            column.label(text=title)
            column.template_icon(previews.icon_of(name, scheme), scale=scale)
        column = layout.column(align=True)
        for parameter, way in zip(
            FAMILIES[str(scheme.family)].shape_parameters, ("Across", "Up"), strict=False
        ):
            column.label(
                text="{}: {} from {:g} to {:g}".format(way, parameter.name, *parameter.useful)
            )
        key = layout.grid_flow(row_major=True, columns=3, align=True)
        for number, text in enumerate(previews.KEY):
            key.label(text=text, icon_value=previews.icon_of(str(number), scheme))


class QUATSUBDIV_PT_scripting(_InSidebar):
    bl_label = "Scripting"
    bl_parent_id = "QUATSUBDIV_PT_main"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.operator("quatsubdiv.to_console", icon="CONSOLE")


CLASSES = (
    QUATSUBDIV_PT_main,
    QUATSUBDIV_PT_pictures,
    QUATSUBDIV_PT_scripting,
)
