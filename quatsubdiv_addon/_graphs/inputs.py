"""The inputs that every family's modifier has."""

from dataclasses import dataclass

from .._refining.options import DEFAULT_MAX_VERTICES, DEFAULT_RESOLUTION

HIGHEST_RESOLUTION = 4096
HIGHEST_MAX_VERTICES = 2**28
BEVEL_PANEL = "Curve Bevel and Fill"


@dataclass(frozen=True)
class Input:
    """An input without a description is hidden: the add-on keeps it up to date."""

    name: str
    kind: str
    default: object = None
    description: str = ""
    limits: tuple[float, float] | None = None
    subtype: str | None = None


FLIP_U_HELP = (
    "Run the scheme the other way along curves and along U. Only schemes with a direction change"
)
FLIP_V_HELP = "Run the scheme the other way along V. Only schemes with a direction change"
PASS_THROUGH_HELP = "Make the result go through all the points, so that it does not shrink"
MAX_VERTICES_HELP = "Refuse a result with more vertices than this"

_DENSITIES = (1, HIGHEST_RESOLUTION)
RESOLUTION = Input(
    "Resolution", "INT", DEFAULT_RESOLUTION, "Samples a span in the viewport", _DENSITIES
)
RENDER_RESOLUTION = Input(
    "Render Resolution", "INT", DEFAULT_RESOLUTION, "Samples a span in renders", _DENSITIES
)
PASS_THROUGH = Input("Pass Through", "BOOLEAN", False, PASS_THROUGH_HELP)
FLIP_U = Input("Flip U", "BOOLEAN", False, FLIP_U_HELP)
FLIP_V = Input("Flip V", "BOOLEAN", False, FLIP_V_HELP)
MAX_VERTICES = Input(
    "Max Vertices", "INT", DEFAULT_MAX_VERTICES, MAX_VERTICES_HELP, (1, HIGHEST_MAX_VERTICES)
)
REFINEMENT = (RESOLUTION, RENDER_RESOLUTION, PASS_THROUGH, FLIP_U, FLIP_V, MAX_VERTICES)

_LENGTHS = (0, 1e6)
BEVEL_DEPTH = Input(
    "Bevel Depth", "FLOAT", 0.0, "Radius of a tube around the curve", _LENGTHS, "DISTANCE"
)
BEVEL_RESOLUTION = Input("Bevel Resolution", "INT", 4, "Roundness of the tube", (0, 32))
EXTRUDE = Input("Extrude", "FLOAT", 0.0, "Height to each side of the curve", _LENGTHS, "DISTANCE")
BEVEL_OBJECT = Input("Bevel Object", "OBJECT", None, "A curve to sweep instead of a circle")
FILL_CAPS = Input("Fill Caps", "BOOLEAN", False, "Close the ends of the tube")
FILL = Input("Fill", "BOOLEAN", False, "Fill closed curves in the XY plane")
SMOOTH = Input("Shade Smooth", "BOOLEAN", True, "Shade the tube or the walls smooth")
BEVEL = (BEVEL_DEPTH, BEVEL_RESOLUTION, EXTRUDE, BEVEL_OBJECT, FILL_CAPS, FILL, SMOOTH)

ATTRIBUTES = Input("Attributes", "STRING")
MARKS = Input("Marks", "STRING")
SPLINE_SLOTS = Input("Spline Slots", "STRING")
IS_CURVE_OBJECT = Input("Is Curve Object", "BOOLEAN", False)
NEEDS_MESH_SETTINGS = Input("Needs Mesh Settings", "BOOLEAN", False)
MATERIAL_COUNT = Input("Material Count", "INT", 0)
MATERIALS = tuple(Input(f"Material {slot + 1}", "MATERIAL") for slot in range(16))
FACE_CACHE = Input("Face Cache", "OBJECT")
HIDDEN = (
    ATTRIBUTES,
    MARKS,
    SPLINE_SLOTS,
    IS_CURVE_OBJECT,
    NEEDS_MESH_SETTINGS,
    MATERIAL_COUNT,
    *MATERIALS,
    FACE_CACHE,
)

# Keyframes and drivers address an input by its position here, so this order is part of the format.
COMMON = (*REFINEMENT, *BEVEL, *HIDDEN)
