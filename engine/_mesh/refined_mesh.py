"""A whole mesh refined: its grids, chains and other islands end to end, and how smooth it is."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._arrays import Bools, Data, Floats, Ints, joined, run_starts
from .._errors import SubdivisionError
from .._refine.curves import Curves
from .._refine.nets import GridNet
from .._refine.options import Options
from .._refine.table import Sampling
from .._schemes.scheme import Scheme
from .._smoothness.continuity import QUICK, continuity_class, converges, smoothness_of
from .chains import ChainPart
from .face_fit import moves_by_faces
from .grid_part import GridPart, grid_parts
from .irregular.cage import INFINITE_STEPS, Stencils, crease_steps
from .irregular.surface import IrregularPart
from .net import MeshNet, crisp_ends, has_free_creases, has_wanted_ends
from .topology import Derived, Topology, unit
from .uvs import places_in_faces, shifts_at, uv_shifts


class KeptPart(IrregularPart):
    """The islands that stay as they are: a cage that does not move."""

    def refine(self, positions: Floats) -> Floats:
        return positions[self.vertices]


# Values come in for the whole old mesh, one row an element, and go out for the part.
Part = ChainPart | GridPart | IrregularPart


class RefinedMesh:
    """Nothing large is allocated until it is asked for, so the size can be checked first."""

    def __init__(self, net: MeshNet, options: Options) -> None:
        self.net, self.options = net, options
        self.chains: list[ChainPart] = []
        self.grids: list[GridPart] = []
        self.others: list[IrregularPart] = []
        if net.chains.count and not options.as_cage:
            self.chains.append(ChainPart(net.chains, net.pins, net.sharpness, options))
        self._add_surfaces(net, options)
        self.parts: list[Part] = [*self.chains, *self.grids, *self.others]
        if not net.is_refined.all() and not options.as_cage:
            creases = net.edge_creases, net.vertex_creases
            kept = KeptPart(net, ~net.is_refined, replace(options, as_cage=True), *creases)
            self.parts.insert(0, kept)

    def _add_surfaces(self, net: MeshNet, options: Options) -> None:
        mesh, in_steps = net.topology, options.levels is not None
        if in_steps:
            net.require_grids()
        # A cage is one part, so that it keeps its numbering.
        is_other = net.is_irregular | options.as_cage
        self.edge_creases: Floats = np.maximum(net.edge_creases, net.sharp_loops)
        self._is_tip = np.zeros(mesh.vertex_count, bool)
        # Steps exist on grids only, so there a grid stays one whatever its creases.
        self.ignores_creases = False
        for grids in net.grids:
            stays = np.zeros(len(grids.vertices), bool)
            if has_wanted_ends(grids, options.caps):
                is_creased = has_free_creases(net, grids, options.caps)
                self.ignores_creases |= in_steps and bool(is_creased.any())
                stays = (~is_creased | in_steps) & (net.keeps_corners and not options.as_cage)
                is_rim, is_tip = crisp_ends(net, grids, options.caps)
                self.edge_creases[is_rim], self._is_tip[is_tip] = 1, True
            elif in_steps:
                raise SubdivisionError(
                    "Steps need a grid, and with this Caps setting a closed tube or a box is none; "
                    "use Limit with a resolution, or set Caps to All Tubes."
                )
            is_other[mesh.vertex_islands[grids.vertices[~stays, 0, 0]]] = True
            if stays.any():
                kept = grids if stays.all() else grids.only(np.flatnonzero(stays))
                self.grids += grid_parts(net, kept, options)
        self.vertex_creases: Floats = np.maximum(net.vertex_creases, self._is_tip)
        if is_other.any():
            self.others.append(
                IrregularPart(net, is_other, options, self.edge_creases, self.vertex_creases)
            )

    @property
    def vertex_count(self) -> int:
        return sum(part.vertex_count for part in self.parts)

    def build(self) -> Derived:
        built = [part.build() for part in self.parts]
        if len(built) == 1:
            return built[0]
        meshes = [each.mesh for each in built]
        edge_offsets = run_starts(np.array([len(mesh.edges) for mesh in meshes]))
        topology = Topology(
            self.vertex_count,
            _shifted([mesh.edges for mesh in meshes], self._vertex_offsets),
            joined([mesh.face_sizes for mesh in meshes]),
            _shifted([mesh.corner_vertices for mesh in meshes], self._vertex_offsets),
            _shifted([mesh.corner_edges for mesh in meshes], edge_offsets),
        )
        edges, faces = zip(*((each.edges, each.faces) for each in built), strict=True)
        return Derived(topology, joined(edges), joined(faces))

    def faces(self) -> tuple[Ints, Ints]:
        """The sizes of the faces and their vertices end to end, without the cost of edges."""
        sizes, vertices = zip(*map(_faces_of, self.parts), strict=True)
        return joined(sizes), _shifted(list(vertices), self._vertex_offsets)

    def refine(self, positions: Floats) -> Floats:
        cage = self.fitted_by_faces(positions)
        return joined([part.refine(cage) for part in self.parts])

    def fitted_by_faces(self, positions: Floats) -> Floats:
        """The cage that the parts refine. Pins stay, since they are where the surface must go."""
        net, mesh, options = self.net, self.net.topology, self.options
        if not (options.fits_faces and options.fit and len(mesh.face_sizes)):
            return positions
        # A cone's tip counts as sunk and then stays, or it would hold back all the faces round it.
        of_vertices = net.vertex_creases * ~self._is_tip
        steps = crease_steps(mesh, self.edge_creases, of_vertices, net.keeps_corners)
        stencils = Stencils(mesh, steps, options.scheme, net.pins, 0.0)
        moves = moves_by_faces(mesh, positions, stencils.unpinned_targets)
        is_free = ~net.pins & ~self._is_tip & net.is_refined[mesh.vertex_islands]
        return np.asarray(positions + moves * (options.fit * net.fit_weights * is_free)[:, None])

    def blend_vertices(self, values: Data, nearest: bool = False) -> Data:
        return joined([part.blend_vertices(values, nearest) for part in self.parts])

    def blend_corners(self, values: Data, nearest: bool = False) -> Data:
        return joined([part.blend_corners(values, nearest) for part in self.parts])

    def smooth_uvs(self, uvs: Data) -> Data:
        """As `blend_corners`, but the UVs follow the surface inside each UV island."""
        exact = uvs.astype(np.float64)
        if not np.isfinite(exact).all():
            return self.blend_corners(uvs)
        shifts, blocks = self._grid_uv_shifts(exact), []
        for part in self.parts:
            if isinstance(part, IrregularPart):
                blocks.append(part.smooth_uvs(exact).astype(uvs.dtype))
                continue
            blocks.append(part.blend_corners(uvs, False))
            if isinstance(part, GridPart) and shifts is not None:
                places = part.blend_corners(places_in_faces(self.net.topology), False)
                faces = part.blend_corners(self.net.topology.corner_faces[:, None], True)[:, 0]
                blocks[-1] += shifts_at(shifts, faces, places)
        return joined(blocks)

    def _grid_uv_shifts(self, uvs: Floats) -> Floats | None:
        if not self.grids or not converges(self.options.scheme):
            return None
        is_cut = np.ones(len(self.net.topology.edges), bool)
        is_cut[joined([part.smooth_edges() for part in self.grids])] = False
        return uv_shifts(self.net, uvs, is_cut, self.options)

    @cached_property
    def vertex_images(self) -> Ints:
        """The new vertex that stands for each old one."""
        old, new = zip(*(part.vertex_images() for part in self.parts), strict=True)
        images = np.empty(self.net.topology.vertex_count, np.int64)
        images[joined(old)] = _shifted(list(new), self._vertex_offsets)
        return images

    @cached_property
    def _vertex_offsets(self) -> Ints:
        return run_starts(np.array([part.vertex_count for part in self.parts]))


def _faces_of(part: Part) -> tuple[Ints, Ints]:
    if isinstance(part, IrregularPart):
        return part.faces()
    mesh = part.build().mesh
    return mesh.face_sizes, mesh.corner_vertices


def _shifted(blocks: list[Ints], offsets: Ints) -> Ints:
    result, start = np.empty((sum(map(len, blocks)), *blocks[0].shape[1:]), np.int64), 0
    for block, offset in zip(blocks, offsets, strict=True):
        np.add(block, offset, out=result[start : start + len(block)])
        start += len(block)
    return result


# Rows further from a pole hardly move it. The angle is a mean, in radians.
_ROWS_FELT, _FLAT_WITHIN = 10, 0.002


def mesh_smoothness_line(refined: RefinedMesh, scheme: Scheme) -> str | None:
    """Such as "C³ on 62% of faces, C² elsewhere, C¹ at 14 poles". None if all is the scheme's own.

    The centre of a triangle or an n-gon is a pole too.
    """
    own = other = poles = kinks = 0
    is_sharp = has_blend = has_wires = False
    has_poles = any(any(part.along_v.poles) for part in refined.grids)
    cage = refined.fitted_by_faces(refined.net.positions) if has_poles else refined.net.positions
    for part in refined.grids:
        grids = part.grids
        own += grids.faces.size
        is_cone = _is_cone_point(part, cage)
        poles, kinks = poles + int((~is_cone).sum()), kinks + int(is_cone.sum())
        is_sharp |= any(grids.shape.caps) or part.along_u.has_corners or part.along_v.has_corners
        is_sharp |= grids.shape.poles != part.along_v.poles
    for stencils in (each.stencils for each in refined.others):
        mesh = stencils.mesh
        own_corners = mesh.count_by_face(stencils.tensor.is_own)
        count = int(np.count_nonzero(own_corners == mesh.face_sizes))
        own, other = own + count, other + len(mesh.face_sizes) - count
        has_blend |= bool(own_corners.any())
        has_wires |= not mesh.faces_at_edge.all()
        is_crease = (stencils.creases.edges >= INFINITE_STEPS) & (mesh.faces_at_edge > 1)
        is_tip = (stencils.creases.vertices >= INFINITE_STEPS) & (mesh.faces_at_vertex > 1)
        is_pole = np.where(mesh.is_interior, mesh.faces_at_vertex != 4, mesh.faces_at_vertex > 2)
        is_pole &= ~is_tip & (mesh.count_by_vertex(is_crease) < 2)
        # Catmull–Clark's normals do not settle between two faces, or in a wide fan on a border.
        is_kink = is_pole & np.where(
            mesh.is_interior, mesh.faces_at_vertex < 3, mesh.faces_at_vertex > 3
        )
        kinks += int(is_kink.sum())
        poles += int((is_pole & ~is_kink).sum() + (mesh.face_sizes != 4).sum())
        is_sharp |= bool(is_crease.any() or is_tip.any())
    if not (other or poles or kinks or is_sharp or has_wires):
        return None
    k = smoothness_of(scheme).continuity(QUICK)
    if not other:
        clauses = [continuity_class(k)] if own or refined.chains else []
    elif own and k > 2:
        clauses = [f"{continuity_class(k)} on {_share(own, other)} of faces", "C² elsewhere"]
    else:
        clauses = [continuity_class(min(k, 2) if own or has_blend else 2)]
    lowest = k if own or has_blend else 2
    if poles and lowest > 1:
        clauses.append(f"C¹ at {poles:,} pole{'s' * (poles > 1)}")
    clauses += [f"not smooth at {kinks:,} point{'s' * (kinks > 1)}"] * (kinks > 0)
    clauses += ["sharp at creases"] * is_sharp + ["C² between forks of loose edges"] * has_wires
    return ", ".join(clauses)


def _is_cone_point(part: GridPart, positions: Floats) -> Bools:
    """For each round pole of these grids, whether the ways out of it leave one plane."""
    found, rule = [np.zeros(0, bool)], part.along_v.sampling.scheme
    if not (any(part.along_v.poles) and converges(rule)):
        return found[0]
    cage = positions[np.moveaxis(part.grids.vertices, 0, -1)]
    for way in np.array([1, -1])[list(part.along_v.poles)]:
        near = slice(_ROWS_FELT) if way > 0 else slice(None, -_ROWS_FELT - 1, -1)
        rows, is_sharp, pins = cage[near], part.along_v.is_corner[near], part.pins[near]
        ends = True, all(part.along_v.poles) and len(rows) == len(cage)
        outwards = Sampling(rule if way > 0 else rule.reversed(), 64)
        along = Curves.single(outwards, is_sharp, False, ends)
        around = replace(part.along_u, sampling=Sampling(part.along_u.sampling.scheme, 2))
        rings = GridNet(
            rows.reshape(*rows.shape[:2], -1), (along, around), pins, part.fit
        ).refined()
        # The slope at the pole, less what curvature adds.
        ways = unit((4 * rings[1] - rings[2] - 3 * rings[0]).reshape(-1, *rows.shape[2:]))
        thinnest = np.linalg.eigvalsh(np.einsum("kia,kib->iab", ways, ways))[:, 0]
        found.append(thinnest > len(ways) * _FLAT_WITHIN**2)
    return np.concatenate(found)


def _share(own: int, other: int) -> str:
    percent = 100 * own // (own + other)
    return f"{percent}%" if percent else "under 1%"
