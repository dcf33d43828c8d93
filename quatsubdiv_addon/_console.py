"""The functions for scripts and for Blender's Python console, and the button that leads there."""

from __future__ import annotations

from typing import Any, cast

import bpy
from bpy.types import Area, Context, Screen, SpaceConsole, Window, WindowManager

from ._graphs.inputs import HIGHEST_MAX_VERTICES
from ._modifier import fitting, sockets, stack
from ._objects import access, jobs
from ._operators.common import Action
from .engine import SubdivisionError
from .engine._host import (
    DEFAULT_MAX_VERTICES,
    DEFAULT_PRESET,
    DEFAULT_RESOLUTION,
    OPTIONS,
    Options,
    SchemeLike,
    as_scheme,
    whole_number,
)


def refine(
    obj: bpy.types.Object,
    scheme: SchemeLike = DEFAULT_PRESET,
    resolution: int | None = None,
    *,
    levels: int | None = None,
    flip_u: bool = False,
    flip_v: bool = False,
    pass_through: bool = False,
    copy: bool = False,
    max_vertices: int = DEFAULT_MAX_VERTICES,
    fit: float = 0.0,
    caps: str = "ALL",
    smooth_uvs: bool = False,
    use_handles: bool = False,
    spacing: str = "uniform",
    fit_by: str = "POINTS",
    fit_group: str | None = None,
) -> bpy.types.Object:
    """Replace a curve, NURBS surface or mesh by its subdivided shape.

    Parameters
    ----------
    obj : bpy.types.Object
    scheme : engine.Scheme or str, optional
        A scheme, or the name of a preset or family.
    resolution : int, optional
        Samples a span on the limit shape; 8 unless given. Islands that are not grids round it up
        to a power of two.
    levels : int, optional
        Take this many of the papers' steps instead. For curves, chains and grids.
    flip_u, flip_v : bool, optional
        Run a scheme with a direction the other way. Curves run along U.
    pass_through : bool, optional
        Go through all the points, in place of any fit.
    copy : bool, optional
        Refine a copy, and leave `obj` as it is.
    max_vertices : int, optional
        A larger result is refused.
    fit : float, optional
        From 0, the scheme's own shape, to 1.
    fit_by : {"POINTS", "FACES"}, optional
        As for `engine.limit_mesh`. Buttons start with "FACES". Curves are fitted by points.
    fit_group : str, optional
        The name of a vertex group that scales Fit by faces at each vertex.
    caps : {"ALL", "AUTO", "NONE"}, optional
        As for `engine.limit_mesh`. Buttons start with "NONE", as Subdivision Surface.
    smooth_uvs : bool, optional
        Let UVs follow the surface, so that textures do not slide. Buttons start with it on.
    use_handles : bool, optional
        Follow Bézier and NURBS splines as drawn. Buttons start with it on.
    spacing : {"uniform", "centripetal", "chordal"}, optional
        As for `engine.limit_curve`. Buttons start with "centripetal".

    Returns
    -------
    bpy.types.Object
        `obj`, or its copy.

    Raises
    ------
    engine.SubdivisionError
        If the object or an option cannot be used. Nothing has changed then.
    """
    if resolution is not None and levels is not None:
        raise SubdivisionError("Both a resolution and levels are given; give one of them.")
    resolution = DEFAULT_RESOLUTION if resolution is None else resolution
    options = _options_of(locals())
    with access.outside_edit_mode():
        return jobs.refine_all([jobs.Job(_checked(obj), options)], options, copy)[0]


