"""Values at the vertices, spread across the faces with two continuous derivatives."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import combination, index, matrix_of, on, vector
from ..._nodes.geometry import edge_vertices, offset_corner, sample, size
from ..._nodes.groups import node_group
from ..._nodes.tables import rows
from ..._nodes.tree import Float, Geometry, Int, Node, Vector, frame
from .sample_rows import ELEMENT, FRAME, IS_PATCH, LAYER, SIDES


@node_group
def ease(t: Float) -> Float:
    """From 0 to 1, with slope and curvature zero at both ends and beyond."""
    return Node("ShaderNodeMapRange", interpolation_type="SMOOTHERSTEP")(t)[0]


@node_group
def eased(
    mesh: Geometry, table: Geometry, value: Vector, row: Int, step: Int, resolution: Int
) -> Vector:
    """At that step of that row of samples: eased along each edge, and flat across it."""
    with frame("The values around each row's corner"):
        value = sample(mesh, value, index())
        on_corners = on("POINT", value)

        def at_corner(offset: int) -> Vector:
            corner = sample(mesh, offset_corner(offset), FRAME.here // 2, "CORNER")
            return sample(mesh, on_corners, corner, "CORNER")

        edge = ELEMENT.here - size(mesh, "MESH")
        ends = [
            where(edge < 0, ELEMENT.here, sample(mesh, end, edge, "EDGE"))
            for end in edge_vertices()
        ]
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
        half, whole = ease(height), ease(2 * height)
        twist = (4 * centre - 2 * (onward + back)) * half
        along = onward + where(IS_PATCH.here, onward * -whole, twist)
        inward = (centre * whole - back * half) * IS_PATCH.here
        matrices = sample(table, matrix_of(along, inward, (0, 0, 0), own + back * half), row)
        t = index() / resolution
        weights = sample(rows(resolution + 1), vector(ease(t), ease(2 * t)), step)
        return combination(matrices, weights)
