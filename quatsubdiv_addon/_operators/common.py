"""What all operators do alike."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

from bpy.types import Context, Object, Operator, WindowManager

from .._modifier.sockets import require_none_newer
from .._objects.reading import NET_TYPES
from ..engine import SubdivisionError

Progress = Callable[[float], None]


class Action(Operator):
    """Subclasses implement `run`. A refusal becomes an error report, and nothing is recorded."""

    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> set[Any]:
        try:
            # Those with a poll work on the selection.
            if hasattr(self, "poll"):
                for obj in (context.object, *chosen_objects(context, NET_TYPES)):
                    require_none_newer(obj)
            self.run(context)
        except SubdivisionError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class OnMeshes(Action):
    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a mesh")
        return any(obj.type == "MESH" for obj in chosen_objects(context, ["MESH"]))


def chosen_objects(context: Context, types: Sequence[str]) -> list[Object]:
    """The selection, less lights and the like. On their own those stay, to be refused."""
    active = [context.object] if context.object else []
    if context.mode.startswith("EDIT"):
        return list(getattr(context, "objects_in_mode_unique_data", None) or active)
    is_in_properties = context.area is not None and context.area.type == "PROPERTIES"
    objects = active if is_in_properties else list(context.selected_objects) or active
    return [obj for obj in objects if obj.type in types] or objects


@contextmanager
def progress_cursor(context: Context) -> Iterator[Progress]:
    """Shows a fraction from 0 to 1 at the mouse pointer."""
    manager = cast(WindowManager, context.window_manager)
    manager.progress_begin(0, 1)
    try:
        yield manager.progress_update
    finally:
        manager.progress_end()
