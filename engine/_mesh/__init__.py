"""Meshes as arrays: finding their grids and edge chains, and rebuilding them refined."""
