"""Continuity and Hölder exponent of a scheme's limits."""

from fractions import Fraction
from functools import cached_property, lru_cache

from .._errors import SubdivisionError
from .._schemes.exact import format_number
from .._schemes.rounding import Rounding
from .._schemes.scheme import Scheme, rounding_of
from .difference_scheme import DifferenceScheme, Verdict
from .stability import is_nearly_unstable, reduced

# Search budgets in matrix products: one for a moving slider, one for a report.
QUICK = 500
THOROUGH = 200_000


class Smoothness:
    """Answers about one scheme, each computed when first asked for.

    Whether it converges is a matter of its own mask. How smooth the limits then are is a matter
    of the reduced mask, which `stability` explains.
    """

    def __init__(self, scheme: Scheme) -> None:
        self._scheme, self._rounding = scheme, rounding_of(scheme)
        self._own = DifferenceScheme(scheme)

    def verdict(self, k: int, budget: int = THOROUGH) -> Verdict:
        """Whether the scheme converges, and all its limits are Cᵏ."""
        if self._own.order == 0 and self._is_next_rule_in_doubt:
            return "undecided"
        if k == 0:
            return self._own.verdict(0, budget)
        found = self._reduced.verdict(k, budget)
        is_own = self._reduced is self._own
        if not is_own and found != "disproved" and self.verdict(0, budget) != "proved":
            return self.verdict(0, budget)
        if found != "proved" and self._may_hide(k, budget):
            return "disproved" if self.verdict(0, budget) == "disproved" else "undecided"
        return found

    def continuity(self, budget: int = THOROUGH) -> int:
        """The largest k for which Cᵏ is proved, or −1."""
        candidates = reversed(range(self._reduced.order))
        return next((k for k in candidates if self.verdict(k, budget) == "proved"), -1)

    def holder(self, gap: float, budget: int) -> tuple[float, float]:
        """Bounds on the exponent, `gap` apart unless the budget runs out or rounding blurs it."""
        k = self.continuity(budget)
        above = self.verdict(k + 1, budget)
        if k < 0 and above == "disproved":
            return 0.0, 0.0
        low, high = self._reduced.exponent_bounds(gap, budget)
        # Exact verdicts outrank rounding in the last digits.
        if above == "disproved":
            low, high = min(low, k + 1), min(high, k + 1)
        elif self._may_hide(k + 1, budget):
            # No mask of this length is smoother than the B-spline.
            high = (len(self._scheme.mask) - 1) / (self._scheme.arity - 1) - 1
        return float(max(low, k) if k >= 0 else 0), float(max(high, k, 0))

    def estimated_exponent(self) -> float:
        """An upper bound from short products alone, which is nearly always the exponent."""
        own = self._own.estimated_exponent()
        return self._reduced.estimated_exponent() if own > 0 else own

    def _may_hide(self, k: int, budget: int) -> bool:
        """Whether the mask may be the rounded form of one that is Cᵏ, though it is not itself."""
        order = self._reduced.order
        if k >= order and self._is_next_rule_in_doubt:
            return order == 0 or self._reduced.verdict(order - 1, budget) != "disproved"
        return k > 0 and self._is_nearly_unstable

    @property
    def _is_next_rule_in_doubt(self) -> bool:
        return self._rounding is not None and self._rounding.is_next_rule_in_doubt

    @cached_property
    def _is_nearly_unstable(self) -> bool:
        if self._rounding is None or self._reduced.is_b_spline:
            return False
        return is_nearly_unstable(reduced(self._scheme), self._rounding.error)

    @cached_property
    def _reduced(self) -> DifferenceScheme:
        shortest = reduced(self._scheme) if self._own.order else self._scheme
        return self._own if shortest == self._scheme else DifferenceScheme(shortest)


def smoothness_of(scheme: Scheme) -> Smoothness:
    return _cached_smoothness(scheme, rounding_of(scheme))


@lru_cache(maxsize=256)
def _cached_smoothness(scheme: Scheme, _: Rounding | None) -> Smoothness:
    """Equal schemes can differ in what their rounding leaves open, so that is part of the key."""
    return Smoothness(scheme)


def converges(scheme: Scheme) -> bool:
    return smoothness_of(scheme).verdict(0) == "proved"


def require_convergence(scheme: Scheme) -> None:
    if converges(scheme):
        return
    is_certain = smoothness_of(scheme).verdict(0) == "disproved"
    if fault := first_rule_fault(scheme):
        state = "diverges" if is_certain else "may diverge"
        raise SubdivisionError(f"The {scheme} {state}: {fault}.")
    state = "diverges, so it has" if is_certain else "is on the edge of diverging and may have"
    remedy = "move its parameters back towards a preset" if scheme.family else "check its numbers"
    raise SubdivisionError(
        f"The scheme {scheme} {state} no limit shape; {remedy}, or take a fixed number of steps."
    )


def first_rule_fault(scheme: Scheme) -> str | None:
    """Why the weights of some new point do not sum to 1, and what to do; None if they all do."""
    arity, total = scheme.arity, Fraction(sum(scheme.mask))
    sums = [Fraction(sum(scheme.mask[k::arity])) for k in range(arity)]
    worst = max(sums, key=lambda each: abs(each - 1))
    if worst == 1:
        return None
    rounding = rounding_of(scheme)
    if rounding and rounding.is_next_rule_in_doubt:
        return (
            f"the weights of a new point miss a sum of 1 by {float(abs(worst - 1)):.1g}, more than "
            "their rounding explains; give only the digits that are right, or exact fractions"
        )
    if total != arity:
        remedy = f"; multiply it by {format_number(arity / total)}" if total else ""
        return f"it sums to {format_number(total)}, but must sum to the arity, {arity}{remedy}"
    return (
        f"the weights of a new point, {arity} apart in the mask, sum to {format_number(worst)}; "
        "they must sum to 1"
    )
