import itertools
from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose
from shapes import assert_same_points, bumpy_net, capped_tube, grid_faces, moebius_faces, shuffled

import quatsubdiv as qs
from quatsubdiv._mesh.grid_recognition import NotAGridError
from quatsubdiv._mesh.net import MeshNet
from quatsubdiv._mesh.refined_mesh import RefinedMesh
from quatsubdiv._mesh.topology import Topology
from quatsubdiv._refine.options import Options

CLOSURES = list(itertools.product([False, True], repeat=2))
LOPSIDED = qs.scheme("relaxed_quaternary", alpha=-0.3, beta=0.5)


def refined(faces, edges=(), scheme="smooth", **density):
    sizes, corners = np.array([*map(len, faces)], int), np.array([*itertools.chain(*faces)], int)
    mesh = Topology.from_corners(sizes, corners, np.array(edges, int).reshape(-1, 2))
    vertices, edges = np.zeros(mesh.vertex_count), np.zeros(len(mesh.edges))
    net = MeshNet(vertices[:, None], mesh, vertices > 0, vertices, edges, vertices, edges > 0)
    rule = qs.scheme(scheme) if isinstance(scheme, str) else scheme
    return RefinedMesh(net, Options(rule, **{"resolution": 3} | density))


def directed_sides(topology):
    vertices = topology.corner_vertices
    return list(zip(vertices.tolist(), vertices[topology.next_corners].tolist(), strict=True))


@pytest.mark.parametrize("closed", CLOSURES)
@pytest.mark.parametrize("size", [(3, 3), (4, 7), (6, 4)])
def test_any_numbering_gives_the_same_surface(closed, size):
    net = bumpy_net(*size, closed)
    expected = qs.limit_grid(net, "smooth", 3, closed)
    for seed in range(5):
        rng = np.random.default_rng(seed)
        points, faces = shuffled(net.reshape(-1, 3), grid_faces(*size, closed), rng)
        faces = [face[::-1] if rng.random() < 0.3 else face for face in faces]
        assert_same_points(refined(faces).refine(points), expected)


@pytest.mark.parametrize("closed", [(False, False), (True, False), (True, True)])
def test_direction_follows_the_first_face_and_not_the_vertex_numbers(closed):
    net, rng = bumpy_net(5, 4, closed), np.random.default_rng(0)
    points, faces = shuffled(net.reshape(-1, 3), grid_faces(5, 4, closed), rng, faces_too=False)
    expected = qs.limit_grid(net, LOPSIDED, 3, closed)
    assert_same_points(refined(faces, scheme=LOPSIDED).refine(points), expected)


def test_several_islands_chains_and_a_loose_vertex():
    rng = np.random.default_rng(3)
    points, faces, expected = [], [], []
    for seed, (size, closed) in enumerate(
        [((2, 2), CLOSURES[0]), *[((4, 3), c) for c in CLOSURES * 2]]
    ):
        net = bumpy_net(*size, closed, seed)
        faces += (np.array(grid_faces(*size, closed)) + len(points)).tolist()
        points += net.reshape(-1, 3).tolist()
        expected += qs.limit_grid(net, "smooth", 3, closed).reshape(-1, 3).tolist()
    first, extra = len(points), rng.normal(size=(10, 3))
    edges = np.array([(2, 3), (2, 1), (4, 3), (5, 6), (7, 8), (9, 8), (7, 6), (9, 5)]) + first
    expected += [extra[0], *qs.limit_curve(extra[1:5], resolution=3)]
    expected += list(qs.limit_curve(extra[5:], resolution=3, closed=True))
    assert_same_points(refined(faces, edges).refine(np.vstack([points, extra])), expected)


