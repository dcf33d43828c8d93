"""Our modifier as a cage, with Blender's Subdivision Surface after it."""

from typing import cast

from bpy.types import Modifier, NodesModifier, Object, SubsurfModifier

from .._graphs import inputs
from ..engine._host import Options
from . import sockets, stack

# The top of Blender's own slider. Each level has four times the faces.
_HIGHEST_LEVEL = 6


def set_up_cage(obj: Object, options: Options) -> NodesModifier:
    """Either modifier is reused if it is there. `options` are for a new one of ours."""
    modifier = sockets.active_modifier(obj)
    is_new = modifier is None
    if modifier is None:
        modifier = stack.add_to_stack(obj, options)
    elif sockets.format_of(modifier) == 1:
        modifier = stack.update(modifier)
    sockets.set_options(modifier, as_cage=True)
    surface = _surface_after(obj, modifier, is_new)
    surface.subdivision_type, surface.boundary_smooth = "CATMULL_CLARK", "PRESERVE_CORNERS"
    surface.use_creases = surface.use_limit_surface = True
    surface.levels = _level(sockets.get_option(modifier, "resolution"))
    surface.render_levels = _level(sockets.get_input(modifier, inputs.RENDER_RESOLUTION.name))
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


def _level(resolution: int | None) -> int:
    """The first level with at least this many faces along an edge."""
    return min((max(resolution or 1, 1) - 1).bit_length(), _HIGHEST_LEVEL)
