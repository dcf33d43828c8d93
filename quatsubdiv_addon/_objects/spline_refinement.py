"""A legacy curve's content, refined. Refined splines become poly splines."""

import numpy as np

from .._data.marks import join_weights, split_weights
from .._data.splines import RADIUS, SplineContent
from ..engine._arrays import Data, Floats, Ints, place_in_run, run_of_each, run_starts
from ..engine._refine.blending import Blending
from ..engine._refine.fitting import refine_curves
from ..engine._refine.validation import require_finite
from .curve_net import CurveNet
from .options import Options


def refine_splines(
    content: SplineContent, net: CurveNet, options: Options
) -> tuple[SplineContent, Ints]:
    """The new content, and a map of Blender's vertex numbers, which count handles too."""
    curves, sources, is_refined = net.curves(options), net.sources, net.is_refined
    blending = Blending(curves)
    lengths = content.lengths.copy()
    lengths[is_refined] = curves.sample_counts
    is_new, was_kept = (is_refined[run_of_each(lengths)], ~is_refined[run_of_each(content.lengths)])

    def merged(old: Data, new: Data | int) -> Data:
        if is_refined.all() and isinstance(new, np.ndarray):
            return new
        result = np.empty((len(is_new), *old.shape[1:]), old.dtype)
        result[is_new], result[~is_new] = new, old[was_kept]
        return result

    def refined(shape: Floats) -> Floats:
        require_finite(shape)
        samples = refine_curves(shape[sources], curves, net.pins_for(options))
        samples[:, RADIUS] = samples[:, RADIUS].clip(min=0)
        return merged(shape, samples)

    weights, bits = split_weights(content.soft_body_weights)
    new_bits = np.zeros(curves.sample_count, np.int64)
    new_bits[blending.samples_of_points] = bits[sources]
    new_weights = join_weights(blending.at_samples(weights[sources]), new_bits)
    types = [
        "POLY" if is_done else kind for kind, is_done in zip(content.types, is_refined, strict=True)
    ]
    result = SplineContent(
        types,
        lengths,
        content.settings,
        [refined(shape) for shape in content.shapes],
        merged(content.soft_body_weights, new_weights),
        merged(content.selected, net.chosen is not None),
        {index: details for index, details in content.details.items() if not is_refined[index]},
        [merged(handles, 0) for handles in content.key_handles],
    )
    # A repeated last point has no sample of its own, and goes to the first.
    places = place_in_run(content.lengths) * was_kept
    places[sources] = place_in_run(curves.sample_counts)[blending.samples_of_points]
    return result, _vertex_images(content, result, places)


def _vertex_images(old: SplineContent, new: SplineContent, places: Ints) -> Ints:
    old_width, new_width = (np.where(np.array(c.types) == "BEZIER", 3, 1) for c in (old, new))
    spline = run_of_each(old.lengths)
    firsts = run_starts(new.lengths * new_width)[spline] + places * new_width[spline]
    widths = old_width[spline]
    return np.asarray(
        np.repeat(firsts, widths) + place_in_run(widths) * np.repeat(new_width[spline] == 3, widths)
    )