def add_modifier(
    obj: bpy.types.Object,
    scheme: SchemeLike = DEFAULT_PRESET,
    resolution: int = DEFAULT_RESOLUTION,
    *,
    render_resolution: int | None = None,
    flip_u: bool = False,
    flip_v: bool = False,
    pass_through: bool = False,
    max_vertices: int = DEFAULT_MAX_VERTICES,
    fit: float = 0.0,
    caps: str = "ALL",
    smooth_uvs: bool = False,
    use_handles: bool = False,
    spacing: str = "uniform",
    as_cage: bool = False,
    fit_by: str = "POINTS",
    fit_group: str | None = None,
) -> bpy.types.NodesModifier:
    """Add the modifier to a mesh, curve, hair or Grease Pencil object.

    Parameters
    ----------
    obj : bpy.types.Object
    scheme : engine.Scheme or str, optional
        A family's scheme, or the name of a preset or family. A bare mask will not do.
    resolution, render_resolution : int, optional
        Samples a span in the viewport and in renders, up to 4096. The second follows the first.
    fit, fit_by, fit_group, pass_through, caps, smooth_uvs, use_handles, spacing
        As for `refine`.
    flip_u, flip_v, max_vertices
        As for `refine`.
    as_cage : bool, optional
        Only move a mesh's vertices, so that a Subdivision Surface added after this modifier comes
        close to the result.

    Returns
    -------
    bpy.types.NodesModifier

    Raises
    ------
    engine.SubdivisionError
        If the object or an option cannot be used. Nothing has changed then.
    """
    if render_resolution is not None:
        render_resolution = whole_number(render_resolution, "The render resolution", 1)
    resolution = whole_number(resolution, "The resolution", 1)
    max_vertices = min(whole_number(max_vertices, "max_vertices", 1), HIGHEST_MAX_VERTICES)
    options = _options_of(locals())
    return stack.add_to_stack(_checked(obj), options, render_resolution)


def add_fit(
    obj: bpy.types.Object, fit: float = 1.0, fit_group: str | None = None
) -> bpy.types.NodesModifier:
    """Keep Blender's own Subdivision Surface from shrinking a mesh.

    A modifier that only moves the cage goes directly before Subdivision Surface, which is added if
    there is none. If the object has that modifier already, it gets these settings.

    Parameters
    ----------
    obj : bpy.types.Object
    fit : float, optional
        From 0, Subdivision Surface's own shape, to 1, where round parts have their true size.
    fit_group : str, optional
        The name of a vertex group that scales the fit at each vertex.

    Returns
    -------
    bpy.types.NodesModifier

    Raises
    ------
    engine.SubdivisionError
        If the object or an option cannot be used. Nothing has changed then.
    """
    checked = Options(as_scheme("b_spline"), fit=fit, fit_group=fit_group or "")
    return fitting.add_fit(_checked(obj), float(checked.fit), checked.fit_group)


def _options_of(arguments: dict[str, Any]) -> Options:
    """Arguments are named like the options, so none is handed on by name."""
    given: dict[str, Any] = {
        name: bool(arguments[name]) if isinstance(option.default, bool) else arguments[name]
        for name, option in OPTIONS.items()
        if name in arguments
    }
    given["fit_group"] = given["fit_group"] or ""
    return Options(as_scheme(arguments["scheme"]), levels=arguments.get("levels"), **given)


def _checked(obj: object) -> bpy.types.Object:
    if not isinstance(obj, bpy.types.Object):
        raise SubdivisionError(
            f"{obj!r:.60} is not an object; pass one such as bpy.context.object."
        )
    sockets.require_none_newer(obj)
    return obj


def import_line() -> str:
    """It depends on the repository that the extension was installed into."""
    repository, _, name = str(__package__).rpartition(".")
    return f"{f'from {repository} ' * bool(repository)}import {name} as addon"


class QUATSUBDIV_OT_to_console(Action):
    bl_idname = "quatsubdiv.to_console"
    bl_label = "Use in Python Console"
    bl_description = (
        "Type the line that imports this add-on into the Python console, opening one if needed"
    )
    bl_options = {"INTERNAL"}  # noqa: RUF012

    def run(self, context: Context) -> None:
        if bpy.app.background:
            raise SubdivisionError(f"There is no window for a console; write {import_line()!r}.")
        if not _consoles():
            screen = cast(Screen, context.screen)
            before = set(screen.areas)
            bpy.ops.screen.area_split(direction="HORIZONTAL", factor=0.25)
            for area in set(screen.areas) - before:
                area.type = "CONSOLE"
        # A new console takes text only once it has been drawn.
        bpy.app.timers.register(_type_import_line, first_interval=0.1)


def _consoles() -> list[tuple[Window, Area]]:
    manager = cast(WindowManager, bpy.context.window_manager)
    return [(w, area) for w in manager.windows for area in w.screen.areas if area.type == "CONSOLE"]


def _type_import_line() -> None:
    for window, area in _consoles()[:1]:
        region = next(region for region in area.regions if region.type == "WINDOW")
        with bpy.context.temp_override(window=window, area=area, region=region):
            history = cast(SpaceConsole, area.spaces.active).history
            if history and history[-1].body:
                # What was being typed stays in the history.
                bpy.ops.console.history_append(text="", remove_duplicates=True)
            bpy.ops.console.insert(text=import_line())
