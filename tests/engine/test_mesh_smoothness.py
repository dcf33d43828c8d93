"""Each clause of the sidebar's smoothness line, measured on the surface."""

import numpy as np
import pytest
from cages import CUBE_FACES, CUBE_POINTS, poked
from hard_surfaces import uv_sphere
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree
from shapes import bumpy_net, grid_faces

import quatsubdiv as qs
from quatsubdiv._mesh.api import checked_mesh
from quatsubdiv._mesh.refined_mesh import mesh_smoothness_line
from quatsubdiv._refine.options import Options

NET = bumpy_net(12, 12, (True, True))
TORUS = NET.reshape(-1, 3), grid_faces(12, 12, (True, True))
POKED = poked(*TORUS, 0)


def line_of(cage, scheme="smooth", creases=None, **options):
    options = Options(qs.scheme(scheme), **{"caps": "NONE"} | options)
    return mesh_smoothness_line(checked_mesh(*cage, options, creases, None, 0), options.scheme)


def order_of(cage, scheme, most, is_wanted=None, **options):
    """How fast the differences of order `most` shrink along the lines of a closed surface.

    A Cᵏ surface gives more than k, and one that is no more than that gives at most k + 1.
    Unless told where, it looks everywhere but beside the poles.
    """
    largest = []
    for resolution in (16, 32):
        points, quads = qs.limit_mesh(*cage, scheme, resolution, caps="NONE", **options)
        tails, heads = quads.ravel(), np.roll(quads, -1, axis=1).ravel()
        order = np.argsort(tails * len(points) + heads)
        twins = np.empty_like(order)
        twins[np.argsort(heads * len(points) + tails)] = order
        onward = np.roll(np.arange(quads.size).reshape(-1, 4), -1, axis=1).ravel()
        walks = [np.arange(quads.size)]
        for _ in range(most):
            walks.append(onward[twins[onward[walks[-1]]]])
        vertices = tails[np.array(walks)]
        is_near = np.bincount(tails) != 4
        for _ in range(resolution // 4):
            is_near[quads[is_near[quads].any(axis=1)]] = True
        is_used = is_wanted(points) if is_wanted else ~is_near
        lines = points[vertices[:, is_used[vertices].all(axis=0)]]
        largest.append(np.abs(np.diff(lines, most, axis=0)).max())
    return np.log2(largest[0] / largest[1])


def spreads_at(cage, vertex, scheme="smooth", **options):
    """The widest angle between the faces at a vertex, in degrees, at resolutions 8 and 64."""
    found = []
    for resolution in (8, 64):
        points, faces = qs.limit_mesh(*cage, scheme, resolution, **{"caps": "NONE"} | options)
        place = qs.limit_mesh(*cage, scheme, 1, **{"caps": "NONE"} | options)[0]
        at = KDTree(points).query(place[KDTree(place).query(cage[0][vertex])[1]])[1]
        rings = np.array([np.roll(f, -f.index(at))[[1, -1]] for f in faces.tolist() if at in f])
        normals = np.cross(*(points[rings.T] - points[at]))
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        found.append(np.degrees(np.arccos(min((normals @ normals.T).min(), 1))))
    return found


def fan(count, is_closed):
    """Quads round vertex 0, at uneven heights."""
    steps = np.arange(2 * count + (not is_closed))
    ring = (1 + 0.3 * (steps % 2)) * np.exp(1j * steps * np.pi / count * (1 if is_closed else 0.7))
    points = np.column_stack([ring.real, ring.imag, 0.2 * np.sin(steps**2)])
    faces = [[0, 1 + 2 * k, 2 + 2 * k, 1 + (2 * k + 2) % len(steps)] for k in range(count)]
    return np.vstack([(0, 0, 0), points]), faces


@pytest.mark.parametrize("options", [{}, {"pass_through": True}])
def test_between_poles_it_is_c2(options):
    cube = CUBE_POINTS + np.outer(np.arange(8) == 7, (0.6, 0.4, 0.9)), CUBE_FACES
    assert line_of(cube, **options) == "C², C¹ at 8 poles"
    assert order_of(cube, "smooth", 3, **options) > 2.6
    assert order_of(cube, "smooth", 4, **options) < 3.3


def test_the_share_that_is_the_schemes_own_is_c3_and_the_rest_c2():
    points, quads = qs.limit_mesh(*POKED, resolution=2, caps="NONE")
    grid = qs.limit_grid(NET, resolution=2, closed=True)
    centres = grid[1::2, 1::2].reshape(-1, 3)
    is_own = KDTree(points).query(centres)[0] < 1e-9
    share, poles = 100 * is_own.sum() // len(POKED[1]), (np.bincount(quads.ravel()) != 4).sum()
    assert line_of(POKED) == f"C³ on {share}% of faces, C² elsewhere, C¹ at {poles} poles"

    def is_far(samples):
        return KDTree(centres[~is_own]).query(samples)[0] > 1.2

    assert order_of(POKED, "smooth", 4, is_far) > 3.4
    assert order_of(POKED, "smooth", 3) > 2.6


def test_a_c1_scheme_is_no_smoother_for_having_poles():
    assert line_of(POKED, "through_points") == "C¹"
    assert 1.5 < order_of(POKED, "through_points", 3) < 2.3


def test_a_crease_is_sharp():
    creases = {(0, 1): 1, (1, 2): 1}
    assert line_of(TORUS, creases=creases).endswith("sharp at creases")
    assert order_of(TORUS, "smooth", 2, creases=creases) < 1.2


@pytest.mark.parametrize(("count", "is_closed"), [(3, True), (5, True), (3, False)])
def test_normals_settle_at_a_pole_that_is_called_c1(count, is_closed):
    coarse, fine = spreads_at(fan(count, is_closed), 0)
    assert (line_of(fan(count, is_closed)), fine < 0.55 * coarse) == ("C², C¹ at 1 pole", True)


@pytest.mark.parametrize(("count", "is_closed"), [(2, True), (4, False), (6, False)])
def test_where_they_do_not_it_is_not_called_smooth(count, is_closed):
    coarse, fine = spreads_at(fan(count, is_closed), 0, "b_spline")
    assert line_of(fan(count, is_closed)) == "C², not smooth at 1 point"
    assert fine > max(0.55 * coarse, 3)


@pytest.mark.parametrize(
    ("moved", "options", "is_cone"),
    [
        (0, {}, False),
        (1, {}, True),
        (17, {"scheme": "b_spline"}, False),
        (17, {"pass_through": True}, True),
    ],
)
def test_a_round_pole_is_a_cone_point_beside_an_uneven_ring(moved, options, is_cone):
    points, faces = cage = uv_sphere(8, 8)
    points[moved, 2] += 0.2
    coarse, fine = spreads_at(cage, 0, caps="AUTO", **options)
    assert (fine > 0.8 * coarse) == is_cone
    assert ("not smooth at" in line_of((points, faces), caps="AUTO", **options)) == is_cone


def sheet_of_no_grid(heights):
    """Creases too faint to matter keep a sheet from being refined as a grid."""
    u, v = np.indices(heights.shape)
    cage = np.dstack([u, v, heights]).reshape(-1, 3), grid_faces(*u.shape)
    return cage, dict.fromkeys(range(u.size), 1e-6)


@pytest.mark.parametrize("scheme", ["smooth", "smoothest", "close_fit"])
def test_off_the_grid_vertices_still_land_where_the_scheme_puts_them(scheme):
    heights = np.eye(11)[5]
    cage, creases = sheet_of_no_grid(np.outer(heights, np.ones(4)))
    landed = qs.limit_mesh(*cage, scheme, 1, creases=creases)[0][1::4, 2]
    assert landed == pytest.approx(qs.limit_curve(heights, scheme, 1), abs=1e-5)


def test_off_the_grid_pass_through_is_close_to_the_interpolating_spline():
    heights = np.eye(11)[5]
    cage, creases = sheet_of_no_grid(np.outer(heights, np.ones(4)))
    points = qs.limit_mesh(*cage, "b_spline", 8, creases=creases, pass_through=True)[0]
    spline = CubicSpline(np.arange(11), heights, bc_type="natural")
    assert points[:, 2] == pytest.approx(spline(points[:, 0]), abs=2e-4)


def test_what_is_blended_in_keeps_the_curvature_continuous():
    """A chequerboard leaves the largest gap to blend across the faces."""
    cage, creases = sheet_of_no_grid(np.indices((6, 5)).sum(axis=0) % 2)
    jumps = []
    for resolution in (16, 64):
        x, y, z = qs.limit_mesh(*cage, "close_fit", resolution, creases=creases)[0].T
        on_a_line = np.flatnonzero(np.abs(y - 2) < 1e-5)
        curvatures = np.diff(z[on_a_line[x[on_a_line].argsort()]], 2) * resolution**2
        jumps.append(np.abs(np.diff(curvatures)).max())
    assert jumps[1] < 0.3 * jumps[0]
