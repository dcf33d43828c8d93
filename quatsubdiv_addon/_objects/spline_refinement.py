"""A legacy curve's content, refined. Refined splines become poly splines."""

import numpy as np

from .._data.curve_keys import RADIUS
from .._data.legacy_curves import SplineContent
from .._data.marks import PointMarks
from ..engine._host import Options, SplineNet, require_finite
from ..engine._host.arrays import Data, Floats, Ints, place_in_run, run_of_each, run_starts


def refine_splines(
    content: SplineContent, net: SplineNet, options: Options
) -> tuple[SplineContent, Ints]:
    """The new content, and a map of Blender's vertex numbers, which count handles too."""
    polygon = net.polygon(options)
    is_refined, lengths = polygon.is_refined, polygon.result_lengths
    if not is_refined.any():
        return content, _vertex_images(content, content, place_in_run(content.lengths))
    spline = run_of_each(content.lengths)
    is_new, was_kept = is_refined[run_of_each(lengths)], ~is_refined[spline]

    def merged(old: Data, new: Data | int) -> Data:
        if is_refined.all() and isinstance(new, np.ndarray):
            return new
        result = np.empty((len(is_new), *old.shape[1:]), old.dtype)
        result[is_new], result[~is_new] = new, old[was_kept]
        return result

    def refined(pose: int, shape: Floats) -> Floats:
        require_finite(shape)
        samples = polygon.refined(shape[:, RADIUS:], pose)
        samples[:, RADIUS] = samples[:, RADIUS].clip(min=0)
        return merged(shape, samples)

    marks, images = PointMarks.none(len(is_new)), run_starts(lengths)[spline] + polygon.images
    np.maximum.at(marks.pins, images, content.marks.pins)
    np.maximum.at(marks.sharpness, images, content.marks.sharpness)
    types = [
        "POLY" if is_done else kind for kind, is_done in zip(content.types, is_refined, strict=True)
    ]
    result = SplineContent(
        types,
        lengths,
        content.settings,
        [refined(*each) for each in enumerate(content.shapes)],
        merged(content.soft_body_weights, polygon.blended(content.soft_body_weights)),
        marks,
        merged(content.selected, net.chosen is not None),
        {index: details for index, details in content.details.items() if not is_refined[index]},
        [merged(handles, 0) for handles in content.key_handles],
    )
    return result, _vertex_images(content, result, polygon.images)


def _vertex_images(old: SplineContent, new: SplineContent, places: Ints) -> Ints:
    old_width, new_width = (np.where(np.array(c.types) == "BEZIER", 3, 1) for c in (old, new))
    spline = run_of_each(old.lengths)
    firsts = run_starts(new.lengths * new_width)[spline] + places * new_width[spline]
    widths = old_width[spline]
    return np.asarray(
        np.repeat(firsts, widths) + place_in_run(widths) * np.repeat(new_width[spline] == 3, widths)
    )
