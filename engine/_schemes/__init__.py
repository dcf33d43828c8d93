"""Schemes: exact masks, the published families, and their lookup by name."""
