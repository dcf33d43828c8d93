"""What the add-on costs a large scene when it has nothing to do. Run it through `make bench`."""

import sys
import tempfile
from pathlib import Path
from typing import Any, cast

import bpy
from in_blender import AS_IN_THE_SIDEBAR, context, installed, linked, operators, primitive
from measuring import COMPARISON, Case, Work, median_seconds, print_comparison, print_header


def beside_blender_alone(addon: Any, name: str, work: Work, rounds: int) -> None:
    """The peer is the same work in the same scene, without the add-on's handlers."""
    lists = [each for each in cast(Any, bpy.app.handlers) if isinstance(each, list)]
    ours = [(each, f) for each in lists for f in each if f.__module__.startswith(addon.__name__)]

    def hook(is_on: bool) -> None:
        for handlers, handler in ours:
            if is_on != (handler in handlers):
                (handlers.append if is_on else handlers.remove)(handler)

    cases = (Case(work, lambda: hook(True)), Case(work, lambda: hook(False)))
    seconds = median_seconds(*cases, rounds=rounds)
    hook(True)
    print_comparison(name, "Without the add-on", seconds, None, "")


def many_modifiers(addon: Any) -> None:
    paint: Any = bpy.data.materials.new("Paint")
    first = primitive("cube")
    first.data.materials.append(paint)
    addon.add_modifier(first, resolution=2, **AS_IN_THE_SIDEBAR)
    for number in range(1, 500):
        copy = first.copy()
        copy.data, copy.hide_viewport = first.data.copy(), number % 2 == 1
        context.collection.objects.link(copy)

    def recolour() -> None:
        paint.diffuse_color[0] = 1 - paint.diffuse_color[0]
        context.view_layer.update()

    def click() -> None:
        first.select_set(not first.select_get())
        context.view_layer.update()

    beside_blender_alone(addon, "500 modifiers, half hidden: a material's colour", recolour, 29)
    beside_blender_alone(addon, "500 modifiers, half hidden: a selection click", click, 29)


def many_curves(addon: Any, path: str) -> None:
    operators.wm.read_homefile(use_empty=True)
    for _ in range(2500):
        curve: Any = bpy.data.curves.new("Curve", "CURVE")
        for _ in range(2):
            curve.splines.new("POLY").points.add(3)
        linked(curve)
    operators.wm.save_as_mainfile(filepath=path)
    name = "Opening 2,500 curves that have no modifier"
    beside_blender_alone(addon, name, lambda: operators.wm.read_homefile(filepath=path), 3)


def main(extension: str) -> None:
    with installed(extension) as addon, tempfile.TemporaryDirectory() as folder:
        print_header(*COMPARISON)
        many_modifiers(addon)
        many_curves(addon, str(Path(folder) / "curves.blend"))


if __name__ == "__main__":
    main(sys.argv[1])
