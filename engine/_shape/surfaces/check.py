"""The shape check of a mesh, and how far its surface is from its points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._mesh.net import MeshNet
from ..._mesh.refined_mesh import RefinedMesh
from ..._refine.nets import GridNet
from ..._refine.options import Options
from ..._schemes.lookup import scheme
from ..faults import PAUSE, Spots
from ..measures import Scale, distances_to, in_space
from .grids import GridCheck
from .sampled import SampledSurface, checked_resolution

NO_SURFACE_FAULT = "No fold, dent or bulge found"
# Above so many samples, the caller may pause between the coordinates.
_FEW_SAMPLES = 50_000


class MeshCheck:
    """Of the faces' limit surface, with each axis times its `stretch`. Chains are curves."""

    def __init__(
        self, net: MeshNet, options: Options, scale: Scale, stretch: Floats | float = 1.0
    ) -> None:
        resolution = checked_resolution(len(net.topology.face_sizes), options.resolution)
        # Steps and a cage stand for the surface that they come close to.
        options = replace(options, resolution=resolution, levels=None, as_cage=False)
        self._mesh, self.scale, self._stretch = RefinedMesh(net, options), scale, stretch
        self._surface: SampledSurface | None = None

    def spots(self) -> Iterator[Spots]:
        """A little at a time."""
        moved = self._mesh.fitted_by_faces(self._mesh.net.positions)
        yield from self._sample(moved)
        assert self._surface
        yield self._surface.folds()
        of_heights = []
        for sheet in self._sheets(moved):
            for spots in sheet.height_spots():
                of_heights.append(spots)
                yield spots
            yield PAUSE
        yield from self._surface.hollows(of_heights)

    def is_guaranteed(self) -> bool:
        """Whether all faces are in height fields, all of whose properties are proved."""
        net, sheets = self._mesh.net, list(self._sheets(self._mesh.net.positions))
        is_all = len(sheets) == len(np.unique(net.topology.face_islands))
        return is_all and not self._mesh.options.fit and all(s.is_guaranteed() for s in sheets)

    def gaps(self, of_reference: bool = False) -> Floats:
        """From each vertex of a face to the nearest place on the surface."""
        if not self._surface:
            list(self._sample(self._mesh.fitted_by_faces(self._mesh.net.positions)))
        surface = self._surface
        assert surface
        vertices = np.flatnonzero(surface.cage.faces_at_vertex)
        points = surface.reference if of_reference else surface.points
        starts = self._mesh.vertex_images[vertices]
        return distances_to(surface.fine, points, surface.cage_points[:, vertices], starts)

    def _sample(self, moved: Floats) -> Iterator[Spots]:
        net, options = self._mesh.net, self._mesh.options
        plain = replace(options, scheme=scheme("b_spline"), fit=0.0, pass_through=False)
        surfaces = []
        for mesh, cage in (
            (
                RefinedMesh(net, replace(options, fit=0.0)) if options.fits_faces else self._mesh,
                moved,
            ),
            (RefinedMesh(replace(net, pins=np.zeros_like(net.pins)), plain), net.positions),
        ):
            columns = []
            for axes in np.hsplit(cage, cage.shape[1] if mesh.vertex_count > _FEW_SAMPLES else 1):
                yield PAUSE
                columns.append(mesh.refine(np.ascontiguousarray(axes)))
            surfaces.append(in_space(np.hstack(columns) * self._stretch))
        fine, cage = self._mesh.build(), in_space(net.positions * self._stretch)
        self._surface = SampledSurface(
            net.topology,
            cage,
            fine.mesh,
            fine.faces,
            surfaces[0],
            surfaces[1],
            self.scale,
        )
        yield PAUSE

    def _sheets(self, moved: Floats) -> Iterator[GridCheck]:
        """The open grids, which may be height fields."""
        own = self._mesh.net.positions
        for part in self._mesh.grids:
            if not any(part.grids.shape.closed):
                for vertices in part.grids.vertices:
                    points, directions = own[vertices] * self._stretch, (part.along_v, part.along_u)
                    net = GridNet(points, directions, part.pins, part.fit)
                    cage = None if moved is own else moved[vertices] * self._stretch
                    yield GridCheck(net, self.scale, vertices, cage)
