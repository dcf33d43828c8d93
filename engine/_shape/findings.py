"""The results of a shape check, and their wording."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

from .._arrays import Ints
from .faults import Fault, point_name

Property = Literal["monotone", "convex", "concave", "bounded", "simple"]
Status = Literal["guaranteed", "holds", "broken"]

_LISTED_PLACES = 3


@dataclass(frozen=True, repr=False, eq=False)
class Finding:
    """One property of the control points, and what becomes of it.

    Attributes
    ----------
    property : {"monotone", "convex", "concave", "bounded", "simple"}
        The last two appear only when broken: data goes past a highest or lowest point, or a curve
        crosses itself where its polygon does not.
    status : {"guaranteed", "holds", "broken"}
        Proved, measured to hold, or measured to fail.
    axis : int or None
        The coordinate concerned, or None for a polygon in its own plane.
    sign : {1, -1}
        +1 for rising, turning left or a highest point, and −1 for the opposite.
    direction : {"U", "V", None}
        The direction on a grid.
    is_whole : bool
        Whether all the points have the property, rather than stretches of them.
    size : float
        The depth of the worst fault, in the points' units.
    reason : str or None
        The ground for a guarantee.
    spans : tuple
        The broken spans, or else those that have the property, each by its first point.

    Examples
    --------
    >>> import quatsubdiv as qs
    >>> qs.check_shape([0, 1, 3], "smooth").findings[0]
    <Finding The value rises: guaranteed, because the first-difference mask is non-negative>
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
    # The control points at both ends of each span.
    _span_ends: Ints = field(kw_only=True)

    @cached_property
    def spans(self) -> tuple[Any, ...]:
        firsts = self._span_ends[:, 0]
        return tuple(firsts.tolist() if firsts.ndim == 1 else map(tuple, firsts.tolist()))

    def __str__(self) -> str:
        along = f" along {self.direction}" if self.direction else ""
        if self.status == "broken":
            what = f"{self._subject} {self._failure()}{along}"
            return f"{what} between points {self._places()}, by up to {self.size:.3g}"
        state = ("rises", "falls")[self.sign < 0] if self.property == "monotone" else None
        turn = f" (turning {('left', 'right')[self.sign < 0]})" * (
            self.axis is None and not self.is_whole
        )
        count = len(self._span_ends)
        where = "" if self.is_whole else f" over {count} span{'s' * (count != 1)}"
        outcome = f"guaranteed, because {self.reason}" if self.reason else "holds, as measured"
        return f"{self._subject} {state or 'is ' + self.property}{turn}{along}{where}: {outcome}"

    def __repr__(self) -> str:
        return f"<Finding {self}>"

    def _failure(self) -> str:
        return {
            "monotone": "dips" if self.sign > 0 else "bulges",
            "bounded": f"goes past a {'highest' if self.sign > 0 else 'lowest'} point",
            "simple": "crosses itself",
        }.get(
            self.property,
            "bends the wrong way" if self.axis is None else f"stops being {self.property}",
        )

    def _places(self) -> str:
        ends = self._span_ends
        is_new = (ends[1:, 0] != ends[:-1, 1]).reshape(len(ends) - 1, ends[0, 0].size).any(axis=1)
        begins = [0, *(is_new.nonzero()[0] + 1).tolist(), len(ends)]
        places = []
        for begin, end in pairwise(begins[: _LISTED_PLACES + 1]):
            first, last = point_name(ends[begin, 0]), point_name(ends[end - 1, 1])
            if first == last:
                last = f"{point_name(ends[end - 1, 0])}, all the way round"
            places.append(f"{first} and {last}")
        more = len(begins) - 1 - len(places)
        return ", ".join(places) + f" and in {more:,} more place{'s' * (more > 1)}" * (more > 0)


@dataclass(frozen=True, repr=False)
class ShapeReport:
    """The result of a shape check. Printing it lists every finding, or a mesh's faults.

    Attributes
    ----------
    findings : tuple of Finding
        Each property that the points have, axis by axis, and what becomes of it.
    warnings : list of Finding
        The broken ones, worst first.
    faults : list of Fault
        What a modeller would point at, one for each place, worst first. Blender and the command
        line show these.

    Examples
    --------
    >>> import quatsubdiv as qs
    >>> report = qs.check_shape([10, 0, 1, 0.9], pass_through=True, tolerance=0.01)
    >>> report.faults
    [<Fault The value overshoots by 0.51 between points 1 and 3>]
    """

    findings: tuple[Finding, ...]
    # Called when first needed.
    _find_faults: Callable[[], list[Fault]] = field(default=list, compare=False)
    _all_clear: str = "The points are all equal, so they have no shape to keep."

    @property
    def warnings(self) -> list[Finding]:
        broken = (finding for finding in self.findings if finding.status == "broken")
        return sorted(broken, key=lambda finding: -finding.size)

    @cached_property
    def faults(self) -> list[Fault]:
        return self._find_faults()

    def __getstate__(self) -> dict[str, object]:
        return {"findings": self.findings, "faults": self.faults, "_all_clear": self._all_clear}

    def __repr__(self) -> str:
        lines = [f"Warning: {finding}" for finding in self.warnings]
        lines += [str(finding) for finding in self.findings if finding.status != "broken"]
        return "\n".join(lines) or "\n".join(map(str, self.faults)) or self._all_clear
