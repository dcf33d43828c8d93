"""What the benchmarks in Blender share."""

import importlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bpy
from measuring import Case, median_seconds, print_comparison, resident_megabytes

MODULE = "bl_ext.user_default.quatsubdiv"
# What the buttons start with.
AS_IN_THE_SIDEBAR = {
    "caps": "NONE",
    "fit_by": "FACES",
    "smooth_uvs": True,
    "use_handles": True,
    "spacing": "centripetal",
}
context: Any = bpy.context
operators: Any = bpy.ops


@contextmanager
def installed(extension: str) -> Iterator[Any]:
    operators.extensions.package_install_files(
        filepath=extension, repo="user_default", enable_on_install=True
    )
    operators.wm.read_homefile(use_empty=True)
    print(f"\nBlender {bpy.app.version_string}")
    try:
        yield importlib.import_module(MODULE)
    finally:
        # Blender 4.5 hangs at exit while classes are registered.
        operators.preferences.addon_disable(module=MODULE)


def compare(name: str, ours: Case, peer_name: str, peer: Case, target: float | None) -> None:
    seconds = median_seconds(ours, peer)
    memory = f"{resident_megabytes(ours):.0f} MB; peer {resident_megabytes(peer):.0f} MB"
    print_comparison(name, peer_name, seconds, target, memory)
    bpy.data.batch_remove(list(bpy.data.objects))


def linked(data: Any) -> Any:
    obj = bpy.data.objects.new(data.name, data)
    context.collection.objects.link(obj)
    return obj


def primitive(name: str, **settings: object) -> Any:
    getattr(operators.mesh, f"primitive_{name}_add")(**settings)
    return context.object


def with_subsurf(obj: Any, levels: int) -> Any:
    obj.modifiers.new("Subdivision", "SUBSURF").levels = levels
    return obj


def subdivided_suzanne(levels: int) -> Any:
    """She has poles, borders and UV seams, and 7,872 quads at level 2."""
    obj = primitive("monkey")
    if levels:
        with_subsurf(obj, levels)
        operators.object.modifier_apply(modifier="Subdivision")
    return obj


def after_a_change(objects: Sequence[Any], point_count: int | None = None) -> Case:
    """Move a point of each object, and have Blender evaluate them again."""

    def move_a_point() -> None:
        for obj in objects:
            if obj.type == "CURVE":
                obj.data.splines[0].bezier_points[0].co.z += 1e-3
            else:
                obj.data.attributes["position"].data[0].vector.z += 1e-3
            obj.data.update_tag()

    def evaluate() -> None:
        graph = context.evaluated_depsgraph_get()
        # Blender puts its own subdivision off until the result is read.
        for obj in (obj for obj in objects if obj.type != "CURVE"):
            count = obj.evaluated_get(graph).data.attributes.domain_size("POINT")
            if count != (point_count or count):
                raise RuntimeError(f"{obj.name} has {count} points, not {point_count}")

    def free_the_result() -> None:
        for is_shown in (False, True):
            context.view_layer.update()
            for modifier in (modifier for obj in objects for modifier in obj.modifiers):
                modifier.show_viewport = is_shown

    return Case(evaluate, move_a_point, free_the_result)
