"""Refinement of arrays: weight tables, and their product with control points."""
