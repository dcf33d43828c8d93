"""Islands that are neither grids nor chains.

Their surface is Catmull–Clark's, moved onto its targets, and blended into the scheme.
"""

from dataclasses import replace

import numpy as np

from ..._arrays import Bools, Data, Floats, Ints
from ..._refine.options import Options
from ..net import MeshNet
from ..topology import Derived
from ..uvs import is_joined, uv_layout
from .cage import CAGE_ROUNDS, Fitted, Stencils, crease_steps
from .catmull_clark import limit_of_loose_edges, limit_patches
from .patches import Patches, ease, quad_corners, spread


def rounded_resolution(resolution: int) -> int:
    """Catmull–Clark steps only double the samples."""
    return 1 << (resolution - 1).bit_length()


def surface_of(stencils: Stencils, patches: Patches, points: Floats, resolution: int) -> Floats:
    """One row for each sample, at a resolution that is a power of two from 2."""
    mesh, size, origin = stencils.mesh, resolution // 2, points[0]
    # Measured from one of the points, so that a far-off model loses no digits.
    fitted = stencils.fitted(points - origin)
    is_own = stencils.tensor.is_own
    own_corners = mesh.count_by_face(is_own)
    is_near_poles = own_corners < mesh.face_sizes
    surface, wires, vertices = _near_poles(stencils, fitted, is_near_poles, resolution)
    if own_corners.any():
        near_poles, is_near = surface, is_near_poles[mesh.corner_faces]
        is_blended = is_near & (own_corners > 0)[mesh.corner_faces]
        far, blended = np.flatnonzero(~is_near), np.flatnonzero(is_blended)
        own = stencils.tensor.on_patches(
            fitted.control, np.append(blended, far), np.arange(size + 1) / resolution
        )
        shares = spread(mesh, is_own[mesh.corner_vertices, None].astype(float), size, blended)
        among = is_blended[is_near]
        near_poles[:, :, among] += shares * (own[:, :, : len(blended)] - near_poles[:, :, among])
        surface = np.empty((size + 1, size + 1, len(is_near), points.shape[1]))
        surface[:, :, is_near], surface[:, :, far] = near_poles, own[:, :, len(blended) :]
    result = patches.by_sample(surface, wires, vertices)
    result += origin
    return result


def _near_poles(
    stencils: Stencils, fitted: Fitted, is_wanted: Bools, resolution: int
) -> tuple[Floats, Floats, Floats]:
    """Catmull–Clark, moved onto its targets: on the wanted faces, loose edges and vertices."""
    mesh, size, relaxed = stencils.mesh, resolution // 2, stencils.relaxed(fitted)
    corners, loose = (
        np.flatnonzero(is_wanted[mesh.corner_faces]),
        mesh.edges[mesh.faces_at_edge == 0].T,
    )
    surface = limit_patches(mesh, stencils.creases, relaxed, size.bit_length(), is_wanted)
    wires, guessed = limit_of_loose_edges(mesh, relaxed, resolution), stencils.limit(relaxed)
    reached = guessed.copy()
    reached[loose], reached[mesh.corner_vertices[corners]] = wires[[0, -1]], surface[0, 0]
    # Beside a partial crease `limit` is a guess. Only a pin needs that made good; elsewhere the
    # targets were found with the same guess, and the two errors cancel.
    gaps = (
        fitted.targets
        - guessed
        + np.where(stencils.pins, 1, stencils.fit)[:, None] * (guessed - reached)
    )
    surface += spread(mesh, gaps[mesh.corner_vertices], size, corners)
    eased = ease(np.linspace(0, 1, resolution + 1))[:, None, None]
    wires += (1 - eased) * gaps[loose[0]] + eased * gaps[loose[1]]
    return surface, wires, reached + gaps


