"""Values at the vertices, spread across the faces with two continuous derivatives."""

from ..._nodes.functions import combination, index, matrix_of, minimum, on, vector
from ..._nodes.geometry import edge_vertices, offset_corner, sample
from ..._nodes.groups import node_group
from ..._nodes.tables import rows
from ..._nodes.tree import Float, Geometry, Int, Node, Vector, frame, where
from .sample_rows import ELEMENT, FRAME, IS_PATCH, LAYER, SIDES, by_element


def ease(t: Float) -> Float:
    """From 0 to 1, with slope and curvature zero at both ends."""
    return Node("ShaderNodeMapRange", interpolation_type="SMOOTHERSTEP")(t)[0]


@node_group
def eased(
    mesh: Geometry, table: Geometry, value: Vector, row: Int, step: Int, resolution: Int
) -> Vector:
    """At that step of that row of samples: eased along each edge, and flat across it."""
    with frame("The values around each row's corner"):
        value = sample(mesh, value, index())
        on_corners = on("POINT", value)

        def at_corner(offset: Int) -> Vector:
            return sample(
                mesh,
                on_corners,
                sample(mesh, offset_corner(offset), FRAME.here // 2, "CORNER"),
                "CORNER",
            )

        ends = [by_element(mesh, ELEMENT.here, index(), end, 0) for end in edge_vertices()]
        is_face = SIDES.here > 0
        own = where(
            is_face,
            sample(mesh, on_corners, FRAME.here // 2, "CORNER"),
            sample(mesh, value, ends[0]),
        )
        onward = where(is_face, at_corner(1), sample(mesh, value, ends[1])) - own
        back = at_corner(-1) - own
        centre = sample(mesh, on("FACE", on_corners), FRAME.here // 2, "CORNER") - own
    with frame("A quad is eased from side to side, another face to its centre"):
        height = LAYER.here / resolution
        half, whole = ease(height), ease(minimum(2 * height, 1.0))
        twist = (4 * centre - 2 * (onward + back)) * half
        along = onward + where(IS_PATCH.here, onward * -whole, twist)
        inward = (centre * whole - back * half) * IS_PATCH.here
        matrices = sample(table, matrix_of(along, inward, (0, 0, 0), own + back * half), row)
        t = index() / resolution
        weights = sample(rows(resolution + 1), vector(ease(t), ease(minimum(2 * t, 1.0))), step)
        return combination(matrices, weights)
