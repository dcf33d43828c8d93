"""Refinement of the nets of grids along U. V follows on the new mesh.

All rows of a grid are cut and mirrored alike, and so are all its columns. So that is worked out on
its two lines, and each row of their padded table then stands for a row or column of values.
"""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import index, sum_before, total
from ..._nodes.geometry import anywhere, sample, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, numbered_copies, repeated, rows, stored
from ..._nodes.tree import Geometry, Int, Value, section
from ..refine.basis import IS_LOPSIDED, REACH, STEP, TAPS
from ..refine.piece import (
    IS_CLOSED,
    LENGTH,
    MIRRORED_SHARE,
    PLACE,
    SPAN_OFFSET,
    VALUE,
    WINDOW,
    cut_lines,
    limit_value,
    mirrored,
    mirroring,
)
from .grid_recognition import RING, points_along_u
from .surface_net import (
    FIRST_POINT,
    IS_ALONG_V,
    IS_ROUND_POLE,
    column_of_point,
    first_point_across,
    shift_through_poles,
)

# How many rows lie between the values of two neighbours on a line.
STRIDE = Column("stride")

_FIRST_SAMPLE, _PADDED_ROW = Column("first sample"), Column("padded row")


class RefinedRows(NamedTuple):
    """`samples` has a row for each sample of each line."""

    samples: Geometry
    padded: Geometry


@node_group
def refine_along_u(
    net: Geometry, lines: Geometry, u_kernel: Geometry, v_kernel: Geometry, resolution: Int
) -> RefinedRows:
    """The rows, padded along V and refined along U. Padding comes first, while it is cheap."""
    with section("Pad the lines. One of the kernels may be the identity"):
        along_v, island = IS_ALONG_V.here, FIRST_POINT.here
        count = where(IS_CLOSED.here | (PLACE.here < LENGTH.here - 1), resolution, 1)
        lines = stored(lines, {_FIRST_SAMPLE: sum_before(count) - sum_before(count, island)})
        kernel = where(TAPS.of(u_kernel, 0) > 1, u_kernel, v_kernel)
        located, padded, step = cut_lines(lines, kernel)
        stride = where(along_v, points_along_u(resolution), total(along_v, island))
        padded = stored(padded, {STRIDE: stride})
    with section("Their samples"):
        offset = sum_before(STRIDE.here, along_v) - along_v * _FIRST_SAMPLE.here
        columns = {
            SPAN_OFFSET: sample(padded, offset, WINDOW.here),
            STRIDE: STRIDE.of(padded, WINDOW.here),
        }
        samples = repeated(stored(located, columns), count, STEP)

    def of_line(value: Value) -> Value:
        return sample(padded, value, _PADDED_ROW.here)

    def spread(times: Int) -> tuple[Geometry, Int]:
        return numbered_copies(slim, sample(padded, times, index()))

    with section("A new table, since repeating a row copies all its columns"):
        columns = {_PADDED_ROW: index(), STRIDE: STRIDE.of(padded, index())}
        slim = stored(rows(size(padded)), columns)
        marks = {MIRRORED_SHARE: MIRRORED_SHARE.of(padded, index()), IS_LOPSIDED: True}
        slim = where(IS_LOPSIDED.throughout(padded), stored(slim, marks), slim)
    with section("Pad the values along V"):
        start = where(along_v, island, sum_before(along_v * RING.here))
        sources = [of_line(each) for each in mirroring(step, start, where(along_v, RING.here, 1))]
        tall, column = spread(along_v * RING.here)
        value = mirrored(net, VALUE.here, column, *sources)
        middle = total(VALUE.here, index() - column_of_point()) / RING.here
        centre = sample(net, middle, first_point_across()) * along_v
        shift = shift_through_poles(lines, padded, centre, step, REACH.throughout(kernel))
        value = where(anywhere(lines, IS_ROUND_POLE.here), value + of_line(shift), value)
        tall = stored(tall, {VALUE: value})
    with section("And along U, column after column"):
        wide, height = spread(~along_v * STRIDE.here)
        value = mirrored(tall, VALUE.here, height * of_line(RING.here), *sources)
        wide = stored(wide, {VALUE: value})
    with section("The limits of the rows"):
        dense, place = spread(along_v * STRIDE.here)
        window, row = of_line(sum_before(along_v, island)), of_line(_FIRST_SAMPLE.here) + place
        limit = limit_value(wide, u_kernel, window, samples, row, STRIDE.here)
        return RefinedRows(samples, stored(dense, {VALUE: limit}))
