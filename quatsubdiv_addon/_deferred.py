"""The working modules, for those that Blender registers. Each is imported when first used.

Enabling the add-on then loads only classes and property definitions.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._modifier import bevel, caches, importing, sockets, stack, sync
    from ._refining import access, faults, feedback, marking, objects, reading
    from ._ui import live, overlay, previews, widgets
else:

    class _Deferred:
        def __init__(self, name: str) -> None:
            self._name = name

        def __getattr__(self, attribute: str) -> object:
            return getattr(import_module(self._name, __package__), attribute)

    def _in(package: str, names: str) -> list[_Deferred]:
        return [_Deferred(f".{package}.{name}") for name in names.split()]

    bevel, caches, importing = _in("_modifier", "bevel caches importing")
    sockets, stack, sync = _in("_modifier", "sockets stack sync")
    access, faults, feedback = _in("_refining", "access faults feedback")
    marking, objects, reading = _in("_refining", "marking objects reading")
    live, overlay, previews, widgets = _in("_ui", "live overlay previews widgets")

__all__ = [
    "access",
    "bevel",
    "caches",
    "faults",
    "feedback",
    "importing",
    "live",
    "marking",
    "objects",
    "overlay",
    "previews",
    "reading",
    "sockets",
    "stack",
    "sync",
    "widgets",
]
