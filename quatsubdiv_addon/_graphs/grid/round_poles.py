"""Continuing the rings of a tube through a pole: each is mirrored in its own centre."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import ceiling, index
from ..._nodes.geometry import greatest, sample
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, stored
from ..._nodes.tree import Geometry, Int, Vector, frame
from ..._nodes.zones import repeat
from ..refine.piece import (
    IS_LOOP,
    LINE_START,
    SPANS,
    is_beyond_ends,
    mirrored,
    mirroring,
    place_after,
)

# On the points of a line along V.
IS_ROUND_POLE = flag("is round pole")

_OFFSET = Column("offset", "FLOAT_VECTOR")
_FOLDED, _SIGN = Column("folded step"), Column("sign")


@node_group
def shift_through_poles(
    lines: Geometry, padded: Geometry, centre: Vector, step: Int, margin: Int
) -> Vector:
    """On `padded`: what to add to plain mirroring, so that ring centres turn back at a pole."""

    def fold_once(_: Int, padded: Geometry) -> list[Geometry]:
        end = where(_FOLDED.here < 0, 0, SPANS.here)
        is_beyond, row = is_beyond_ends(_FOLDED.here), LINE_START.here + place_after(end)
        turns_over = is_beyond & ~IS_ROUND_POLE.of(lines, row)
        folded = {
            _OFFSET: _OFFSET.here + 2 * turns_over * _SIGN.here * sample(lines, centre, row),
            _SIGN: where(turns_over, -_SIGN.here, _SIGN.here),
            _FOLDED: where(is_beyond, 2 * end - _FOLDED.here, _FOLDED.here),
        }
        return [stored(padded, folded)]

    with frame("Fold each row back into its piece"):
        start = stored(padded, {_FOLDED: step, _SIGN: 1})
        folds = ceiling(greatest(padded, margin / SPANS.here))
        (folded,) = repeat(folds, fold_once, padded=start)
    with frame("The difference from plain mirroring"):
        own = sample(lines, centre, LINE_START.here + place_after(_FOLDED.here))
        plain = mirrored(lines, centre, 0, *mirroring(step, LINE_START.here, 1))
        turned = sample(folded, _OFFSET.here + _SIGN.here * own, index())
        return (turned - plain) * ~IS_LOOP.here
