"""A legacy curve's bevel, extrusion and fill, made after refinement instead of before it."""

import math

from ..._nodes.functions import attribute, components, index, on, position, vector
from ..._nodes.geometry import (
    delete,
    first_point_of_curve,
    is_cyclic,
    join,
    nearest,
    place_on_curve,
    points_on_curve,
    sample,
    set_cyclic,
    set_position,
    size,
    store,
)
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, rows, stored
from ..._nodes.tree import (
    Bool,
    Float,
    Geometry,
    Int,
    Node,
    Object,
    call,
    float_math,
    frame,
    source,
    where,
)
from ..._nodes.tree import math as vector_math
from ..grid.transfer import SLOT

_ALONG = Column("along", "FLOAT"), Column("spans along", "FLOAT")
_AROUND = Column("around", "FLOAT"), Column("spans around", "FLOAT")


@node_group
def _round_profile(depth: Float, resolution: Int, extrude: Float, is_half: Bool) -> Geometry:
    """A circle, pulled apart by the extrusion. Half of it is the outer wall of a filled shape."""
    with frame("Quarter circles, parted by the extrusion"):
        quarter = where(depth > 0, resolution + 1, 0)
        gap = extrude > 0
        half = 2 * quarter + gap
        is_flat = quarter == 0
        count = where(is_half | is_flat, half + 1, 2 * half)
        turned = index() - gap * ((index() > quarter) + (index() > half + quarter))
        angle = turned * (math.pi / 2) / quarter
        lift = where((index() > quarter) & (index() <= half + quarter), extrude, -extrude)
        place = vector(
            depth * float_math("SINE", angle), lift - depth * float_math("COSINE", angle)
        )
        points = set_position(rows(count), place)
        parted = set_cyclic(call("PointsToCurves", points), ~is_half & ~is_flat)
    with frame("A plain tube has as many sides as Blender gives it"):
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

    with frame("Sweep"):
        sweep = Node("CurveToMesh")(
            measured(curves, _ALONG), measured(profile, _AROUND), fill_caps=fill_caps
        )
        if "Scale" in sweep.bpy.inputs:
            # Before Blender 4.5 the node applies the radius by itself.
            sweep(scale=source("InputRadius")[0])
    with frame("UV map and shading"):
        mesh = store(
            sweep[0], "UVMap", vector(unwrapped(*_ALONG), unwrapped(*_AROUND)), "CORNER", "FLOAT2"
        )
        return store(mesh, "sharp_face", attribute("sharp_face", "BOOLEAN") | ~is_smooth, "FACE")


@node_group
def _filled(
    curves: Geometry, depth: Float, resolution: Int, extrude: Float, is_smooth: Bool
) -> Geometry:
    """The area inside the closed curves: flat, or a solid with bevelled walls."""
    with frame("The area, with the material of the nearest outline"):
        area = call("FillCurve", delete(curves, ~is_cyclic(), "CURVE"))
        outline = call("CurveToMesh", curves)
        area = stored(area, {SLOT: SLOT.of(outline, nearest(outline, position()))})
    with frame("Turn each outline so that its normal points out of the area"):
        flat = Node("SetCurveNormal", mode="Z_UP")(curves)[0]
        start, onward = (sample(flat, position(), first_point_of_curve() + k) for k in (0, 1))
        aside = vector_math("CROSS_PRODUCT", onward - start, (0, 0, 0.01))
        gap = Node("Proximity")(area, sample_position=(start + onward) / 2 + aside)["Distance"]
        outward = call("ReverseCurve", flat, gap < vector_math("LENGTH", aside) / 2)
    with frame("Walls between a front and a back"):
        height = vector(0.0, 0.0, extrude + depth)
        front = set_position(area, position() + height)
        back = call("FlipFaces", set_position(area, position() - height))
        level = store(store(outward, "radius", 1.0), "tilt", 0.0)
        walls = _swept(level, _round_profile(depth, resolution, extrude, True), False, is_smooth)
        solid = call("MergeByDistance", join(walls, front, back), distance=(extrude + depth) * 1e-4)
        return where(extrude + depth > 0, solid, area)


@node_group
def bevel_and_fill(
    curves: Geometry,
    depth: Float,
    resolution: Int,
    extrude: Float,
    profile_object: Object,
    fill_caps: Bool,
    fill: Bool,
    is_smooth: Bool,
) -> Geometry:
    """A mesh if any of the settings asks for one, and otherwise nothing."""
    with frame("The profile: another object's curve, or a round one"):
        other = Node("ObjectInfo")(profile_object)
        drawn = Node("SeparateComponents")(other["Geometry"])["Curve"]
        x, y, _ = components(position() * other["Scale"])
        has_object = size(drawn, "CURVE") > 0
        turned = set_position(drawn, vector(x, -y))
        profile = where(has_object, turned, _round_profile(depth, resolution, extrude, False))
    with frame("Fill or sweep"):
        slotted = stored(curves, {SLOT: attribute("material_index", "INT") + 1})
        swept = _swept(slotted, profile, fill_caps, is_smooth)
        has_profile = has_object | (depth > 0) | (extrude > 0)
        filled = _filled(slotted, depth, resolution, extrude, is_smooth)
        return where(fill & ~has_object, filled, where(has_profile, swept, None))
