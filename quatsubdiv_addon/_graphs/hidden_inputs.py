"""What nodes cannot see of their object. The add-on writes it into these inputs.

The defaults are for a group inside the user's own node tree, which nobody tells anything.
"""

from .grid.attribute_list import LIKELY_LIST
from .inputs import HIGHEST_RESOLUTION, Input

# The sliders of the families that the modifier had before, as JSON. No node reads it.
TUNED_SLIDERS = Input("Tuned Sliders", "STRING")
ATTRIBUTES = Input("Attributes", "STRING", LIKELY_LIST)
# Those that are to be moved to the end, in this order.
LATER_UV_MAPS = Input("Later UV Maps", "STRING")
MARKS = Input("Marks", "STRING")
SHARPNESS = Input("Sharpness", "STRING")
SPLINE_SLOTS = Input("Spline Slots", "STRING")
IS_CURVE_OBJECT = Input("Is Curve Object", "BOOLEAN", False)
NEEDS_MESH_SETTINGS = Input("Needs Mesh Settings", "BOOLEAN", True)
LOSES_RIGGING = Input("Loses Rigging", "BOOLEAN", False)
LOSES_UV_ORDER = Input("Loses UV Order", "BOOLEAN", False)
ON_CAGE = Input("On Cage", "BOOLEAN", False)
# What else a rebuild would lose, as a message.
LOSSES = Input("Losses", "STRING")
# Its name, if the mesh has no other. Only then can nodes take a map off and put it back as it was.
ONLY_UV_MAP = Input("Only UV Map", "STRING")
SHIFTED_SLOTS = Input("Shifted Slots", "INT", 0)
MATERIAL_COUNT = Input("Material Count", "INT", 0)
MATERIALS = tuple(Input(f"Material {slot + 1}", "MATERIAL") for slot in range(16))

# What the scene's Simplify allows, in the viewport and in renders.
SIMPLIFIED = (
    Input("Simplified Resolution", "INT", HIGHEST_RESOLUTION),
    Input("Simplified Render Resolution", "INT", HIGHEST_RESOLUTION),
)

OF_ALL = (TUNED_SLIDERS,)
OF_MESHES = (
    ATTRIBUTES,
    LATER_UV_MAPS,
    NEEDS_MESH_SETTINGS,
    LOSES_RIGGING,
    LOSES_UV_ORDER,
    ON_CAGE,
    SHIFTED_SLOTS,
    MATERIAL_COUNT,
    *MATERIALS,
)
OF_BEVELS = (SPLINE_SLOTS, NEEDS_MESH_SETTINGS, MATERIAL_COUNT, *MATERIALS)
