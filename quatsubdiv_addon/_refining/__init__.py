"""Refining objects: their arrays go through the engine and are written back."""
