"""The choices of the two options that are menus."""

from ..engine._host import DEFAULT_MAX_VERTICES, DEFAULT_RESOLUTION

__all__ = ["CAPS_ITEMS", "DEFAULT_MAX_VERTICES", "DEFAULT_RESOLUTION", "SPACING_ITEMS"]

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
