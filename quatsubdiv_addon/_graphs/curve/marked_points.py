"""Keeping marks on the points that have them, when points are added or dropped."""

from ..._data.marks import CORNER, PIN, SHARPNESS
from ..._nodes.arithmetic import where
from ..._nodes.functions import at, attribute, distance, index, maximum, minimum, on, position
from ..._nodes.geometry import (
    anywhere,
    delete,
    first_point_of_curve,
    has_attribute,
    is_cyclic,
    points_on_curve,
    store,
)
from ..._nodes.groups import node_group
from ..._nodes.tree import Bool, Float, Geometry, Int, section
from ...engine._host.constants import REPEAT_TOLERANCE


@node_group
def with_marks_kept(geometry: Geometry, plain: Geometry, is_kept: Bool, donor: Int) -> Geometry:
    """Marks stay only on the kept points, which also take those of their donors.

    Grease Pencil cannot be asked for its attributes, so `plain` is the same as plain curves.
    """
    for name in (PIN, CORNER, SHARPNESS):
        mark = attribute(name, "FLOAT")
        changed = store(geometry, name, is_kept * maximum(mark, at(mark, donor)))
        geometry = where(has_attribute(plain, name), changed, geometry)
    return geometry


@node_group
def without_repeated_ends(curves: Geometry, plain: Geometry) -> Geometry:
    """Drop the last point of a closed curve where it is a lone copy of the first."""

    def gap(one: Int, other: Int) -> Float:
        return distance(at(position(), one), at(position(), other))

    with section("Which curves repeat their first point"):
        first = first_point_of_curve()
        last = first + points_on_curve() - 1
        shorter_edge = minimum(gap(first, first + 1), gap(last, last - 1))
        is_near = gap(first, last) < REPEAT_TOLERANCE * shorter_edge
        repeat = on("CURVE", where(is_cyclic() & (points_on_curve() > 3) & is_near, last, -1))
    with section("The first takes over its marks"):
        donor = where((index() == on("CURVE", first)) & (repeat >= 0), repeat, index())
        dropped = delete(with_marks_kept(curves, plain, True, donor), index() == repeat)
        return where(anywhere(plain, is_cyclic(), "CURVE"), dropped, curves)
