"""A small language for writing Geometry Nodes groups as formulas."""
