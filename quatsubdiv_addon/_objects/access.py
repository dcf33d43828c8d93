"""Getting at an object's data, and naming the object in a refusal."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
from bpy.types import ID, Object

from ..engine import SubdivisionError


@contextmanager
def about(obj: ID) -> Iterator[None]:
    """Start any refusal with the object's name."""
    try:
        yield
    except SubdivisionError as error:
        error.args = (f"{obj.name}: {error}",)
        raise


def is_editable(block: ID) -> bool:
    return not (block.library or block.override_library)


def is_shared(block: ID) -> bool:
    return block.users - block.use_fake_user > 1


def require_editable(obj: Object) -> None:
    if not all(is_editable(block) for block in (obj, obj.data) if block):
        raise SubdivisionError("It is linked from a library; make it local first.")


def require_local(obj: Object) -> None:
    """Its modifiers can be changed even if it is an override, or its data is linked."""
    if obj.library:
        raise SubdivisionError(f"{obj.name}: It is linked from a library; make it local first.")


@contextmanager
def outside_edit_mode() -> Iterator[bool]:
    """Blender keeps Edit Mode's changes apart until it is left. Yields whether it was on."""
    context: Any = bpy.context
    obj = context.view_layer.objects.active
    mode: Any = obj.mode if obj else "OBJECT"
    if mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    try:
        yield mode == "EDIT"
    finally:
        if mode != "OBJECT":
            bpy.ops.object.mode_set(mode=mode)
