"""How smooth a refined mesh is, and where."""

from dataclasses import replace

import numpy as np

from .._arrays import Bools
from .._refine.curves import Curves
from .._refine.nets import GridNet
from .._refine.table import Sampling
from .._schemes.scheme import Scheme
from .._smoothness.continuity import QUICK, continuity_class, converges, smoothness_of
from .grid_part import GridPart
from .irregular.cage import INFINITE_STEPS
from .refined_mesh import RefinedMesh
from .topology import unit

# Rows further from a pole hardly move it. The angle is a mean, in radians.
_ROWS_FELT, _FLAT_WITHIN = 10, 0.002


def mesh_smoothness_line(refined: RefinedMesh, scheme: Scheme) -> str | None:
    """Such as "C³ on 62% of faces, C² elsewhere, C¹ at 14 poles". None if all is the scheme's own.

    The centre of a triangle or an n-gon is a pole too.
    """
    own = other = poles = kinks = 0
    is_sharp = has_blend = has_wires = False
    for part in refined.grids:
        grids = part.grids
        own += grids.faces.size
        is_cone = _is_cone_point(refined, part)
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


def _is_cone_point(refined: RefinedMesh, part: GridPart) -> Bools:
    """For each round pole of these grids, whether the ways out of it leave one plane."""
    found, rule = [np.zeros(0, bool)], part.along_v.sampling.scheme
    if not (any(part.along_v.poles) and converges(rule)):
        return found[0]
    cage = refined.fitted_by_faces(refined.net.positions)[np.moveaxis(part.grids.vertices, 0, -1)]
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