@pytest.mark.parametrize("ends", list(itertools.product(["open", "cap", "pole"], repeat=2)))
@pytest.mark.parametrize(("ring", "rows"), [(3, 2), (4, 3), (7, 4)])
def test_tubes_keep_their_holes_and_their_winding(ends, ring, rows):
    points, faces = shuffled(*capped_tube(ring, rows, ends), np.random.default_rng(ring))
    topology = refined(faces).build().mesh
    sides = directed_sides(topology)
    assert max(Counter(sides).values()) == 1
    assert len(set(sides) - {side[::-1] for side in sides}) == 3 * ring * ends.count("open")
    assert np.array_equal(np.sort(topology.edges[topology.corner_edges]), np.sort(sides))
    euler = topology.vertex_count - len(topology.edges) + len(topology.face_sizes)
    assert euler == 2 - ends.count("open")
    a, b, c = (
        refined(faces).refine(points)[topology.corner_vertices[topology.face_starts + k]]
        for k in range(3)
    )
    assert (np.einsum("ij,ij->i", np.cross(b - a, c - b), a) > 0).all()


def test_a_pole_is_the_profile_continued_through_it():
    points, faces = capped_tube(8, 4, ("pole", "pole"))
    meridian = np.vstack([points[-2], points[:4], points[-1], points[16:20][::-1]])
    expected = qs.limit_curve(meridian, "smooth", 3, closed=True)[:16, 2]
    heights = refined(faces).refine(points)[:, 2]
    assert_allclose(np.unique(heights.round(9)), expected, atol=1e-8)


def test_a_pole_is_flat_under_a_scheme_with_a_direction():
    points, faces = capped_tube(6, 3, ("pole", "pole"))
    surface = refined(faces, scheme=LOPSIDED, resolution=100).refine(points)
    for pole, neighbour in (surface[[0, 1]], surface[[-1, -2]]):
        assert abs(neighbour[2] - pole[2]) < 0.01 * np.linalg.norm(neighbour[:2] - pole[:2])


@pytest.mark.parametrize("density", [{"resolution": 5}, {"levels": 1}])
def test_textures_do_not_slide(any_scheme, density):
    points = np.array([(u, v) for u in range(5) for v in range(4)], float)
    faces = grid_faces(5, 4)
    mesh = refined(faces, scheme=any_scheme, **density)
    positions = mesh.refine(points)
    uvs = mesh.blend_corners(points[np.ravel(faces)])
    assert_allclose(uvs, positions[mesh.build().mesh.corner_vertices], atol=1e-12)
    assert_allclose(mesh.blend_vertices(points), positions, atol=1e-12)


CUBE_CORNER = [[0, 1, 2, 3], [0, 3, 4, 5], [0, 5, 6, 1]]
NOTCHED = grid_faces(3, 3)[:-1]


@pytest.mark.parametrize(
    ("faces", "edges", "cause", "vertices"),
    [
        (moebius_faces(), [], "twist", [0, 1, 2]),
        (grid_faces(5, 4, (True, True), twist=1), [], "twist", list(range(20))),
        (grid_faces(6, 6, (True, True), twist=3), [], "twist", list(range(36))),
        (CUBE_CORNER, [], "poles", [0]),
        (NOTCHED, [], "notch", [4]),
        ([[0, 1, 2, 3], [2, 4, 5, 6]], [], "pinch", [2]),
        ([[0, 1, 2, 3], [1, 4, 2]], [], "triangles", [1, 2, 4]),
        ([[0, 1, 2, 3], [0, 1, 4, 5], [0, 1, 6, 7]], [], "more than two faces", [0, 1]),
        ([[0, 1, 2, 3]], [(0, 2)], "loose edges", [0, 2]),
        ([], [(0, 1), (1, 2), (1, 3)], "fork", [1]),
    ],
)
def test_steps_on_other_meshes_are_refused_with_the_vertices_at_fault(
    faces, edges, cause, vertices
):
    with pytest.raises(NotAGridError, match=cause) as refusal:
        refined(faces, edges, levels=1)
    assert refusal.value.vertices.tolist() == vertices


@pytest.mark.parametrize(
    ("size", "closed"), [((90, 70), (True, False)), ((3, 4000), (False, True))]
)
def test_large_grids_are_walked_in_the_right_order(size, closed):
    net = bumpy_net(*size, closed)
    points, faces = shuffled(
        net.reshape(-1, 3), grid_faces(*size, closed), np.random.default_rng(0)
    )
    mesh = refined(faces, levels=0)
    assert_same_points(mesh.refine(points), net)
    assert len(mesh.build().mesh.face_sizes) == len(faces)
