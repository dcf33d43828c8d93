"""Loops."""

from collections.abc import Callable, Sequence

from .tree import Bool, Geometry, Int, Node, Value, type_of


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


def only_if(
    condition: Bool, geometry: Geometry, body: Callable[[Geometry], tuple[Geometry, Bool]]
) -> tuple[Geometry, Bool]:
    """What `body` makes of the geometry and whether that failed, or else the geometry as it is.

    Blender may work out the conditions inside a branch that `where` does not take, and with them
    all that they depend on. It never looks into a loop that does not run.
    """
    result, has_failed = repeat(
        condition, lambda _, own, __: body(own), geometry=geometry, has_failed=False
    )
    return result, has_failed


def for_each_row(table: Geometry, body: Callable[[Int], Geometry]) -> Geometry:
    """The geometry that `body(row)` makes for each row, joined."""
    start, end = Node("ForeachGeometryElementInput"), Node("ForeachGeometryElementOutput")
    start.bpy.pair_with_output(end.bpy)
    end(geometry=body(start(table)["Index"]))
    return end[2]
