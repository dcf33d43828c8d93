"""UVs that follow the surface of a grid, at any resolution and wherever its seams run."""

from ..._nodes.arithmetic import where
from ..._nodes.functions import components, index, mix, on, rounded
from ..._nodes.geometry import face_size, faces_at_edge, faces_at_vertex, offset_corner, sample
from ..._nodes.groups import node_group
from ..._nodes.tables import flag, stored
from ..._nodes.tree import Bool, Float, Geometry, Int, String, Vector, frame
from ..polygon.blend import ease
from ..polygon.cage import IS_OWN, fitted_cage, widened, with_zones
from ..polygon.creases import edge_creases, is_irregular, is_seamless, with_sharpness
from ..polygon.tensor import along_frame, corner_frames, lifted_halves, step_weights
from ..polygon.uv_layout import is_joined, is_uneven, turns, uv_layout
from ..polygon.vertex_limit import with_limit_weights
from ..refine.basis import REACH, RESOLUTION
from ..twins import with_twins
from .uv_maps import for_each_uv_map

_IS_AT_END = flag("is at cap or pole")


@node_group
def with_grid_uvs(
    surface: Geometry,
    mesh: Geometry,
    kernel: Geometry,
    fit: Float,
    attributes: String,
    old_frame: Int,
    place: Vector,
) -> Geometry:
    """Each corner of the surface lies at `place` in the unit square of `old_frame` on the mesh.

    The mesh has its twins.
    """

    def new_uvs(uv: Vector, _: String) -> tuple[Vector, Bool]:
        at_others = on("FACE", face_size() != 4)
        joined = ~at_others & is_joined(uv) & (edge_creases() < 1.0)
        is_rim = (faces_at_vertex() == 3) & ~on("EDGE", faces_at_edge() != 2)
        layout = uv_layout(stored(mesh, {_IS_AT_END: at_others | is_rim}), uv, joined)
        return _shifted(layout, kernel, fit, uv, old_frame, place), is_uneven(mesh, uv)

    return for_each_uv_map(surface, mesh, attributes, new_uvs)


@node_group
def _shifted(
    layout: Geometry, kernel: Geometry, fit: Float, linear: Vector, old_frame: Int, place: Vector
) -> Vector:
    """The scheme's surface of the layout, fading to linear where that would move an outline."""
    with frame("The layout's own surface"):
        zoned = with_zones(layout, is_irregular(is_seamless(), 0.0), kernel)
        frames = corner_frames(with_twins(layout))
        weighted = with_limit_weights(with_sharpness(layout, 0.0, 0.0))
        control = fitted_cage(zoned, weighted, frames, kernel, fit).control
        resolution, weights = RESOLUTION.throughout(kernel), step_weights(kernel)
        halves = lifted_halves(zoned, frames, control, weights, resolution + 1)
        across, up, _ = components(place)
        row = old_frame * (resolution + 1) + rounded(up * resolution)
        smooth = along_frame(halves, weights, row, rounded(across * resolution))
    with frame("Its share"):
        is_bent = widened(layout, turns(), REACH.throughout(kernel) - 1) & on(
            "EDGE", faces_at_edge() == 1
        )
        is_free = on("POINT", IS_OWN.here & ~is_bent & ~_IS_AT_END.here)
        corners = (sample(layout, offset_corner(k), index() // 2, "CORNER") for k in range(4))
        a, b, c, d = (
            sample(frames, sample(zoned, is_free, each, "CORNER"), old_frame) for each in corners
        )
        is_swapped = old_frame % 2
        u, v = ease(where(is_swapped, up, across)), ease(where(is_swapped, across, up))
        return mix(linear, smooth, mix(mix(a * 1.0, b, u), mix(d * 1.0, c, u), v))
