"""Operators: thin shells around the functions below them."""
