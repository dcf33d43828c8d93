"""The operator that imports a file of points."""

from pathlib import Path
from typing import Any, cast

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Collection, Context, Event, UILayout, ViewLayer, WindowManager

from .._modifier.importing import import_curve
from .._ui import settings, widgets
from .._ui.framing import frame_points
from .._ui.properties import shared_properties
from ..engine import SubdivisionError, scheme
from ..engine._host import Options, read_point_file
from .common import Action

# A script gets the defaults of `Options` for these, and the menu entry the sidebar's values.
_SHARED = ("spacing", "symmetric", "use_handles")
# In bytes. Reading more would hold up the file browser.
_LARGEST_PREVIEW = 2**18


class QUATSUBDIV_OT_import_points(Action):
    bl_idname = "quatsubdiv.import_points"
    bl_label = "Import Points"
    bl_description = "Read a CSV, TSV or airfoil file into a curve with the QuatSubdiv modifier"
    __annotations__ = {
        "filepath": StringProperty(name="File", subtype="FILE_PATH", options={"HIDDEN"}),
        "filter_glob": StringProperty(default="*.csv;*.tsv;*.dat;*.txt", options={"HIDDEN"}),
        "preset": EnumProperty(name="Preset", items=settings.PRESET_ITEMS),
        "closed": BoolProperty(name="Closed", description="Join the last point to the first"),
        "columns": StringProperty(
            name="Columns",
            description="The columns for X, Y and perhaps Z, by name or by number from 1, such as "
            "lon,lat or 2,3. Leave it empty to go by the file's header",
            options={"SKIP_SAVE"},
        ),
        **{
            name: each for name, each in shared_properties({"SKIP_SAVE"}).items() if name in _SHARED
        },
    }

    def invoke(self, context: Context, event: Event) -> set[Any]:
        sidebar = cast(Any, context.scene).quatsubdiv
        for name in _SHARED:
            if not self.properties.is_property_set(name):
                setattr(self.properties, name, getattr(sidebar, name))
        cast(WindowManager, context.window_manager).fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context: Context) -> bool:
        """The file browser calls this when another file or setting is chosen."""
        given: Any = self.properties
        self._preview = _preview(Path(bpy.path.abspath(given.filepath)), given.columns)
        return True

    def draw(self, context: Context) -> None:
        layout = cast(UILayout, self.layout)
        layout.use_property_split, layout.use_property_decorate = True, False
        for name in ("preset", "spacing", "closed", "columns"):
            layout.prop(self.properties, name)
        for note, icon in getattr(self, "_preview", ()):
            widgets.paragraph(layout, note, widgets.region_width(context), icon)

    def run(self, context: Context) -> None:
        given: Any = self.properties
        path = Path(bpy.path.abspath(given.filepath))
        read = read_point_file(path, given.columns)
        options = Options(scheme(given.preset), **{name: getattr(given, name) for name in _SHARED})
        collection = cast(Collection, context.collection)
        obj = import_curve(path.stem, read, given.closed, options, collection)
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        for other in context.selected_objects:
            other.select_set(False)
        obj.select_set(True)
        cast(ViewLayer, context.view_layer).objects.active = obj
        if context.screen:
            frame_points(context.screen, obj, read.points)
        self.report(
            {"INFO"}, ". ".join([f"Imported {len(read.points):,} points", *read.notes("Columns")])
        )


def _preview(path: Path, columns: str) -> list[tuple[str, str]]:
    """What importing the file would report, as texts with their icons."""
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_PREVIEW:
            return []
        read = read_point_file(path, columns)
    except (SubdivisionError, OSError) as error:
        return [(str(error), "ERROR")]
    notes = [(note, "INFO") for note in read.notes("Columns")]
    return [(f"{len(read.points):,} points", "CHECKMARK"), *notes]


CLASSES = (QUATSUBDIV_OT_import_points,)
