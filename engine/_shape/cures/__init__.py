"""Searches for the least change that leaves no fault."""
