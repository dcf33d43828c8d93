"""Bringing new points into view."""

from typing import cast

import numpy as np
from bpy.types import Object, RegionView3D, Screen, SpaceView3D

from ..engine._host.arrays import Floats

# The viewport's lens belongs to a sensor of 72 mm along the longer side.
_HALF_SENSOR = 36
_MARGIN = 1.3


def frame_points(screen: Screen, obj: Object, points: Floats) -> None:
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
