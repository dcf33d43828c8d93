"""Our modifier and Blender's Subdivision Surface: one in the other's place, or ours as its cage."""

from dataclasses import replace
from typing import Any, cast

from bpy.types import Mesh, Modifier, NodesModifier, Object, SubsurfModifier

from .._data import animation
from .._data.marks import PIN
from .._graphs import face_fit, inputs
from .._objects.access import require_local
from ..engine._host import Options
from . import fitting, regrouping, sockets, stack
from .regrouping import is_from_library, visibility_paths

# The top of Blender's own slider. Each level has four times the faces.
_HIGHEST_CAGE_LEVEL = 6
_REPLACED = "Subdivision Surface"
_SETTINGS = {each.identifier for each in SubsurfModifier.bl_rna.properties if not each.is_readonly}
_SETTINGS -= set(Modifier.bl_rna.properties.keys()) - {"name"}
# Inputs of the same name in the modifier and in Fit Subdivision Surface.
_OF_FIT = (face_fit.FIT.name, face_fit.VERTEX_GROUP.name)


def smoothing_subsurf(obj: Object) -> SubsurfModifier | None:
    """The first that is on, now or on other frames. Simple only adds vertices, to be displaced."""
    keyed = animation.animated_paths(obj)
    used = (
        m for m in _smoothing(obj) if sockets.is_on(m) or keyed.intersection(visibility_paths(m))
    )
    return next(used, None)


def _smoothing(obj: Object) -> list[SubsurfModifier]:
    found = (each for each in obj.modifiers if isinstance(each, SubsurfModifier))
    return [each for each in found if each.subdivision_type != "SIMPLE" and obj.type == "MESH"]


def require_replaceable(modifier: Modifier) -> None:
    """Either of the two."""
    obj = sockets.object_of(modifier)
    require_local(obj)
    with_fit = modifier if isinstance(modifier, NodesModifier) else fitting.fit_of(obj)
    of_fit = _fit_paths(with_fit).values() if with_fit else ()
    regrouping.require_movable(obj, [*visibility_paths(modifier), *of_fit])


def replace_subsurf(surface: SubsurfModifier, options: Options, takes_levels: bool) -> list[str]:
    """Its Fit comes along. Returns warnings."""
    obj, render_resolution = sockets.object_of(surface), None
    if takes_levels:
        options = replace(options, resolution=2**surface.levels)
        render_resolution = 2**surface.render_levels
    modifier = stack.add_to_stack(obj, options, render_resolution)
    regrouping.remember(modifier, _REPLACED, {name: getattr(surface, name) for name in _SETTINGS})
    regrouping.hand_over(surface, modifier)
    warnings = _retire(surface)
    if (fit := fitting.fit_of(obj)) and sockets.is_on(fit):
        sockets.set_options(modifier, fit_by="FACES", pass_through=False)
        _move_fit(fit, modifier)
        warnings += _retire(fit)
    obj.modifiers.active = modifier
    return warnings


def go_back(modifier: NodesModifier) -> list[str]:
    """A Subdivision Surface that is on already stays as it is. Returns warnings."""
    obj, warnings = sockets.object_of(modifier), []
    surface = smoothing_subsurf(obj)
    if surface is None:
        surface = next(iter(_smoothing(obj)), None) or _as_it_was(modifier)
        surface.levels, surface.render_levels = _levels(modifier)
        regrouping.hand_over(modifier, surface)
    if _has_fit(modifier):
        fit = fitting.fit_of(obj)
        if fit is None and is_from_library(surface):
            warnings = [
                f"{obj.name}: Fit is left out, as nothing can go before a library's modifier"
            ]
        else:
            fit = fit or sockets.new_modifier(obj, "Fit", face_fit.fit_group())
            _move_fit(modifier, fit)
            for setting in sockets.SHOWN:
                setattr(fit, setting, getattr(surface, setting))
            passes_through = sockets.get_option(modifier, "pass_through")
            fitting.add_fit(obj, 1.0 if passes_through else None, None)
    return warnings + _retire(modifier)


