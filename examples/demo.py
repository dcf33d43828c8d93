"""A curve, a grid and a model with poles, rendered. Run it through `make demo`."""

from typing import Any

import nets
import numpy as np
import stage


def star() -> Any:
    corners = np.exp(1j * np.pi * (np.arange(10) / 5 + 0.5)) * np.tile([1.4, 0.6], 5)
    return stage.curve("Star", [np.column_stack([corners.real, corners.imag])], True, radius=0.06)


def vase() -> Any:
    around = np.exp(-2j * np.pi * np.arange(6) / 6)
    profile = (0.45, -1.3), (1.0, -0.6), (0.85, 0.2), (0.25, 0.7), (0.6, 1.3)
    rings = [
        [(radius * at.real, height, radius * at.imag) for at in around]
        for radius, height in profile
    ]
    return stage.tube("Vase", rings, has_caps=False)


with stage.installed_addon() as addon:
    for x, make, colour in ((-8.1, star, stage.AMBER), (-2.0, vase, stage.BLUE)):
        stage.placed(make(), stage.GREY, (x, 0.25))
        refined = addon.refine(
            stage.placed(make(), colour, (x + 3, 0.25)), "close_fit", resolution=12
        )
        if refined.type == "MESH":
            refined.data.shade_smooth()
        stage.caption("before", (x, -2.0))
        stage.caption("after", (x + 3, -2.0))
    cactus = stage.polygons("Cactus", *nets.cactus())
    stage.under_subdivision_surface(cactus, (4.2, 0.25))
    addon.add_modifier(stage.in_its_cage(cactus, stage.GREEN, (7.6, 0.25), "Fit 0.6"), fit=0.6)
    stage.render_and_save("demo", width=19.4, pixels=(1200, 300))
