"""QuatSubdiv for Blender. Only the names in `__all__` and the operators are public."""

from . import engine
from ._console import add_fit, add_modifier, refine
from ._registration import register, unregister

__all__ = ["add_fit", "add_modifier", "engine", "refine", "register", "unregister"]
