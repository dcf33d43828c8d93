"""The limit at a sample: its row of weights times the control points around it."""

from ..._nodes.arithmetic import math, where
from ..._nodes.functions import combination, index, matrix_of, maximum, vector
from ..._nodes.geometry import sample
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, stored
from ..._nodes.tree import Float, Geometry, Int, Vector, frame
from ..._nodes.zones import repeat
from .basis import CORRECTION, FIRST, IS_LOPSIDED, PHI, REACH, RESOLUTION, STEP, TAPS
from .piece import MIRRORED_SHARE, VALUE

# In a table of samples: how many rows of the padded table lie before the sample's span.
SPAN_OFFSET = Column("span offset")

_BEND = Column("bend beyond end", "FLOAT_VECTOR")


@node_group
def limit_value(
    padded: Geometry, kernel: Geometry, window: Int, samples: Geometry, row: Int, stride: Int
) -> Vector:
    """Σ f[j]·φ(t − j), at the sample in that row of `samples`, counted from `window`.

    A line's points are `stride` rows apart, which is read in both tables. A kernel serves as the
    table of the samples within one span. Lookups are what takes the time here, so three control
    points are fetched at once as a matrix.
    """

    def weight(tap: int, skipped: Int = 0) -> Float:
        return PHI.or_zero(kernel, tap * resolution + (skipped * resolution + phase))

    def away(tap: int, skipped: Int = 0) -> Vector:
        return VALUE.of(padded, index() - skipped * stride - tap * stride) - VALUE.here

    def three_after(skipped: Int, origin: Vector) -> Vector:
        points = matrix_of(away(1, skipped), away(2, skipped), away(3, skipped), origin)
        weights = vector(*(weight(tap, skipped) for tap in (1, 2, 3)))
        return combination(sample(padded, points, last), sample(samples, weights, row))

    with frame("The last control point within reach"):
        resolution, taps = RESOLUTION.throughout(kernel), TAPS.of(kernel, 0)
        from_first = STEP.here - FIRST.throughout(kernel)
        phase = from_first % resolution
        last = window + sample(samples, SPAN_OFFSET.here + from_first // resolution * stride, row)
    with frame("From it, towards the three points before it by their weights"):
        value = three_after(0, VALUE.here)
    with frame("Towards the fourth, if the scheme is just that wide"):
        fourth = sample(padded, away(4), last), sample(samples, weight(4) * (1, 1, 1), row)
        five = math("MULTIPLY_ADD", *fourth, value)

    def three_more(done: Int, value: Vector) -> list[Vector]:
        return [value + three_after(3 * done + 3, (0, 0, 0))]

    with frame("Or towards all the others"):
        wider = repeat((taps - 2) // 3, three_more, value=value)[0]
        value = where(taps > 5, wider, where(taps > 4, five, value))
    with frame("Near open ends of a scheme with a direction"):
        span_start = window + SPAN_OFFSET.of(samples, row)
        correction = _end_correction(padded, kernel, span_start, STEP.of(samples, row), stride)
        return where(IS_LOPSIDED.throughout(padded), value + correction, value)


@node_group
def _end_correction(
    padded: Geometry, kernel: Geometry, window: Int, step: Int, stride: Int
) -> Vector:
    """Σ bend[j]·correction(t − j), which makes the curve start and end on its end points."""

    def bend_at(away: Int) -> Vector:
        return sample(padded, _BEND.at(index() + away * stride), window)

    def correction_at(place: Int) -> Float:
        return sample(kernel, CORRECTION.or_zero(kernel, place), step)

    with frame("Second differences beyond the ends"):
        resolution, reach = RESOLUTION.throughout(kernel), maximum(REACH.throughout(kernel) - 1, 1)
        bend = VALUE.at(index() - stride) - 2 * VALUE.here + VALUE.at(index() + stride)
        padded = stored(padded, {_BEND: MIRRORED_SHARE.here * bend})

    def one_pair(distance: Int, value: Vector) -> list[Vector]:
        before = correction_at(index() + distance * resolution) * bend_at(-distance)
        after = correction_at((distance + 1) * resolution - index()) * bend_at(distance + 1)
        return [value + before - after]

    with frame("The points before and after, ever further away"):
        return repeat(reach, one_pair, value=(0.0, 0.0, 0.0))[0]
