"""The inputs that every family's modifier has."""

from dataclasses import dataclass

from ..engine._host import DEFAULT_MAX_VERTICES, DEFAULT_RESOLUTION

HIGHEST_RESOLUTION = 4096
HIGHEST_MAX_VERTICES = 2**28

# Value, label and tooltip. Saved files hold positions in these lists.
CAPS_ITEMS = (
    ("ALL", "All Tubes", "Every closed tube, a box too, keeps crisp rims and round poles"),
    ("AUTO", "Auto", "Tubes closed by n-gons or fans keep crisp rims and round poles; boxes melt"),
    ("NONE", "None", "Caps and poles are smoothed like any other face"),
)
SPACING_ITEMS = (
    ("uniform", "Uniform", "Every edge counts alike, as in the papers"),
    ("centripetal", "Centripetal", "For uneven points: follows tight bends without loops"),
    ("chordal", "Chordal", "Edges count by their length: wider, rounder bends"),
)


@dataclass(frozen=True)
class Input:
    """An input without a description is hidden: the add-on keeps it up to date."""

    name: str
    kind: str
    default: object = None
    description: str = ""
    limits: tuple[float, float] | None = None
    subtype: str | None = None
    # Of a menu: value, label and tooltip. Inside the graph it is the position in this list.
    items: tuple[tuple[str, str, str], ...] = ()
    panel: str = ""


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

FIT = Input(
    "Fit",
    "FLOAT",
    0.0,
    "How far the result is drawn to the points: 0 is the scheme's own shape, 1 goes through them",
    (0, 1),
    "FACTOR",
)
SYMMETRIC = Input(
    "Symmetric", "BOOLEAN", False, "Tie Beta to Alpha, so that a symmetric model stays symmetric"
)
SPACING = Input(
    "Spacing",
    "MENU",
    "uniform",
    "How curves and edge chains allow for unevenly spaced points",
    items=SPACING_ITEMS,
)
CAPS = Input("Caps", "MENU", "ALL", "Which tubes keep crisp rims and round poles", items=CAPS_ITEMS)
SMOOTH_UVS = Input(
    "Smooth UVs", "BOOLEAN", False, "Let UVs follow the surface, so that textures do not slide"
)
AS_CAGE = Input(
    "As Cage",
    "BOOLEAN",
    False,
    "Only move the vertices, so that a Subdivision Surface after this comes close to the result",
)
USE_HANDLES = Input(
    "Use Handles", "BOOLEAN", False, "Follow Bézier and NURBS splines as drawn, with their kinks"
)

# Keyframes and drivers address an input by its position here, so this order is part of the format.
COMMON = (*REFINEMENT, FIT, SPACING)
# The field of `Options` that each input stands for.
OPTION_FIELDS = {
    RESOLUTION: "resolution",
    PASS_THROUGH: "pass_through",
    FLIP_U: "flip_u",
    FLIP_V: "flip_v",
    MAX_VERTICES: "max_vertices",
    FIT: "fit",
    SYMMETRIC: "symmetric",
    SPACING: "spacing",
    CAPS: "caps",
    SMOOTH_UVS: "smooth_uvs",
    AS_CAGE: "as_cage",
    USE_HANDLES: "use_handles",
}
