"""Setting and clearing pins and corners on the selected points of an object."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._data import splines, strokes
from .._data.attributes import Layer, values_of, write_layer
from .._data.marks import (
    CORNER,
    CORNER_BIT,
    PIN,
    PIN_BIT,
    SHARP,
    join_weights,
    read_marks,
    split_weights,
)
from .._data.mesh import read_positions, read_topology
from ..engine import SubdivisionError
from ..engine._arrays import Bools
from ..engine._mesh.grids import find_grids
from ..engine._mesh.roles import roles_of
from ..engine._mesh.topology import Topology


@dataclass(frozen=True)
class _Marks:
    """One kind of mark on one set of elements."""

    current: Bools
    selected: Bools
    write: Callable[[Bools], None]


def toggle_marks(objects: Sequence[Any], is_corner: bool) -> bool:
    """Mark the selection, or clear it if all of it is marked. Returns whether it is marked now."""
    found = [
        marks for obj in objects for marks in _marks_of(obj, is_corner) if marks.selected.any()
    ]
    if not found:
        wanted = "curve points, or edge loops of a grid," if is_corner else "some points"
        raise SubdivisionError(f"Nothing is selected to mark; select {wanted} first.")
    is_on = not all(marks.current[marks.selected].all() for marks in found)
    for marks in found:
        marks.write(np.where(marks.selected, is_on, marks.current))
    for obj in objects:
        obj.data.update_tag()
    return is_on


def _marks_of(obj: Any, is_corner: bool) -> list[_Marks]:
    name = CORNER if is_corner else PIN
    if obj.type in strokes.STROKE_TYPES:
        return [
            _in_attribute(d.attributes, name, strokes.read_selection(d))
            for d in strokes.drawings_of(obj)
        ]
    if obj.type != "MESH":
        return [_in_soft_body_weights(obj.data, CORNER_BIT if is_corner else PIN_BIT)]
    attributes, mesh = obj.data.attributes, read_topology(obj.data)
    vertices = values_of(attributes, ".select_vert", "POINT", mesh.vertex_count) > 0
    if not is_corner:
        return [_in_attribute(attributes, PIN, vertices)]
    may_be_corner = (mesh.faces_at_vertex == 0) | roles_of(mesh, None).is_pole
    edges = (values_of(attributes, ".select_edge", "EDGE", len(mesh.edges)) > 0) & (
        mesh.faces_at_edge > 0
    )
    return [
        _in_attribute(attributes, CORNER, vertices & may_be_corner),
        _in_attribute(attributes, SHARP, _whole_loops(obj.data, mesh, edges)),
    ]


def _in_attribute(attributes: Any, name: str, selected: Bools) -> _Marks:
    def write(flags: Bools) -> None:
        layout = ("EDGE", "BOOLEAN") if name == SHARP else ("POINT", "FLOAT")
        write_layer(attributes, name, Layer(*layout, flags[:, None]))
        if not flags.any():
            attributes.remove(attributes[name])

    return _Marks(read_marks(attributes, name, len(selected)), selected, write)


def _in_soft_body_weights(curve: Any, bit: int) -> _Marks:
    weights, bits = split_weights(splines.read_point_values(curve, "weight_softbody"))
    write = partial(splines.write_point_values, curve, "weight_softbody")
    selected = splines.read_selection(curve)
    return _Marks(
        bits & bit > 0,
        selected,
        lambda flags: write(join_weights(weights, bits & ~bit | bit * flags)),
    )


def _whole_loops(data: Any, mesh: Topology, selected: Bools) -> Bools:
    """The loops that are wholly selected, or if there is none, those that are selected in part.

    Two neighbouring loops also select the edges between them, which must not count.
    """
    islands = mesh.count_by_island(mesh.edge_islands[selected]) > 0
    try:
        found = find_grids(mesh, islands, read_positions(data.vertices))
    except SubdivisionError:
        # Earlier modifiers may yet make a grid of it.
        return selected
    loops = [edges for grids in found for edges in (grids.u_edges, grids.v_edges.swapaxes(1, 2))]
    # The spare last entry stands for a pole's missing edges.
    is_selected, chosen = np.append(selected, False), np.zeros(len(selected) + 1, bool)
    for test in (np.all, np.any):
        if not chosen.any():
            for edges in loops:
                chosen[edges[test(is_selected[edges], axis=2)]] = True
    return chosen[:-1]
