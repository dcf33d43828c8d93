"""What all operators do alike."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

from bpy.types import Context, Event, Object, Operator, WindowManager

from .._modifier.sockets import require_none_newer
from .._objects.jobs import Progress
from .._objects.reading import NET_TYPES
from .._ui.settings import adopt_sidebar
from ..engine import SubdivisionError


class Action(Operator):
    """Subclasses implement `run`. A refusal becomes an error report, and nothing is recorded."""

    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> set[Any]:
        try:
            # Those with a poll work on the selection.
            if hasattr(self, "poll"):
                for obj in active_and_chosen(context):
                    require_none_newer(obj)
            self.run(context)
        except SubdivisionError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class FromSidebar(Action):
    """Subdivides the selection. A button starts it with the sidebar's values."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a curve or a mesh")
        return bool(chosen_objects(context))

    def invoke(self, context: Context, event: Event) -> set[Any]:
        adopt_sidebar(self, context)
        return self.execute(context)


class OnMeshes(Action):
    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a mesh")
        return any(obj.type == "MESH" for obj in chosen_objects(context, ["MESH"]))


def chosen_objects(context: Context, types: Sequence[str] = NET_TYPES) -> list[Object]:
    """The selection, less lights and the like. On their own those stay, to be refused."""
    active = [context.object] if context.object else []
    if context.mode.startswith("EDIT"):
        return list(getattr(context, "objects_in_mode_unique_data", None) or active)
    is_in_properties = context.area is not None and context.area.type == "PROPERTIES"
    objects = active if is_in_properties else list(context.selected_objects) or active
    return [obj for obj in objects if obj.type in types] or objects


def active_and_chosen(context: Context, types: Sequence[str] = NET_TYPES) -> list[Object]:
    """For a button beside the active object's settings, which counts even if not selected."""
    return list(dict.fromkeys(filter(None, [context.object, *chosen_objects(context, types)])))


@contextmanager
def progress_cursor(context: Context) -> Iterator[Progress]:
    """Shows a fraction from 0 to 1 at the mouse pointer."""
    manager = cast(WindowManager, context.window_manager)
    manager.progress_begin(0, 1)
    try:
        yield manager.progress_update
    finally:
        manager.progress_end()
