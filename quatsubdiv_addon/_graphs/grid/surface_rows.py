"""Refinement of the nets of grids along U. V follows on the new mesh."""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import index, is_zero, sum_before, total
from ..._nodes.geometry import anywhere, sample, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, numbered_copies, repeated, rows, stored
from ..._nodes.tree import Geometry, Int, frame
from ..refine.basis import IS_LOPSIDED, STEP
from ..refine.piece import (
    CENTRE,
    IS_CLOSED,
    IS_CORNER,
    IS_POLE,
    LENGTH,
    MIRRORED_SHARE,
    PLACE,
    VALUE,
    WINDOW,
    Padded,
    pad_lines,
)
from ..refine.table import SPAN_OFFSET, limit_value
from .grid_recognition import CLOSED_U, CLOSED_V, points_along_u, points_along_v
from .surface_net import FIRST_POINT, IS_ROUND_POLE, IS_SHARP_ROW

# In the table of samples along one direction: the sample's number in its island.
SAMPLE = Column("sample")
# Among the samples along V and the refined rows: how many samples the island has along U.
WIDTH = Column("samples along U")

_ROW_WINDOW = Column("window of row")
# In the table of islands: its number of padded rows, and where it begins in other tables.
_HEIGHT, _PADDED_START = Column("padded height"), Column("padded start")
FIRST_U, _REFINED_START = Column("first along U"), Column("refined start")


def line_number(place: Int) -> Int:
    return sum_before(is_zero(place)) - (place > 0)


def _pad_along_v(net: Geometry, islands: Geometry, v_kernel: Geometry) -> Padded:
    """The control points column after column, and padded."""
    with frame("A line along V for each column of points"):
        lines, column = numbered_copies(islands, points_along_u(1))
        lines = stored(lines, {LENGTH: points_along_v(1), IS_CLOSED: CLOSED_V.here})
        point = FIRST_POINT.here + PLACE.here * points_along_u(1) + column
        columns = stored(repeated(lines, LENGTH.here, PLACE), {VALUE: VALUE.of(net, point)})
    with frame("Sharp rows are their corners, and poles their ends"):
        cut = stored(columns, {IS_CORNER: IS_SHARP_ROW.of(net, point)})
        columns = where(anywhere(net, IS_SHARP_ROW.here), cut, columns)
        centre = total(VALUE.here, index() - PLACE.here) / points_along_u(1)
        poles = {IS_POLE: IS_ROUND_POLE.of(net, point), CENTRE: sample(net, centre, point)}
        columns = where(anywhere(net, IS_ROUND_POLE.here), stored(columns, poles), columns)
        return pad_lines(columns, v_kernel)


class RefinedRows(NamedTuple):
    along_u: Geometry
    along_v: Geometry
    padded: Geometry


@node_group
def refine_along_u(
    net: Geometry, islands: Geometry, u_kernel: Geometry, v_kernel: Geometry, resolution: Int
) -> RefinedRows:
    """The rows, padded along V and refined along U. Padding comes first, while it is cheap."""
    with frame("Pad along V, which makes all columns of an island as tall"):
        ring = points_along_u(1)
        located, tall = _pad_along_v(net, islands, v_kernel)
        count = sample(tall, total(1, FIRST_POINT.here), WINDOW.of(located, FIRST_POINT.here))
        sizes = {
            _HEIGHT: count // ring,
            WIDTH: points_along_u(resolution),
            _PADDED_START: sum_before(_HEIGHT.here * ring),
            _REFINED_START: sum_before(_HEIGHT.here * WIDTH.here),
            FIRST_U: sum_before(WIDTH.here),
        }
        islands = stored(islands, sizes)
    with frame("Pad its rows along U"):
        lines = stored(islands, {LENGTH: ring, IS_CLOSED: CLOSED_U.here})
        lines, height = numbered_copies(lines, _HEIGHT.here)
        points = {
            VALUE: VALUE.of(tall, _PADDED_START.here + PLACE.here * _HEIGHT.here + height),
            IS_CORNER: IS_CORNER.of(net, FIRST_POINT.here + PLACE.here),
        }
        wide = stored(repeated(lines, LENGTH.here, PLACE), points)
        rows_located, rows_padded = pad_lines(wide, u_kernel)
    with frame("Lines are padded alike, so an island's first speaks for all"):
        span, step = SAMPLE.here // resolution, SAMPLE.here % resolution
        u_offset = WINDOW.of(rows_located, _PADDED_START.here + span)
        u_offset -= WINDOW.of(rows_located, _PADDED_START.here)
        along_u = repeated(islands, WIDTH.here, SAMPLE)
        along_u = stored(along_u, {SPAN_OFFSET: u_offset, STEP: step})
        row = WINDOW.of(located, FIRST_POINT.here + span) - _PADDED_START.here
        v_offset = _REFINED_START.here + row * WIDTH.here - FIRST_U.here
        along_v = repeated(islands, points_along_v(resolution), SAMPLE)
        along_v = stored(along_v, {SPAN_OFFSET: v_offset, STEP: step})
    with frame("The limits of the rows"):
        # A new table, since repeating a row copies all its columns.
        of_lines = {
            WIDTH: WIDTH.here,
            FIRST_U: FIRST_U.here,
            _ROW_WINDOW: WINDOW.of(rows_located, _PADDED_START.here + height * ring),
        }
        slim = {column: sample(lines, value, index()) for column, value in of_lines.items()}
        dense, place = numbered_copies(stored(rows(size(lines)), slim), WIDTH.here)
        u_row = FIRST_U.here + place
        limit = limit_value(rows_padded, u_kernel, _ROW_WINDOW.here, along_u, u_row, stride=1)
        dense = stored(dense, {VALUE: limit})
    with frame("Which of them lie beyond an open end"):
        line = line_number(place)
        share = sample(lines, MIRRORED_SHARE.of(tall, _PADDED_START.here + height), line)
        marked = stored(dense, {MIRRORED_SHARE: share, IS_LOPSIDED: True})
        return RefinedRows(along_u, along_v, where(IS_LOPSIDED.throughout(tall), marked, dense))
