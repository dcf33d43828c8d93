"""The results of a shape check, and their wording."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

from .._arrays import Floats, Ints

Property = Literal["monotone", "convex", "concave"]
Status = Literal["guaranteed", "holds", "broken"]

_LISTED_PLACES = 3


@dataclass(frozen=True, repr=False, eq=False)
class Finding:
    """One property of the control points, and what becomes of it.

    `axis` is the coordinate concerned, or None for a polygon in its own plane. `sign` is +1 for
    rising or turning left, and −1 for the opposite. `direction` is "U" or "V" on a grid. `size`
    is the depth of the worst fault, and `reason` the ground for a guarantee.
    """

    property: Property
    status: Status
    axis: int | None
    sign: int
    direction: str | None
    is_whole: bool
    size: float
    reason: str | None
    _subject: str
    # Each gives its answer when first needed: the control points at both ends of each span, and
    # the ends of the short edges that trace the broken spans on the result.
    _edges: Callable[[], Ints] = field(kw_only=True)
    _trace: Callable[[], Floats] = field(kw_only=True)

    @cached_property
    def spans(self) -> tuple[Any, ...]:
        """The broken spans, or else those that have the property, each by its first point."""
        firsts = self._edges()[:, 0]
        return tuple(firsts.tolist() if firsts.ndim == 1 else map(tuple, firsts.tolist()))

    def __str__(self) -> str:
        along = f" along {self.direction}" if self.direction else ""
        if self.status == "broken":
            return f"{headline(self, _LISTED_PLACES)}, by up to {self.size:.3g}"
        state = ("rises", "falls")[self.sign < 0] if self.property == "monotone" else None
        turn = f" (turning {('left', 'right')[self.sign < 0]})" * (
            self.axis is None and not self.is_whole
        )
        where = (
            "" if self.is_whole else f" over {len(self.spans)} span{'s' * (len(self.spans) != 1)}"
        )
        outcome = f"guaranteed, because {self.reason}" if self.reason else "holds, as measured"
        return f"{self._subject} {state or 'is ' + self.property}{turn}{along}{where}: {outcome}"

    def __repr__(self) -> str:
        return f"<Finding {self}>"


def headline(finding: Finding, most_places: int = 1) -> str:
    """A fault in a modeller's words, such as "Z dips between points 1 and 2"."""
    if finding.property == "monotone":
        verb = "dips" if finding.sign > 0 else "bulges"
    else:
        verb = "bends the wrong way" if finding.axis is None else f"stops being {finding.property}"
    edges = finding._edges()
    is_new = (edges[1:, 0] != edges[:-1, 1]).reshape(len(edges) - 1, edges[0, 0].size).any(axis=1)
    begins = [0, *(is_new.nonzero()[0] + 1).tolist(), len(edges)]
    places = [
        f"{_point_name(edges[begin, 0])} and {_point_name(edges[end - 1, 1])}"
        for begin, end in pairwise(begins[: most_places + 1])
    ]
    more = len(begins) - 1 - len(places)
    along = f" along {finding.direction}" if finding.direction else ""
    rest = f" and in {more:,} more place{'s' * (more > 1)}" * (more > 0)
    return f"{finding._subject} {verb}{along} between points {', '.join(places)}{rest}"


def trace_of(finding: Finding) -> Floats:
    """The broken spans on the result, as an array of shape (edges, 2, d)."""
    return finding._trace()


def _point_name(label: Ints) -> str:
    return str(tuple(label.tolist())) if label.ndim else str(label)


@dataclass(frozen=True, repr=False)
class ShapeReport:
    """The result of a shape check. Printing it lists every finding."""

    findings: tuple[Finding, ...]

    @property
    def warnings(self) -> list[Finding]:
        """The broken properties, worst first."""
        broken = (finding for finding in self.findings if finding.status == "broken")
        return sorted(broken, key=lambda finding: -finding.size)

    def __repr__(self) -> str:
        lines = [f"Warning: {finding}" for finding in self.warnings]
        lines += [str(finding) for finding in self.findings if finding.status != "broken"]
        return "\n".join(lines) or "The points are all equal, so they have no shape to keep."
