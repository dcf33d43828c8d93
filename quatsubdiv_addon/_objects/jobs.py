"""Refining several objects as one action: all of them change, or none does."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Curve, HookModifier, Mesh, MultiresModifier, Object

from .._data.legacy_curves import (
    SplineContent,
    read_control_mesh,
    read_splines,
    write_as_mesh,
    write_splines,
)
from .._data.mesh import WEIGHTS, MeshContent, read_mesh, write_mesh
from ..engine import SubdivisionError
from ..engine._host import Ints, MeshNet, Net, Options, SplineNet, result_size
from .access import about, is_editable, is_shared, require_editable
from .reading import net_of_content, net_of_splines, require_group, unsupported
from .refinement import refine_mesh, refine_splines

REFINED_TYPES = ("MESH", "CURVE", "SURFACE")
Content = MeshContent | SplineContent
Progress = Callable[[float], None]


class Job:
    """One object, read but not yet changed."""

    def __init__(self, obj: Object, options: Options, selected_only: bool = False) -> None:
        self.obj = obj
        data: Any = obj.data
        self.content: Content
        self.net: Net
        with about(obj):
            if obj.type not in REFINED_TYPES:
                raise unsupported(obj)
            if obj.type == "CURVE":
                self.content = read_splines(data)
                self.net = net_of_splines(self.content, selected_only)
            else:
                self.content = read_mesh(obj) if obj.type == "MESH" else read_control_mesh(data)
                self.net = net_of_content(self.content, selected_only)
                if obj.type == "MESH" and options.fit_group and options.fit_by == "FACES":
                    require_group(obj, options.fit_group)
                if group := obj.vertex_groups.get(options.fit_group):
                    weights = self.content.layers[WEIGHTS].values[:, group.index]
                    self.net = replace(self.net, fit_weights=weights.astype(np.float64))
                if obj.type == "SURFACE" and len(set(self.net.is_refined)) > 1:
                    raise SubdivisionError(
                        "A surface becomes a mesh as a whole; select all its patches, or "
                        "separate them."
                    )

    def refined(self, options: Options) -> tuple[Content, Ints]:
        with about(self.obj):
            result: tuple[Content, Ints]
            if isinstance(self.content, SplineContent) and isinstance(self.net, SplineNet):
                result = splines, _ = refine_splines(self.content, self.net, options)
                positions = splines.shapes[0]
            elif isinstance(self.content, MeshContent) and isinstance(self.net, MeshNet):
                result = mesh, _ = refine_mesh(self.content, self.net, options)
                positions = mesh.positions
            if max(positions.max(), -positions.min()) > np.finfo(np.float32).max:
                raise SubdivisionError(
                    "The result is too large for Blender to store; take fewer steps."
                )
            return result


def results_of(
    jobs: Sequence[Job], options: Options, progress: Progress = lambda _: None
) -> list[tuple[Content, Ints]]:
    """Changes nothing. The progress goes up to a half."""
    vertex_count = 0
    for job in jobs:
        with about(job.obj):
            sculpted = (each for each in job.obj.modifiers if isinstance(each, MultiresModifier))
            if any(each.total_levels for each in sculpted):
                raise SubdivisionError(
                    "Its Multiresolution detail would be lost; apply that first."
                )
            vertex_count += result_size(job.net, options)
    options.require_room_for(vertex_count)
    results = []
    for done, job in enumerate(jobs):
        progress(done / len(jobs) / 2)
        results.append(job.refined(options))
    return results


@contextmanager
def _memory_errors_refused() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise SubdivisionError(
            "There is not enough memory for the result; lower the density."
        ) from None


@_memory_errors_refused()
def refine_all(
    jobs: Sequence[Job], options: Options, on_copies: bool, progress: Progress = lambda _: None
) -> list[Object]:
    """The refined objects. Every result is computed before the first object is touched."""
    if not on_copies:
        for job in jobs:
            with about(job.obj):
                require_editable(job.obj)
    results = results_of(jobs, options, progress)
    targets: dict[Job, Object] = {}
    with ExitStack() as undo:
        # A surface's change of type cannot be taken back, so surfaces go last.
        ordered = sorted(
            zip(jobs, results, strict=True), key=lambda pair: pair[0].obj.type == "SURFACE"
        )
        for done, (job, (content, _)) in enumerate(ordered):
            progress(0.5 + done / len(jobs) / 2)
            targets[job] = _target(job, on_copies, undo)
            _write(targets[job], content)
        undo.pop_all()
    for job, (_, images) in zip(jobs, results, strict=True):
        _renumber_vertex_users(targets[job], images)
    return [targets[job] for job in jobs]


def _target(job: Job, on_copy: bool, undo: ExitStack) -> Object:
    """The object to write to, with data of its own. `undo` learns how to take that back."""
    obj, data = job.obj, cast(Mesh | Curve, job.obj.data)
    if not on_copy and not is_shared(data):
        if obj.type != "SURFACE":
            undo.callback(_write, obj, job.content)
        return obj
    own = data.copy()
    undo.callback(bpy.data.batch_remove, [own])
    if on_copy:
        obj = cast(Object, obj.copy())
        undo.callback(bpy.data.objects.remove, obj)
        homes = list(filter(is_editable, job.obj.users_collection))
        context: Any = bpy.context
        for collection in homes or [context.scene.collection]:
            collection.objects.link(obj)
    else:
        undo.callback(setattr, obj, "data", data)
    obj.data = own
    return obj


def _write(obj: Object, content: Content) -> None:
    if isinstance(content, SplineContent):
        write_splines(obj, content)
    else:
        (write_as_mesh if obj.type == "SURFACE" else write_mesh)(obj, content)


def _renumber_vertex_users(obj: Object, images: Ints) -> None:
    """Hooks and vertex parents hold vertex numbers."""

    def renumbered(old: Any) -> Any:
        return images.take(np.array(old, np.int64), mode="clip").tolist()

    for hook in (modifier for modifier in obj.modifiers if isinstance(modifier, HookModifier)):
        hook.vertex_indices_set(sorted(set(renumbered(hook.vertex_indices))))
    for child in obj.children:
        if child.parent_type in ("VERTEX", "VERTEX_3") and not child.library:
            child.parent_vertices = renumbered(child.parent_vertices)
