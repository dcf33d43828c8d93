"""Whether a mask converges, judged by how its steps change differences."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import ceiling, index, logarithm, maximum, total
from ..._nodes.geometry import sample, size
from ..._nodes.groups import node_group
from ..._nodes.tables import rows, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, frame
from ..._nodes.zones import repeat
from .basis import COEFFICIENT, MOST_TAPS, difference_mask, gain_of

_DENSEST = 1024


def diverges(mask: Geometry, arity: Int) -> Bool:
    """Most masks shrink the differences in their first step, and need no other test."""
    differences = difference_mask(mask, arity)
    norm = gain_of(differences, arity)
    return where(norm < 0.999, False, _keeps_growing(differences, arity, norm))


@node_group
def _keeps_growing(differences: Geometry, arity: Int, first_norm: Float) -> Bool:
    """True if no number of steps tried shrinks the differences, and the last step grows them."""

    def one_step(done: Int, response: Geometry, norm: Float, growth: Float) -> list[Float]:
        count = arity * (size(response) - 1) + size(differences)
        target = index() // MOST_TAPS
        old = target // arity - index() % MOST_TAPS
        term = COEFFICIENT.or_zero(response, old) * COEFFICIENT.or_zero(
            differences, target - arity * old
        )
        summed = sample(rows(count * MOST_TAPS), total(term, target), index() * MOST_TAPS)
        finer = stored(rows(count), {COEFFICIENT: summed})
        new_norm = gain_of(finer, arity ** (done + 2))
        is_settled = (norm < 0.999) | (norm > 1e9)
        return [
            where(is_settled, response, finer),
            where(is_settled, norm, new_norm),
            where(is_settled, growth, new_norm / norm),
        ]

    with frame("Take steps until the differences shrink"):
        steps = maximum(ceiling(logarithm(_DENSEST, arity)) - 1, 1)
        _, norm, growth = repeat(steps, one_step, response=differences, norm=first_norm, growth=1.0)
        return (norm >= 0.999) & (growth >= 0.9999)
