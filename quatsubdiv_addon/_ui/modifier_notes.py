"""What the modifier cannot honour in this scene, with the remedy."""

from typing import Any

from .._modifier import bevel
from . import widgets


def draw(layout: Any, obj: Any, modifier: Any, width: float) -> None:
    if obj.type == "CURVE" and bevel.arrives_as_mesh(obj.data):
        widgets.paragraph(
            layout, "The curve's own bevel or fill makes it a mesh first", width, "ERROR", True
        )
        if bevel.can_take_over(obj.data):
            layout.operator("quatsubdiv.take_over_bevel", icon="MOD_BEVEL")
