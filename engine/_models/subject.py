"""What a shape check is about: a net as it will be refined, at its object's scale."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from .._arrays import Floats, Ints
from .._mesh.chains import chain_net
from .._mesh.mirror import mirrored
from .._mesh.net import MeshNet
from .._mesh.refined_mesh import RefinedMesh
from .._refine.curvature import Comb, curvature_comb
from .._refine.options import Options
from .._refine.polygon import SplineNet
from .._shape.review import Review

Net = MeshNet | SplineNet


def result_size(net: Net, options: Options) -> int:
    """The number of its vertices or points."""
    if isinstance(net, MeshNet):
        return RefinedMesh(net, options).vertex_count
    return int(net.polygon(options).result_lengths.sum())


@dataclass(frozen=True, eq=False)
class Subject:
    """`owners` name the object's own point behind each of the net's: a mirror adds others."""

    net: Net
    stretch: Floats
    owners: Ints

    def review(self, options: Options) -> Review | None:
        """None if nothing is refined."""
        net, tolerance = self.net, options.tolerance
        if isinstance(net, SplineNet):
            polygon = net.polygon(options)
            if not len(polygon.net.points):
                return None
            return Review.of_curves(polygon.net, polygon.owners, tolerance, self.stretch)
        # A cage stands for the surface that it comes close to.
        mesh, edges = RefinedMesh(net, replace(options, as_cage=False)), net.topology.edges
        return Review.of_mesh(mesh, net.positions, edges, self.owners, tolerance, self.stretch)

    def sharpened(self, options: Options, on_trial: Callable[[], None]) -> Floats | None:
        """For each of the object's own points, the sharpness that cures its curves' faults."""
        net, review = self.net, self.review(options)
        is_free = net.polygon(options).is_own if isinstance(net, SplineNet) else None
        return review.sharpened(self.own_sharpness, is_free, on_trial) if review else None

    def comb(self, options: Options) -> Comb | None:
        """The curvature of its curves or edge chains, if it has any."""
        net = self.net
        curves = (
            net.polygon(options).net
            if isinstance(net, SplineNet)
            else chain_net(RefinedMesh(net, replace(options, as_cage=False)).parts, net.positions)
        )
        return curvature_comb(curves, self.stretch) if curves and len(curves.points) else None

    @property
    def own_sharpness(self) -> Floats:
        return self.net.sharpness[: self.owners.max(initial=-1) + 1]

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
            sharp_loops=net.sharp_loops[edges],
            sharpness=net.sharpness[vertices],
            edge_creases=net.edge_creases[edges],
            vertex_creases=net.vertex_creases[vertices],
        )
        return Subject(both, self.stretch, self.owners[vertices])
