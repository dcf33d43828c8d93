"""The surface of islands that are no grid, in nodes."""
