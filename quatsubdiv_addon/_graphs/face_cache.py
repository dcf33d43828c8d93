"""The faces of large grids, taken from a cache object instead of being made at each change.

Nodes remember nothing, but Blender evaluates an object again only when it changes. A modifier
that lacks the right cache makes the faces itself, and asks for one in the name of its result.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from .._nodes.functions import as_float, index, text_joined, text_of
from .._nodes.geometry import anywhere, join, size, statistic
from .._nodes.groups import add_socket, find_group, new_group, node_group
from .._nodes.tables import rows, stored
from .._nodes.tree import Geometry, Int, Node, Object, String, frame, source, where
from .._nodes.zones import repeat
from ..engine._arrays import Ints
from .lattice import SIZES, U_COUNT, V_COUNT, lattices

# Below this a cache saves a few milliseconds at most.
_FEWEST_VERTICES = 250_000
# A request lists the SIZES of one island after another. One without any gives the cache back.
_REQUEST = "QuatSubdiv faces:"
_GROUP_KEY = "face cache"


def is_request(name: str) -> bool:
    return bool(re.fullmatch(rf"{_REQUEST}(( [0-9]{{1,9}}){{{len(SIZES)}}})*", name))


def requested_sizes(request: str) -> dict[str, Ints]:
    """The attributes that a cache object's points must have. Empty if no cache is wanted."""
    numbers = np.array(request.removeprefix(_REQUEST).split(), np.int64)
    columns = zip(SIZES, numbers.reshape(-1, len(SIZES)).T, strict=True)
    return {column.attribute_name: values for column, values in columns if len(values)}


def cache_group() -> Any:
    return find_group(_GROUP_KEY) or _build_cache_group()


def _build_cache_group() -> Any:
    description = "The faces for a table of sizes, beside that table"
    with new_group(_GROUP_KEY, ".QuatSubdiv Face Cache", description) as tree:
        for side in ("INPUT", "OUTPUT"):
            add_socket(tree, "Geometry", "GEOMETRY", side)
        points = Node("NodeGroupInput")[0]
        columns = {column: column.of(points, index()) for column in SIZES}
        sizes = stored(rows(size(points, "CURVE")), columns)
        Node("NodeGroupOutput")(join(lattices(sizes), sizes))
    return tree


class Faces(NamedTuple):
    faces: Geometry
    request: String


@node_group
def cached_lattices(sizes: Geometry, cache: Object) -> Faces:
    """The cache's faces if they have these sizes. Otherwise new ones, and a request."""
    with frame("Whether the cache holds these very faces"):
        parts = Node("SeparateComponents")(Node("ObjectInfo")(cache)["Geometry"])
        cached_faces, cached_sizes = parts["Mesh"], parts["Point Cloud"]
        gaps = sum(abs(column.here - column.of(cached_sizes, index())) for column in SIZES)
        has_cache = size(cached_sizes) > 0
        is_right = where(
            has_cache & (size(cached_sizes) == size(sizes)), ~anywhere(sizes, gaps), False
        )

    def one_island(island: Int, text: String) -> list[String]:
        return [text_joined(text, *(text_of(column.of(sizes, island)) for column in SIZES))]

    with frame("If not, ask for them, or give back a cache of no use"):
        count = statistic("Sum", sizes, as_float(U_COUNT.here) * V_COUNT.here)
        is_worth_it = (count >= _FEWEST_VERTICES) & source("IsViewport")[0]
        (request,) = repeat(where(is_worth_it, size(sizes), 0), one_island, text=_REQUEST)
        request = where(~is_right & (is_worth_it | has_cache), request, "")
    return Faces(where(is_right, cached_faces, lattices(sizes)), request)
