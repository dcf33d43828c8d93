"""The properties that the sidebar and the operators share, and their values as options."""

from typing import Any, cast

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty
from bpy.types import Context, Operator, Scene

from .._modifier.sockets import survives_lock
from ..engine import Scheme, SubdivisionError, scheme
from ..engine._host import (
    DEFAULT_PRESET,
    FAMILIES,
    LARGEST_ARITY,
    OPTIONS,
    PRESETS,
    Family,
    Option,
    Options,
    Parameter,
    is_symmetric,
    slider_scheme,
)

KEEP_SHAPE_HELP = (
    "Cure the faults. Curves get sharper beside each one and still go through their points. "
    "A surface gets the least change that works, such as Fit by faces, a lower Fit, pins turned "
    "into corners, other sliders or B-Spline"
)

# Saved files hold positions in these lists.
FAMILY_ITEMS = [(name, family.label, family.description) for name, family in FAMILIES.items()]
PRESET_ITEMS = [(name, preset.label, preset.description) for name, preset in PRESETS.items()]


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
    for name in ("fit", "fit_by", "pass_through"):
        setattr(settings, name, getattr(options, name))


def options_of(settings: Any) -> Options:
    levels = settings.levels if getattr(settings, "mode", "LIMIT") == "STEPS" else None
    plain = {name: getattr(settings, name) for name in OPTIONS if hasattr(settings, name)}
    return Options(scheme_of(settings), levels=levels, **plain)


def preset_of(chosen: Scheme) -> str | None:
    for name, preset in PRESETS.items():
        if (preset.family, preset.values) == (chosen.family, chosen.parameters):
            return name
    return None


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
        if not survives_lock(family, values):
            return False
    return True


_PRESETS = [*PRESET_ITEMS, ("custom", "Custom", "The sliders are at no preset")]
_OF_REFINE = {
    "mode": Option(
        "LIMIT",
        "Mode",
        "",
        items=(
            ("LIMIT", "Limit", "Points on the limit shape, at any resolution"),
            ("STEPS", "Steps", "The polygon after whole steps of the scheme, as in the papers"),
        ),
    ),
    "levels": Option(2, "Steps", "Each multiplies the points by the arity", limits=(0, 6)),
    "on_copy": Option(False, "On a Copy", "Refine a copy and keep the original"),
}
_OF_VIEWPORT = {
    "show_comb": Option(False, "Curvature Comb", "Draw the curvature of refined curves as a comb"),
    "show_overlay": Option(
        True, "Show in Viewport", "Draw faults in red, pins in yellow and corners in blue"
    ),
}


def _set_preset(settings: Any, place: int) -> None:
    if place < len(PRESETS):
        set_scheme(settings, scheme(list(PRESETS)[place]))


def _take_preset(settings: Any, _: Any) -> None:
    if settings.preset in PRESETS:
        set_scheme(settings, scheme(settings.preset))


def _set_tolerance_percent(settings: Any, percent: float) -> None:
    settings.tolerance = percent / 100


def _store_lock(settings: Any, _: Context) -> None:
    """So that `unlock_saved_sliders` can tell these sliders from those of format 1."""
    settings.symmetric = settings.symmetric


def _slider(parameter: Parameter, flags: set[Any], update: Any = None) -> Any:
    low, high = parameter.useful
    words: dict[str, Any] = {"name": parameter.label, "description": parameter.description}
    words |= {"options": flags, "soft_min": low, "soft_max": high}
    words |= {"update": update} if update else {}
    if parameter.is_whole:
        return IntProperty(**words, default=int(parameter.default), min=int(low), max=LARGEST_ARITY)
    default, step = float(parameter.default), (high - low) / 2
    return FloatProperty(**words, default=default, min=-1e6, max=1e6, step=step, precision=3)


def declared(*flags: str, **options: Option) -> dict[str, Any]:
    """Blender's properties for these."""
    return {name: _property(each, set(flags), False) for name, each in options.items()}


def _property(option: Option, flags: set[Any], for_buttons: bool) -> Any:
    default = option.start if for_buttons and option.start is not None else option.default
    words: dict[str, Any] = {"name": option.label, "description": option.description}
    words |= {"default": default, "options": flags}
    if option.items:
        return EnumProperty(**words, items=option.items)
    if not option.limits:
        return (BoolProperty if isinstance(default, bool) else StringProperty)(**words)
    low, high = option.limits
    if isinstance(default, int):
        return IntProperty(**words, min=int(low), soft_max=int(high))
    return FloatProperty(**words, min=low, max=high, subtype="FACTOR")


def shared_properties(
    options: set[Any], with_steps: bool = True, for_buttons: bool = False
) -> dict[str, Any]:
    """Refine and the sidebar have Steps, and the modifier has As Cage."""
    shared = {
        "preset": EnumProperty(name="Preset", items=_PRESETS, update=_take_preset, options=options),
        "family": EnumProperty(
            name="Scheme",
            items=FAMILY_ITEMS,
            default=PRESETS[DEFAULT_PRESET].family,
            options=options,
        ),
        **{
            slider_name(f, p): _slider(p, options, for_buttons and f.symmetric_ties and _store_lock)
            for f in FAMILIES.values()
            for p in f.parameters
        },
        **{name: _property(each, options, for_buttons) for name, each in OPTIONS.items()},
        "tolerance_percent": FloatProperty(
            name="Tolerance",
            description=OPTIONS["tolerance"].description,
            min=0,
            max=100,
            soft_max=2,
            step=1,
            precision=2,
            subtype="PERCENTAGE",
            get=lambda settings: 100 * settings.tolerance,
            set=_set_tolerance_percent,
            options=options | {"HIDDEN"},
        ),
    }
    if with_steps:
        del shared["as_cage"]
        shared |= declared(*options, **_OF_REFINE)
    return shared


class Settings(bpy.types.PropertyGroup):
    """The sidebar's values, on the scene as `quatsubdiv`."""

    __annotations__ = shared_properties(set(), for_buttons=True) | {
        # Read off the sliders. An operator cannot do this: it would lose a script's argument.
        "preset": EnumProperty(
            name="Preset", items=_PRESETS, get=preset_number, set=_set_preset, options=set()
        ),
        "comb_scale": FloatProperty(
            name="Comb Size",
            description="Length of the teeth",
            default=1,
            min=0,
            soft_max=4,
            options=set(),
        ),
        **declared(**_OF_VIEWPORT),
    }


def adopt_sidebar(operator: Operator, context: Context) -> None:
    """A button or a menu entry starts from the sidebar's values; a script starts from defaults."""
    given: Any = operator.properties
    for family in FAMILIES.values() if hasattr(given, "family") else ():
        defaults = {parameter.name: parameter.default for parameter in family.parameters}
        tied = family.symmetric_ties(**defaults) if family.symmetric_ties else ()
        # The lock would override a value that the caller gave.
        if any(given.is_property_set(f"{family.name}_{name}") for name in tied):
            given.symmetric = given.symmetric
    for name in _stored_names(given):
        if not given.is_property_set(name):
            setattr(given, name, getattr(of_scene(context.scene), name))


def update_sidebar(operator: Operator, context: Context) -> None:
    """What is set in the redo panel is where the next use starts."""
    for name in _stored_names(operator.properties):
        setattr(of_scene(context.scene), name, getattr(operator.properties, name))


def _stored_names(properties: Any) -> list[str]:
    derived = ("preset", "tolerance_percent")
    return [n for n in Settings.__annotations__ if n not in derived and hasattr(properties, n)]
