"""The shape of a tree: its sections, branches, loops and warnings."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import cast

from bpy.types import NodeFrame

from ..engine._host import Row, pick
from .arithmetic import math
from .tree import (
    Bool,
    Geometry,
    Int,
    Node,
    Socket,
    String,
    Value,
    current_draft,
    source,
    type_of,
    writing,
)


@contextmanager
def section(label: str) -> Iterator[None]:
    """Put the nodes made meanwhile in a frame that says what they do."""
    box = cast(NodeFrame, current_draft().tree.nodes.new("NodeFrame"))
    box.label, box.label_size = label, 32
    with writing(replace(current_draft(), frame=box)):
        yield


def where(condition: Bool, if_true: Value, if_false: Value) -> Value:
    """Unless the condition is a field, the other branch is never evaluated."""
    if isinstance(condition, bool):
        return if_true if condition else if_false
    return source("Switch", condition, if_false, if_true, input_type=type_of(if_true, if_false))[0]


def choose(index: Int, options: Sequence[Value]) -> Value:
    switch = Node("IndexSwitch", data_type=type_of(*options))
    for _ in options[2:]:
        switch.bpy.index_switch_items.new()
    return switch(index, *options)[0]


@pick.register
def _pick_row(index: Socket, rows: Sequence[Row]) -> Row:
    within = math("MINIMUM", index, len(rows) - 1)
    return [choose(within, column) for column in zip(*rows, strict=True)]


def repeat(times: Int, body: Callable[..., Sequence[Value]], **state: Value) -> list[Value]:
    """Run `body(iteration, *state)`, which returns the next state, and give the last state."""
    start, end = Node("RepeatInput"), Node("RepeatOutput")
    start.bpy.pair_with_output(end.bpy)
    end.bpy.repeat_items.clear()
    for name, value in state.items():
        end.bpy.repeat_items.new(type_of(value), name.replace("_", " ").title())
    start(times, *state.values())
    end(*body(*(start[k] for k in range(len(state) + 1))))
    return [end[k] for k in range(len(state))]


def only_if(condition: Bool, geometry: Geometry, body: Callable[[Geometry], Geometry]) -> Geometry:
    """What `body` makes of the geometry, or else the geometry as it is.

    Blender may work out the conditions inside a branch that `where` does not take, and with them
    all that they depend on. It never looks into a loop that does not run.
    """
    return repeat(condition, lambda _, own: [body(own)], geometry=geometry)[0]


def for_each_row(table: Geometry, body: Callable[[Int], Geometry]) -> Geometry:
    """The geometry that `body(row)` makes for each row, joined."""
    start, end = Node("ForeachGeometryElementInput"), Node("ForeachGeometryElementOutput")
    start.bpy.pair_with_output(end.bpy)
    end(geometry=body(start(table)["Index"]))
    return end[2]


def warn_if(condition: Bool, message: String, kind: str = "WARNING") -> Bool:
    """The condition, passed through a node that shows the message on the modifier."""
    return source("Warning", condition, message, warning_type=kind)[0]
