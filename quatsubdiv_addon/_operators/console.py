"""The button that opens the add-on to Blender's Python console."""

from typing import cast

import bpy
from bpy.types import Area, Context, Screen, SpaceConsole, Window, WindowManager

from ..engine import SubdivisionError
from .common import Action


def import_line() -> str:
    """It depends on the repository that the extension was installed into."""
    repository, _, name = __name__.rsplit(".", 2)[0].rpartition(".")
    return f"{f'from {repository} ' * bool(repository)}import {name} as addon"


class QUATSUBDIV_OT_to_console(Action):
    bl_idname = "quatsubdiv.to_console"
    bl_label = "Use in Python Console"
    bl_description = (
        "Type the line that imports this add-on into the Python console, opening one if needed"
    )
    bl_options = {"INTERNAL"}  # noqa: RUF012

    def run(self, context: Context) -> None:
        if bpy.app.background:
            raise SubdivisionError(f"There is no window for a console; write {import_line()!r}.")
        if not _consoles():
            screen = cast(Screen, context.screen)
            before = set(screen.areas)
            bpy.ops.screen.area_split(direction="HORIZONTAL", factor=0.25)
            for area in set(screen.areas) - before:
                area.type = "CONSOLE"
        # A new console takes text only once it has been drawn.
        bpy.app.timers.register(_type_import_line, first_interval=0.1)


def _consoles() -> list[tuple[Window, Area]]:
    manager = cast(WindowManager, bpy.context.window_manager)
    return [(w, area) for w in manager.windows for area in w.screen.areas if area.type == "CONSOLE"]


def _type_import_line() -> None:
    for window, area in _consoles()[:1]:
        region = next(region for region in area.regions if region.type == "WINDOW")
        with bpy.context.temp_override(window=window, area=area, region=region):
            history = cast(SpaceConsole, area.spaces.active).history
            if history and history[-1].body:
                # What was being typed stays in the history.
                bpy.ops.console.history_append(text="", remove_duplicates=True)
            bpy.ops.console.insert(text=import_line())
