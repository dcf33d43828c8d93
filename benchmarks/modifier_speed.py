"""The modifier beside Blender's own tools, after a point has moved. Run it through `make bench`."""

import itertools
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import bpy
import numpy as np
from in_blender import (
    AS_IN_THE_SIDEBAR,
    after_a_change,
    compare,
    context,
    installed,
    linked,
    primitive,
    subdivided_suzanne,
    with_subsurf,
)
from measuring import COMPARISON, median_seconds, print_header, print_row

RANDOM = np.random.default_rng(0)
PEER = "Subdivision Surface"


@dataclass(frozen=True)
class Models:
    name: str
    make: Callable[[], Any]
    levels: int
    target: float | None = None
    count: int = 1

    def with_modifier(self, addon: Any, **options: object) -> list[Any]:
        settings = {"resolution": 2**self.levels} | AS_IN_THE_SIDEBAR | options
        return [addon.add_modifier(self.make(), **settings).id_data for _ in range(self.count)]

    def with_peer(self) -> list[Any]:
        return [with_subsurf(self.make(), self.levels) for _ in range(self.count)]


TORUS, SUZANNE = partial(primitive, "torus"), partial(primitive, "monkey")
CHARACTER = Models(
    "A character of 7,872 faces, resolution 4", partial(subdivided_suzanne, 2), 2, 0.25
)
SMALL = (
    Models("Suzanne, resolution 4", SUZANNE, 2),
    Models("Torus, resolution 4", TORUS, 2),
    Models("20 UV spheres, resolution 4", partial(primitive, "uv_sphere"), 2, count=20),
)
LARGE = (
    Models("Suzanne, resolution 32", SUZANNE, 5),
    Models("64×64 torus, resolution 16", partial(TORUS, major_segments=64, minor_segments=64), 4),
)


def on_meshes(addon: Any, models: Models, **options: object) -> None:
    ours, peers = models.with_modifier(addon, **options), models.with_peer()
    count = len(peers[0].evaluated_get(context.evaluated_depsgraph_get()).data.vertices)
    compare(models.name, after_a_change(ours, count), PEER, after_a_change(peers), models.target)


def on_a_cable(addon: Any) -> None:
    def cable() -> Any:
        curve = bpy.data.curves.new("Cable", "CURVE")
        curve.dimensions, curve.bevel_depth, curve.resolution_u = "3D", 0.05, 8
        points = curve.splines.new("BEZIER").bezier_points
        points.add(11)
        for point, place in zip(
            points, np.random.default_rng(0).random((12, 3)).cumsum(axis=0), strict=True
        ):
            point.co, point.handle_left_type, point.handle_right_type = place, "AUTO", "AUTO"
        return linked(curve)

    ours = addon.add_modifier(cable(), resolution=8, **AS_IN_THE_SIDEBAR).id_data
    compare(
        "A bevelled cable of 12 points",
        after_a_change([ours]),
        "The bare curve",
        after_a_change([cable()]),
        None,
    )


def on_hair(addon: Any, has_radius: bool) -> None:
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
    name = f"10,000 hairs{' with a radius' * has_radius}"
    compare(
        name,
        after_a_change([ours], 1_210_000),
        f"NURBS, {peer_count:,} points",
        after_a_change([peer], peer_count),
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


def passing_through(addon: Any) -> None:
    print_header("Work", "Time with Pass Through, over the time without")
    for models in (CHARACTER, *SMALL):
        cases = (
            after_a_change(models.with_modifier(addon, pass_through=on)) for on in (False, True)
        )
        plain, fitted = median_seconds(*cases)
        print_row(models.name, f"{fitted / plain:.2f}")
        bpy.data.batch_remove(list(bpy.data.objects))


def main(extension: str) -> None:
    with installed(extension) as addon:
        print_header(*COMPARISON)
        on_meshes(addon, replace(CHARACTER, name=f"{CHARACTER.name}, Fit 0.5"), fit=0.5)
        plain = replace(CHARACTER, name="The same without Smooth UVs", target=None)
        on_meshes(addon, plain, fit=0.5, smooth_uvs=False)
        for models in SMALL + LARGE:
            on_meshes(addon, models)
        on_a_cable(addon)
        for has_radius in (False, True):
            on_hair(addon, has_radius)
        passing_through(addon)


if __name__ == "__main__":
    main(sys.argv[1])
