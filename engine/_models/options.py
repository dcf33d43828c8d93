"""How to refine."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._mesh.part import checked_caps
from .._refine.table import Sampling
from .._refine.validation import (
    checked_fit,
    limit_sampling,
    require_size,
    spacing_power,
    step_sampling,
)
from .._schemes.family import Family
from .._schemes.lookup import scheme
from .._schemes.scheme import Scheme
from .._smoothness.continuity import require_convergence

DEFAULT_RESOLUTION = 8
DEFAULT_MAX_VERTICES = 10_000_000


def slider_scheme(family: Family, values: Mapping[str, float], symmetric: bool) -> Scheme:
    free = scheme(family.name, **values)
    # Tied as exact fractions: rounded floats would leave a trace of a direction.
    return scheme(family.name, **family.made_symmetric(free.parameters)) if symmetric else free


@dataclass(frozen=True)
class Options:
    """With `levels`, the papers' steps; otherwise the limit at `resolution` samples a span."""

    scheme: Scheme
    resolution: int = DEFAULT_RESOLUTION
    levels: int | None = None
    flip_u: bool = False
    flip_v: bool = False
    pass_through: bool = False
    max_vertices: int = DEFAULT_MAX_VERTICES
    fit: float = 0.0
    caps: str = "ALL"
    smooth_uvs: bool = False
    use_handles: bool = False
    spacing: str = "uniform"
    as_cage: bool = False
    # Whether the sliders are locked to symmetric settings. `scheme` has the lock applied.
    symmetric: bool = False
    # Faults below this share of the size are not shown.
    tolerance: float = 0.0

    def __post_init__(self) -> None:
        checked_fit(self.fit)
        checked_caps(self.caps)
        spacing_power(self.spacing)

    def require_room_for(self, vertex_count: int) -> None:
        require_size(vertex_count, self.max_vertices)

    @property
    def effective_fit(self) -> float:
        return 1.0 if self.pass_through else self.fit

    @property
    def along_u(self) -> Sampling:
        """Curves and edge chains run along U."""
        return self._sampling(self.flip_u)

    @property
    def along_v(self) -> Sampling:
        return self._sampling(self.flip_v)

    def _sampling(self, is_flipped: bool) -> Sampling:
        rule = self.scheme.reversed() if is_flipped else self.scheme
        if self.levels is None:
            # Here a refusal can still name the scheme as the user knows it.
            require_convergence(self.scheme)
            return limit_sampling(rule, self.resolution)
        return step_sampling(rule, self.levels)