class IrregularPart:
    """`mesh` holds these islands alone, and `vertices` their vertices' numbers in the whole.

    The result lists the old vertices first. At resolution 1, and as a cage, it has no others.
    """

    def __init__(
        self, net: MeshNet, islands: Bools, options: Options, of_edges: Floats, of_vertices: Floats
    ) -> None:
        self._piece = piece = net.topology.only(islands)
        self.mesh, self.vertices = piece.mesh, piece.vertices
        self.resolution = 1 if options.as_cage else rounded_resolution(options.along_u.per_span)
        self._as_cage, self._size = options.as_cage, self.resolution // 2
        self._patches = Patches(self.mesh)
        self._creases = of_edges[piece.edges], of_vertices[self.vertices]
        steps = crease_steps(self.mesh, *self._creases, net.keeps_corners)
        pins = net.pins[self.vertices]
        self.stencils = Stencils(self.mesh, steps, options.along_u.scheme, pins, options.point_fit)

    @property
    def vertex_count(self) -> int:
        return self._patches.sample_count(self._size) if self._size else len(self.vertices)

    @property
    def ignores_corners(self) -> bool:
        """Catmull–Clark's loose edges take no creases."""
        is_on_wire = (self.mesh.faces_at_vertex == 0) & (self.mesh.edges_at_vertex == 2)
        return bool(self._creases[1][is_on_wire].any())

    def build(self) -> Derived:
        if not self._size:
            return self._piece
        topology, sources = self._patches.topology(self._size)
        faces = np.tile(self._piece.faces[self.mesh.corner_faces], self._size**2)
        return Derived(topology, np.append(self._piece.edges, -1)[sources], faces)

    def faces(self) -> tuple[Ints, Ints]:
        if not self._size:
            return self.mesh.face_sizes, self.mesh.corner_vertices
        quads = self._patches.quads(self._size)
        return np.full(len(quads), 4), quads.ravel()

    def vertex_images(self) -> tuple[Ints, Ints]:
        return self.vertices, np.arange(len(self.vertices))

    def refine(self, positions: Floats) -> Floats:
        points = positions[self.vertices]
        if self._as_cage:
            return (
                self.stencils.relaxed(self.stencils.fitted(points - points[:1]), CAGE_ROUNDS)
                + points[:1]
            )
        surface = surface_of(self.stencils, self._patches, points, max(self.resolution, 2))
        return surface[: self.vertex_count]

    def blend_vertices(self, values: Data, nearest: bool) -> Data:
        mesh, own = self.mesh, values[self.vertices]
        if not self._size:
            return own
        first, last = own[mesh.edges[mesh.faces_at_edge == 0].T]
        t = np.linspace(0, 1, self.resolution + 1)[:, None, None]
        wires = np.where(t < 0.5, first, last) if nearest else first + t * (last - first)
        return self._patches.by_sample(self._spread(own[mesh.corner_vertices], nearest), wires, own)

    def blend_corners(self, values: Data, nearest: bool) -> Data:
        own = values[self._piece.corners]
        if not self._size:
            return own
        return quad_corners(self._spread(own, nearest)).reshape(-1, own.shape[1])

    def smooth_uvs(self, uvs: Floats) -> Floats:
        """The same surface, made of the UV layout, with corners where its outline bends."""
        own, stencils = uvs[self._piece.corners], self.stencils
        if self._as_cage or not len(own):
            return own
        layout = uv_layout(self.mesh, own, is_joined(self.mesh, own))
        of_vertices = np.where(layout.turns, 1.0, self._creases[1][layout.vertices])
        steps = crease_steps(layout.mesh, self._creases[0][layout.edges], of_vertices)
        flat = replace(
            stencils, mesh=layout.mesh, creases=steps, pins=stencils.pins[layout.vertices]
        )
        patches = Patches(layout.mesh)
        samples = surface_of(flat, patches, layout.points, max(self.resolution, 2))
        return samples[
            patches.quads(self._size).ravel() if self._size else flat.mesh.corner_vertices
        ]

    def _spread(self, at_corners: Data, nearest: bool) -> Data:
        if nearest:
            return np.broadcast_to(at_corners, (self._size + 1, self._size + 1, *at_corners.shape))
        return spread(self.mesh, at_corners, self._size, slice(None), is_eased=False)
