"""A mesh as one square patch for each corner: their samples' numbers, and values across them.

Arrays of patches have the axes U, V, corner. Lines are the patches' sides, nodes their corners:

    middle of the edge before ●───3───● centre of the face
                              │       │
                            V 1       2
                              │       │
                   the vertex ●───0───● middle of the corner's edge
                                  U
"""

from functools import cached_property

import numpy as np

from ..._arrays import Data, Floats, Ints
from ..topology import Topology

_ALL = slice(None)
_Rows = tuple[tuple[int | slice, int | slice], ...]
# For each side: its row of the patch, and the row beside it.
SIDES: _Rows = ((_ALL, 0), (0, _ALL), (-1, _ALL), (_ALL, -1))
BESIDE_SIDES: _Rows = ((_ALL, 1), (1, _ALL), (-2, _ALL), (_ALL, -2))
NODES = ((0, 0), (-1, 0), (0, -1), (-1, -1))


def quad_corners(on_patches: Data) -> Data:
    around = on_patches[:-1, :-1], on_patches[1:, :-1], on_patches[1:, 1:], on_patches[:-1, 1:]
    return np.stack(around, axis=3)


class Patches:
    """Nodes are the vertices, the edges' middles and the faces' centres, in that order.

    Line 2·edge + end runs from that end to the edge's middle. After those, each corner has a line
    from the middle of its edge to the centre of its face.
    """

    def __init__(self, mesh: Topology) -> None:
        self.mesh = mesh
        edges, earlier = mesh.corner_edges, mesh.previous_corners
        first_centre = mesh.vertex_count + len(mesh.edges)
        self.node_count = first_centre + len(mesh.face_sizes)
        middles = mesh.vertex_count + edges
        self.nodes: Ints = np.stack(
            [mesh.corner_vertices, middles, middles[earlier], first_centre + mesh.corner_faces]
        )
        halves = [
            2 * own + (mesh.edges[own, 0] != mesh.corner_vertices)
            for own in (edges, edges[earlier])
        ]
        spokes = 2 * len(mesh.edges) + np.arange(len(edges))
        self.lines: Ints = np.stack([*halves, spokes, spokes[earlier]])
        outer = np.stack([mesh.edges.ravel(), mesh.vertex_count + np.arange(mesh.edges.size) // 2])
        self.line_ends: Ints = np.concatenate([outer, self.nodes[[1, 3]]], axis=1)

    @cached_property
    def twin_sides(self) -> Ints:
        """For each side, 4·patches long, the other side on its line. Of use only where two meet."""
        sides = np.arange(self.lines.size)
        both = np.bincount(self.lines.ravel(), sides).astype(np.int64)
        return np.asarray((both[self.lines.ravel()] - sides) % max(len(sides), 1))

    def sample_count(self, size: int) -> int:
        """With `size` quads along each side of a patch."""
        inner = size - 1
        return self.node_count + len(self.line_ends.T) * inner + len(self.nodes.T) * inner * inner

    def line_samples(self, size: int) -> Ints:
        """The numbers of the samples along each line. Axes are place, line."""
        count = self.line_ends.shape[1]
        inner = self.node_count + np.arange((size - 1) * count).reshape(size - 1, count)
        return np.concatenate([self.line_ends[:1], inner, self.line_ends[1:]])

    def samples(self, size: int) -> Ints:
        """The numbers of the samples of each patch: nodes first, then lines, then the insides."""
        numbers = np.empty((size + 1, size + 1, self.nodes.shape[1]), np.int64)
        inside = numbers[1:-1, 1:-1]
        inside[:] = np.arange(-inside.size, 0).reshape(inside.shape) + self.sample_count(size)
        on_lines = self.line_samples(size)
        for side, lines in zip(SIDES, self.lines, strict=True):
            numbers[side] = on_lines[:, lines]
        return numbers

    def by_sample(self, on_patches: Data, on_edges: Data, on_vertices: Data) -> Data:
        """One row for each sample. The last two give those without faces, and overrule the first.

        `on_edges` has the axes place along the edge, edge, value.
        """
        size, shape = len(on_patches) - 1, on_patches.shape[3:]
        result = np.empty((self.sample_count(size), *shape), on_patches.dtype)
        inside = on_patches[1:-1, 1:-1]
        result[len(result) - inside[..., 0].size :].reshape(inside.shape)[:] = inside
        on_lines = self.line_samples(size)
        for side, lines in zip(SIDES, self.lines, strict=True):
            result[on_lines[:, lines]] = on_patches[side]
        result[self.edge_samples(size)[:, self.mesh.faces_at_edge == 0]] = on_edges
        result[: len(on_vertices)] = on_vertices
        return result

    def edge_samples(self, size: int) -> Ints:
        """The numbers of the samples along each edge of the mesh. Axes are place, edge."""
        halves = self.line_samples(size)[:, : self.mesh.edges.size]
        return np.concatenate([halves[:, ::2], halves[-2::-1, 1::2]])

    def quads(self, size: int) -> Ints:
        """Each quad's four samples, wound as its face is. Quads are in the order U, V, corner."""
        return quad_corners(self.samples(size)).reshape(-1, 4)

    def topology(self, size: int) -> tuple[Topology, Ints]:
        """The quads with their edges, and for each edge the old one that it is part of, or −1."""
        numbers, on_lines = self.samples(size), self.line_samples(size)
        pairs = (
            (on_lines[:-1], on_lines[1:]),
            (numbers[:-1, 1:-1], numbers[1:, 1:-1]),
            (numbers[1:-1, :-1], numbers[1:-1, 1:]),
        )
        edges = np.concatenate([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
        starts = np.cumsum([0, *(pair[0].size for pair in pairs)])
        of_lines, along_u, along_v = (
            start + np.arange(pair[0].size).reshape(pair[0].shape)
            for start, pair in zip(starts, pairs, strict=False)
        )
        low, left, right, high = (of_lines[:, lines] for lines in self.lines)
        along_u = np.concatenate([low[:, None], along_u, high[:, None]], axis=1)
        along_v = np.concatenate([left[None], along_v, right[None]])
        sides = np.stack([along_u[:, :-1], along_v[1:], along_u[:, 1:], along_v[:-1]], axis=-1)
        sources, halves = np.full(len(edges), -1), self.mesh.edges.size
        sources[of_lines[:, :halves]] = np.arange(halves) // 2
        quads = self.quads(size)
        sizes = np.full(len(quads), 4)
        return Topology(
            self.sample_count(size), edges, sizes, quads.ravel(), sides.ravel()
        ), sources


def ease(t: Floats) -> Floats:
    """From 0 to 1, with slope and curvature zero at both ends."""
    return t**3 * (10 + t * (6 * t - 15))


def spread(
    mesh: Topology, at_corners: Data, size: int, corners: Ints | slice, is_eased: bool = True
) -> Data:
    """Values across these corners' patches. Unless eased, they are bilinear.

    Eased, they are flat across each edge, so that neighbouring faces agree.
    """
    own = at_corners[corners]
    onward = at_corners[mesh.next_corners[corners]] - own
    back = at_corners[mesh.previous_corners[corners]] - own
    centre = mesh.face_means(at_corners)[mesh.corner_faces[corners]].astype(own.dtype) - own
    t = np.linspace(0, 1, size + 1)
    half, whole = (ease(t / 2), ease(t)) if is_eased else (t / 2, t)
    one = np.ones_like(half)
    # A quad is eased from side to side. Any other face is eased from its edges to its centre.
    is_quad = (mesh.face_sizes == 4)[mesh.corner_faces[corners], None]
    terms = (
        (one, one, own),
        (half, one, onward),
        (one, half, back),
        (half, half, is_quad * (4 * centre - 2 * (onward + back))),
        (half, whole, ~is_quad * -onward),
        (whole, half, ~is_quad * -back),
        (whole, whole, ~is_quad * centre),
    )
    weights = np.stack([np.outer(u, v) for u, v, _ in terms], axis=-1).astype(own.dtype)
    return np.tensordot(weights, np.stack([values for _, _, values in terms]), axes=1)
