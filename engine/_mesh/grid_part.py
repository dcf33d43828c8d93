"""Refined grids."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, as_items, groups_of_equal, joined
from .._refine.curves import Blending, Curves
from .._refine.nets import GridNet
from .._refine.options import Options
from .grid_recognition import Grids, Shape
from .net import MeshNet
from .topology import Derived, Topology


@dataclass(frozen=True)
class Lattice:
    """A row at a pole is one vertex, and its edges are numbered −1."""

    rows: int
    columns: int
    shape: Shape

    @property
    def distinct(self) -> slice:
        """The part of the flattened grid that holds each vertex once."""
        first, last = ((self.columns - 1) * is_pole for is_pole in self.shape.poles)
        return slice(first, self.rows * self.columns - last)

    @property
    def vertex_count(self) -> int:
        return self.rows * self.columns - sum(self.shape.poles) * (self.columns - 1)

    @property
    def rows_with_edges(self) -> slice:
        return slice(int(self.shape.poles[0]), self.rows - self.shape.poles[1])

    @cached_property
    def vertices(self) -> Ints:
        numbers = np.arange(self.rows * self.columns) - self.distinct.start
        return np.asarray(numbers.clip(0, self.vertex_count - 1).reshape(self.rows, self.columns))

    @cached_property
    def u_edges(self) -> Ints:
        numbers = np.full((self.rows, self.columns - (not self.shape.closed[1])), -1)
        real = numbers[self.rows_with_edges]
        real[:] = np.arange(real.size).reshape(real.shape)
        return numbers

    def edges(self) -> Ints:
        """Those along U, then those along V."""
        along_u = np.stack(self._sides(self.vertices[self.rows_with_edges], 1), axis=-1)
        along_v = np.stack(self._sides(self.vertices, 0), axis=-1)
        return np.concatenate([along_u.reshape(-1, 2), along_v.reshape(-1, 2)])

    def quad_vertices(self) -> Ints:
        lower, upper = (self._sides(row, 1) for row in self._sides(self.vertices, 0))
        return np.stack([*lower, *upper[::-1]], axis=-1)

    def quad_edges(self) -> Ints:
        lower, upper = self._sides(self.u_edges, 0)
        first = self.u_edges[self.rows_with_edges].size
        v_edges = np.arange(first, first + len(lower) * self.columns).reshape(len(lower), -1)
        left, right = self._sides(v_edges, 1)
        return np.stack([lower, right, upper, left], axis=-1)

    def _sides(self, values: Ints, axis: int) -> tuple[Ints, Ints]:
        """The values before and after each cell along an axis."""
        if self.shape.closed[axis]:
            return values, np.roll(values, -1, axis)
        return (values[:, :-1], values[:, 1:]) if axis else (values[:-1], values[1:])


def grid_parts(net: MeshNet, grids: Grids, options: Options) -> Iterator["GridPart"]:
    """Islands that are marked alike are refined together."""
    count = len(grids.vertices)
    marks = [net.pins[grids.vertices], _tips(grids, net), *_creases(grids, net)]
    flat = np.packbits(np.concatenate([mark.reshape(count, -1) for mark in marks], axis=1), axis=1)
    patterns = np.unique(as_items(flat).ravel(), return_inverse=True)[1]
    for members in groups_of_equal(patterns):
        yield GridPart(net, grids.only(members), options)


def _creases(grids: Grids, net: MeshNet) -> tuple[Bools, Bools]:
    """One marked edge makes its whole row or column sharp, as do full creases all along it."""
    is_full = net.edge_creases >= 1
    rows, columns = (
        (net.sharp_loops[loops].any(axis=2) | is_full[loops].all(axis=2)) & (loops[:, :, 0] >= 0)
        for loops in (grids.u_edges, grids.v_edges.swapaxes(1, 2))
    )
    return rows, columns


def _tips(grids: Grids, net: MeshNet) -> Bools:
    """Whether a pole in the first and in the last row would be pointed."""
    return net.vertex_creases[grids.vertices[:, [0, -1], 0]] >= 1


class GridPart:
    """Islands of one size, shape and marking. The faces of all cells come before all caps."""

    def __init__(self, net: MeshNet, grids: Grids, options: Options) -> None:
        self._mesh, self.grids = net.topology, grids
        vertices, shape = grids.vertices[0], grids.shape
        sharp_rows, sharp_columns = (lines[0] for lines in _creases(grids, net))
        is_round = np.array(shape.poles) & ~_tips(grids, net)[0] & (not grids.is_cone)
        poles = bool(is_round[0]), bool(is_round[1])
        self.pins, self.fit = net.pins[vertices], options.point_fit
        self.along_v = Curves.single(
            options.along_v, sharp_rows | grids.is_cone, shape.closed[0], poles
        )
        self.along_u = Curves.single(options.along_u, sharp_columns, shape.closed[1])
        self._count = len(grids.vertices)
        self._capped_ends = [end for end in (0, -1) if shape.caps[end]]

    @property
    def vertex_count(self) -> int:
        return self._count * self._lattice.vertex_count

    def build(self) -> Derived:
        lattice, grids = self._lattice, self.grids
        edges = lattice.edges()
        vertices = [self._wound(self._repeated(lattice.quad_vertices(), lattice.vertex_count))]
        corner_edges = [self._wound(self._repeated(lattice.quad_edges(), len(edges)), edges=True)]
        faces = [self._for_each_new_cell(grids.faces).ravel()]
        has_poles = any(grids.shape.poles)
        sizes = [self._has_corner.sum(axis=3).ravel() if has_poles else np.full(len(faces[0]), 4)]
        for end in self._capped_ends:
            order, is_reversed = self._cap_order(end)
            ring = self._repeated(lattice.vertices[end], lattice.vertex_count)
            rim = self._repeated(lattice.u_edges[end], len(edges))
            vertices.append(np.take_along_axis(ring, order, axis=1).ravel())
            corner_edges.append(np.take_along_axis(rim, order - is_reversed, axis=1).ravel())
            faces.append(self._mesh.corner_faces[grids.cap_corners[:, end, 0]])
            sizes.append(np.full(self._count, lattice.columns))
        topology = Topology(
            self.vertex_count,
            self._repeated(edges, lattice.vertex_count).reshape(-1, 2),
            joined(sizes),
            joined(vertices),
            joined(corner_edges),
        )
        return Derived(topology, self._edge_sources(), joined(faces))

    def vertex_images(self) -> tuple[Ints, Ints]:
        images = self._lattice.vertices[self._v.samples_of_points][:, self._u.samples_of_points]
        return self.grids.vertices.ravel(), self._repeated(
            images, self._lattice.vertex_count
        ).ravel()

    def refine(self, positions: Floats) -> Floats:
        net = positions[np.moveaxis(self.grids.vertices, 0, -1)]
        points = net.reshape(*net.shape[:2], -1)
        surface = GridNet(points, (self.along_v, self.along_u), self.pins, self.fit).refined()
        return self._by_vertex(surface.reshape(*surface.shape[:2], *net.shape[2:]))

    def blend_vertices(self, values: Data, nearest: bool) -> Data:
        across = self._u.at_samples(values[self.grids.vertices.T], nearest)
        return self._by_vertex(self._v.at_samples(across.swapaxes(0, 1), nearest))

    def blend_corners(self, values: Data, nearest: bool) -> Data:
        across = self._u.at_segment_ends(
            values[self.grids.corners.transpose(3, 4, 1, 2, 0)], nearest
        )
        ends = self._v.at_segment_ends(across.transpose(2, 3, 4, 0, 1, 5), nearest)
        lower, upper = ends[:, 0].swapaxes(0, 1), ends[:, 1].swapaxes(0, 1)
        quads = np.empty((*lower.shape[:3], 4, values.shape[1]), values.dtype)
        for corner, (row, side) in enumerate(((lower, 0), (lower, 1), (upper, 1), (upper, 0))):
            as_items(quads)[..., corner, :] = as_items(row)[..., side, :]
        blocks = [self._wound(quads)]
        for end in self._capped_ends:
            order, is_reversed = self._cap_order(end)
            corners = self.grids.cap_corners[:, end]
            corners = np.where(is_reversed, self._mesh.next_corners[corners], corners)
            ring = self._u.at_samples(values[corners.T], nearest).swapaxes(0, 1)
            blocks.append(
                np.take_along_axis(ring, order[..., None], axis=1).reshape(order.size, -1)
            )
        return joined(blocks)

    def smooth_edges(self) -> Ints:
        grids, rows, columns = self.grids, ~self.along_v.is_corner, ~self.along_u.is_corner
        edges = np.append(grids.u_edges[:, rows], grids.v_edges[:, :, columns])
        return np.asarray(edges[edges >= 0])

    def _by_vertex(self, values: Data) -> Data:
        """From axes V, U, island, value to one row a vertex."""
        flat = values.reshape(-1, *values.shape[2:])[self._lattice.distinct]
        return flat.swapaxes(0, 1).reshape(self.vertex_count, -1)

    def _repeated(self, numbers: Ints, stride: int) -> Ints:
        """One island's element numbers, for every island."""
        if self._count == 1:
            return numbers[None]
        return np.add.outer(stride * np.arange(self._count), numbers)

    def _wound(self, quads: Data, edges: bool = False) -> Data:
        """From axes island, V, U, corner to one row a corner, wound as the old faces were."""
        is_flipped = self._is_flipped
        quads[is_flipped] = quads[is_flipped][:, [3, 2, 1, 0] if edges else [0, 3, 2, 1]]
        if not any(self.grids.shape.poles):
            return quads.reshape(-1, *quads.shape[4:])
        return quads[self._has_corner]

    def _for_each_new_cell(self, values: Data) -> Data:
        return values[:, :, self._u.segment_spans][:, self._v.segment_spans]

    def _cap_order(self, end: int) -> tuple[Ints, Bools]:
        """The ring's samples in each cap's own winding, and whether that runs against U."""
        first_corner = self.grids.cap_corners[:, end, :1]
        is_reversed = self._mesh.corner_vertices[first_corner] != self.grids.vertices[:, end, :1]
        steps = np.arange(self._lattice.columns)
        return np.where(is_reversed, -steps % len(steps), steps), is_reversed

    def _edge_sources(self) -> Ints:
        lattice, grids, count = self._lattice, self.grids, self._count
        along_u = np.full((count, *lattice.u_edges.shape), -1)
        along_u[:, self._v.samples_of_points] = grids.u_edges[:, :, self._u.segment_spans]
        along_v = np.full((count, len(self._v.segment_spans), lattice.columns), -1)
        along_v[:, :, self._u.samples_of_points] = grids.v_edges[:, self._v.segment_spans]
        blocks = along_u[:, lattice.rows_with_edges], along_v
        return np.concatenate([block.reshape(count, -1) for block in blocks], axis=1).ravel()

    @cached_property
    def _is_flipped(self) -> Bools:
        return self._for_each_new_cell(self.grids.is_flipped)

    @cached_property
    def _has_corner(self) -> Bools:
        """A cell at a pole loses the corner whose edge has shrunk to nothing."""
        has_edge = np.repeat(self._lattice.quad_edges()[None] >= 0, self._count, axis=0)
        has_edge[self._is_flipped] = has_edge[self._is_flipped][:, ::-1]
        return has_edge

    @cached_property
    def _lattice(self) -> Lattice:
        return Lattice(self.along_v.samples.count, self.along_u.samples.count, self.grids.shape)

    @cached_property
    def _u(self) -> Blending:
        return Blending(self.along_u)

    @cached_property
    def _v(self) -> Blending:
        return Blending(self.along_v)
