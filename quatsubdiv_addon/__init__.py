from . import engine
from ._console import add_modifier, refine
