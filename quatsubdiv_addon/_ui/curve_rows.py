"""The sidebar's rows for curves: the comb's switch, and a note on curves that serve as paths."""

from bpy.types import Context, Object, UILayout

from .._objects.path_users import path_users
from . import curve_overlay, settings, widgets


def draw_comb_switch(layout: UILayout, context: Context, width: float) -> None:
    sidebar = settings.of_scene(context.scene)
    row = layout.row(align=True)
    row.prop(sidebar, "show_comb", text="Comb", toggle=True)
    size = row.row(align=True)
    size.active = sidebar.show_comb
    size.prop(sidebar, "comb_scale", text="Size")
    reason = curve_overlay.comb_of_active(context) if sidebar.show_comb else ""
    if isinstance(reason, str) and reason:
        widgets.paragraph(layout, reason, width, "INFO")


def draw_path_note(layout: UILayout, obj: Object, width: float) -> None:
    """For an object with the modifier."""
    users = path_users(obj)
    if users:
        others = f" and {len(users) - 1} more" * (len(users) > 1)
        box = layout.box()
        text = f"Blender gives the unrefined curve to {users[0]}{others}. Apply to use the result"
        widgets.paragraph(box, text, width, "ERROR")
        box.operator("quatsubdiv.apply_modifier", icon="CHECKMARK")