def _as_it_was(modifier: NodesModifier) -> SubsurfModifier:
    """The one that the modifier replaced, or else a new one with the modifier's rules."""
    surface: Any = sockets.object_of(modifier).modifiers.new("Subdivision", "SUBSURF")
    surface.boundary_smooth = "PRESERVE_CORNERS"
    for name, value in regrouping.memory_of(modifier).get(_REPLACED, {}).items():
        if name in _SETTINGS:
            setattr(surface, name, value)
    return cast(SubsurfModifier, surface)


def _has_fit(modifier: NodesModifier) -> bool:
    """Or pins, which Subdivision Surface follows only through a Fit."""
    obj = sockets.object_of(modifier)
    is_keyed = animation.animated_paths(obj).intersection(_fit_paths(modifier).values())
    is_fitted = any(sockets.get_option(modifier, name) for name in ("fit", "pass_through"))
    return bool(is_keyed) or is_fitted or PIN in cast(Mesh, obj.data).attributes


def _fit_paths(modifier: NodesModifier) -> dict[str, str]:
    known = sockets.identifiers_of(sockets.group_of(modifier))
    return {n: sockets.animation_path(modifier, known[n]) for n in _OF_FIT if n in known}


def _move_fit(old: NodesModifier, new: NodesModifier) -> None:
    sockets.set_inputs(new, {face_fit.FIT.name: 0.0} | sockets.get_inputs(old, _OF_FIT))
    theirs = _fit_paths(new)
    moves = {path: theirs[name] for name, path in _fit_paths(old).items()}
    animation.redirect(sockets.object_of(old), moves)


def _retire(modifier: Modifier) -> list[str]:
    """Remove it, or only switch it off if it is a library's or still has keyframes or drivers."""
    obj, own = sockets.object_of(modifier), modifier.path_from_id()
    used = animation.animated_paths(obj) | animation.read_paths(obj)
    is_animated = any(path.startswith(own) for path in used)
    if not (is_animated or is_from_library(modifier)):
        obj.modifiers.remove(modifier)
        return []
    for setting in sockets.SHOWN:
        setattr(modifier, setting, False)
    return [
        f"{obj.name}: {modifier.name} keeps its keyframes and drivers, switched off"
    ] * is_animated


def set_up_cage(obj: Object, options: Options) -> NodesModifier:
    """Either modifier is reused if it is there. `options` are for a new one of ours."""
    modifier = sockets.active_modifier(obj)
    is_new = modifier is None
    modifier = modifier or stack.add_to_stack(obj, options)
    sockets.set_options(modifier, as_cage=True)
    surface = _surface_after(obj, modifier, is_new)
    surface.subdivision_type, surface.boundary_smooth = "CATMULL_CLARK", "PRESERVE_CORNERS"
    surface.use_creases = surface.use_limit_surface = True
    surface.levels, surface.render_levels = (min(k, _HIGHEST_CAGE_LEVEL) for k in _levels(modifier))
    obj.modifiers.active = modifier
    return modifier


def _surface_after(obj: Object, modifier: NodesModifier, is_new: bool) -> SubsurfModifier:
    modifiers = obj.modifiers
    ours = modifiers.find(modifier.name)
    places = [k for k, each in enumerate(modifiers) if each.type == "SUBSURF"]
    place = next((k for k in places if k > ours), places[-1] if places else None)
    if place is None:
        surface = cast(Modifier, modifiers.new("Subdivision", "SUBSURF"))
        modifiers.move(modifiers.find(surface.name), modifiers.find(modifier.name) + 1)
    else:
        surface = modifiers[place]
        if place < ours:
            # What the user has already put in order keeps its place where it can.
            modifiers.move(*((ours, place) if is_new else (place, ours)))
    return cast(SubsurfModifier, surface)


def _levels(modifier: NodesModifier) -> list[int]:
    """The first with at least as many faces along an edge, in the viewport and in renders."""
    names = inputs.OF_OPTION["resolution"].name, inputs.RENDER_RESOLUTION.name
    return [(max(sockets.get_input(modifier, name) or 1, 1) - 1).bit_length() for name in names]
