"""The shape check of meshes and grids."""
