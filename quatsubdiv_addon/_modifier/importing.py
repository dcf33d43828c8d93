"""Points from a file as a curve object with the modifier."""

import bpy
import numpy as np
from bpy.types import Collection, Object

from .._data.legacy_curves import new_poly_curve
from ..engine import SubdivisionError
from ..engine._host import Options, PointFile, require_enough_points
from .stack import add_to_stack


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
