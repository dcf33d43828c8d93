"""The values of the sidebar's and the operators' properties, as schemes and options."""

import math
from dataclasses import fields
from typing import Any, cast

import bpy
from bpy.types import Scene

from ..engine import Scheme, SubdivisionError
from ..engine._host import (
    FAMILIES,
    PRESETS,
    Family,
    Options,
    Parameter,
    is_symmetric,
    slider_scheme,
)

KEEP_SHAPE_HELP = (
    "Cure the faults. Curves get sharper beside each one and still go through their points; "
    "on a surface, Fit is lowered or the sliders move"
)

# Saved files hold positions in these lists.
FAMILY_ITEMS = [(name, family.label, family.description) for name, family in FAMILIES.items()]
PRESET_ITEMS = [(name, preset.label, preset.description) for name, preset in PRESETS.items()]
_PLAIN_OPTIONS = [field.name for field in fields(Options) if field.name not in ("scheme", "levels")]


def slider_name(family: Family, parameter: Parameter) -> str:
    return f"{family.name}_{parameter.name}"


def of_scene(scene: Scene | None) -> Any:
    """Its properties are made from the families, so no type lists them."""
    return cast(Any, scene).quatsubdiv


def scheme_of(settings: Any) -> Scheme:
    family = FAMILIES[settings.family]
    values = {p.name: getattr(settings, slider_name(family, p)) for p in family.parameters}
    return slider_scheme(family, values, settings.symmetric)


def set_scheme(settings: Any, chosen: Scheme) -> None:
    family = FAMILIES[str(chosen.family)]
    settings.family = family.name
    for parameter in family.parameters:
        number = int if parameter.is_whole else float
        setattr(settings, slider_name(family, parameter), number(chosen.parameters[parameter.name]))
    if family.symmetric_ties and not is_symmetric(chosen):
        settings.symmetric = False


def set_fit_and_scheme(settings: Any, options: Options) -> None:
    set_scheme(settings, options.scheme)
    settings.fit, settings.pass_through = options.fit, options.pass_through


def options_of(settings: Any) -> Options:
    levels = settings.levels if getattr(settings, "mode", "LIMIT") == "STEPS" else None
    plain = {name: getattr(settings, name) for name in _PLAIN_OPTIONS if hasattr(settings, name)}
    return Options(scheme_of(settings), levels=levels, **plain)


def preset_of(chosen: Scheme) -> str | None:
    return next(
        (
            name
            for name, preset in PRESETS.items()
            if (preset.family, preset.values) == (chosen.family, chosen.parameters)
        ),
        None,
    )


def preset_number(settings: Any) -> int:
    try:
        return [*PRESETS, None].index(preset_of(scheme_of(settings)))
    except SubdivisionError:
        return len(PRESETS)


def show_preset(properties: Any) -> None:
    """Make an operator's preset say where its sliders are."""
    properties.preset = [*PRESETS, "custom"][preset_number(properties)]


def unlock_saved_sliders(*_: object) -> None:
    """Format 1 had no lock, so it stays off where it would change the stored scheme."""
    for settings in (of_scene(scene) for scene in bpy.data.scenes if not scene.library):
        if not settings.is_property_set("symmetric") and not _would_survive_lock(settings):
            settings.symmetric = False


def _would_survive_lock(settings: Any) -> bool:
    for family in FAMILIES.values():
        values = {p.name: getattr(settings, slider_name(family, p)) for p in family.parameters}
        locked = family.made_symmetric(values)
        if not all(math.isclose(values[name], locked[name], rel_tol=1e-6) for name in values):
            return False
    return True
