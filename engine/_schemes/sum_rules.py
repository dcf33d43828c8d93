"""The nearest masks that meet the sum rules, in exact arithmetic.

Group a mask's coefficients a[k] by k mod n. The first sum rule is that each group sums to 1, and
rule j + 1 is that Σ kʲ·a[k] is the same in every group. A mask needs m of them to be Cᵐ⁻¹, and
each gives its symbol one factor 1 + z + … + zⁿ⁻¹.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

# A sparse vector: values by coefficient number.
_Vector = dict[int, Fraction]


@dataclass(frozen=True)
class NearestMask:
    rules: int
    mask: list[Fraction]
    # Any mask that meets these rules moves some coefficient by at least this many of its errors.
    distance: Fraction


def rules_met(mask: Sequence[Fraction], arity: int) -> int:
    """How many sum rules hold exactly."""
    rules = 0
    while not any(miss for _, miss in _equations(mask, arity, rules)):
        rules += 1
    return rules


def nearest_masks(
    mask: Sequence[Fraction], errors: Sequence[Fraction], arity: int
) -> Iterator[NearestMask]:
    """For 1, 2, … rules, the least change in the sum of squares of change/error.

    A coefficient whose error is 0 stays. The iteration ends where the others no longer suffice.
    """
    # Gram–Schmidt on the equations, so that meeting a new one leaves the earlier ones met.
    earlier: list[tuple[_Vector, Fraction, Fraction]] = []
    changes = [Fraction(0)] * len(mask)
    for power in range((len(mask) - 1) // (arity - 1)):
        for weights, miss in _equations(mask, arity, power):
            vector = {k: weight * errors[k] for k, weight in weights.items() if errors[k]}
            for other, other_square, other_miss in earlier:
                if share := _dot(vector, other) / other_square:
                    vector |= {k: vector.get(k, 0) - share * value for k, value in other.items()}
                    miss -= share * other_miss
            if square := _dot(vector, vector):
                earlier.append((vector, square, miss))
                for k, value in vector.items():
                    changes[k] += value * miss / square
            elif miss:
                return
        # Every solution x has x·changes = changes·changes, which bounds its largest entry.
        distance = sum(x * x for x in changes) / (sum(map(abs, changes)) or Fraction(1))
        moved = [a + x * error for a, x, error in zip(mask, changes, errors, strict=True)]
        yield NearestMask(power + 1, moved, Fraction(distance))


def _equations(
    mask: Sequence[Fraction], arity: int, power: int
) -> Iterator[tuple[_Vector, Fraction]]:
    """Rule `power` + 1 as linear equations: their weights, and what the mask lacks in each."""
    groups = [{k: Fraction(k**power) for k in range(r, len(mask), arity)} for r in range(arity)]
    if power:
        groups = [group | {k: -weight for k, weight in groups[0].items()} for group in groups[1:]]
    for weights in groups:
        yield weights, Fraction(power == 0) - sum(w * mask[k] for k, w in weights.items())


def _dot(one: _Vector, other: _Vector) -> Fraction:
    return sum((value * other[k] for k, value in one.items() if k in other), Fraction(0))
