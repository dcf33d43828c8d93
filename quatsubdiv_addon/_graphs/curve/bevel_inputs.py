"""The inputs that stand for a legacy curve's bevel and fill."""

from dataclasses import replace

from ..inputs import Input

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
BEVEL = tuple(
    replace(each, panel="Curve Bevel and Fill")
    for each in (BEVEL_DEPTH, BEVEL_RESOLUTION, EXTRUDE, BEVEL_OBJECT, FILL_CAPS, FILL, SMOOTH)
)
# Any of these makes a mesh of the curve.
SOLID = (BEVEL_DEPTH, EXTRUDE, BEVEL_OBJECT, FILL)

# Hidden: these settings stay on the curve, and the modifier follows them.
FRONT, BACK = Input("Front", "BOOLEAN", False), Input("Back", "BOOLEAN", False)
NON_ZERO = Input("Non-Zero Fill", "BOOLEAN", False)
START, END = Input("Bevel Start", "FLOAT", 0.0), Input("Bevel End", "FLOAT", 1.0)
START_BY_LENGTH = Input("Start by Length", "BOOLEAN", False)
END_BY_LENGTH = Input("End by Length", "BOOLEAN", False)
FOLLOWED = (FRONT, BACK, NON_ZERO, START, END, START_BY_LENGTH, END_BY_LENGTH)

# Hidden: a later modifier of ours needs curves, and will make the bevel.
DEFERS = Input("Defers Bevel", "BOOLEAN", False)
# Hidden: `BEVEL` as the add-on last saw it, to tell the user's edits. No node reads it.
SEEN = Input("Bevel Seen", "STRING")
