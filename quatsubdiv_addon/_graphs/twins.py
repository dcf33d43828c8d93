"""The corner on the other side of each corner's edge, which is dear to find, and so is stored."""

from .._nodes.arithmetic import where
from .._nodes.functions import at, index, total
from .._nodes.geometry import faces_at_edge
from .._nodes.groups import node_group
from .._nodes.tables import Column, stored
from .._nodes.tree import Geometry, call

# −1 unless the edge lies between two faces.
TWIN = Column("twin corner")


@node_group
def with_twins(mesh: Geometry) -> Geometry:
    """For each corner, the other face's corner on the same edge."""
    edge = call("EdgesOfCorner")
    other = total(index(), edge, "CORNER") - index()
    return stored(mesh, {TWIN: where(at(faces_at_edge() == 2, edge, "EDGE"), other, -1)}, "CORNER")
