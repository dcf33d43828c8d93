"""Loops."""

from collections.abc import Callable, Sequence

from .tree import Geometry, Int, Node, Value, type_of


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


def for_each_row(table: Geometry, body: Callable[[Int], Geometry]) -> Geometry:
    """The geometry that `body(row)` makes for each row, joined."""
    start, end = Node("ForeachGeometryElementInput"), Node("ForeachGeometryElementOutput")
    start.bpy.pair_with_output(end.bpy)
    end(geometry=body(start(table)["Index"]))
    return end[2]
