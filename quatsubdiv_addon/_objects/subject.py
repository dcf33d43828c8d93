"""What a shape check is about: a net as it will be refined, at its object's scale."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import bpy
import numpy as np

from ..engine._arrays import Floats, Ints
from ..engine._mesh.mirror import mirrored
from ..engine._shape.review import Review
from .curve_net import CurveNet
from .mesh_net import MeshNet
from .nets import Net
from .options import Options


@dataclass(frozen=True, eq=False)
class Subject:
    """`owners` name the object's own point behind each of the net's: a mirror adds others."""

    net: Net
    stretch: Floats
    owners: Ints

    @staticmethod
    def of(obj: bpy.types.Object, net: Net) -> "Subject":
        return Subject(net, stretch_of(obj), np.arange(len(net.positions)))

    def review(self, options: Options) -> Review | None:
        """None if nothing is refined."""
        net, tolerance = self.net, options.tolerance
        if isinstance(net, CurveNet):
            polygon = net.polygon(options)
            if not len(polygon.net.points):
                return None
            return Review.of_curves(polygon.net, polygon.owners, tolerance, self.stretch)
        # A cage stands for the surface that it comes close to.
        mesh, edges = net.refined(replace(options, as_cage=False)), net.topology.edges
        return Review.of_mesh(mesh, net.positions, edges, self.owners, tolerance, self.stretch)

    def sharpened(self, options: Options, on_trial: Callable[[], None]) -> Floats | None:
        """For each of the object's own points, the sharpness that cures its curves' faults."""
        net, review = self.net, self.review(options)
        is_free = net.polygon(options).is_own if isinstance(net, CurveNet) else None
        return review.sharpened(self.own_sharpness, is_free, on_trial) if review else None

    @property
    def own_sharpness(self) -> Floats:
        return np.maximum(self.net.sharpness, self.net.corners)[: self.owners.max(initial=-1) + 1]

    def with_sharpness(self, own: Floats) -> "Subject":
        net, sharpness = self.net, own[self.owners]
        if isinstance(net, MeshNet):
            return replace(self, net=replace(net, sharpness=sharpness))
        return replace(self, net=replace(net, splines=replace(net.splines, sharpness=sharpness)))

    def with_mirror_image(self, reflection: Floats, merge: float) -> "Subject":
        net = self.net
        assert isinstance(net, MeshNet)
        mesh, positions, vertices, edges = mirrored(net.topology, net.positions, reflection, merge)
        both = MeshNet(
            positions,
            mesh,
            pins=net.pins[vertices],
            corners=net.corners[vertices],
            creases=net.creases[edges],
            sharpness=net.sharpness[vertices],
            edge_creases=net.edge_creases[edges],
            vertex_creases=net.vertex_creases[vertices],
        )
        return Subject(both, self.stretch, self.owners[vertices])


def stretch_of(obj: bpy.types.Object) -> Floats:
    """The object's scale in the world. An axis that is squashed flat keeps a trace."""
    scale = np.linalg.norm(np.array(obj.matrix_world)[:3, :3], axis=0)
    return np.maximum(scale, 1e-6 * scale.max()) if 0 < scale.max() < np.inf else np.ones(3)
