"""What nodes cannot see of their object. The add-on writes it into these inputs."""

from .inputs import Input

ATTRIBUTES = Input("Attributes", "STRING")
MARKS = Input("Marks", "STRING")
SPLINE_SLOTS = Input("Spline Slots", "STRING")
IS_CURVE_OBJECT = Input("Is Curve Object", "BOOLEAN", False)
NEEDS_MESH_SETTINGS = Input("Needs Mesh Settings", "BOOLEAN", False)
MATERIAL_COUNT = Input("Material Count", "INT", 0)
MATERIALS = tuple(Input(f"Material {slot + 1}", "MATERIAL") for slot in range(16))

OF_MESHES = (ATTRIBUTES, NEEDS_MESH_SETTINGS, MATERIAL_COUNT, *MATERIALS)
OF_CURVES = (MARKS, SPLINE_SLOTS, MATERIAL_COUNT, *MATERIALS)
