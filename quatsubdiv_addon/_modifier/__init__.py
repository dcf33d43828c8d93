"""The modifier on an object: adding it, reading and setting it, and applying it."""
