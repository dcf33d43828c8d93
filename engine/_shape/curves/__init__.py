"""The shape check of curves."""
