"""A legacy curve's bevel, extrusion and fill, made after refinement instead of before it."""

import math
from collections.abc import Callable

from ..._nodes.arithmetic import float_math, is_zero, maximum, minimum, rounded
from ..._nodes.arithmetic import math as vector_math
from ..._nodes.control import section, warn_if, where
from ..._nodes.fields import at, attribute, index, on, position, store
from ..._nodes.functions import components, mix, vector
from ..._nodes.geometry import delete, join, nearest, sample, set_cyclic, set_position, size
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored
from ..._nodes.topology import first_point_of_curve, is_cyclic, place_on_curve, points_on_curve
from ..._nodes.tree import Bool, Float, Geometry, Int, Node, Object, Value, call, source
from ..grid.transfer import SLOT
from ..inputs import Input
from . import bevel_inputs

_ALONG = Column("along", "FLOAT"), Column("spans along", "FLOAT")
_AROUND = Column("around", "FLOAT"), Column("spans around", "FLOAT")


@node_group
def _round_profile(
    depth: Float, resolution: Int, extrude: Float, front: Bool, back: Bool
) -> Geometry:
    """A circle, pulled apart by the extrusion. Front and back are its two outer quarters."""
    with section("Quarter circles, parted by the extrusion"):
        is_half = front | back
        quarter = where(depth > 0, resolution + 1, 0)
        gap = extrude > 0
        half = 2 * quarter + gap
        is_flat = is_zero(quarter)
        count = where(is_half | is_flat, half + 1, 2 * half)
        turned = index() - gap * ((index() > quarter) + (index() > half + quarter))
        angle = turned * (math.pi / 2) / quarter
        lift = where((index() > quarter) & (index() <= half + quarter), extrude, -extrude)
        place = vector(
            -depth * float_math("SINE", angle), depth * float_math("COSINE", angle) - lift
        )
        is_unwanted = (~back & (index() < quarter)) | (~front & (index() > quarter + gap))
        points = delete(set_position(rows(count), place), is_half & is_unwanted)
        parted = set_cyclic(call("PointsToCurves", points), ~is_half & ~is_flat)
    with section("A plain tube has as many sides as Blender gives it"):
        circle = call("CurvePrimitiveCircle", resolution=4 + 2 * resolution, radius=depth)
        return where(gap | is_half, parted, circle)


@node_group
def _swept(curves: Geometry, profile: Geometry, fill_caps: Bool, is_smooth: Bool) -> Geometry:
    """The profile along the curves, scaled by their radius, with a UV map."""

    def measured(paths: Geometry, columns: tuple[Column, Column]) -> Geometry:
        return stored(
            paths, {columns[0]: place_on_curve(), columns[1]: points_on_curve() - ~is_cyclic()}
        )

    def unwrapped(place: Column, spans: Column) -> Float:
        # The face that closes a loop ends at one, not at zero.
        is_seam = (place.here < 0.5) & (on("FACE", place.here) > 0.75)
        return where(is_seam, 1.0, place.here / spans.here)

    with section("Sweep"):
        sweep = Node("CurveToMesh")(
            measured(curves, _ALONG), measured(profile, _AROUND), fill_caps=fill_caps
        )
        if "Scale" in sweep.bpy.inputs:
            # Before Blender 4.5 the node applies the radius by itself.
            sweep(scale=source("InputRadius")[0])
    with section("UV map and shading"):
        mesh = store(
            sweep[0], "UVMap", vector(unwrapped(*_ALONG), unwrapped(*_AROUND)), "CORNER", "FLOAT2"
        )
        return store(mesh, "sharp_face", attribute("sharp_face", "BOOLEAN") | ~is_smooth, "FACE")


@node_group
def _trimmed(
    curves: Geometry, start: Float, end: Float, start_by_length: Bool, end_by_length: Bool
) -> Geometry:
    """The part of each open curve between two shares of its length, or of its points."""

    def share_of_length(share: Float, is_by_length: Bool) -> Float:
        place = share * (points_on_curve() - 1)
        before, lengths = rounded(place, "FLOOR"), source("SplineParameter")["Factor"]
        ends = (at(lengths, first_point_of_curve() + before + k) for k in (0, 1))
        return where(is_by_length, share, mix(next(ends), next(ends), place - before))

    with section("Blender takes the two ends in either order"):
        one, other = share_of_length(start, start_by_length), share_of_length(end, end_by_length)
        return call("TrimCurve", curves, ~is_cyclic(), minimum(one, other), maximum(one, other))


