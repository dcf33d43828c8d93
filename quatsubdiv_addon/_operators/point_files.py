"""The operator that imports a file of points."""

from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import (
    Collection,
    Context,
    Event,
    Object,
    RegionView3D,
    Screen,
    SpaceView3D,
    UILayout,
    ViewLayer,
    WindowManager,
)

from .._data.legacy_curves import new_poly_curve
from .._modifier.stack import add_to_stack
from .._ui import settings, widgets
from ..engine import SubdivisionError, scheme
from ..engine._host import Floats, Options, PointFile, read_point_file, require_enough_points
from .common import Action


def import_curve(
    name: str, read: PointFile, closed: bool, options: Options, collection: Collection
) -> Object:
    points = read.points
    require_enough_points(len(points), closed)
    if np.abs(points).max() > np.finfo(np.float32).max:
        raise SubdivisionError(f"{name}: its numbers are too large for Blender; scale them.")
    # Blender keeps seven digits, so far-off survey coordinates go into the object's location.
    is_far = np.abs(points).min(axis=0) > 100 * np.ptp(points, axis=0).max()
    origin = np.where(is_far, points[0].astype(np.float32), 0)
    obj = bpy.data.objects.new(name, new_poly_curve(name, points - origin, closed, read.corners))
    obj.location = np.pad(origin, (0, 3 - len(origin))).tolist()
    collection.objects.link(obj)
    add_to_stack(obj, options)
    return obj


# The viewport's lens belongs to a sensor of 72 mm along the longer side.
_HALF_SENSOR = 36
_MARGIN = 1.3


def _bring_into_view(screen: Screen, obj: Object, points: Floats) -> None:
    """Centre every 3D viewport on the object, whose points these are in world space.

    Frame Selected would be animated, needs a window, and leaves a large object clipped.
    """
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = float(np.linalg.norm(points - centre, axis=1).max()) or 1.0
    for area in screen.areas:
        if area.type != "VIEW_3D":
            continue
        space = cast(SpaceView3D, area.spaces.active)
        if space.local_view:
            obj.local_view_set(space, True)
        sides = sorted(max(side, 1) for side in (area.width, area.height))
        slope = _HALF_SENSOR / space.lens * sides[0] / sides[1]
        distance = _MARGIN * radius * float(np.hypot(1, 1 / slope))
        for view in list(space.region_quadviews) or [cast(RegionView3D, space.region_3d)]:
            if view.view_perspective == "CAMERA":
                view.view_perspective = "PERSP"
            view.view_location, view.view_distance = centre.tolist(), distance
        space.clip_start = min(space.clip_start, distance / 10)
        space.clip_end = max(space.clip_end, distance * 4)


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
        **{name: settings.shared_properties({"SKIP_SAVE"})[name] for name in _SHARED},
    }

    def invoke(self, context: Context, event: Event) -> set[Any]:
        settings.adopt_sidebar(self, context)
        cast(WindowManager, context.window_manager).fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context: Context) -> bool:
        """The file browser calls this when another file or setting is chosen."""
        given: Any = self.properties
        self._preview = _preview(Path(bpy.path.abspath(given.filepath)), given.columns)
        return True

    def draw(self, context: Context) -> None:
        layout = widgets.labelled(cast(UILayout, self.layout))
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
            _bring_into_view(context.screen, obj, read.points)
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
