"""How to refine."""

from dataclasses import dataclass

from ..engine import Scheme
from ..engine._refine.table import Sampling
from ..engine._refine.validation import limit_sampling, step_sampling
from ..engine._smoothness.continuity import require_convergence

DEFAULT_RESOLUTION = 8
DEFAULT_MAX_VERTICES = 10_000_000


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

    @property
    def along_u(self) -> Sampling:
        """Curves and edge chains run along U."""
        return self._sampling(self.flip_u)

    @property
    def along_v(self) -> Sampling:
        return self._sampling(self.flip_v)

    def _sampling(self, is_flipped: bool) -> Sampling:
        scheme = self.scheme.reversed() if is_flipped else self.scheme
        if self.levels is None:
            # Here a refusal can still name the scheme as the user knows it.
            require_convergence(self.scheme)
            return limit_sampling(scheme, self.resolution)
        return step_sampling(scheme, self.levels)
