"""Node versions of the engine's `_refine`: the steps that curves, grids and meshes share."""
