"""How smooth a refined mesh is, and where."""

import numpy as np

from .._schemes.scheme import Scheme
from .._smoothness.continuity import QUICK, smoothness_of
from .chains import ChainPart
from .grid_part import GridPart
from .irregular.creases import INFINITE_STEPS
from .irregular_part import IrregularPart
from .refined_mesh import RefinedMesh

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def mesh_smoothness_line(refined: RefinedMesh, scheme: Scheme) -> str | None:
    """Such as "C³ on 62% of faces, C² elsewhere, C¹ at 14 poles". None if all is the scheme's own.

    The centre of a triangle or an n-gon is a pole too.
    """
    own = other = poles = 0
    is_sharp = has_blend = has_wires = False
    for part in refined.parts:
        if isinstance(part, GridPart):
            grids = part.grids
            own += grids.faces.size
            poles += len(grids.faces) * sum(part.along_v.poles)
            is_sharp |= (
                any(grids.shape.caps) or part.along_u.has_corners or part.along_v.has_corners
            )
            is_sharp |= grids.shape.poles != part.along_v.poles
        elif isinstance(part, IrregularPart):
            mesh, stencils = part.mesh, part.stencils
            own_corners = mesh.count_by_face(stencils.tensor.is_own)
            count = int(np.count_nonzero(own_corners == mesh.face_sizes))
            own, other = own + count, other + len(mesh.face_sizes) - count
            has_blend |= bool(own_corners.any())
            has_wires |= not mesh.faces_at_edge.all()
            is_crease = (stencils.creases.edges >= INFINITE_STEPS) & (mesh.faces_at_edge > 1)
            is_tip = (stencils.creases.vertices >= INFINITE_STEPS) & (mesh.faces_at_vertex > 1)
            is_pole = np.where(
                mesh.is_interior, mesh.faces_at_vertex != 4, mesh.faces_at_vertex > 2
            )
            is_pole &= ~is_tip & (mesh.count_by_vertex(is_crease) < 2)
            poles += int(np.count_nonzero(is_pole) + np.count_nonzero(mesh.face_sizes != 4))
            is_sharp |= bool(is_crease.any() or is_tip.any())
    if not (other or poles or is_sharp or has_wires):
        return None
    k = smoothness_of(scheme).continuity(QUICK)
    if not other:
        has_chains = any(isinstance(part, ChainPart) for part in refined.parts)
        clauses = [_class(k)] if own or has_chains else []
    elif own and k > 2:
        clauses = [f"{_class(k)} on {_share(own, other)} of faces", "C² elsewhere"]
    else:
        clauses = [_class(min(k, 2) if own or has_blend else 2)]
    lowest = k if own or has_blend else 2
    if poles and lowest > 1:
        clauses.append(f"C¹ at {poles:,} pole{'s' * (poles > 1)}")
    clauses += ["sharp at creases"] * is_sharp + ["C² between forks of loose edges"] * has_wires
    return ", ".join(clauses)


def _class(k: int) -> str:
    return "C" + str(k).translate(_SUPERSCRIPTS)


def _share(own: int, other: int) -> str:
    percent = 100 * own // (own + other)
    return f"{percent}%" if percent else "under 1%"
