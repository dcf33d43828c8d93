"""Bézier and NURBS splines, and the curvature comb, without Blender."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

import quatsubdiv as qs
from quatsubdiv._models.feedback import Subject, finished
from quatsubdiv._refine.drawn import SplineNet
from quatsubdiv._refine.nets import curve_net
from quatsubdiv._refine.options import Options
from quatsubdiv._refine.polygon import Polygon
from quatsubdiv._refine.validation import limit_sampling
from quatsubdiv._shape.curves.lines import curvature_comb


def polygon_of(points, handles=None, order=0, endpoint=False, bezier=False, weights=None):
    count = len(points)
    spline = SplineNet(
        np.array([count]),
        np.array([False]),
        np.array(points, float),
        np.zeros(count, bool),
        np.zeros(count),
        *(np.array([each]) for each in (handles is not None, order, endpoint, bezier)),
        np.zeros((count, 2, 2)) if handles is None else np.array(handles, float),
        np.ones(count) if weights is None else weights,
    )
    return Polygon(spline, Options(qs.scheme("smooth"), 64, use_handles=True))


@pytest.mark.parametrize(
    ("endpoint", "bezier", "knots"),
    [
        (False, False, range(11)),
        (True, False, [0, 0, 0, 0, 1, 2, 3, 4, 4, 4, 4]),
        (True, True, [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2]),
    ],
)
def test_the_polygon_of_a_nurbs_lies_on_scipys(endpoint, bezier, knots):
    random = np.random.default_rng(0)
    points, weights = random.normal(size=(7, 2)), random.uniform(0.5, 2, 7)
    polygon = polygon_of(points, None, 4, endpoint, bezier, weights)
    within = np.clip(knots, knots[3], knots[7])
    pulls = [within[k + 1 : k + 4].mean() for k in range(7)]
    lifted = BSpline(knots, np.column_stack([points, np.ones(7)]) * weights[:, None], 3)
    expected = lifted(np.interp(np.arange(61) / 10, range(7), pulls))
    assert_allclose(polygon.net.points, expected[:, :2] / expected[:, 2:], atol=1e-12)
    assert np.flatnonzero(polygon.net.curves.is_corner[1:-1]).tolist() == [29] * bezier


def test_a_straight_side_bends_only_where_it_eases_into_an_arc():
    points = [(-3, 0), (0, 0), (1, 1)]
    handles = [[(-4, 0), (-2, 0)], [(-1, 0), (0.55, 0)], [(1, 0.45), (1, 2)]]
    x, y = polygon_of(points, handles).net.refined().T
    assert np.abs(y[x < -0.6]).max() < 1e-12
    assert np.abs(y[x < 0]).max() < 0.01


def test_the_combs_teeth_are_as_long_as_a_parabola_bends():
    """The cubic B-spline of a parabola's points is that parabola, raised."""
    x = np.arange(-8, 9) / 4
    comb = curvature_comb(
        curve_net(np.column_stack([x, x**2 / 4]), limit_sampling("b_spline", 1), False)
    )
    inner = np.abs(comb.roots[:, 0]) < 1.5
    slope = comb.roots[inner, 0] / 2
    outward = np.column_stack([slope, -np.ones(len(slope))]) / (1 + slope[:, None] ** 2) ** 2
    assert_allclose(comb.teeth[inner] / -comb.teeth[:, 1].min(), outward, atol=1e-3)


def test_many_splines_checked_in_batches_have_the_faults_of_each_alone():
    step = np.column_stack([np.arange(6), np.zeros(6), [0, 0, 0, 1, 1, 1]]).astype(float)
    line, count = step * (1, 1, 0), 2000
    is_step = np.arange(count) % 500 == 499
    points = np.where(is_step[:, None, None], step, line).reshape(-1, 3)
    no_spline, zeros = np.zeros(count, bool), np.zeros(len(points))
    drawing = no_spline, np.zeros(count, int), no_spline, no_spline, np.zeros((len(points), 2, 3))
    net = SplineNet(np.full(count, 6), no_spline, points, zeros > 0, zeros, *drawing, zeros + 1)
    subject, options = Subject(net, np.ones(3)), Options(qs.scheme(), pass_through=True)
    faults = finished(subject.faults(subject.checks(options)))
    alone = qs.check_shape(step, pass_through=True).faults
    expected = [tuple(6 * k + np.array(f.points)) for k in np.flatnonzero(is_step) for f in alone]
    assert sorted(fault.points for fault in faults) == sorted(expected)
    assert faults.sizes.max() == pytest.approx(alone[0].size, rel=0.03)
    assert subject.checks(options)[0].gaps().max() < 1e-9
    loose = subject.checks(Options(qs.scheme("b_spline")))[0].gaps()
    nearest = KDTree(qs.limit_curve(step, "b_spline", 2000)).query(step)[0]
    assert_allclose(loose[-6:], nearest, atol=1e-4)
