"""The nearest parameters of a family that pass a test."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ..._arrays import Floats
from ..._errors import SubdivisionError
from ..._schemes.families import FAMILIES, PRESETS
from ..._schemes.lookup import member
from ..._schemes.scheme import Scheme
from ..._smoothness.continuity import QUICK, converges, smoothness_of

# Distances are in units of each slider's useful range.
_RADII = np.cumsum(np.minimum(0.01 * 1.4 ** np.arange(24), 0.06))
_DIRECTIONS = 16
_HALVINGS = 7


def nearest_scheme(
    start: Scheme, keeps_shape: Callable[[Scheme], bool], symmetric: bool = False
) -> Scheme:
    """Try rings of settings around `start`, nearest first, then close in along the best ray.

    With `symmetric`, only the parameters that the family's symmetry leaves free are searched.
    """
    if converges(start) and keeps_shape(start):
        return start
    if start.family is None:
        raise SubdivisionError("A bare mask has no parameters to search; use a family's scheme.")
    family = FAMILIES[start.family]
    tied = family.symmetric_ties(**start.parameters) if symmetric and family.symmetric_ties else {}
    free = [parameter for parameter in family.shape_parameters if parameter.name not in tied]
    names = [parameter.name for parameter in free]
    low, high = np.array([parameter.useful for parameter in free]).T
    origin = np.array([float(start.parameters[name]) for name in names])
    # A kinked polygon keeps every shape, but nobody asked for one.
    least_continuity = 0 if smoothness_of(start).continuity(QUICK) == 0 else 1

    def passing(setting: Floats) -> Scheme | None:
        values = {name: Fraction(f"{x:.5f}") for name, x in zip(names, setting, strict=True)}
        try:
            values = {**start.parameters, **values}
            trial = member(family, family.made_symmetric(values) if tied else values)
            is_smooth = smoothness_of(trial).verdict(least_continuity, QUICK) == "proved"
            return trial if is_smooth and keeps_shape(trial) else None
        except SubdivisionError:
            # A singular setting is simply not a candidate.
            return None

    angles = 2 * math.pi * np.arange(_DIRECTIONS) / _DIRECTIONS
    rays = (
        np.array([[1], [-1]]) if len(names) == 1 else np.stack([np.cos(angles), np.sin(angles)], 1)
    )
    rings = origin.clip(low, high) + (_RADII[:, None, None] * rays * (high - low)).reshape(
        -1, len(names)
    )
    known = [[float(p.default) for p in free]]
    known += [
        [float(p.values[n]) for n in names] for p in PRESETS.values() if p.family == family.name
    ]
    # Shape-keeping regions can be slivers that the rings miss; the presets lie inside them.
    candidates = np.vstack([known, rings[((rings >= low) & (rings <= high)).all(axis=1)]])
    distances = np.linalg.norm((candidates - origin) / (high - low), axis=1)
    for good in candidates[np.argsort(distances, kind="stable")]:
        if best := passing(good):
            bad = origin
            for _ in range(_HALVINGS):
                middle = (good + bad) / 2
                nearer = passing(middle)
                good, bad, best = (middle, bad, nearer) if nearer else (good, middle, best)
            return best
    raise SubdivisionError(
        f"No setting of {family.name} that was tried keeps the shape of these points; "
        "lower the fit, clear pins, raise the tolerance, or on a curve use keep_shape_locally."
    )