def _area(curves: Geometry, non_zero: Bool) -> Geometry:
    even_odd = Node("FillCurve")(curves)
    if "Fill Rule" in even_odd.bpy.inputs:
        return where(non_zero, call("FillCurve", curves, fill_rule="Non-Zero"), even_odd[0])
    message = "An older Blender made this modifier, which has no Non-Zero fill rule: use Refine"
    return where(warn_if(non_zero, message), even_odd[0], even_odd[0])


@node_group
def _filled(
    curves: Geometry,
    wall: Geometry,
    height: Float,
    front: Bool,
    back: Bool,
    non_zero: Bool,
    is_smooth: Bool,
) -> Geometry:
    """The area inside the closed curves: flat, or a solid with the wall's profile around it."""
    with section("The area, with the material of the nearest outline"):
        area = _area(delete(curves, ~is_cyclic(), "CURVE"), non_zero)
        outline = call("CurveToMesh", curves)
        area = stored(area, {SLOT: SLOT.of(outline, nearest(outline, position()))})
    with section("Turn each outline so that its wall faces away from the area"):
        flat = Node("SetCurveNormal", mode="Z_UP")(curves)[0]
        start, onward = (sample(flat, position(), first_point_of_curve() + k) for k in (0, 1))
        aside = vector_math("CROSS_PRODUCT", onward - start, (0, 0, 0.01))
        gap = Node("Proximity")(area, sample_position=(start + onward) / 2 + aside)["Distance"]
        outward = call("ReverseCurve", flat, gap > vector_math("LENGTH", aside) / 2)
    with section("Walls between a front and a back"):
        lift = vector(0.0, 0.0, height)
        top = where(front, set_position(area, position() + lift), None)
        bottom = where(back, call("FlipFaces", set_position(area, position() - lift)), None)
        level = store(store(outward, "radius", 1.0), "tilt", 0.0)
        walls = _swept(level, wall, False, is_smooth)
        solid = call("MergeByDistance", join(walls, top, bottom), distance=height * 1e-4)
        return where(height > 0, solid, area)


def bevel_and_fill(curves: Geometry, read: Callable[[Input], Value]) -> Geometry:
    """A mesh if any of the settings asks for one, and otherwise nothing."""
    return _bevel_and_fill(curves, *map(read, (*bevel_inputs.BEVEL, *bevel_inputs.FOLLOWED)))


@node_group
def _bevel_and_fill(
    curves: Geometry,
    depth: Float,
    resolution: Int,
    extrude: Float,
    profile_object: Object,
    fill_caps: Bool,
    fill: Bool,
    is_smooth: Bool,
    front: Bool,
    back: Bool,
    non_zero: Bool,
    start: Float,
    end: Float,
    start_by_length: Bool,
    end_by_length: Bool,
) -> Geometry:
    """What Blender makes of a curve with these settings."""
    with section("The profile: another object's curve, or a round one"):
        other = Node("ObjectInfo")(profile_object)
        drawn = Node("SeparateComponents")(other["Geometry"])["Curve"]
        x, y, _ = components(position() * other["Scale"])
        has_object = size(drawn, "CURVE") > 0
        front, back = front | (fill & ~back), back | (fill & ~front)
        round_profile = _round_profile(depth, resolution, extrude, front, back)
        profile = where(has_object, set_position(drawn, vector(x, -y)), round_profile)
    with section("Fill or sweep"):
        paths = stored(curves, {SLOT: attribute("material_index", "INT") + 1})
        trimmed = _trimmed(paths, start, end, start_by_length, end_by_length)
        paths = where(end - start < 1.0, trimmed, paths)
        height = depth + extrude
        swept = where(has_object | (height > 0), _swept(paths, profile, fill_caps, is_smooth), None)
        filled = _filled(paths, round_profile, height, front, back, non_zero, is_smooth)
        return where(fill & ~has_object, filled, swept)
