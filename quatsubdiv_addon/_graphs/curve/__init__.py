"""Node groups that refine curves, hair, strokes and edge chains."""
