"""The functions for Blender's Python console and for scripts."""

from typing import Any

import bpy

from ._graphs.inputs import HIGHEST_MAX_VERTICES
from ._modifier import stack
from ._objects import access, jobs
from ._objects.options import DEFAULT_MAX_VERTICES, DEFAULT_RESOLUTION, Options
from .engine import SubdivisionError
from .engine._refine.validation import whole_number
from .engine._schemes.families import DEFAULT_PRESET
from .engine._schemes.lookup import SchemeLike, as_scheme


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
) -> bpy.types.Object:
    """Refine a curve, NURBS surface or mesh object in place, or a copy of it, and return it.

    The result is the limit shape at `resolution` samples a span (8 unless given), or the polygon
    after `levels` steps. On `engine.SubdivisionError` the object is unchanged.
    """
    if resolution is not None and levels is not None:
        raise SubdivisionError("Both a resolution and levels are given; give one of them.")
    density = DEFAULT_RESOLUTION if resolution is None else resolution
    options = Options(
        as_scheme(scheme),
        density,
        levels,
        flip_u,
        flip_v,
        pass_through,
        max_vertices,
        fit,
        caps,
        smooth_uvs,
        use_handles,
        spacing,
    )
    with access.outside_edit_mode():
        refined: bpy.types.Object = jobs.refine_all([jobs.Job(_checked(obj))], options, copy)[0]
    return refined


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
) -> bpy.types.NodesModifier:
    """Add the modifier to a mesh, curve, hair or Grease Pencil object, and return it."""
    if render_resolution is not None:
        render_resolution = whole_number(render_resolution, "The render resolution", 1)
    flags = bool(flip_u), bool(flip_v), bool(pass_through)
    sizes = (
        whole_number(resolution, "The resolution", 1),
        whole_number(max_vertices, "max_vertices", 1),
    )
    options = Options(
        as_scheme(scheme),
        sizes[0],
        None,
        *flags,
        min(sizes[1], HIGHEST_MAX_VERTICES),
        fit,
        caps,
        smooth_uvs,
        use_handles,
        spacing,
        as_cage,
    )
    modifier: bpy.types.NodesModifier = stack.add_to_stack(
        _checked(obj), options, render_resolution
    )
    return modifier


def _checked(obj: Any) -> Any:
    if not isinstance(obj, bpy.types.Object):
        raise SubdivisionError(
            f"{obj!r:.60} is not an object; pass one such as bpy.context.object."
        )
    return obj
