"""The modifier and the Refine operator beside Blender's own tools. Run it through `make bench`."""

import importlib
import itertools
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from measuring import (
    COMPARISON,
    Case,
    median_seconds,
    milliseconds,
    print_comparison,
    print_header,
    resident_megabytes,
)

MODULE = "bl_ext.user_default.quatsubdiv"
RANDOM = np.random.default_rng(0)
context: Any = bpy.context
operators: Any = bpy.ops


def compare(name: str, ours: Case, peer_name: str, peer: Case, least_ratio: float) -> None:
    seconds = median_seconds(ours, peer)
    memory = f"{resident_megabytes(ours):.0f} MB; peer {resident_megabytes(peer):.0f} MB"
    print_comparison(name, peer_name, seconds, least_ratio, memory)
    bpy.data.batch_remove(list(bpy.data.objects))


def torus(has_uvs: bool) -> Any:
    operators.mesh.primitive_torus_add(major_segments=64, minor_segments=64, generate_uvs=has_uvs)
    context.object.data.materials.append(bpy.data.materials.new("Paint"))
    return context.object


def with_subsurf(obj: Any) -> Any:
    obj.modifiers.new("Subdivision", "SUBSURF").levels = 4
    return obj


def linked(data: Any) -> Any:
    obj = bpy.data.objects.new(data.name, data)
    context.collection.objects.link(obj)
    return obj


def after_a_change(obj: Any, point_count: int) -> Case:
    """Move a point, and have Blender evaluate the object again."""

    def move_a_point() -> None:
        obj.data.attributes["position"].data[0].vector.z += 1e-3
        obj.data.update_tag()

    def evaluate() -> None:
        # Blender puts its own subdivision off until the result is read.
        result = obj.evaluated_get(context.evaluated_depsgraph_get()).data
        if result.attributes.domain_size("POINT") != point_count:
            raise RuntimeError(f"{obj.name} has {result.attributes.domain_size('POINT')} points")

    def free_the_result() -> None:
        obj.modifiers[0].show_viewport = False
        context.view_layer.update()
        obj.modifiers[0].show_viewport = True

    return Case(evaluate, move_a_point, free_the_result)


def modifier_on_a_torus(addon: Any, has_uvs: bool, has_cache: bool) -> None:
    ours = addon.add_modifier(torus(has_uvs), resolution=16).id_data
    cases = (after_a_change(obj, 2**20) for obj in (ours, with_subsurf(torus(has_uvs))))
    name = f"Modifier, torus with{'' if has_uvs else 'out'} a UV map"
    target = 1.5 if has_uvs else 2.5
    if has_cache:
        compare(name, next(cases), "Subdivision Surface", next(cases), target)
        return
    operators.preferences.addon_disable(module=MODULE)
    compare(f"{name}, add-on off", next(cases), "Subdivision Surface", next(cases), target)
    operators.preferences.addon_enable(module=MODULE)


def modifier_on_hair(addon: Any, has_radius: bool) -> None:
    hair: Any = bpy.data.hair_curves.new("Hair")
    hair.add_curves([16] * 10_000)
    hair.attributes["position"].data.foreach_set("vector", RANDOM.random(480_000, np.float32))
    if has_radius:
        hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set(
            "value", RANDOM.random(160_000, np.float32)
        )
    ours, peer = linked(hair), linked(hair.copy())
    # From any other type, Blender would triple the control points on the way to NURBS.
    peer.data.set_types(type="POLY")
    addon.add_modifier(ours, resolution=8)
    peer.modifiers.new("NURBS", "NODES").node_group = _evaluated_nurbs(resolution=8)
    # Blender counts a NURBS curve's samples in its own way.
    peer_count = len(peer.evaluated_get(context.evaluated_depsgraph_get()).data.points)
    name = f"Modifier, 10,000 hairs{' with a radius' * has_radius}"
    compare(
        name,
        after_a_change(ours, 1_210_000),
        f"NURBS, {peer_count:,} points",
        after_a_change(peer, peer_count),
        0.5,
    )


def _chain_of(*steps: str) -> Any:
    tree: Any = bpy.data.node_groups.new("Peer", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = ("NodeGroupInput", *(f"GeometryNode{step}" for step in steps), "NodeGroupOutput")
    for before, after in itertools.pairwise([tree.nodes.new(kind) for kind in kinds]):
        tree.links.new(before.outputs[0], after.inputs[0])
    return tree


def _evaluated_nurbs(resolution: int) -> Any:
    tree = _chain_of("CurveSplineType", "SetSplineResolution", "ResampleCurve")
    nodes = tree.nodes
    nodes[1].spline_type, nodes[2].inputs["Resolution"].default_value = "NURBS", resolution
    if "Mode" in nodes[3].inputs:
        nodes[3].inputs["Mode"].default_value = "Evaluated"
    else:
        nodes[3].mode = "EVALUATED"
    return tree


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
        with_subsurf(context.object)
        operators.object.modifier_apply(modifier="Subdivision")

    ours = on_a_new_object(lambda: torus(True), lambda: operators.quatsubdiv.refine(resolution=16))
    compare(
        "Refine, torus with a UV map",
        ours,
        "Add and apply Subdivision Surface",
        on_a_new_object(lambda: torus(True), apply_subsurf),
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


def enabling_time() -> None:
    program = f"""
import bpy, addon_utils, os, time
start = time.perf_counter()
assert addon_utils.enable("{MODULE}")
print(time.perf_counter() - start, flush=True)
os._exit(0)
"""
    # Without cached bytecode, as right after installing.
    for cache in Path(str(sys.modules[MODULE].__file__)).parent.rglob("__pycache__"):
        shutil.rmtree(cache)
    command = [sys.executable, "-B", "-c", program]
    times = sorted(float(subprocess.check_output(command).split()[-1]) for _ in range(5))
    print(f"\nEnabling the add-on in a new Blender: {milliseconds(times[2])} (target 100 ms)")


def main(extension: str) -> None:
    operators.extensions.package_install_files(
        filepath=extension, repo="user_default", enable_on_install=True
    )
    addon = importlib.import_module(MODULE)
    operators.wm.read_homefile(use_empty=True)
    print(f"\nBlender {bpy.app.version_string}")
    print_header(*COMPARISON)
    try:
        for has_cache, has_uvs in itertools.product((True, False), (False, True)):
            modifier_on_a_torus(addon, has_uvs, has_cache)
        for has_radius in (False, True):
            modifier_on_hair(addon, has_radius)
        operator_on_a_torus()
        operator_on_splines()
        enabling_time()
    finally:
        operators.preferences.addon_disable(module=MODULE)


if __name__ == "__main__":
    main(sys.argv[1])
