"""Lines of control values, cut and padded as the engine's `curves` and `piece` do it.

A net is a table with a row for each control point, line after line.
"""

from typing import NamedTuple

from ..._nodes.arithmetic import where
from ..._nodes.functions import ceiling, index, is_zero, sum_before, total
from ..._nodes.geometry import anywhere, greatest, keep, sample
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, numbered_copies, stored
from ..._nodes.tree import Bool, Geometry, Int, Vector, frame
from ..._nodes.zones import repeat
from .basis import IS_LOPSIDED, REACH

# The columns of a net. A line may end in a pole, where rings of CENTRE close up.
VALUE, CENTRE = Column("value", "FLOAT_VECTOR"), Column("ring centre", "FLOAT_VECTOR")
LENGTH, PLACE = Column("line length"), Column("place on line")
IS_CLOSED, IS_CORNER, IS_POLE = map(flag, ("is closed", "is corner", "is pole"))
# Where a control point stands in the padded table.
WINDOW = Column("window")
# In the padded table: 1 beyond an open end, and ½ on it.
MIRRORED_SHARE = Column("mirrored share", "FLOAT")

_LINE_START, _SPANS, _PADDED_START = map(Column, ("line start", "spans", "start"))
_IS_LOOP = flag("is loop")
_OFFSET = Column("offset", "FLOAT_VECTOR")
_FOLDED, _SIGN = Column("folded step"), Column("sign")


class Padded(NamedTuple):
    net: Geometry
    padded: Geometry


@node_group
def pad_lines(net: Geometry, kernel: Geometry) -> Padded:
    """Cut the lines into pieces at their corners, and continue each piece beyond its ends."""
    with frame("A piece begins at each corner and at the start of an uncut line"):
        margin = REACH.throughout(kernel)
        has_corners = anywhere(net, IS_CORNER.here)
        line_start, is_first = index() - PLACE.here, is_zero(PLACE.here)
        is_cut = where(has_corners, total(IS_CORNER.here, line_start) > 0, False)
        is_open_end = ~IS_CLOSED.here & (PLACE.here == LENGTH.here - 1)
        at_corners = (IS_CORNER.here & ~is_open_end) | (is_first & ~(IS_CLOSED.here & is_cut))
        begins = where(has_corners, at_corners, is_first)
        pieces = keep(stored(net, {_LINE_START: line_start}), begins)
    with frame("It runs to the next piece, or round to the first"):
        rank, count = sum_before(1, _LINE_START.here), total(1, _LINE_START.here)
        line_end = LENGTH.here + where(IS_CLOSED.here, PLACE.at(index() - rank), -1)
        spans = where(rank == count - 1, line_end, PLACE.at(index() + 1)) - PLACE.here
        height = _SPANS.here + (2 * margin + 1)
        pieces = stored(
            pieces,
            {
                _SPANS: spans,
                _IS_LOOP: IS_CLOSED.here & ~IS_CORNER.here,
                _PADDED_START: sum_before(height) + margin,
            },
        )
    with frame("Each control point's row in the padded table"):
        begun = sum_before(begins) + begins
        # On a cut loop, the points before the first corner belong to the last piece.
        is_wrapped = is_zero(sum_before(begins, line_start) + begins)
        piece = where(has_corners, begun + is_wrapped * total(begins, line_start), begun) - 1
        window = sample(pieces, _PADDED_START.here - PLACE.here, piece) + PLACE.here
        located = stored(
            net, {WINDOW: where(has_corners, window + is_wrapped * LENGTH.here, window)}
        )
    with frame("Mirror the values in the ends"):
        padded, number = numbered_copies(pieces, height)
        step = number - margin
        own = stored(padded, {VALUE: VALUE.of(net, _row_in_net(step))})
        is_beyond = (step < 0) | (step > _SPANS.here)
        padded = stored(own, {VALUE: _mirrored(net, VALUE.here, step)}, only=is_beyond)
        turned = _through_poles(net, padded, step, margin)
        padded = where(anywhere(net, IS_POLE.here), turned, padded)
    with frame("Which rows lie beyond an end, for the correction"):
        place = step % (2 * _SPANS.here)
        share = where(is_zero(place % _SPANS.here), 0.5, place > _SPANS.here) * ~_IS_LOOP.here
        needs_correction = IS_LOPSIDED.throughout(kernel) & anywhere(pieces, ~_IS_LOOP.here)
        marked = stored(padded, {MIRRORED_SHARE: share, IS_LOPSIDED: True})
        return Padded(located, where(needs_correction, marked, padded))


def _row_in_net(step: Int) -> Int:
    return _LINE_START.here + (PLACE.here + step) % LENGTH.here


@node_group
def _mirrored(net: Geometry, value: Vector, step: Int) -> Vector:
    """f[−k] = 2·f[0] − f[k] at both ends, repeated as far as needed. A loop just wraps."""
    spans = _SPANS.here
    laps, place = step // (2 * spans), step % (2 * spans)
    is_image = (place > spans) & ~_IS_LOOP.here
    own = sample(net, value, _row_in_net(where(is_image, 2 * spans - place, place)))
    first, last = sample(net, value, _row_in_net(0)), sample(net, value, _row_in_net(spans))
    return where(is_image, 2 * last - own, own) + 2 * laps * (last - first)


@node_group
def _through_poles(net: Geometry, padded: Geometry, step: Int, margin: Int) -> Geometry:
    """Moves the mirrored values so that ring centres turn back at a pole, and do not run on."""

    def fold_once(_: Int, padded: Geometry) -> list[Geometry]:
        end = where(_FOLDED.here < 0, 0, _SPANS.here)
        is_beyond: Bool = (_FOLDED.here < 0) | (_FOLDED.here > _SPANS.here)
        turns_over = is_beyond & ~IS_POLE.of(net, _row_in_net(end))
        pivot = CENTRE.of(net, _row_in_net(end))
        folded = {
            _OFFSET: _OFFSET.here + 2 * turns_over * _SIGN.here * pivot,
            _SIGN: where(turns_over, -_SIGN.here, _SIGN.here),
            _FOLDED: where(is_beyond, 2 * end - _FOLDED.here, _FOLDED.here),
        }
        return [stored(padded, folded)]

    with frame("Fold each row back into its piece"):
        start = stored(padded, {_FOLDED: step, _SIGN: 1})
        folds = ceiling(greatest(padded, margin / _SPANS.here))
        (folded,) = repeat(folds, fold_once, padded=start)
    with frame("The difference from plain mirroring"):
        centre = _OFFSET.here + _SIGN.here * CENTRE.of(net, _row_in_net(_FOLDED.here))
        change = centre - _mirrored(net, CENTRE.here, step)
        return stored(folded, {VALUE: VALUE.here + change * ~_IS_LOOP.here})
