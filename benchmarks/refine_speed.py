"""Refine and `limit_mesh` beside Blender's own tools. Run it through `make bench`."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import bpy
import numpy as np
from in_blender import (
    after_a_change,
    compare,
    context,
    installed,
    linked,
    operators,
    primitive,
    with_subsurf,
)
from measuring import (
    COMPARISON,
    Case,
    median_seconds,
    print_comparison,
    print_header,
    traced_megabytes,
)

RANDOM = np.random.default_rng(0)
TORUS = partial(primitive, "torus", major_segments=64, minor_segments=64)


def engine_on_suzanne(engine: Any) -> None:
    peer = with_subsurf(primitive("monkey"), 5)
    cage = (
        [vertex.co[:] for vertex in peer.data.vertices],
        [face.vertices[:] for face in peer.data.polygons],
    )
    work = partial(engine.limit_mesh, *cage, resolution=32, caps="NONE")
    peak, output = traced_megabytes(work), sum(array.nbytes for array in work()) / 1e6
    seconds = median_seconds(Case(work), after_a_change([peer]))
    memory = f"{peak:.0f} MB, {peak / output:.2f} × its output (target 4)"
    print_comparison(
        "`limit_mesh`, Suzanne at resolution 32", "Subdivision Surface", seconds, 1, memory
    )


def on_a_new_object(make: Callable[[], Any], work: Callable[[], object]) -> Case:
    def prepare() -> None:
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes, *bpy.data.curves])
        obj = make()
        obj.select_set(True)
        context.view_layer.objects.active = obj
        context.view_layer.update()

    return Case(work, prepare)


def operator_on_a_torus() -> None:
    def apply_subsurf() -> None:
        with_subsurf(context.object, 4)
        operators.object.modifier_apply(modifier="Subdivision")

    ours = on_a_new_object(TORUS, lambda: operators.quatsubdiv.refine(resolution=16))
    compare(
        "Refine, torus with a UV map",
        ours,
        "Add and apply Subdivision Surface",
        on_a_new_object(TORUS, apply_subsurf),
        1,
    )


def operator_on_splines() -> None:
    def splines(count: int) -> Case:
        def make() -> Any:
            curve = bpy.data.curves.new("Curve", "CURVE")
            curve.dimensions = "3D"
            for places in RANDOM.random((count, 4 * 40_000 // count), np.float32):
                points = curve.splines.new("POLY").points
                points.add(40_000 // count - 1)
                points.foreach_set("co", places)
            return linked(curve)

        return on_a_new_object(make, operators.quatsubdiv.refine)

    compare(
        "Refine, 5,000 splines of 8 points",
        splines(5000),
        "One spline of 40,000",
        splines(1),
        1 / 3,
    )


def main(extension: str) -> None:
    with installed(extension) as addon:
        print_header(*COMPARISON)
        engine_on_suzanne(addon.engine)
        operator_on_a_torus()
        operator_on_splines()


if __name__ == "__main__":
    main(sys.argv[1])
