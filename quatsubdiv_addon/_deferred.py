"""The working modules, for those that Blender registers. Each is imported when first used.

Enabling the add-on then loads only classes and property definitions.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._modifier import bevel, importing, sockets, stack, sync
    from ._refining import feedback, marking, nets, objects
    from ._ui import live, overlay, previews, widgets
else:

    class _Deferred:
        def __init__(self, name: str) -> None:
            self._name = name

        def __getattr__(self, attribute: str) -> object:
            return getattr(import_module(self._name, __package__), attribute)

    def _in(package: str, *names: str) -> list[_Deferred]:
        return [_Deferred(f".{package}.{name}") for name in names]

    bevel, importing, sockets, stack, sync = _in(
        "_modifier", "bevel", "importing", "sockets", "stack", "sync"
    )
    feedback, marking, nets, objects = _in("_refining", "feedback", "marking", "nets", "objects")
    live, overlay, previews, widgets = _in("_ui", "live", "overlay", "previews", "widgets")

__all__ = [
    "bevel",
    "feedback",
    "importing",
    "live",
    "marking",
    "nets",
    "objects",
    "overlay",
    "previews",
    "sockets",
    "stack",
    "sync",
    "widgets",
]
