"""Our menu, and our entries in Blender's."""

from typing import Any

import bpy

from .._modifier import sockets
from .._objects import reading
from ..engine import SubdivisionError
from ..engine._schemes.families import PRESETS
from .settings import FAMILY_ITEMS, PRESET_ITEMS, preset_of


class QUATSUBDIV_MT_schemes(bpy.types.Menu):
    """Switch the modifier to a preset or to another family of schemes"""

    bl_label = "Scheme"

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        row = layout.row()
        for heading, items in (("Presets", PRESET_ITEMS), ("Families", FAMILY_ITEMS)):
            column = row.column()
            column.label(text=heading)
            column.separator()
            for name, label, _ in items:
                column.operator("quatsubdiv.set_scheme", text=label).scheme = name


def draw_scheme_menu(layout: Any, modifier: Any) -> None:
    try:
        preset = preset_of(sockets.scheme_of(modifier))
    except SubdivisionError:
        preset = None
    family = sockets.required_family(modifier).label
    layout.menu(
        "QUATSUBDIV_MT_schemes", text=f"{PRESETS[preset].label} ({family})" if preset else family
    )


def _refine_entry(menu: Any, context: Any) -> None:
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_DEFAULT"
    menu.layout.operator("quatsubdiv.refine", text="QuatSubdiv Refine", icon="MOD_SUBSURF")


def _modifier_entry(menu: Any, context: Any) -> None:
    if (
        context.object
        and context.object.type in reading.NET_TYPES
        and context.object.type != "SURFACE"
    ):
        menu.layout.operator_context = "INVOKE_DEFAULT"
        menu.layout.operator("quatsubdiv.add_modifier", text="QuatSubdiv", icon="MOD_SUBSURF")


def _import_entry(menu: Any, context: Any) -> None:
    menu.layout.operator("quatsubdiv.import_points", text="Points as Curve (.csv, .tsv, .dat)")


def _above_the_stack(panel: Any, context: Any) -> None:
    if modifier := sockets.active_modifier(context.object):
        row = panel.layout.split(factor=0.4)
        row.label(text=modifier.name, icon="MOD_SUBSURF")
        draw_scheme_menu(row, modifier)


ENTRIES = (
    ("VIEW3D_MT_object", _refine_entry),
    ("VIEW3D_MT_edit_mesh", _refine_entry),
    ("VIEW3D_MT_edit_curve", _refine_entry),
    ("OBJECT_MT_modifier_add_generate", _modifier_entry),
    ("TOPBAR_MT_file_import", _import_entry),
    ("DATA_PT_modifiers", _above_the_stack),
)


CLASSES = (QUATSUBDIV_MT_schemes,)
