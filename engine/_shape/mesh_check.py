"""The shape check of a mesh's chains and grids, with points named by vertex number."""

from .._arrays import Floats
from .._mesh.chain_part import ChainPart
from .._mesh.grid_part import GridPart
from .._mesh.refined_mesh import RefinedMesh
from .curve_check import inspect_curves
from .findings import Finding
from .grid_check import inspect_grid


def inspect_mesh(mesh: RefinedMesh, positions: Floats) -> list[Finding]:
    findings: list[Finding] = []
    for part in mesh.parts:
        if isinstance(part, ChainPart):
            vertices = part.chains.vertices
            findings += inspect_curves(positions[vertices], part.curves, part.pins, vertices)
        elif isinstance(part, GridPart):
            directions = part.along_v, part.along_u
            for vertices in part.grids.vertices:
                share = vertices.size / len(positions)
                net = positions[vertices]
                findings += inspect_grid(net, directions, part.pins, vertices, "VU", share)
    return findings
