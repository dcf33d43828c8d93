"""Our menu, and our entries in Blender's."""

from typing import cast

from bpy.types import Context, Menu, NodesModifier, Panel, UILayout

from .._modifier import sockets
from .._objects import reading
from ..engine import SubdivisionError
from ..engine._host import PRESETS
from . import modifier_notes, widgets
from .settings import FAMILY_ITEMS, PRESET_ITEMS, preset_of


def _layout_of(owner: Menu | Panel) -> UILayout:
    return cast(UILayout, owner.layout)


class QUATSUBDIV_MT_schemes(Menu):
    """Switch the modifier to a preset or to another family of schemes"""

    bl_label = "Scheme"

    def draw(self, context: Context | None) -> None:
        layout = _layout_of(self)
        layout.operator_context = "INVOKE_DEFAULT"
        row = layout.row()
        for heading, items in (("Presets", PRESET_ITEMS), ("Families", FAMILY_ITEMS)):
            column = row.column()
            column.label(text=heading)
            column.separator()
            for name, label, _ in items:
                widgets.button(column, "set_scheme", label, scheme=name)


def draw_scheme_menu(layout: UILayout, modifier: NodesModifier) -> None:
    try:
        preset = preset_of(sockets.scheme_of(modifier))
    except SubdivisionError:
        preset = None
    family = sockets.required_family(modifier).label
    layout.menu(
        "QUATSUBDIV_MT_schemes", text=f"{PRESETS[preset].label} ({family})" if preset else family
    )


def _refine_entry(menu: Menu, context: Context) -> None:
    _layout_of(menu).separator()
    _layout_of(menu).operator_context = "INVOKE_DEFAULT"
    _layout_of(menu).operator("quatsubdiv.refine", text="QuatSubdiv Refine", icon="MOD_SUBSURF")


def _modifier_entry(menu: Menu, context: Context) -> None:
    obj = context.object
    if obj and obj.type in reading.NET_TYPES and obj.type != "SURFACE":
        _layout_of(menu).operator_context = "INVOKE_DEFAULT"
        _layout_of(menu).operator("quatsubdiv.add_modifier", text="QuatSubdiv", icon="MOD_SUBSURF")
        if obj.type == "MESH":
            _layout_of(menu).operator("quatsubdiv.add_fit", icon="FULLSCREEN_ENTER")


def _import_entry(menu: Menu, context: Context) -> None:
    _layout_of(menu).operator("quatsubdiv.import_points", text="Points as Curve (.csv, .tsv, .dat)")


def _above_the_stack(panel: Panel, context: Context) -> None:
    if notice := sockets.newer_notice(context.object):
        widgets.paragraph(_layout_of(panel), notice, widgets.region_width(context), "ERROR")
    elif modifier := sockets.active_modifier(context.object):
        obj = sockets.object_of(modifier)
        if len(sockets.own_modifiers(obj)) > 1:
            _layout_of(panel).label(text=modifier.name, icon="MOD_SUBSURF")
        draw_scheme_menu(_layout_of(panel), modifier)
        modifier_notes.draw(_layout_of(panel), obj, modifier, widgets.region_width(context))


ENTRIES = (
    ("VIEW3D_MT_object", _refine_entry),
    ("VIEW3D_MT_edit_mesh", _refine_entry),
    ("VIEW3D_MT_edit_curve", _refine_entry),
    ("OBJECT_MT_modifier_add_generate", _modifier_entry),
    ("TOPBAR_MT_file_import", _import_entry),
    ("DATA_PT_modifiers", _above_the_stack),
)
