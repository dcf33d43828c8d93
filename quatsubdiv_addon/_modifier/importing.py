"""A file of points as a curve object with the modifier."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .._data.splines import new_poly_curve
from .._objects.options import Options
from ..engine import Scheme, SubdivisionError
from ..engine._points.reader import read_points
from ..engine._refine.validation import require_enough_points
from .stack import add_to_stack


def import_curve(path: Path, scheme: Scheme, closed: bool, collection: Any) -> Any:
    points = read_points(path)
    require_enough_points(len(points), closed)
    if np.abs(points).max() > np.finfo(np.float32).max:
        raise SubdivisionError(f"{path.name}: its numbers are too large for Blender; scale them.")
    # Blender keeps seven digits, so far-off survey coordinates go into the object's location.
    is_far = np.abs(points).min(axis=0) > 100 * np.ptp(points, axis=0).max()
    origin = np.where(is_far, points[0].astype(np.float32), 0)
    obj: Any = bpy.data.objects.new(path.stem, new_poly_curve(path.stem, points - origin, closed))
    obj.location[: len(origin)] = origin.tolist()
    collection.objects.link(obj)
    add_to_stack(obj, Options(scheme))
    return obj
