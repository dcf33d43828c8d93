"""What a modeller calls a fault in any line, whichever way the model is turned."""

from collections.abc import Iterator

from .bends import dents, doubling_back
from .crossings import self_crossings
from .flaws import Flaws
from .sampled import SampledPolygons


def modelling_flaws(shape: SampledPolygons) -> Iterator[Flaws]:
    """Loops, dents and ripples. They are things of the plane and of space alone."""
    if len(shape.noise) in (2, 3):
        yield from dents(shape)
        yield doubling_back(shape)
        if crossings := self_crossings(shape):
            yield crossings
