"""A hard-surface part, a cactus, a curve and a grid, rendered. Run it through `make demo`."""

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
    stage.bushings(addon, [(-5.4, 2.6), (-1.9, 2.6)])
    cactus = stage.mesh("Cactus", *nets.cactus())
    stage.under_subdivision_surface(cactus, (1.9, 2.6))
    fitted = stage.in_its_cage(cactus, stage.GREEN, (5.4, 2.6), "Smooth, Fit 1")
    addon.add_modifier(fitted, fit=1, fit_by="FACES")
    for x, make, colour in ((-5.4, star, stage.AMBER), (1.9, vase, stage.BLUE)):
        stage.placed(make(), stage.GREY, (x, -2.2))
        after = stage.placed(make(), colour, (x + 3.5, -2.2))
        refined = addon.refine(after, "close_fit", resolution=12)
        if refined.type == "MESH":
            refined.data.shade_smooth()
        stage.caption("before", (x, -4.3))
        stage.caption("after", (x + 3.5, -4.3))
    stage.render_and_save("demo", width=15, pixels=(800, 500))
